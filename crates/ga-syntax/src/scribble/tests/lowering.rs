use ga_model::{Code, SymbolKind, apply_edits};

use super::{errors, lowers, outline, parse, refuses, wrap};
use crate::{Language, MAX_NESTING, check_name};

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
fn a_choice_of_one_arm_and_a_loop_that_never_repeats_leave_no_node() {
    lowers(
        &wrap("choice at A { rec X { a() from A to B; } } b() from A to C;"),
        &["A>B a", "A>C b"],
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
        wrap(&"choice at A { a() from A to B; } or { }".repeat(40)),
        wrap(&deep("choice at A { a() from A to B; } or { b() from A to B;", "", "}")),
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
