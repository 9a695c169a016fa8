use ga_model::{Code, SymbolKind, apply_edits};

use super::{errors, outline, parse, wrap};
use crate::{Language, MAX_NESTING, check_name};

#[track_caller]
fn lowers(text: &str, expected: &[&str]) {
    let source = parse(text);
    assert_eq!(errors(&source), [""; 0]);
    assert_eq!(outline(&source), expected);
}

#[track_caller]
fn refuses(text: &str, expected: &[&str]) {
    assert_eq!(errors(&parse(text)), expected);
}

#[test]
fn labels_payloads_and_types() {
    let declarations = r#"module m; data <java> "java.lang.Long" from "rt.jar" as Cents;
        sig <java> "m.Hi" from "Hi.java" as Hi; (* a (* nested *) comment *)"#;
    let body = "Hi from A to B, C; 7(Cents, m.Id) from B to A; (s: string, u: unit) from C to A;";
    lowers(
        &format!("{declarations}{}", wrap(body)),
        &["A>BC Hi", "B>A 7 :int :opaque", "C>A - s:string u:unit"],
    );
}

#[test]
fn later_steps_are_copied_into_each_path_that_gets_there() {
    let body = "rec X { choice at A { a() from A to B; continue X; } or { b() from A to B; }
        or { c() from A to B; } } z() from B to C;";
    let expected = [
        "rec X<>",
        "choice A",
        "  A>B a",
        "  call 0<>",
        "  A>B b",
        "  B>C z",
        "  A>B c",
        "  B>C z",
    ];
    lowers(&wrap(body), &expected);
    let source = parse(&wrap(body));
    let nodes = &source.file().protocols[0].nodes;
    assert_eq!(nodes[5].span, nodes[7].span);
}

#[test]
fn a_choice_of_one_arm_and_a_loop_that_never_repeats_leave_no_node() {
    lowers(
        &wrap("choice at A { rec X { a() from B to A; } } b() from A to C;"),
        &["B>A a", "A>C b"],
    );
}

#[test]
fn do_unfolds_until_the_same_roles_recur() {
    lowers(
        &wrap("a() from A to B; do P(B, C, A);"),
        &["rec P<>", "A>B a", "B>C a", "C>A a", "call 0<>"],
    );
    let mutual = "aux protocol Q(role X, role Y) { q() from X to Y; do R(Y, X); }
        aux protocol R(role X, role Y) { r() from X to Y; do Q(Y, X); }";
    lowers(&(wrap("do Q(C, A);") + mutual), &["rec Q<>", "C>A q", "A>C r", "call 0<>"]);
}

#[test]
fn a_protocol_that_returns_can_be_run_twice_with_other_arguments() {
    let aux = "aux protocol Q<sig M, type T>(role X, role Y) { M from X to Y; ok(T) from Y to X; }";
    let body = "do Q<a(bool), int>(A, B); do Q<b(), Id>(A, B);";
    lowers(&(wrap(body) + aux), &["A>B a :bool", "B>A ok :int", "A>B b", "B>A ok :opaque"]);
}

#[test]
fn an_aux_protocol_that_nobody_runs_is_checked_by_itself() {
    let text = r#"aux protocol Inner(role A, role B) { m() from A to B; @"n > 0" }
        aux protocol Outer(role A, role B) @"[n: int = 0] n > 0" { do Inner(A, B); }"#;
    lowers(text, &["rec Outer<…> n:int | n > 0", "A>B m | n > 0"]);
}

#[test]
fn loop_variables_of_nuscr() {
    let body = r#"rec X [n<A, B>: (k: int{k >= 0}) = 3, s<C>: string = "a\"] {
        m() from A to B; continue X [n - 1, s]; }"#;
    lowers(
        &wrap(body),
        &[r#"rec X<3, "a\\"> n@AB:int s@C:string | n >= 0"#, "A>B m", "call 0<n - 1, s>"],
    );
}

#[test]
fn located_values_go_to_the_role_that_they_name() {
    let aux =
        r#"aux protocol Q(role X, role Y) @'X[x: int = 0] Y[y: int = 0] x<y' { m() from X to Y; }"#;
    lowers(
        &(wrap("do Q(B, A); @'A[2] B[1]'") + aux),
        &["rec Q<1, 2> x@B:int y@A:int | x < y", "B>A m"],
    );
    let expected = "arity-mismatch at `2] C[1`: `Q` is given no value for `x`, which B holds here";
    refuses(&(wrap("do Q(B, A); @'A[2] C[1]'") + aux), &[expected]);
    let old = r#"global protocol P(role A, role B) @"<n := 1>" { m() from A to B; do P(A, B); @"<n*2>" }"#;
    lowers(old, &["rec P<1> n:int", "A>B m", "call 0<n * 2>"]);
}

#[test]
fn a_refinement_sees_the_variables_up_to_its_own() {
    let source = parse(&wrap("m(x: int) from A to B; n(y: int{y > x}, x: bool{x}) from B to A;"));
    assert_eq!(errors(&source), [""; 0]);
    let used = source.file().protocols[0].nodes[1].predicate.free_vars();
    assert_eq!(used.iter().map(|var| var.index).collect::<Vec<_>>(), [1, 0, 2]);
}

#[test]
fn each_dialect_groups_its_operators_in_its_own_way() {
    let flags = "m(a: bool, b: bool, c: bool";
    lowers(
        &wrap(&format!("{flags}) from A to B; @'a || b && c'")),
        &["A>B m a:bool b:bool c:bool | a || (b && c)"],
    );
    lowers(
        &wrap(&format!("{flags}{{not a && b}}) from A to B;")),
        &["A>B m a:bool b:bool c:bool | not (a && b)"],
    );

    let source = parse(&wrap(&format!("{flags}{{a || b && c || a}}) from A to B;")));
    assert_eq!(
        errors(&source),
        ["mixed-operators at `&&`: `&&` and `||` are mixed without brackets"]
    );
    let fixed = apply_edits(source.text(), &source.file().diagnostics[0].suggestions[0].edits);
    assert!(fixed.contains("{((a || b) && c) || a}"), "{fixed}");
    lowers(&fixed, &outline(&source).iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn ill_formed_steps() {
    for (body, expected) in [
        ("m() from A to D;", "unknown-name at `D`: D is not among the roles of `P`"),
        ("m() from A to B, A;", "self-message at `A to B, A`: A cannot send to itself"),
        ("m() from A to B, B;", "duplicate-name at `B`: there is already a receiver `B`"),
        (
            "m(x: int, x: int) from A to B;",
            "duplicate-name at `x`: there is already a variable `x`",
        ),
        ("m() from A to B; @'1<zed'", "unknown-name at `zed`: there is no variable `zed` here"),
        (
            "m(a: Id, b: Key{a = b}) from A to B;",
            "type-mismatch at `b`: expected a value of type Id, but `b` has type Key",
        ),
        (
            "rec X { m() from A to B; } continue X;",
            "unknown-name at `X`: there is no `rec X` around this `continue`",
        ),
        (
            "rec X { choice at A { continue X; } or { m() from A to B; } }",
            "unguarded-call at `X`: `X` starts again before anything is sent",
        ),
        ("do P(B, A, C);", "unguarded-call at `P`: `P` starts again before anything is sent"),
        (
            "m() from A to B; do P(A, B);",
            "arity-mismatch at `do P(A, B);`: `P` has 3 roles, but is given 2",
        ),
        (
            "m() from A to B; do P(A, B, B);",
            "duplicate-name at `B`: B cannot play two roles of one protocol",
        ),
        ("do p(A, B, C);", "unknown-name at `p`: there is no protocol `p`; did you mean `P`?"),
        (
            "rec X [n<A>: int = 0] { m() from A to B; continue X; }",
            "arity-mismatch at `X`: `X` has 1 parameter, but is given 0 values",
        ),
        (
            "rec X { m() from A to B; continue X; n() from A to B; }",
            "syntax at `n()`: nothing can follow `continue`",
        ),
        (
            "choice at A { m() from A to B; } or { }",
            "syntax at `{ }`: this arm sends nothing, so nobody can tell that it was chosen",
        ),
        (
            "choice at A { m() from A to B; } or { n() from B to A; }",
            "syntax at `n() from B to A;`: A chooses, so this arm must start with a message from A",
        ),
        (
            "choice at A { m() from A to B; } or { rec X { m(int) from A to B; continue X; } }",
            "duplicate-name at `m(int) from A to B;`: this choice already has an arm `m`",
        ),
        (
            "m() from A to B; @'[1]'",
            "syntax at `[1]`: the annotation of a message is a predicate, without state",
        ),
    ] {
        refuses(&wrap(body), &[expected]);
    }
    let pragma = "unknown-name at `RefinementType`: there is no pragma `RefinementType`; did you mean `RefinementTypes`?";
    refuses("(*# RefinementType #*)", &[pragma]);
}

#[test]
fn a_negation_that_covers_a_junction_is_queried_where_tools_differ() {
    let step = |predicate| wrap(&format!("m(k: int) from A to B; @'{predicate}'"));
    let source = parse(&step("k < 9 && !(k > 0) || k > 5"));
    assert_eq!(
        errors(&source),
        ["mixed-operators at `!`: `!` and `||` are mixed without brackets"]
    );
    let cures = ["k < 9 && (!(k > 0)) || k > 5", "k < 9 && !((k > 0) || k > 5)"];
    for (cure, suggestion) in cures.iter().zip(&source.file().diagnostics[0].suggestions) {
        assert_eq!(apply_edits(source.text(), &suggestion.edits), step(cure));
        refuses(&step(cure), &[]);
    }
    refuses(&step("k > 5 && !(k > 9)"), &[]);
    let refined = wrap("m(a: bool{!a && a}) from A to B;");
    refuses(&refined, &["mixed-operators at `!`: `!` and `&&` are mixed without brackets"]);
}

#[test]
fn messages_and_types_stand_where_their_sort_belongs() {
    let file = |body: &str| {
        let declarations = r#"sig <java> "m.Ready" from "Ready.java" as 220;
            sig <java> "m.Ping" from "Ping.java" as Ping; type <java> "m.Blob" as Blob;
            aux protocol Q<sig M, type T>(role X, role Y) { M from X to Y; k(T) from X to Y; }"#;
        format!("{declarations}{}", wrap(body))
    };
    let sound = "220 from A to B; do Q<220, Blob>(A, B); do Q<hi(), Id>(A, B);";
    lowers(&file(sound), &["A>B 220", "A>B 220", "A>B k :opaque", "A>B hi", "A>B k :opaque"]);
    let (message, ty) = ("expected a message, but", "expected a type, but");
    for (body, place, expected) in [
        ("do Q<Blob, Blob>(A, B);", "Blob", format!("{message} `Blob` is a type")),
        ("do Q<int, Blob>(A, B);", "int", format!("{message} `int` is a type")),
        ("Blob from A to B;", "Blob", format!("{message} `Blob` is a type")),
        ("do Q<Ping, hi()>(A, B);", "hi()", format!("{ty} `hi()` is a message")),
        ("do Q<Ping, Ping>(A, B);", "Ping", format!("{ty} `Ping` is a message")),
        ("m(x: Ping) from A to B;", "Ping", format!("{ty} `Ping` is a message")),
    ] {
        refuses(&file(body), &[&format!("type-mismatch at `{place}`: {expected}")]);
    }
    let unknown = "unknown-name at `Pnig`: there is no sig `Pnig`; did you mean `Ping`?";
    refuses(&file("Pnig from A to B;"), &[unknown]);
    refuses(&file("do Q<Pnig, int>(A, B);"), &[unknown]);
    refuses(&wrap("Pnig from A to B;"), &[]);
    refuses(
        "aux protocol Q<sig M, type T, sig M>(role X, role Y) { T from X to Y; }",
        &[
            "duplicate-name at `M`: there is already a parameter `M`",
            "type-mismatch at `T`: expected a message, but `T` is a type",
        ],
    );
}

#[test]
fn steps_after_a_recursion_that_swaps_roles_are_refused_at_once() {
    let body = "choice at B { y() from B to A; } or { do P(B, A, C); }
        choice at C { y() from C to A; } or { do P(C, A, B); } z() from A to B;";
    let refusal = |run| {
        format!(
            "unsupported at `{run}`: recursion through `do` with steps after it is not supported"
        )
    };
    refuses(&wrap(body), &[&refusal("do P(B, A, C);"), &refusal("do P(C, A, B);")]);
}

#[test]
fn what_is_not_modelled_is_named_and_causes_no_other_error() {
    let after = "z() from C to A; @'x > 0'";
    for (text, construct) in [
        (wrap(&format!("par {{ m(x: int) from A to B; }} and {{ }} {after}")), "`par`"),
        (
            wrap(&format!(
                "interruptible {{ m(x: int) from A to B; }} with {{ s() by B; }} {after}"
            )),
            "interrupts",
        ),
        (wrap(&format!("m(x: int) connect A to B; {after}")), "`connect`"),
        (wrap("disconnect A and B;"), "`disconnect`"),
        (wrap("A calls P(A, B, C);"), "`calls`"),
        (wrap("nested protocol N(role A; new role W) { } do N(A);"), "nested protocols"),
        (wrap("m(P@A) from A to B;"), "delegation"),
        (wrap("m(x: int) from A to B; @'even(x)'"), "`even`"),
        (
            wrap(
                "choice at A { m() from A to B; do P(A, B, C); n() from A to B; } or { k() from A to B; }",
            ),
            "steps after it",
        ),
        (wrap("rec X { m() from A to B; continue X; } n() from A to C;"), "never ends"),
        (format!("import lib.Q; {}", wrap(&format!("do Q.R(A, B); {after}"))), "`import`"),
        (format!("explicit global {}", wrap("")), "explicit connections"),
        ("local protocol L at A(role A, role B) { m() to B; }".into(), "local protocols"),
    ] {
        let found = errors(&parse(&text));
        assert!(
            matches!(&found[..], [one] if one.starts_with("unsupported") && one.contains(construct)),
            "{found:?}"
        );
    }
}

#[test]
fn names_lead_to_their_declarations() {
    let text = "protocol P(role A, role B) {
        choice at A { a(x: int) from A to B; } or { b(x: int) from A to B; }
        c(y: int{y > x}) from B to A; d(x: int) from A to B; do Q(B, A); }
        aux protocol Q(role A, role Z) { e() from A to Z; }";
    let source = parse(text);
    let groups = |name: &str| {
        let named =
            source.file().occurrences.iter().filter(|found| &text[found.span.range()] == name);
        let mut definitions: Vec<_> = named.map(|found| found.definition).collect();
        definitions.sort();
        definitions.chunk_by(PartialEq::eq).map(<[_]>::len).collect::<Vec<_>>()
    };
    // The use after the choice ties the `x` of both arms together.
    assert_eq!([groups("x"), groups("A"), groups("Q")], [vec![3, 1], vec![7, 2], vec![2]]);
    assert_eq!(
        check_name(Language::Scribble, SymbolKind::Role, "to"),
        Err("`to` is a keyword".into())
    );
    assert_eq!(check_name(Language::Scribble, SymbolKind::Variable, "end"), Ok(()));
}

#[test]
fn unfolding_and_nesting_are_bounded() {
    let deep = |open: &str, middle: &str, close: &str| {
        [&open.repeat(5000), middle, &close.repeat(5000)].concat()
    };
    let chain: String = (0..2 * MAX_NESTING)
        .map(|n| {
            format!("aux protocol Q{n}(role A, role B) {{ m() from A to B; do Q{}(A, B); }}", n + 1)
        })
        .collect();
    for text in [
        wrap(&"choice at A { a() from A to B; } or { b() from A to B; }".repeat(40)),
        wrap(
            &"choice at A { a() from A to B; do P(A, B, C); } or { b() from A to B; }".repeat(300),
        ),
        wrap(&deep("rec X {", "", "}")),
        wrap(&format!("m(x: int{{{} > 0}}) from A to B;", deep("(", "x", ")"))),
        wrap(&format!("m(x: int{{{} > 0}}) from A to B;", deep("-", "x", ""))),
        wrap(&format!("m(x: bool{{{}}}) from A to B;", deep("x = ", "x", ""))),
        wrap(&format!("m(x: bool{{{}}}) from A to B;", "x && x || ".repeat(2000) + "x")),
        chain + &format!("aux protocol Q{}(role A, role B) {{}}", 2 * MAX_NESTING),
    ] {
        let read = move || {
            parse(&text).file().diagnostics.iter().any(|error| error.code == Code::LimitExceeded)
        };
        assert!(
            std::thread::Builder::new().stack_size(16 << 20).spawn(read).unwrap().join().unwrap()
        );
    }
}
