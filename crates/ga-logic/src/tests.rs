//! Predicates in, predicates out. `crates/gassert/tests/cases/elimination.rs` checks random ones
//! against the solver.

use ga_model::Expr;
use ga_syntax::{Language, Source};

use crate::{eliminate, is_linear, tidy};

fn apply<T>(predicate: &str, f: impl Fn(&Expr, &dyn Fn(&Expr) -> String) -> T) -> T {
    let text = format!(
        "const MAX = 50. const FEE = 7. const ODD = 1001. const RATE = 2.5. const WORD = \"ok\".
         enum Speed {{ slow, normal, fast }}.
         A -> B : {{ a, b, r: real, p: bool, s: string, speed: Speed }}.
         A -> B : {{ | {predicate} }}"
    );
    let source = Source::parse(Language::Ga, text);
    assert!(source.file().diagnostics.iter().all(|d| !d.is_error()), "{predicate}");
    let protocol = &source.file().protocols[0];
    f(&protocol.nodes[1].predicate, &|expr| protocol.print(expr))
}

#[track_caller]
fn check(predicate: &str, expected: &str) {
    assert_eq!(apply(predicate, |expr, print| print(&tidy(&eliminate(expr), &[]))), expected);
}

#[test]
fn bounds_on_an_integer_leave_room_for_a_whole_number() {
    check("exists x, y. y = x + 1 && a < x && 2 * y <= b", "b > 2 * a + 3");
    check("exists x. a < x < b", "b > a + 1");
    check("exists x. x > a", "true");
    check("forall x. x > a => x >= b", "b < a + 2");
}

#[test]
fn bounds_on_a_real_need_only_differ() {
    check("exists x: real. 0 < x < r", "r > 0");
}

#[test]
fn a_multiple_becomes_a_remainder() {
    check("exists x. 20 * x = a", "a % 20 = 0");
    check("exists x. 3 * x = a + 1", "a % 3 = 2");
}

#[test]
fn truth_values_and_texts_are_eliminated() {
    check("exists q: bool. q && (q => p)", "p");
    check("exists t: string. t != s && len(t) = 3", "true");
    check("exists t: string. len(t) < len(s)", "len(s) > 0");
}

#[test]
fn what_cannot_be_eliminated_stays() {
    check("exists x. x * x = a", "exists x. x * x = a");
    assert!(!apply("a * b > 0", |expr, _| is_linear(expr)));
    assert!(apply("FEE * a > b / 3", |expr, _| is_linear(expr)));
}

#[test]
fn like_terms_and_bounds_are_merged() {
    check("a + a - 3 > b + a", "b < a - 3");
    check("a > 2 && a > 5 && !(a > 9)", "a > 5 && a <= 9");
    check("b + b / 10 <= a", "b + b / 10 <= a");
    check("a < 3 && a > 3", "false");
}

#[test]
fn constants_keep_their_names() {
    check("exists x. a <= x <= MAX", "a <= MAX");
    check("exists x. a < x <= MAX", "a < MAX");
    check("exists x. a + FEE <= x <= MAX", "a <= MAX - FEE");
    check("exists x. a + 3 <= x <= 2 * MAX", "a <= 2 * MAX - 3");
    check("exists x: real. RATE <= x <= r", "r >= RATE");
    check("exists x. FEE * x = a", "a % FEE = 0");
    check("exists x. FEE * a <= x <= b", "b >= FEE * a");
    check("exists t: string. t = s && t != WORD", "s != WORD");
}

#[test]
fn a_named_bound_is_not_divided() {
    check("exists x. ODD <= x <= 4 * a", "4 * a >= ODD");
    check("exists x. 4 * a < x <= ODD", "4 * a < ODD");
}

#[test]
fn members_keep_their_names() {
    check("exists x. x = a && (speed != fast || x < a)", "speed != fast");
}
