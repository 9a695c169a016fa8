//! From an expression to a formula.

use std::cell::Cell;

use ga_model::{Cmp, Expr, Kind, Quantifier, Type, Var};

use crate::{
    atom::{Style, compare},
    cases::{either, split},
    exists::exists,
    formula::Formula,
    linear::Linear,
};

/// A bound on work. It counts steps and not time, so results are the same on every machine.
pub(crate) struct Fuel {
    steps: Cell<usize>,
    variables: Cell<u32>,
}

impl Fuel {
    pub(crate) fn full() -> Fuel {
        Fuel { steps: Cell::new(60_000), variables: Cell::new(16) }
    }

    pub(crate) fn burn(&self, amount: usize) -> Option<()> {
        let left = self.steps.get().checked_sub(amount);
        self.steps.set(left.unwrap_or(0));
        left.map(drop)
    }

    /// An integer variable that no protocol has.
    pub(crate) fn fresh(&self) -> Option<Var> {
        self.variables.set(self.variables.get().checked_sub(1)?);
        Some(Var { index: u32::MAX / 2 + self.variables.get(), ty: Type::Int })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub fuel: &'a Fuel,
    pub eliminate: bool,
}

impl Reader<'_> {
    /// Returns `None` when the fuel runs out.
    pub(crate) fn read(self, expr: &Expr) -> Option<Formula> {
        self.fuel.burn(1)?;
        let all =
            |parts: &[Expr]| parts.iter().map(|part| self.read(part)).collect::<Option<Vec<_>>>();
        Some(match expr.kind() {
            Kind::Bool(value) => Formula::Bool(*value),
            Kind::Not(inner) => self.read(inner)?.negated(),
            Kind::And(parts) => Formula::and(all(parts)?),
            Kind::Or(parts) => Formula::or(all(parts)?),
            Kind::Implies(a, b) => Formula::or([self.read(a)?.negated(), self.read(b)?]),
            Kind::Iff(a, b) => self.alike(self.read(a)?, self.read(b)?)?,
            Kind::Named(_, value) => self.read(value)?,
            Kind::If(condition, [a, b]) => self.read(&either(condition, a.clone(), b.clone()))?,
            Kind::Cmp(op, a, b) if !expr.is_broken() => self.comparison(*op, a, b)?,
            Kind::Quantified(Quantifier::Exists, vars, body) if self.eliminate => {
                exists(vars, self.read(&split(body, vars, self.fuel)?)?, self.fuel)?
            }
            Kind::Quantified(Quantifier::Forall, vars, body) if self.eliminate => {
                let body = self.read(&split(body, vars, self.fuel)?)?;
                exists(vars, body.negated(), self.fuel)?.negated()
            }
            _ => Formula::Other(true, expr.clone()),
        })
    }

    fn comparison(self, op: Cmp, a: &Expr, b: &Expr) -> Option<Formula> {
        let equal = match (a.ty(), a.unnamed().kind(), b.unnamed().kind()) {
            (Type::Int | Type::Real, ..) => {
                let difference = Linear::of(a).plus(Linear::of(b).negated());
                return Some(compare(difference, op, Style::of(op)));
            }
            (Type::Bool, ..) => self.alike(self.read(a)?, self.read(b)?)?,
            _ if a == b => Formula::Bool(true),
            (_, Kind::Str(_), Kind::Str(_)) => Formula::Bool(false),
            _ => {
                let (a, b) = (a.unnamed(), b.unnamed());
                Formula::Other(true, Expr::compare(Cmp::Eq, a.max(b).clone(), a.min(b).clone()))
            }
        };
        Some(if op == Cmp::Eq { equal } else { equal.negated() })
    }

    fn alike(self, a: Formula, b: Formula) -> Option<Formula> {
        self.fuel.burn(a.size() + b.size())?;
        let neither = Formula::and([a.negated(), b.negated()]);
        Some(Formula::or([Formula::and([a, b]), neither]))
    }
}
