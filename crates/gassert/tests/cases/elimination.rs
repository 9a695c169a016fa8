//! Elimination bypasses the solver, so it must be exact.
//!
//! The solver judges a result without using elimination itself: once the free variables have
//! values, whether the body is satisfiable is a question with no quantifier.

use fastrand::Rng;
use ga_logic::{eliminate, tidy};
use ga_model::{Cmp, Expr, RBig, Type, Value, Var};

use crate::support::{parse, session};

const DIVISORS: [&str; 9] = ["-2", "-1", "0", "1", "2", "3", "4", "6", "20"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn term(random: &mut Rng, ty: &str, depth: usize) -> String {
    let var = pick(random, &["a", "b", "x", "x", "y"]);
    match (ty, random.usize(..if depth == 0 { 5 } else { 11 })) {
        ("string", 0) => random.i32(-1..3).to_string(),
        ("string", _) => format!("len({var})"),
        ("real", 0) => format!("{}.5", random.i32(0..3)),
        (_, 0 | 1) => random.i32(-4..6).to_string(),
        (_, 2 | 3) => var.into(),
        (_, 4) => format!("{} * {var}", random.i32(-3..4)),
        (_, 5 | 6) => {
            format!("({} + {})", term(random, ty, depth - 1), term(random, ty, depth - 1))
        }
        (_, 7 | 8) => format!("({} - {})", term(random, ty, depth - 1), term(random, ty, 0)),
        ("int", 9) => format!("({} % {})", term(random, ty, depth - 1), pick(random, &DIVISORS)),
        _ => format!("({} / {})", term(random, ty, depth - 1), pick(random, &DIVISORS)),
    }
}

fn formula(random: &mut Rng, ty: &str, depth: usize) -> String {
    match random.usize(..if depth == 0 { 6 } else { 20 }) {
        0 => pick(random, &["p", "q", "!q"]).into(),
        1..=3 if ty == "string" => {
            let other = pick(random, &["a", "b", "y", "\"\"", "\"k\""]);
            format!("{} {} {other}", pick(random, &["x", "y"]), pick(random, &["=", "!=", "!="]))
        }
        1..=5 => {
            let op = pick(random, &["<", "<=", "=", "!=", ">", ">="]);
            format!("{} {op} {}", term(random, ty, 1), term(random, ty, 2))
        }
        6 => format!("!({})", formula(random, ty, depth - 1)),
        _ => {
            let op = pick(random, &["&&", "&&", "&&", "&&", "&&", "&&", "||", "=>", "<=>"]);
            format!("({} {op} {})", formula(random, ty, depth - 1), formula(random, ty, depth - 1))
        }
    }
}

fn value(random: &mut Rng, ty: Type) -> Value {
    match ty {
        Type::Bool => Value::Bool(random.bool()),
        Type::Int => Value::Int(random.i32(-7..8).into()),
        Type::Real => Value::Real(RBig::from(random.i32(-8..9)) / RBig::from(2)),
        _ => Value::Str(pick(random, &["", "", "k", "é", "kk"]).into()),
    }
}

fn agrees_with_the_solver(ty: &str, count: u64) {
    let session = session();
    let (mut eliminated, mut truths) = (0, [0, 0]);
    for mut random in (0..count).map(Rng::with_seed) {
        let body = formula(&mut random, ty, 3);
        let text = format!(
            "A -> B : {{ a: {ty}, b: {ty}, p: bool }}. A -> B : {{ x: {ty}, y: {ty}, q: bool | {body} }}"
        );
        let source = parse(&text);
        assert_eq!(source.file().diagnostics, [], "{text}");
        let protocol = &source.file().protocols[0];
        let (free, node) = (&protocol.nodes[0].vars, &protocol.nodes[1]);
        let result = eliminate(&Expr::exists(&node.vars, node.predicate.clone()));
        if result.has_quantifier() {
            continue;
        }
        eliminated += 1;
        // What is printed must read back as the same, too.
        let shown = protocol.print(&tidy(&result, &[]));
        let reread = parse(&format!("A -> B : {{ a: {ty}, b: {ty}, p: bool | {shown} }}"));
        let forms = [&result, &reread.file().protocols[0].nodes[0].predicate];
        for _ in 0..6 {
            let values: Vec<(Var, Value)> =
                free.iter().map(|&v| (v, value(&mut random, v.ty))).collect();
            let pin = |(var, value): &(Var, Value)| {
                Expr::compare(Cmp::Eq, Expr::var(*var), value.to_expr().unwrap())
            };
            let parts: Vec<_> = values.iter().map(pin).chain([node.predicate.clone()]).collect();
            let expected = session.satisfiable(&parts).unwrap();
            truths[usize::from(expected)] += 1;
            for form in forms {
                let found = form
                    .holds(&|var| values.iter().find(|own| own.0 == var).map(|own| own.1.clone()));
                assert_eq!(found, Some(expected), "{body}\ngave {shown}\nat {values:?}");
            }
        }
    }
    assert!(
        eliminated * 10 > count * 9 && truths.iter().all(|&n| n > count / 2),
        "{eliminated} {truths:?}"
    );
}

#[test]
fn on_integers() {
    agrees_with_the_solver("int", 400);
}

#[test]
fn on_reals() {
    agrees_with_the_solver("real", 200);
}

#[test]
fn on_strings() {
    agrees_with_the_solver("string", 200);
}

/// An integer among reals may keep its quantifier, and must be judged all the same.
#[test]
fn on_an_integer_among_reals() {
    let session = session();
    let mut truths = [0, 0];
    for mut random in (0..150).map(Rng::with_seed) {
        let mut atom = |_| {
            let (op, factor) =
                (pick(&mut random, &["<", "<=", "=", "!=", ">", ">="]), random.i32(1..4));
            format!(
                "{factor} * x {op} {} + {}",
                pick(&mut random, &["a", "b", "n", "2 * a", "0.5"]),
                random.i32(-2..3)
            )
        };
        let body = (0..3).map(&mut atom).collect::<Vec<_>>().join(" && ");
        let source =
            parse(&format!("A -> B : {{ a: real, b: real, n }}. A -> B : {{ x | {body} }}"));
        let nodes = &source.file().protocols[0].nodes;
        let pin = |&var: &Var| {
            Expr::compare(Cmp::Eq, Expr::var(var), value(&mut random, var.ty).to_expr().unwrap())
        };
        let pins: Vec<_> = nodes[0].vars.iter().map(pin).collect();
        let expected =
            session.satisfiable(&[&pins[..], &[nodes[1].predicate.clone()]].concat()).unwrap();
        let needed = Expr::exists(&nodes[1].vars, nodes[1].predicate.clone());
        assert_eq!(session.implies(&pins, &needed), Some(expected), "{body} at {pins:?}");
        truths[usize::from(expected)] += 1;
    }
    assert!(truths.iter().all(|&n| n > 20), "{truths:?}");
}

#[test]
fn results_read_as_a_person_would_write_them() {
    for (written, expected) in [
        ("exists z. x > z > 6", "x > 7"),
        ("exists z. 10 <= z <= x", "x >= 10"),
        ("!(x + -1 * 7 <= 0)", "x > 7"),
        ("x < 5 || x > 5", "x != 5"),
        ("x > 3 && x > 5 && x != 2", "x > 5"),
        ("exists k. x = 2 * k", "x % 2 = 0"),
        ("exists k. x + 1 = 3 * k", "x % 3 = 2"),
        ("a + 1 <= x", "x > a"),
        ("a - x > 1", "x < a - 1"),
        ("10 - a > x", "x + a < 10"),
        ("0 <= x + 7", "x >= -7"),
        ("forall k. k < a => x > k + 3", "x > a + 2"),
        ("exists j, k. x = 20 * j + 50 * k", "x % 10 = 0"),
        ("exists k. k * a = x", "x % a = 0"),
        ("exists k. k >= x && a = k / 100", "x <= 100 * a + 99"),
        ("exists k. k * k = x && a > 0", "a > 0 && (exists k. k * k = x)"),
    ] {
        let source = parse(&format!("A -> B : {{ a }}. A -> B : {{ x | {written} }}"));
        let protocol = &source.file().protocols[0];
        let node = &protocol.nodes[1];
        assert_eq!(
            protocol.print(&tidy(&eliminate(&node.predicate), &node.vars)),
            expected,
            "{written}"
        );
    }
}
