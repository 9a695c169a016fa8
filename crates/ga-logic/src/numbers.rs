//! Eliminating a numeric variable from a conjunction of comparisons.

use dashu_base::Abs;
use ga_model::{Arith, Cmp, Expr, IBig, RBig, Type, Var};

use crate::{
    atom::{Atom, Style, compare},
    exists::{any, one, substitute},
    formula::Formula,
    linear::{Linear, division},
    read::Fuel,
};

/// The most cases into which a variable is split by its remainder.
const MAX_REMAINDERS: u32 = 16;

/// `factor * var op rest`, with a positive whole factor and no `var` in the rest.
pub(crate) struct Solved {
    factor: RBig,
    op: Cmp,
    rest: Linear,
    style: Style,
}

fn solved(var: Var, part: &Formula) -> Option<Solved> {
    let Formula::Atom(atom) = part else { return None };
    let mut rest = atom.difference();
    let coefficient = rest.terms.remove(&Expr::var(var))?;
    if rest.terms.keys().any(|term| term.mentions(var)) {
        return None;
    }
    let positive = coefficient > RBig::ZERO;
    let (op, rest) = if positive { (atom.op, rest.negated()) } else { (atom.op.mirrored(), rest) };
    Some(Solved { factor: coefficient.abs(), op, rest, style: atom.style })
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
    let equations = parts.iter().filter_map(|part| solved(var, part)).filter(|s| s.op == Cmp::Eq);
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
        return by_remainder(var, Formula::And(parts), fuel);
    };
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
    Some(Formula::and(pairs))
}

/// That some value lies between two bounds.
fn room(low: &Solved, high: &Solved, ty: Type) -> Formula {
    let top = if ty == Type::Real || low.factor.is_one() || high.factor.is_one() {
        high.rest.clone().times(&(RBig::ONE / &high.factor))
    } else {
        high.rest.clone().apply(Arith::Div, Linear::constant(high.factor.clone()), ty)
    };
    let op = if low.op == Cmp::Gt || high.op == Cmp::Lt { Cmp::Gt } else { Cmp::Ge };
    compare(
        top.times(&low.factor).plus(low.rest.clone().negated()),
        op,
        low.style.combined(high.style),
    )
}

/// Takes `var` out of a quotient or a remainder by `d`, by putting `d * var + r` for it.
fn by_remainder(var: Var, body: Formula, fuel: &Fuel) -> Option<Formula> {
    let atoms = body.conjuncts().iter().map(|part| match part {
        Formula::Atom(atom) => Some(atom),
        _ => None,
    });
    let atoms: Vec<_> = atoms.collect::<Option<_>>()?;
    let mut divisors = Vec::new();
    for term in atoms.iter().flat_map(|atom| atom.terms.keys()) {
        collect_divisors(var, term, &mut divisors)?;
    }
    let put = |divisor: &IBig, rest: Linear| {
        let value = Linear::term(Expr::var(var)).times(&divisor.clone().into()).plus(rest);
        substitute(&body, var, &value.to_expr(Type::Int), None, fuel)
    };
    if let Some((divisor, rest)) = atoms.iter().find_map(|atom| congruence(var, atom)) {
        return one(var, &put(divisor, rest)?, fuel);
    }
    let divisor = divisors.first()?;
    let cases = u32::try_from(divisor).ok().filter(|&cases| cases <= MAX_REMAINDERS)?;
    any(var, (0..cases).map(|rest| put(divisor, Linear::constant(rest))), fuel)
}

/// The constants that `var` is divided by, innermost first. `None` if `term` is not linear in it.
fn collect_divisors(var: Var, term: &Expr, divisors: &mut Vec<IBig>) -> Option<()> {
    if term.mentions(var) && term.as_var().is_none() {
        let (_, dividend, divisor) = division(term)?;
        for inner in Linear::of(dividend).terms.keys() {
            collect_divisors(var, inner, divisors)?;
        }
        divisors.push(divisor.clone());
    }
    Some(())
}

/// For `(var + t) % d = k`, which leaves one remainder to try: `d` and `k - t`.
fn congruence(var: Var, atom: &Atom) -> Option<(&IBig, Linear)> {
    let (Cmp::Eq, 1) = (atom.op, atom.terms.len()) else { return None };
    let (Arith::Mod, dividend, divisor) = division(atom.terms.keys().next()?)? else { return None };
    let mut others = Linear::of(dividend);
    let alone = others.terms.remove(&Expr::var(var))?.is_one()
        && !others.terms.keys().any(|term| term.mentions(var));
    alone.then(|| (divisor, others.negated().plus(Linear::constant(atom.bound.clone()))))
}
