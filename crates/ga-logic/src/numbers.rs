//! Eliminating a numeric variable from a conjunction of comparisons.

use dashu_base::Abs;
use ga_model::{Arith, Cmp, Expr, RBig, Type, Var};

use crate::{
    atom::{Style, compare},
    exists::{any, substitute},
    formula::Formula,
    linear::Linear,
    read::Fuel,
    remainders,
};

/// `factor * var op rest`, with a positive whole factor and no `var` in the rest.
pub(crate) struct Solved {
    factor: RBig,
    op: Cmp,
    rest: Linear,
    style: Style,
    /// Whether it compares reals, which it may do with an integer variable too.
    is_real: bool,
}

fn solved(var: Var, part: &Formula) -> Option<Solved> {
    let Formula::Atom(atom) = part else { return None };
    let mut rest = atom.difference();
    let coefficient = rest.take(var)?;

    let positive = coefficient > RBig::ZERO;
    let (op, rest) = if positive { (atom.op, rest.negated()) } else { (atom.op.mirrored(), rest) };
    Some(Solved {
        factor: coefficient.abs(),
        op,
        rest,
        style: atom.style,
        is_real: atom.ty() == Type::Real,
    })
}

/// A rough measure of how much eliminating `var` would add to `body`.
pub(crate) fn cost(var: Var, body: &Formula) -> usize {
    let key = Expr::var(var);
    let (mut lower, mut upper, mut awkward) = (0, 0, 1);
    for part in body.conjuncts().iter().filter(|part| part.mentions(var)) {
        let Formula::Atom(atom) = part else {
            awkward += 8;
            continue;
        };
        match atom.terms.get(&key) {
            Some(c) if atom.op == Cmp::Eq && c.clone().abs().is_one() => return 0,
            Some(c) if atom.is_lower() || atom.is_upper() => {
                *(if atom.is_lower() == (*c > RBig::ZERO) { &mut lower } else { &mut upper }) += 1;
                awkward += if c.clone().abs().is_one() { 0 } else { 2 };
            }
            _ => awkward += 4,
        }
    }
    lower * upper + awkward
}

/// The simplest part that gives the value of `var`.
pub(crate) fn equation(var: Var, parts: &[Formula]) -> Option<Solved> {
    let equations = parts
        .iter()
        .filter_map(|part| solved(var, part))
        .filter(|s| s.op == Cmp::Eq && s.is_real == (var.ty == Type::Real));
    equations.min_by(|a, b| a.factor.cmp(&b.factor))
}

pub(crate) fn solve(var: Var, equation: Solved, parts: &[Formula], fuel: &Fuel) -> Option<Formula> {
    let Solved { factor, rest, .. } = equation;
    let exact = rest.clone().times(&(RBig::ONE / &factor));
    let (value, whole) = if var.ty == Type::Real || factor.is_one() {
        (exact.clone(), Formula::Bool(true))
    } else {
        let whole = compare(rest.clone().remainder(factor.numerator()), Cmp::Eq, Style::default());
        (rest.apply(Arith::Div, Linear::constant(factor), Type::Int), whole)
    };
    let body = Formula::And(parts.to_vec());
    Some(Formula::and([whole, substitute(&body, var, &value.to_expr(var.ty), Some(&exact), fuel)?]))
}

/// `exists var. part && part && …`, where no part is a disjunction or gives the value of `var`.
pub(crate) fn eliminate(var: Var, mut parts: Vec<Formula>, fuel: &Fuel) -> Option<Formula> {
    let Some(all) = parts.iter().map(|part| solved(var, part)).collect::<Option<Vec<_>>>() else {
        return remainders::eliminate(var, parts, fuel);
    };
    if all.iter().any(|s| s.op == Cmp::Eq) {
        return None;
    }
    let lower: Vec<_> = all.iter().filter(|s| matches!(s.op, Cmp::Gt | Cmp::Ge)).collect();
    let upper: Vec<_> = all.iter().filter(|s| matches!(s.op, Cmp::Lt | Cmp::Le)).collect();
    if lower.is_empty() || upper.is_empty() {
        return Some(Formula::Bool(true));
    }
    if let Some(index) = all.iter().position(|s| s.op == Cmp::Ne)
        && let Formula::Atom(hole) = parts.remove(index)
    {
        let side = |op| Some(Formula::and(parts.iter().cloned().chain([hole.with(op)])));
        return any(var, [Cmp::Lt, Cmp::Gt].into_iter().map(side), fuel);
    }
    fuel.burn(lower.len() * upper.len())?;
    let pairs = lower.iter().flat_map(|low| upper.iter().map(|high| room(low, high, var.ty)));
    pairs.collect::<Option<Vec<_>>>().map(Formula::and)
}

/// That some value lies between two bounds. For an integer, one of them must be whole.
fn room(low: &Solved, high: &Solved, ty: Type) -> Option<Formula> {
    let exact = |bound: &Solved| bound.rest.clone().times(&(RBig::ONE / &bound.factor));
    let floor = |rest: Linear, by: &RBig| rest.apply(Arith::Div, Linear::constant(by.clone()), ty);
    let top = || floor(high.rest.clone(), &high.factor);
    let (bottom, top) = match (low.is_real, high.is_real) {
        (true, true) if ty == Type::Int => return None,
        (true, true) => (exact(low), exact(high)),
        (true, false) => (exact(low), top().widened()),
        (false, true) => {
            (floor(low.rest.clone().negated(), &low.factor).negated().widened(), exact(high))
        }
        _ if low.factor.is_one() || high.factor.is_one() => (exact(low), exact(high)),
        _ => (exact(low), top()),
    };
    let op = if low.op == Cmp::Gt || high.op == Cmp::Lt { Cmp::Gt } else { Cmp::Ge };
    Some(compare(top.plus(bottom.negated()), op, low.style.combined(high.style)))
}
