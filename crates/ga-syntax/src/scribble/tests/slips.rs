use ga_model::{Code, TextEdit, apply_edits};

use super::{errors, outline, parse, wrap};

const SAMPLES: [&str; 3] = [
    r#"(*# RefinementTypes #*)
global protocol Meter(role A, role B) {
  Start(cap: int{cap > 0}, tag: string) from A to B;
  rec Go [left<A, B>: (left: int{left >= 0}) = cap] {
    choice at A {
      Use(n: int{0 < n && n <= left}) from A to B;
      continue Go [left - n];
    } or {
      Stop(ok: unit{len(tag) > 1 || tag = "x"}) from A to B;
    }
  }
}
"#,
    r#"module Meter;
type <java> "java.lang.Integer" from "rt.jar" as int;
global protocol Meter(role A, role B) {
  start(cap: int) from A to B; @"cap > 0"
  do Go(A, B); @'A[cap]'
}
aux global protocol Go(role A, role B) @'A[left: int = 0] left >= 0' {
  choice at A {
    1(n: int) from A to B; @"(0 < n) && n <= left"
    do Go(A, B); @"A[left - n]"
  } or {
    2() from A to B;
  }
}
"#,
    r#"explicit global protocol Till(role A, role B) {
  Open(n: int) connect A to B;
  choice at A {
    Cash(n: int{n > 0}) from A to B;
  } or {
    Card() from A to B;
    choice at B { Pin(n: int) from B to A; } or { }
    Ok() from B to A;
  }
  Done(k: int{k = n}) from B to A;
  disconnect A and B;
}
"#,
];

#[test]
fn a_common_slip_gets_one_message_and_a_fix_that_restores_the_text() {
    let mut found = Vec::new();
    for (sample, right, wrong) in [
        (0, "to B;\n  rec", "to B\n  rec"),
        (0, "cap > 0}", "cap > 0"),
        (0, "tag: string)", "tag: string"),
        (0, "left}) from", "left}) form"),
        (0, "choice at", "choice"),
        (0, "} or {", "} {"),
        (0, "    } or {", "    or {"),
        (0, ", role B", ", B"),
        (0, "0 < n &&", "0 < n and"),
        (0, "[left - n]", "[left - n"),
        (0, "continue Go", "contnue Go"),
        (0, "Types #*)", "Types"),
        (1, "cap > 0\"", "cap > 0"),
        (1, "@\"cap", "\"cap"),
        (1, "left - n]", "left - n)]"),
        (1, "'A[cap]'", "'A[cap]\""),
        (1, "B;\n  }\n}", "B;\n}"),
        (1, "B; @\"cap", "B @\"cap"),
    ] {
        let source = parse(&SAMPLES[sample].replacen(right, wrong, 1));
        found.extend(errors(&source));
        let fix = &source.file().diagnostics[0].suggestions.first().expect(wrong).edits;
        let words = |text: &str| text.split_whitespace().map(String::from).collect::<Vec<_>>();
        assert_eq!(words(&apply_edits(source.text(), fix)), words(SAMPLES[sample]), "{found:?}");
    }
    let expected = [
        "syntax at ``: expected `;` to end this step",
        "syntax at ``: expected `}` to close the refinement",
        "syntax at ``: expected `)` to close the payload",
        "syntax at `form`: expected `from`, found `form`",
        "syntax at ``: expected `at` after `choice`",
        "syntax at ``: expected `or` before the next arm",
        "syntax at ``: expected `}` to close the block",
        "syntax at ``: expected `role` before this name",
        "syntax at `and`: expected `&&`, found `and`",
        "syntax at ``: expected `]` after `n`",
        "syntax at `contnue`: expected `continue`, found `contnue`",
        "syntax at ``: expected `#*)` after `RefinementTypes`",
        "syntax at ``: expected `\"` to close the annotation",
        "syntax at ``: expected `@` before the annotation",
        "syntax at `)`: this `)` closes nothing",
        "syntax at `\"`: expected `'`, found `\"`",
        "syntax at ``: expected `}` to close the block",
        "syntax at ``: expected `;` to end this step",
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_stray_bracket_is_not_taken_for_the_end_of_a_function() {
    let text = "protocol P(role A) @'[a: int = 0]\n  a >= 0 && a = 1 - a)' { }";
    assert_eq!(errors(&parse(text)), ["syntax at `)`: this `)` closes nothing"]);
}

#[test]
fn odd_spaces_are_spaces_and_odd_letters_are_named() {
    assert_eq!(errors(&parse(&wrap("m()\u{A0}from A\u{2003}(* c *) to B;"))), [""; 0]);
    let expected = "syntax at `ë`: a name in Scribble cannot contain `ë`";
    assert_eq!(errors(&parse(&wrap("Zoë() from A to B;"))), [expected]);
}

#[test]
fn the_rest_of_the_file_keeps_its_meaning() {
    let source = parse(&wrap(
        "a(x: int{x > }) from A to B;\nb(y: int{y > x}) from B to C\nc() from C to A;",
    ));
    assert_eq!(
        errors(&source),
        ["syntax at ``: expected a value after `>`", "syntax at ``: expected `;` to end this step"]
    );
    assert_eq!(outline(&source), ["A>B a x:int | … ?", "B>C b y:int | y > x", "C>A c"]);
}

#[test]
fn a_choice_that_may_have_lost_an_arm_gets_one_of_which_nothing_is_known() {
    let source = parse(&wrap("choice at A { a() from A to B; } (* or { b() from A to B; }"));
    assert_eq!(errors(&source), ["syntax at `(*`: expected `*)` to close this comment"]);
    assert_eq!(outline(&source), ["choice A", "  A>B a", "  gap | … ?"]);
}

#[test]
fn the_step_after_dropped_text_may_have_been_a_guard() {
    let source = parse(&wrap("a(x: int) from A to B;\n] b() from B to A; @'x > 0'"));
    assert_eq!(errors(&source), ["syntax at `]`: this `]` closes nothing"]);
    let nodes = &source.file().protocols[0].nodes;
    assert_eq!(nodes[1].predicate.free_vars(), nodes[0].vars);
}

#[test]
fn any_damage_is_mended_and_reads_the_same_after_an_edit() {
    let junk = [
        "", "", "", "{", "}", "(", ")", "[", "\"", "'", "@", ";", "or", "x'", "é", "(*", "/*", "1",
        "\n", "not",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..200 {
        let source = parse(SAMPLES[round / 3 % 3]);
        let start = random.usize(..source.text().len());
        let end = (start + random.usize(..[2, 8, 60][round % 3])).min(source.text().len());
        let edited =
            source.edited(&[TextEdit::new((start..end).into(), junk[random.usize(..junk.len())])]);
        let (text, found) = (edited.text(), errors(&edited));
        assert!(found.iter().all(|error| !error.contains("cannot be read")), "{text}");
        assert!(
            edited.file().diagnostics.iter().all(|error| error.code != Code::LimitExceeded),
            "{text}"
        );
        let names = &edited.file().occurrences;
        assert!(names.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{text}");
        let fresh = parse(text);
        assert_eq!((found, outline(&edited)), (errors(&fresh), outline(&fresh)), "{text}");
    }
}

#[test]
fn a_fault_is_named_once_and_its_fix_leaves_no_error() {
    let early = "syntax at `@'x > 0'`: an annotation follows the `;` of its step";
    let unquoted = "syntax at `x > 0`: an annotation is written in quotes";
    let opaque = |wanted, ty, meant| {
        format!(
            "type-mismatch at `x`: expected {wanted}, but `x` is a value of the opaque type `{ty}`; did you mean `{meant}`?"
        )
    };
    for (body, expected) in [
        ("M(x: int) from A to B @'x > 0';", early),
        ("M(x: int) from A to B\n  @'x > 0';\nN() from B to A; @'x > 0'", early),
        ("M(x: int) from A to B; @x > 0", unquoted),
        ("M(x: int) from A to B; @x > 0 // why\nN() from B to A;", unquoted),
        ("M() from A to Dave;", "unknown-name at `Dave`: Dave is not among the roles of `P`"),
        ("M(x: Int) from A to B; @'x > 0'", &opaque("a number", "Int", "int")),
        ("M(x: Integer{x = 0}) from A to B;", &opaque("an int", "Integer", "int")),
        ("M(x : Boolean{x}) from A to B;", &opaque("a bool", "Boolean", "bool")),
    ] {
        let source = parse(&wrap(body));
        assert_eq!(errors(&source), [expected]);
        let fix = &source.file().diagnostics[0].suggestions[0].edits;
        assert_eq!(errors(&source.edited(fix)), [""; 0], "{body}");
    }
}

#[test]
fn only_what_is_written_is_called_unsupported() {
    let old = "protocol Q(role X, role Y) instantiates P(X as A, Y as B);";
    for (text, expected) in [
        (wrap("M(x: Q@B) from A to B; @'x = x'"), "unsupported at `x: Q@B`: delegation"),
        (wrap("do P(A as A, B as B, C as C);"), "unsupported at `A as A`: passing a role by name"),
        (wrap("") + old, "unsupported at `instantiates`: `instantiates` is not"),
        (
            format!("timed global {}", wrap(&"m() from A to B within [0;1] using t;".repeat(3))),
            "unsupported at `timed`: timed protocols",
        ),
        (
            wrap("m() from A to B within (0;1] using t and resetting ();"),
            "unsupported at `within`: timed protocols",
        ),
        (
            wrap("m() from A to B[1..K]; foreach B[i:1..K] { n() from B[i] to C[1]; }"),
            "unsupported at `B[`: families of roles",
        ),
        ("protocol P(role M, role W(K)) { }".into(), "unsupported at `W(`: families of roles"),
        (wrap("m() from A to B; do P(A B, C);"), "syntax at ``: expected `,`"),
        (
            "line 0,0 1,1\nzoom e".into(),
            "syntax at `line`: expected `global protocol`, found `line`",
        ),
    ] {
        let found = errors(&parse(&text));
        assert!(matches!(&found[..], [only] if only.starts_with(expected)), "{found:?}");
    }
    let found = errors(&parse(&format!("line 0,0 1,1\nzoom e\n{}", wrap(""))));
    assert!(!found.is_empty() && !found.concat().contains("import"), "{found:?}");
}

#[test]
fn no_break_spaces_may_stand_between_any_tokens() {
    for sample in SAMPLES {
        let source = parse(&sample.replace(' ', "\u{A0}"));
        assert_eq!((errors(&source), outline(&source)), (vec![], outline(&parse(sample))));
    }
}

#[test]
fn a_typo_in_text_that_is_run_twice_counts_once() {
    let aux = "aux protocol P(role A, role B) { m() from A to D; }";
    let found =
        errors(&parse(&format!("protocol Q(role A, role B) {{ do P(A, B); do P(B, A); }} {aux}")));
    assert_eq!(found, ["unknown-name at `D`: D is not among the roles of `P`"]);
}

#[test]
fn what_nothing_can_finish_is_dropped_with_a_message() {
    for text in ["{\ntype e", "protocol P(role A, role B) { M() from A to B; }\n{\ntype e"] {
        let source = crate::Source::parse(crate::Language::Scribble, text);
        let errors = &source.file().diagnostics;
        assert!(!errors.is_empty() && errors.iter().all(|e| !e.message.contains("cannot be read")));
    }
}
