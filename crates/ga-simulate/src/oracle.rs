//! Yes-or-no questions about predicates.
//!
//! A seed must give the same runs on every machine. So no value comes from the solver's models,
//! and a question that the solver leaves open stops the work: guessing would change the runs.

use ga_model::{Expr, Kind, Type, Value, Var};
use ga_smt::{Answer, Reason, Session};

/// Why the solver did not answer a question that a run depends on.
#[derive(Clone, Debug)]
pub struct Undecided(pub Reason);

pub(crate) type Decided<T> = Result<T, Undecided>;

/// Whether some values meet `predicate`, if elimination alone tells.
pub(crate) fn plainly_satisfiable(predicate: &Expr) -> Option<bool> {
    let truth = |expr: &Expr| expr.holds(&|_| None);
    let closed = || Expr::exists(&predicate.free_vars(), predicate.clone());
    truth(predicate).or_else(|| truth(&ga_logic::eliminate(&closed())))
}

pub(crate) fn satisfiable(predicate: &Expr, session: &Session) -> Decided<bool> {
    match plainly_satisfiable(predicate) {
        Some(answer) => Ok(answer),
        None => match session.solve(std::slice::from_ref(predicate)) {
            Answer::Unknown(reason) => Err(Undecided(reason)),
            answer => Ok(answer != Answer::Unsat),
        },
    }
}

/// `expr` with literals for the variables that have values. An opaque value has no literal and
/// only equality, so it becomes a string: its JSON.
pub(crate) fn with_values(expr: &Expr, value: &dyn Fn(Var) -> Option<Value>) -> Expr {
    match expr.kind() {
        Kind::Var(var) => match value(*var) {
            Some(Value::Other(json)) => Kind::Str(json).into(),
            known => {
                known.and_then(|v| v.to_expr()).unwrap_or_else(|| Expr::var(transparent(*var)))
            }
        },
        Kind::Quantified(quantifier, bound, body) => {
            let free = |var| if bound.contains(&var) { None } else { value(var) };
            let bound = bound.iter().copied().map(transparent).collect();
            Kind::Quantified(*quantifier, bound, with_values(body, &free)).into()
        }
        _ => expr.map(|child| with_values(child, value)),
    }
}

/// The variable that stands for `var` after [`with_values`].
pub(crate) fn transparent(var: Var) -> Var {
    if var.ty == Type::Opaque { Var { ty: Type::String, ..var } } else { var }
}
