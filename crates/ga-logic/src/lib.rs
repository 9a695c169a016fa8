//! Exact reasoning about predicates without a solver.
//!
//! Every function returns something equivalent to what it was given, and does a bounded amount
//! of work. Where it cannot go on, it leaves that part as it is.

mod atom;
mod cases;
mod exists;
mod formula;
mod linear;
mod names;
mod numbers;
mod read;
mod remainders;
mod rounding;
mod write;

use ga_model::{Arith, Expr, Kind, Var};

use crate::read::{Fuel, Reader};
pub use crate::rounding::{instantiate, share_witnesses};

/// Removes the quantifiers that it can, and leaves the text around them alone.
pub fn eliminate(expr: &Expr) -> Expr {
    fn inside(expr: &Expr, fuel: &Fuel) -> Expr {
        match expr.kind() {
            Kind::Quantified(..) => match (Reader { fuel, eliminate: true }).read(expr) {
                Some(formula) => names::restore(&write::write(&formula, &[]), expr),
                None => expr.clone(),
            },
            Kind::Not(inner) => inside(inner, fuel).negated(),
            _ => expr.map(|child| inside(child, fuel)),
        }
    }
    if expr.has_quantifier() { inside(expr, &Fuel::full()) } else { expr.clone() }
}

/// Writes a predicate as a person would: with `&&` and `||` alone, like terms collected, bounds
/// merged, and the first of `subjects` that occurs on the left of each comparison.
pub fn tidy(expr: &Expr, subjects: &[Var]) -> Expr {
    match (Reader { fuel: &Fuel::full(), eliminate: false }).read(expr) {
        Some(formula) => names::restore(&write::write(&formula, subjects), expr),
        None => expr.clone(),
    }
}

/// Whether `expr` multiplies only and divides only by constants. A solver decides such
/// predicates quickly.
pub fn is_linear(expr: &Expr) -> bool {
    let varies = |e: &Expr| e.any(&|e| e.as_var().is_some());
    !expr.any(&|e| match e.kind() {
        Kind::Arith(Arith::Mul, a, b) => varies(b) && varies(a),
        Kind::Arith(_, _, divisor) => varies(divisor),
        _ => false,
    })
}

#[cfg(test)]
mod tests;
