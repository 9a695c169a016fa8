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
            Kind::Quantified(Quantifier::Forall, vars, body) if is_plain(vars, body) => {
                beside_turns(vars[0], body).unwrap_or_else(|| expr.clone())
            }
            _ => expr.clone(),
        }
    }
    if expr.has_quantifier() { inside(&crate::tidy(expr, &[])) } else { expr.clone() }
}

/// Says of the integer that one of `parts` asks for what the others say of all integers. The
/// conjunction stays the same, and a solver then sees that `exists n. r = n` contradicts
/// `forall m. r != m`.
pub fn share_witnesses(parts: Vec<Expr>) -> Vec<Expr> {
    fn instance(expr: &Expr, witness: Var) -> Expr {
        match expr.kind() {
            Kind::And(_) | Kind::Or(_) => expr.map(|part| instance(part, witness)),
            Kind::Quantified(Quantifier::Forall, vars, body) if is_plain(vars, body) => {
                body.substitute(&|var| (var == vars[0]).then(|| Expr::var(witness)))
            }
            Kind::Quantified(..) => Expr::bool(true),
            _ => expr.clone(),
        }
    }
    let quantified: Vec<_> = parts.iter().filter(|part| part.has_quantifier()).cloned().collect();
    if quantified.len() < 2 {
        return parts;
    }
    let all = crate::tidy(&Expr::and(quantified), &[]);
    let share = |part: Expr| match part.kind() {
        Kind::Quantified(Quantifier::Exists, vars, body)
            if is_plain(vars, body) && !all.mentions(vars[0]) =>
        {
            Expr::exists(vars, Expr::and([body.clone(), instance(&all, vars[0])]))
        }
        _ => part,
    };
    parts.iter().flat_map(Expr::conjuncts).map(share).collect()
}

/// Whether a quantifier is over one integer, and has no other inside.
fn is_plain(vars: &[Var], body: &Expr) -> bool {
    matches!(vars, [var] if var.ty == Type::Int) && !body.has_quantifier()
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
            parts.push(body.substitute(&|other| (other == var).then(|| value.clone())));
        }
        floors.push(floor);
    }
    (!floors.is_empty()).then(|| Expr::exists(&floors, Expr::and(parts)))
}
