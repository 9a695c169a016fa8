//! Quantifiers over an integer that is compared with reals.
//!
//! Removing one would take a function that rounds, and the language has none. But the body can
//! only change where the integer passes one of those reals, so it is enough to try the integers
//! beside each.

use ga_model::{Cmp, Expr, Kind, Quantifier, RBig, Type, Var};

use crate::{linear::Linear, read::Fuel};

/// Turns such a `forall` into an `exists`, which a solver decides far more readily.
pub fn instantiate(expr: &Expr) -> Expr {
    fn inside(expr: &Expr) -> Expr {
        match expr.kind() {
            Kind::And(_) | Kind::Or(_) => expr.map(inside),
            Kind::Quantified(Quantifier::Forall, vars, body) => match vars[..] {
                [var] if var.ty == Type::Int && !body.has_quantifier() => {
                    beside_turns(var, body).unwrap_or_else(|| expr.clone())
                }
                _ => expr.clone(),
            },
            _ => expr.clone(),
        }
    }
    if expr.has_quantifier() { inside(&crate::tidy(expr, &[])) } else { expr.clone() }
}

fn beside_turns(var: Var, body: &Expr) -> Option<Expr> {
    let mut comparisons = Vec::new();
    body.walk(&mut |part| match part.kind() {
        Kind::Cmp(_, a, b) if part.mentions(var) => comparisons.push((a, b)),
        _ => {}
    });
    let fuel = Fuel::full();
    let (mut floors, mut parts) = (Vec::new(), Vec::new());
    for (a, b) in comparisons {
        let mut rest = Linear::of(a).plus(Linear::of(b).negated());
        let coefficient = rest.take(var)?;
        let rest = if a.ty() == Type::Int { rest.widened() } else { rest };
        let turn = rest.times(&(RBig::NEG_ONE / coefficient)).to_expr(Type::Real);
        let floor = fuel.fresh().filter(|&floor| !body.mentions(floor))?;
        let beside = |step: i32| Linear::term(Expr::var(floor)).plus(Linear::constant(step));
        parts.push(Expr::compare(Cmp::Le, beside(0).widened().to_expr(Type::Real), turn.clone()));
        parts.push(Expr::compare(Cmp::Gt, beside(1).widened().to_expr(Type::Real), turn));
        for value in [-1, 0, 1].map(|step| beside(step).to_expr(Type::Int)) {
            parts.push(body.substitute(&|own| (own == var).then(|| value.clone())));
        }
        floors.push(floor);
    }
    (!floors.is_empty()).then(|| Expr::exists(&floors, Expr::and(parts)))
}
