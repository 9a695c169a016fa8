//! The values of one run, and deciding a predicate on them.

use std::sync::Arc;

use ga_model::{Cmp, DataType, Datum, Expr, Kind, Type, Value, Var};
use ga_smt::Session;

/// The values of a machine's variables.
#[derive(Clone, Debug, Default)]
pub struct Store(Vec<Option<Held>>);

/// The value of one variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Held {
    /// For a list its length, and for a member its position.
    pub value: Value,
    /// For a list, the parts of one element after another.
    pub elements: Option<Arc<[Held]>>,
}

impl From<Value> for Held {
    fn from(value: Value) -> Held {
        Held { value, elements: None }
    }
}

impl Held {
    /// Elements count only between two lists: `let n = len(xs)` copies them into a plain number.
    pub(super) fn differs(&self, other: &Held) -> bool {
        let lists = self.elements.as_ref().zip(other.elements.as_ref());
        self.value != other.value || lists.is_some_and(|(ours, theirs)| ours != theirs)
    }

    /// The whole value of type `ty` that the next of `parts` make.
    pub fn datum(ty: &DataType, parts: &mut dyn Iterator<Item = &Held>) -> Option<Datum> {
        if let Some(fields) = ty.fields() {
            let fields = fields.iter().map(|f| Some((f.name.clone(), Held::datum(&f.ty, parts)?)));
            return fields.collect::<Option<_>>().map(Datum::Record);
        }
        let Held { value, elements } = parts.next()?;
        let number = || if let Value::Int(n) = value { usize::try_from(n).ok() } else { None };
        if let Some(element) = ty.element() {
            let mut parts = elements.as_ref()?.iter();
            let elements = (0..number()?).map(|_| Held::datum(element, &mut parts));
            return elements.collect::<Option<_>>().map(Datum::List);
        }
        if let Some((_, members)) = ty.as_enum() {
            return Some(Datum::Member(members.get(number()?)?.name.clone()));
        }
        Some(match value {
            _ if *ty.underlying() == DataType::Base(Type::Unit) => Datum::Unit,
            Value::Bool(truth) => Datum::Bool(*truth),
            Value::Int(number) => Datum::Int(number.clone()),
            Value::Real(number) => Datum::Real(number.clone()),
            Value::Str(text) => Datum::Str(text.clone()),
            Value::Other(json) => Datum::Opaque(json.to_string()),
        })
    }
}

impl Store {
    pub fn get(&self, var: Var) -> Option<&Held> {
        self.0.get(var.index as usize)?.as_ref()
    }

    pub fn value(&self, var: Var) -> Option<Value> {
        self.get(var).map(|held| held.value.clone())
    }

    pub fn set(&mut self, var: Var, held: Option<Held>) {
        let index = var.index as usize;
        if self.0.len() <= index {
            self.0.resize(index + 1, None);
        }
        self.0[index] = held;
    }

    /// Assigns all at once: a value may mention another of the variables.
    pub fn assign(&mut self, assignments: &[(Var, Expr)], solver: Option<&Session>) {
        if let [(var, value)] = assignments {
            return self.set(*var, self.evaluate(value, solver));
        }
        let values = assignments.iter().map(|(_, value)| self.evaluate(value, solver));
        for (held, (var, _)) in values.collect::<Vec<_>>().into_iter().zip(assignments) {
            self.set(*var, held);
        }
    }

    /// `None` if the predicate needs a value that the run does not have, or is too hard.
    pub fn test(&self, predicate: &Expr, solver: Option<&Session>) -> Option<bool> {
        let value = |var| self.value(var);
        predicate.holds(&value).or_else(|| self.decided(predicate, solver?).holds(&value))
    }

    fn evaluate(&self, expr: &Expr, solver: Option<&Session>) -> Option<Held> {
        let value = |var| self.value(var);
        match expr.kind() {
            Kind::Var(var) => self.get(*var).cloned(),
            Kind::If(test, [yes, no]) => {
                self.evaluate(if self.test(test, solver)? { yes } else { no }, solver)
            }
            _ => (expr.evaluate(&value))
                .or_else(|| self.decided(expr, solver?).evaluate(&value))
                .map(Held::from),
        }
    }

    /// `expr` with its truth in place of each quantifier that the solver decides.
    fn decided(&self, expr: &Expr, solver: &Session) -> Expr {
        match expr.kind() {
            Kind::Quantified(..) => self.solve(expr, solver).map_or(expr.clone(), Expr::bool),
            _ => expr.map(|child| self.decided(child, solver)),
        }
    }

    fn solve(&self, predicate: &Expr, solver: &Session) -> Option<bool> {
        if predicate.free_vars().iter().any(|&var| self.get(var).is_none()) {
            return None;
        }
        let closed = predicate.substitute(&|var| self.get(var)?.value.to_expr());
        // An opaque value has no literal. All there is to it is which others it equals.
        let opaque = closed.free_vars();
        let mut parts = vec![closed];
        for (i, &a) in opaque.iter().enumerate() {
            for &b in &opaque[..i] {
                let op = if self.get(a) == self.get(b) { Cmp::Eq } else { Cmp::Ne };
                parts.push(Expr::compare(op, Expr::var(a), Expr::var(b)));
            }
        }
        solver.satisfiable(&parts)
    }

    /// Forgets each value that `other` does not have too. Returns whether there was one.
    pub(super) fn keep_common(&mut self, other: &Store) -> bool {
        let mut forgot = false;
        for (index, held) in self.0.iter_mut().enumerate() {
            if held.is_some() && other.0.get(index) != Some(held) {
                (*held, forgot) = (None, true);
            }
        }
        forgot
    }

    /// How many variables it has room for.
    pub(super) fn size(&self) -> usize {
        self.0.len()
    }
}
