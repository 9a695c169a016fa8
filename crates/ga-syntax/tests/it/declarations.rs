//! What declarations, `let`, `else` and the steps after a choice mean, and what is wrong with them.

use ga_model::SymbolKind;

use crate::{errors, habits::report, outline, parse};

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let source = parse(text);
    assert_eq!(errors(&source), [""; 0]);
    assert_eq!(outline(&source).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn a_value_becomes_its_parts_and_what_its_type_says() {
    check(
        "record Order { qty: Few, speed: Speed, notes: [string] | len(notes) <= qty }.
         type Few = { n | n <= MOST }. const MOST = 2 * HALF. const HALF = 1_000.
         enum Speed { slow, fast }.
         A -> B : { o: Order | o.speed = fast }. B -> C : on { o }",
        &[
            "A -> B o.qty:int o.speed:int len(o.notes):int | o.qty <= MOST && len(o.notes) >= 0 \
             && len(o.notes) <= o.qty && o.speed = fast",
            "B -> C on passes o.qty o.speed len(o.notes)",
        ],
    );
}

#[test]
fn constants_are_worked_out_exactly() {
    let source = parse(
        "const A = 7 / 2. const B = A / 2.0. const C = (A > 2 ? \"x\" : \"y\"). const D = min(A, -4).
         const E = exists k. 2 * k = A. P -> Q : hi",
    );
    let protocol = &source.file().protocols[0];
    let values = protocol.declarations.constants.iter().map(|c| protocol.print(&c.value));
    assert_eq!(values.collect::<Vec<_>>(), ["3", "1.5", "\"x\"", "-4", "false"]);
}

#[test]
fn a_quantifier_ranges_over_its_type() {
    check(
        "type Even = { n | exists k. n = 2 * k }. type Sum = { s | exists a: Even. s = a + 1 }.
         A -> B : { x: Sum | forall e: Even. x != e }",
        &["A -> B x:int | (exists k. (exists k_1. k = 2 * k_1) && x = k + 1) \
           && (forall e. (exists k. e = 2 * k) => x != e)"],
    );
}

#[test]
fn a_parameter_has_a_refined_type_only_if_it_is_declared_so() {
    check(
        "type Cents = { c | c >= 0 }. record R { a, b }.
         A -> B : { c: Cents, r: R }. rec L<c, c, r>{ x, y: Cents, s }. A -> B : m. L<s.a, y, r>",
        &[
            "A -> B c:int r.a:int r.b:int | c >= 0",
            "rec L<c, c, r.a, r.b> x:int y:int s.a:int s.b:int | y >= 0",
            "A -> B m",
            "call 1<s.a, y, r.a, r.b>",
        ],
    );
}

#[test]
fn arms_that_go_on_meet_in_a_join() {
    check(
        "A -> B : { n }.
         A -> (
           { n > 9 } B : big { fee | fee > n }: B -> C : (x:, y: end),
           { n < 0 } B, C : bad: end,
           else C : small: let fee = 0
         ).
         A -> C : { fee }",
        &[
            "A -> B n:int",
            "choice at A",
            "  A -> B big fee:int | n > 9 && fee > n",
            "  choice at B",
            "    B -> C x",
            "    B -> C y",
            "    join",
            "  A -> B, C bad | n < 0",
            "  A -> C small | n <= 9 && n >= 0",
            "  let fee:int | fee = 0",
            "  join fee:int",
            "  A -> C passes fee",
        ],
    );
}

#[test]
fn the_new_names_have_occurrences() {
    let text = "const N = 1. enum E { m }. record R { f: E | f = m }.
        A -> B : (x { v: R }:, y { v: R }:). let w = N. B -> A : { v, w | v.f = E.m }";
    let source = parse(text);
    let found = |kind| {
        let all = source.file().occurrences.iter().filter(|found| found.kind == kind);
        let named = all.map(|found| {
            let name = &text[found.span.range()];
            let first = source.file().occurrences.iter().find(|o| &text[o.span.range()] == name);
            assert_eq!(found.definition, first.unwrap().span, "{name}");
            name
        });
        named.collect::<String>()
    };
    let kinds = [SymbolKind::Constant, SymbolKind::Type, SymbolKind::Member, SymbolKind::Field];
    assert_eq!(kinds.map(found), ["NN", "ERERRE", "mmm", "fff"]);
    assert_eq!(found(SymbolKind::Variable), "vvwvwv");
}

#[test]
fn errors_in_declarations() {
    let report = report(&[
        "const A = B + 1. const B = C. const C = A.\nP -> Q : { x | x < A }",
        "type T = T.",
        "record Tree { kids: [Tree] }.\nA -> B : { t: Tree | len(t.kids) > 0 }",
        "const N = 9. type T = { x | N < x < 10 }.\nA -> B : { t: T }",
        "type Pos = { x | x > 0 }. record R { a: Pos, b: Pos | a + b < 2 }.",
        "enum E { a }. type T = { e: E | e != a }.",
        "type T = { s: string | len(s) < 0 }.",
        "record R { }.",
        "type T = { a, b | a < b }.",
        "const N = 1 / 0.",
        "const N = x.\nA -> B : { x | x > N }",
        "const N = 1. const N = 2. type T. enum T { a, a }. type int.",
        "const a = 1. enum E { a, true }.",
        "enum E { day }.\nA -> B : { day | exists day. true }",
        "record R { a, a }.",
        "protocol P {\n  const N = 5.\n  A -> B : { x | x < N }\n}",
        "type Cents = int.\nA -> B : { c: Cent, d | d < Cents }",
        "const LIMIT = 1.\nA -> B : { x | x < LIMTI }.\nsecret LIMIT from C.",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn errors_in_values() {
    let report = report(&[
        "enum E { a, b }. enum F { b, c }.\nA -> B : { e: E | e = b }",
        "enum E { a, b }. enum F { c }.\nA -> B : { e: E | e = c && e = 0 && e < b && e + 1 > 0 && e = E.z }",
        "enum E { a, b }.\nA -> B : { e | e = a }",
        "enum E { a, b }.\nA -> B : { e: E | e = \"a\" }",
        "type T. type U.\nA -> B : { t: T, u: U | t = u && len(t) > 0 }",
        "record R { qty, sku: string }.\nA -> B : { r: R, s: R | r = s && r.qyt > 0 && r.sku.x = 1 }",
        "record R { qty }.\nA -> B : { r: R }.\nB -> C : { r.qty }.\nsecret r.qty from D.",
        "A -> B : { x | x = min(1) && x = abs(1, 2) && x = (x ? 1 : \"a\") }",
        "enum E { a }. record R { n }.\nA -> B : { r: R }.\nrec L<a, r, 0>{ n: int, e: E, s: R }.",
        "type Pos = { x | x > 0 }.\nA -> B : { xs: [int] }.\nrec L<xs>{ ys: [Pos] }.",
        "A -> B : { x }.\nB -> C : { x: int }",
        "A -> B : { x }.\nB -> C : { x, x }",
        "A -> B : { x }.\nlet x = 1.\nlet y = y",
        "A -> B, C, B : hi.\nA -> B, A : ho",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn errors_at_and_after_a_choice() {
    let report = report(&[
        "A -> B : (cash:, card { fee }:).\nB -> A : { x | x > fee }",
        "A -> B : (cash:, card { fee }:).\nB -> A : { fee }",
        "A -> B : (cash { fee: real }:, card { fee }:).\nB -> A : { x | x > fee }",
        "A -> B : (a: B -> A : (c { n }:, d:), b { n }:).\nlet m = n",
        "A -> B : (a: rec L. A -> B : m, b:).\nL",
        "rec L.\nA -> B : (a: L, b: end).\nB -> A : { x | x > y }",
        "A -> B : { x }.\nA -> B : ({ x > 0 } a:, else b:, else c:)",
        "A -> B : { x }.\nA -> B : ({ x > 0 } a:, b:, else c:)",
        "A -> B : { x }.\nA -> B : ({ y > 0 } a:, else c:)",
        "A -> B : { x }.\nA -> B : ({ x > 0 } a:, else:)",
        "A -> B : { x }.\nA -> ({ x > 0 } B : a:, C : else:)",
        "A -> B : (a:, else:)",
        "A -> B : ({ x > 0 } a { x }:)",
        "A -> (B, C : m:, C : m:, C, B : m:, A : m:)",
    ]);
    insta::assert_snapshot!(report);
}

#[test]
fn the_names_of_an_arm_that_stops_are_free() {
    let text = "A -> B : (a { x: bool }: end, b:). B -> A : { x | x > 0 }";
    assert_eq!(errors(&parse(text)), [""; 0]);
}
