//! Splitting a comparison into cases, so that a variable that is to be eliminated stands in no
//! `min`, `max`, `abs` or `( ? : )`.
//!
//! For `x`, `abs(x) <= y` becomes `(x >= 0 && x <= y) || (!(x >= 0) && -x <= y)`.

use ga_model::{Cmp, Expr, Function, Kind, RBig, Type, Var};

use crate::read::Fuel;

/// Returns `None` when the fuel runs out.
pub(crate) fn split(expr: &Expr, vars: &[Var], fuel: &Fuel) -> Option<Expr> {
    if !expr.any(&|part| has_cases(part, vars)) {
        return Some(expr.clone());
    }
    if !matches!(expr.kind(), Kind::Cmp(_, a, _) if a.ty() != Type::Bool) {
        let parts = expr.children().map(|child| split(child, vars, fuel));
        let mut parts = parts.collect::<Option<Vec<_>>>()?.into_iter();
        return Some(expr.map(|child| parts.next().unwrap_or_else(|| child.clone())));
    }
    let term = outermost(expr, vars)?;
    fuel.burn(CASE)?;
    let (condition, [a, b]) = cases(term)?;
    split(&either(&condition, replace(expr, term, &a), replace(expr, term, &b)), vars, fuel)
}

/// The fuel that a case takes. Each doubles a comparison, so there can be only a few hundred.
const CASE: usize = 50;

/// `a` where the condition holds, and `b` where it does not.
pub(crate) fn either(condition: &Expr, a: Expr, b: Expr) -> Expr {
    Expr::or([Expr::and([condition.clone(), a]), Expr::and([condition.negated(), b])])
}

/// Whether this is a number with cases that mentions one of `vars`, or a string with cases.
fn has_cases(term: &Expr, vars: &[Var]) -> bool {
    matches!(term.kind(), Kind::If(..) | Kind::Apply(..))
        && match term.ty() {
            Type::Bool => false,
            Type::Int | Type::Real => vars.iter().any(|&var| term.mentions(var)),
            _ => true,
        }
}

/// A term inside a quantifier does not count, since its cases cannot be taken out of that.
fn outermost<'a>(expr: &'a Expr, vars: &[Var]) -> Option<&'a Expr> {
    match expr.kind() {
        Kind::Quantified(..) => None,
        _ if has_cases(expr, vars) => Some(expr),
        _ => expr.children().find_map(|child| outermost(child, vars)),
    }
}

fn cases(term: &Expr) -> Option<(Expr, [Expr; 2])> {
    let (function, operands) = match term.kind() {
        Kind::If(condition, values) => return Some((condition.clone(), values.clone())),
        Kind::Apply(function, operands) => (*function, operands),
        _ => return None,
    };
    let first = operands[0].clone();
    let other: Expr = match &operands[1..] {
        [] => Kind::Neg(first.clone()).into(),
        [second] => second.clone(),
        rest => Kind::Apply(function, rest.to_vec()).into(),
    };
    let zero = if term.ty() == Type::Int { Expr::int(0) } else { Kind::Real(RBig::ZERO).into() };
    let condition = match function {
        Function::Min => Expr::compare(Cmp::Le, first.clone(), other.clone()),
        Function::Max => Expr::compare(Cmp::Ge, first.clone(), other.clone()),
        Function::Abs => Expr::compare(Cmp::Ge, first.clone(), zero),
    };
    Some((condition, [first, other]))
}

fn replace(expr: &Expr, term: &Expr, with: &Expr) -> Expr {
    match expr.kind() {
        Kind::Quantified(..) => expr.clone(),
        _ if expr == term => with.clone(),
        _ => expr.map(|child| replace(child, term, with)),
    }
}
