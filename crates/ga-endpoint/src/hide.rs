//! Quantifying one variable away, with some effort to leave no quantifier: a reliance that keeps
//! one is hard to read, and costs the monitor a question to the solver for every message.

use ga_model::{Expr, Kind, Quantifier, Var};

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
    ga_logic::eliminate(&Expr::exists(&vars, Expr::and(parts)))
}
