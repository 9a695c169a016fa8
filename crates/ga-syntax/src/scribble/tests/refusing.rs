use ga_model::apply_edits;

use super::{errors, lowers, parse, refuses, wrap};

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
            "choice at A { n() from B to A; @'True' }",
            "likely-slip at `n() from B to A; @'True'`: A chooses, so this arm must start with a message from A",
        ),
        (
            "choice at A { rec X { n() from B to A; } }",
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
        (wrap("wrap A to B;"), "`wrap`"),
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
        ("local protocol L at A(role A, role B) { m() to B; }".into(), "local protocols"),
    ] {
        let found = errors(&parse(&text));
        assert!(
            matches!(&found[..], [one] if one.starts_with("unsupported") && one.contains(construct)),
            "{found:?}"
        );
    }
}
