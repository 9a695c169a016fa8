//! Quantifying one variable away, with some effort to leave no quantifier: a reliance that keeps
//! one is hard to read, and costs the monitor a question to the solver for every message.

use ga_model::{Arith, Cmp, Expr, IBig, Kind, Quantifier, Type, Var};

/// `exists var. part && part && …`
pub(crate) fn hide(var: Var, mut parts: Vec<Expr>) -> Expr {
    // What stood in the way of an earlier variable may go with this one.
    let mut vars = vec![var];
    for index in 0..parts.len() {
        if let Kind::Quantified(Quantifier::Exists, bound, body) = parts[index].clone().kind()
            && !bound.iter().any(|&own| parts.iter().any(|part| part.mentions(own)))
        {
            vars.extend(bound);
            parts[index] = body.clone();
        }
    }
    let body = Expr::and(parts);
    let result = ga_logic::eliminate(&Expr::exists(&vars, body.clone()));
    if !result.has_quantifier() || body.has_quantifier() {
        return result;
    }
    let mut bounds = Vec::new();
    let body = name_quotients(&body, var, &mut vars, &mut bounds);
    let other =
        ga_logic::eliminate(&Expr::exists(&vars, Expr::and(bounds.into_iter().chain([body]))));
    if other.has_quantifier() { result } else { other }
}

/// Puts a new variable `q` for each `e / c` with `var` in `e`, bounded by `0 <= e - c * q < c`.
fn name_quotients(expr: &Expr, var: Var, vars: &mut Vec<Var>, bounds: &mut Vec<Expr>) -> Expr {
    let expr = expr.map(|child| name_quotients(child, var, vars, bounds));
    let Kind::Arith(op @ (Arith::Div | Arith::Mod), dividend, divisor) = expr.kind() else {
        return expr;
    };
    if !dividend.mentions(var) || !matches!(divisor.kind(), Kind::Int(c) if *c > IBig::ZERO) {
        return expr;
    }
    let quotient = Var { index: u32::MAX - vars.len() as u32, ty: Type::Int };
    let multiple = Kind::Arith(Arith::Mul, divisor.clone(), Expr::var(quotient));
    let rest: Expr = Kind::Sum(vec![dividend.clone(), Kind::Neg(multiple.into()).into()]).into();
    vars.push(quotient);
    bounds.push(Expr::compare(Cmp::Ge, rest.clone(), Expr::int(0)));
    bounds.push(Expr::compare(Cmp::Lt, rest.clone(), divisor.clone()));
    if *op == Arith::Div { Expr::var(quotient) } else { rest }
}
