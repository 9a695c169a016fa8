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
