//! From a formula to the expression that a person would write.

use std::cmp::Reverse;

use ga_model::{Cmp, Expr, Kind, Quantifier, RBig, Type, Var};

use crate::{
    atom::Atom,
    formula::Formula,
    linear::{Linear, scaled, sum},
};

pub(crate) fn write(formula: &Formula, subjects: &[Var]) -> Expr {
    let all = |parts: &[Formula]| {
        let mut parts: Vec<_> = parts.iter().map(|part| write(part, subjects)).collect();
        parts.sort_by_cached_key(|part| position(part, subjects));
        parts
    };
    if let Some(equation) = equation_of_truths(formula) {
        return equation;
    }
    match formula {
        Formula::Bool(value) => Expr::bool(*value),
        Formula::Atom(atom) => comparison(atom, subjects),
        Formula::And(parts) => Expr::and(all(parts)),
        Formula::Or(parts) => Expr::or(all(parts)),
        Formula::Other(holds, expr) => match expr.kind() {
            Kind::Cmp(Cmp::Eq, a, b) => {
                let (a, b) = if rank(b, subjects) < rank(a, subjects) { (b, a) } else { (a, b) };
                Expr::compare(if *holds { Cmp::Eq } else { Cmp::Ne }, a.clone(), b.clone())
            }
            _ if *holds => expr.clone(),
            Kind::Quantified(Quantifier::Exists, vars, body) => {
                Expr::forall(vars, crate::tidy(&body.negated(), vars))
            }
            _ => expr.negated(),
        },
    }
}

/// `(a && b) || (!a && !b)` as `a = b`, and likewise its negation.
fn equation_of_truths(formula: &Formula) -> Option<Expr> {
    let (Formula::And(cases) | Formula::Or(cases)) = formula else { return None };
    let literals = |case: &Formula| match case {
        Formula::And(parts) | Formula::Or(parts) => match &parts[..] {
            [Formula::Other(p, a), Formula::Other(q, b)] => {
                let (a, b) = ((a.as_var()?, *p), (b.as_var()?, *q));
                Some((a.max(b), a.min(b)))
            }
            _ => None,
        },
        _ => None,
    };
    let [first, second] = &cases[..] else { return None };
    let ((a, p), (b, q)) = literals(first)?;
    let op = if (p == q) == matches!(formula, Formula::Or(_)) { Cmp::Eq } else { Cmp::Ne };
    (literals(second)? == ((a, !p), (b, !q))).then(|| Expr::compare(op, Expr::var(a), Expr::var(b)))
}

/// Subjects come first, in their order, and then newer variables before older ones.
fn rank(expr: &Expr, subjects: &[Var]) -> (usize, Reverse<Option<Var>>) {
    let subject = subjects.iter().position(|&var| expr.mentions(var));
    (subject.unwrap_or(subjects.len()), Reverse(expr.free_vars().into_iter().max()))
}

/// Where a part stands among its siblings: simple ones first, and lower bounds before upper ones.
fn position(part: &Expr, subjects: &[Var]) -> impl Ord + use<> {
    let nested = matches!(part.kind(), Kind::And(_) | Kind::Or(_) | Kind::Quantified(..));
    let side = match part.kind() {
        Kind::Cmp(Cmp::Eq | Cmp::Gt | Cmp::Ge, ..) => 0,
        Kind::Cmp(Cmp::Lt | Cmp::Le, ..) => 1,
        _ => 2,
    };
    (nested, rank(part, subjects), side)
}

fn comparison(atom: &Atom, subjects: &[Var]) -> Expr {
    let ty = atom.ty();
    let plainest = |(term, _): &(&Expr, &RBig)| (rank(term, subjects), term.as_var().is_none());
    let Some((subject, coefficient)) = atom.terms.iter().min_by_key(plainest) else {
        return Expr::bool(atom.op.holds(RBig::ZERO.cmp(&atom.bound)));
    };
    let (mut op, mut scale) = (atom.op, RBig::ONE);
    if *coefficient < RBig::ZERO {
        (op, scale) = (op.mirrored(), RBig::NEG_ONE);
    }
    // `3 * x > 1` is better than a bound that no decimal can write.
    if !(&atom.bound * RBig::from(1_000_000_000_000_u64)).is_int() {
        scale *= RBig::from(atom.bound.denominator().clone());
    }
    // `4 * x >= LEAST` is better than `x >= 250`.
    let stretch = RBig::from(atom.names.denominator(&scale));
    scale *= &stretch;
    let mut right = atom.difference().times(&scale).negated();
    right.terms.remove(subject);
    let mut left = vec![scaled(Some(subject), &(coefficient * scale), ty)];
    // `x + x / 10 < y` is better than `x < y - x / 10`.
    let is_akin = |(term, _): &(Expr, RBig)| subject.as_var().is_some_and(|var| term.mentions(var));
    let (akin, others): (Vec<_>, Vec<_>) =
        std::mem::take(&mut right.terms).into_iter().partition(is_akin);
    right.terms.extend(others);
    left.extend(akin.iter().map(|(term, c)| scaled(Some(term), &-c, ty)));
    // `x + y < 10` is better than `x < 10 - y`.
    if right.terms.values().all(|c| *c < RBig::ZERO) {
        let moved = std::mem::take(&mut right.terms);
        left.extend(moved.iter().rev().map(|(term, c)| scaled(Some(term), &-c, ty)));
    }
    if ty == Type::Int {
        op = strictness(op, &mut right, &stretch, atom.style.is_strict());
    }
    Expr::compare(op, sum(left), right.to_expr(ty))
}

/// Chooses between `x >= 8` and `x > 7`: the form without a number, or else the user's. The left
/// side is a multiple of `step`, so all bounds between two multiples say the same.
fn strictness(op: Cmp, right: &mut Linear, step: &RBig, strict: bool) -> Cmp {
    let (strict_op, outward) = match op {
        Cmp::Ge => (Cmp::Gt, -step),
        Cmp::Le => (Cmp::Lt, step.clone()),
        _ => return op,
    };
    let (_, number) = right.names.split(&right.constant, Type::Int);
    // How many steps outward the bound without a number lies.
    let distance = -&number / &outward;
    let is_near = RBig::ZERO <= distance && distance <= RBig::ONE;
    match (is_near, strict) {
        (true, _) => right.constant -= number,
        (false, true) => right.constant += outward,
        (false, false) => {}
    }
    if distance.is_one() || (strict && !distance.is_zero()) { strict_op } else { op }
}
