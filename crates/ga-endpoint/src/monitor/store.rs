//! The values of one run, and deciding a predicate on them.

use ga_model::{Cmp, Expr, Value, Var};
use ga_smt::Session;

#[derive(Default)]
pub(super) struct Store(Vec<Option<Value>>);

impl Store {
    pub fn get(&self, var: Var) -> Option<&Value> {
        self.0.get(var.index as usize)?.as_ref()
    }

    pub fn set(&mut self, var: Var, value: Option<Value>) {
        let index = var.index as usize;
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = value;
    }

    pub fn evaluate(&self, expr: &Expr, session: &Session) -> Option<Value> {
        let direct = expr.evaluate(&|var| self.get(var).cloned());
        direct.or_else(|| self.solve(expr, session).map(Value::Bool))
    }

    /// `None` if the predicate needs a value that the run does not have, or is too hard.
    pub fn test(&self, predicate: &Expr, session: &Session) -> Option<bool> {
        predicate.holds(&|var| self.get(var).cloned()).or_else(|| self.solve(predicate, session))
    }

    fn solve(&self, predicate: &Expr, session: &Session) -> Option<bool> {
        let vars = predicate.free_vars();
        let complete = vars.iter().all(|&var| self.get(var).is_some());
        if !complete || !predicate.has_quantifier() || predicate.is_broken() {
            return None;
        }
        let closed = predicate.substitute(&|var| self.get(var)?.to_expr());
        // An opaque value has no literal. All there is to it is which others it equals.
        let opaque = closed.free_vars();
        let mut parts = vec![closed];
        for (i, &a) in opaque.iter().enumerate() {
            for &b in &opaque[..i] {
                let op = if self.get(a) == self.get(b) { Cmp::Eq } else { Cmp::Ne };
                parts.push(Expr::compare(op, Expr::var(a), Expr::var(b)));
            }
        }
        session.satisfiable(&parts)
    }
}
