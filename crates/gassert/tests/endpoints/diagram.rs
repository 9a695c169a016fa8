use ga_syntax::{Language, Source};

use crate::{UNTOLD, paper, support::Folder};

const LOOP: &str = "\
rec t<0>{ n | n >= 0 }.
A -> B : (
  { n < 3 } more: B -> A : item { x, s: string | x = n }. t<n + 1>,
  stop: end
)";

/// A string with what each of the three formats could take for markup.
const MARKUP: &str = r#"A -> B : { s: string | s != "<b>&lt;#1; $$ %%{ \\N \" `" }"#;

#[test]
fn mermaid_has_the_predicates_choices_and_loops() {
    assert_eq!(
        Folder::with(LOOP).run("diagram a.ga").exits(0).out,
        "\
sequenceDiagram
  participant r0 as A
  participant r1 as B
  loop t with n := 0<br/>{ n >= 0 }
    alt A chooses
      r0->>r1: more<br/>{ n < 3 }
      r1->>r0: item(x, s: string)<br/>{ x = n }
      Note over r0,r1: continue t with n := n + 1
    else
      r0->>r1: stop
      Note over r0,r1: end
    end
  end
"
    );
}

#[test]
fn a_role_is_a_state_machine() {
    let run = Folder::with(LOOP).run("diagram a.ga --role B").exits(0);
    assert_eq!(
        run.out.lines().skip(4).map(str::trim).collect::<Vec<_>>(),
        [
            r#"0 [shape=box, style=rounded, label=" t \l { n >= 0 } \l"];"#,
            r#"start -> 0 [label=" n := 0 \l"];"#,
            r#"0 -> 1 [label=" A ? more \l { n < 3 } \l"];"#,
            r#"1 -> 0 [label=" A ! item(x: int, s: string) \l { x = n } \l n := n + 1 \l"];"#,
            r#"2 [shape=doublecircle, label="end"];"#,
            r#"0 -> 2 [label=" A ? stop \l"];"#,
            "}",
        ]
    );
    assert_eq!(Folder::with(UNTOLD).run("diagram a.ga --role C").exits(1).out, "");
}

#[test]
fn labels_stay_text() {
    let folder = Folder::with(MARKUP);
    folder
        .run("diagram a.ga")
        .prints(r##""#60;b>#38;lt#59;#35;1#59; #36;#36; #37;#37;{ #92;#92;N #92;" #96;""##);
    folder.run("diagram a.ga --format svg").prints("&quot;&lt;b&gt;&amp;lt;#1; $$");
    folder.run("diagram a.ga --role A").prints(r#"\"<b>&amp;lt;#1; $$ %%{ \\\\N \\\" `\""#);
}

#[test]
fn svg_marks_the_violations_and_needs_nothing_else() {
    let svg = paper("intro-stuck").run("diagram a.ga --format svg").exits(0).out;
    let steps: Vec<_> = svg.lines().filter(|line| line.starts_with("<g ")).collect();
    assert_eq!(steps.len(), 2);
    assert!(steps[0].contains(r#"class="step" "#) && steps[1].contains("violation"), "{steps:?}");
    for foreign in ["<script", "style", "href", "var("] {
        assert!(!svg.contains(foreign), "{foreign}");
    }
}

#[test]
fn a_half_typed_file_is_drawn_with_its_error() {
    let folder = Folder::with("A -> B : m.\nB ->\nB -> A : n");
    folder.run("diagram a.ga").exits(1).prints("r1->>r0: n").complains("error[syntax]");
    folder.run("diagram a.ga --format svg").exits(1).prints("violation");
}

#[test]
fn dot_goes_with_a_role_and_only_with_one() {
    let folder = Folder::with(LOOP);
    folder.run("diagram a.ga --format dot").exits(2).complains("needs `--role`");
    folder.run("diagram a.ga --role A --format svg").exits(2).complains("only as `--format dot`");
}

#[test]
fn every_prefix_of_a_file_has_a_picture_whose_frames_close() {
    let scribble = "global protocol P(role A, role B, role C) { rec X [n<A>: int = 0] {
        choice at A { m(int) from A to B, C; continue X [n + 1]; } or { q() from A to C, B; } } }";
    for (language, text) in [(Language::Ga, LOOP), (Language::Scribble, scribble)] {
        for source in (0..text.len()).map(|end| Source::parse(language, &text[..end])) {
            let file = source.file();
            for index in 0..file.protocols.len() {
                let mermaid = ga_diagram::mermaid(file, index);
                let count =
                    |word| mermaid.lines().filter(|line| line.trim().starts_with(word)).count();
                assert_eq!(count("loop") + count("alt"), count("end"), "{mermaid}");
                let svg = ga_diagram::svg(file, index, &file.diagnostics);
                assert_eq!(svg.matches("data-line").count(), file.protocols[index].nodes.len());
            }
        }
    }
}

const GROWN: &str = "\
record Order { qty, notes: [string] }.
protocol P(A, B, service C) {
  A -> B : place { order: Order }.
  let copy = order.
  A -> B : ({ order.qty > 9 } many: B -> C : stock { order }, { order.qty < 0 } none: end, else few:).
  B -> A : done
}";

#[test]
fn the_steps_after_a_choice_are_drawn_once_in_the_authors_names() {
    assert_eq!(
        Folder::with(GROWN).run("diagram a.ga").exits(0).out,
        "\
sequenceDiagram
  participant r0 as A
  participant r1 as B
  participant r2 as service C
  r0->>r1: place(order: Order)
  Note over r0,r2: let copy = order
  alt A chooses
    r0->>r1: many<br/>{ order.qty > 9 }
    r1->>r2: stock(order)
  else
    r0->>r1: none<br/>{ order.qty < 0 }
    Note over r0,r2: end
  else
    r0->>r1: else few
  end
  r1->>r0: done
"
    );
    let dot = Folder::with(GROWN).run("diagram a.ga --role A").exits(0).out;
    assert_eq!(dot.matches("B ? done").count(), 1, "{dot}");
}

#[test]
fn mermaid_does_not_take_a_string_for_a_colour() {
    let folder = Folder::with(r#"A -> B : { style: string | style = "color:#fff" }"#);
    folder.run("diagram a.ga").prints(r#"{ #115;tyle = "color:#35;fff" }"#);
}

#[test]
fn the_run_to_an_error_is_drawn_with_its_values() {
    let text = "rec t<1>{ n }. A -> B : ping { x | x = n && x < 3 }. t<n + 1>";
    let svg = Folder::with(text).run("diagram a.ga --format svg").out;
    for drawn in ["a run to the error on line 1", ">x = 2<", "round 3 of t, with n = 3"] {
        assert!(svg.contains(drawn), "{drawn}: {svg}");
    }
    let source = Source::parse(Language::Ga, text);
    let solver = ga_smt::Solver::in_process(ga_smt::Config::default());
    let found = ga_check::check(source.file(), &solver.session()).diagnostics;
    let run = ga_diagram::run_svg(source.file(), found[0].run.as_ref().unwrap(), &found);
    // Three rounds, the two messages that were sent, and the one that cannot be.
    assert_eq!((run.matches("data-line").count(), run.matches("violation").count()), (6, 1));
}
