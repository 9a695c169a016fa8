//! Choosing the values of one message, a variable at a time, so that the rest can still be met.

mod list;
mod number;
mod text;

use fastrand::Rng;
use ga_endpoint::Held;
use ga_model::{DataType, Expr, RBig, Type, Value, Var};
use ga_smt::Session;

use self::number::Line;
pub(crate) use self::number::point;
use crate::oracle::{self, Decided, transparent, with_values};

pub(crate) struct Picker<'a> {
    pub session: &'a Session,
    /// Without it, each value is the plainest that will do.
    pub rng: Option<Rng>,
}

/// A variable that needs a value.
pub(crate) struct Blank<'a> {
    pub var: Var,
    pub ty: &'a DataType,
    /// The value to take if it fits, and otherwise to stay near.
    pub wish: Option<&'a Held>,
}

impl Picker<'_> {
    /// [`Picker::fill`] without the elements of lists.
    fn pick(
        &mut self,
        blanks: &[Blank],
        conditions: &[Expr],
        known: &dyn Fn(Var) -> Option<Value>,
    ) -> Decided<Option<Vec<Value>>> {
        // In a loop, a blank still has its value of the round before.
        let known = |var| known(var).filter(|_| blanks.iter().all(|blank| blank.var != var));
        let mut parts = Vec::new();
        for condition in conditions {
            match condition.holds(&known) {
                Some(false) => return Ok(None),
                Some(true) => {}
                None => parts.extend(with_values(condition, &known).conjuncts()),
            }
        }
        let mut values = Vec::new();
        for blank in blanks {
            let var = transparent(blank.var);
            let tied = take_tied(&mut parts, var);
            let Some(value) = self.value(blank, &alone(var, &tied))? else { return Ok(None) };
            let given = |other| (other == var).then(|| value.clone());
            let open = tied.iter().filter(|part| part.holds(&given) != Some(true));
            parts.extend(open.map(|part| with_values(part, &given)));
            values.push(match value {
                Value::Str(json) if blank.var.ty == Type::Opaque => Value::Other(json),
                value => value,
            });
        }
        Ok(oracle::satisfiable(&Expr::and(parts), self.session)?.then_some(values))
    }

    /// `predicate` is about the blank alone.
    fn value(&mut self, blank: &Blank, predicate: &Expr) -> Decided<Option<Value>> {
        let var = transparent(blank.var);
        match blank.var.ty {
            Type::Unit => Ok(Some(Value::Other("null".into()))),
            Type::String | Type::Opaque => self.text(blank, predicate),
            Type::Bool => {
                let drawn = self.rng.as_mut().is_some_and(Rng::bool);
                let first = blank.wish.map_or(drawn, |wish| wish.value == Value::Bool(true));
                self.first(predicate, [first, !first].map(Value::Bool))
            }
            Type::Int | Type::Real => {
                let spreads: &[u64] = match (blank.ty.element(), blank.ty.as_enum()) {
                    (Some(_), _) => &[3],
                    (_, Some((_, members))) => &[members.len() as u64],
                    _ => &[10, 100, 100, 1_000],
                };
                let found =
                    self.number(var, predicate, blank.wish.and_then(|w| point(&w.value)), spreads)?;
                Ok(found.map(|point| number::value(var, &point)))
            }
        }
    }

    fn number(
        &mut self,
        var: Var,
        predicate: &Expr,
        wish: Option<RBig>,
        spreads: &[u64],
    ) -> Decided<Option<RBig>> {
        let line = Line::new(var, predicate, self.session);
        match (&mut self.rng, wish) {
            (Some(rng), None) => line.varied(spreads[draw(rng, spreads.len())], rng),
            (_, wish) => line.nearest(&wish.unwrap_or_default()),
        }
    }

    fn first(
        &self,
        predicate: &Expr,
        values: impl IntoIterator<Item = Value>,
    ) -> Decided<Option<Value>> {
        for value in values {
            if holds_of(predicate, &value, self.session)? {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }
}

/// A number below `count`. `Rng::usize` would differ between 32-bit and 64-bit machines.
pub(crate) fn draw(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count as u64) as usize
}

/// Puts the items in a random order, the same on every machine.
pub(crate) fn shuffle<T>(rng: &mut Rng, items: &mut [T]) {
    (1..items.len()).for_each(|index| items.swap(index, draw(rng, index + 1)));
}

/// Whether a predicate about one variable holds of `value`.
fn holds_of(predicate: &Expr, value: &Value, session: &Session) -> Decided<bool> {
    let given = |_| Some(value.clone());
    match predicate.holds(&given) {
        Some(truth) => Ok(truth),
        None => oracle::satisfiable(&with_values(predicate, &given), session),
    }
}

/// Removes the parts that bear on `var`, directly or through other variables.
fn take_tied(parts: &mut Vec<Expr>, var: Var) -> Vec<Expr> {
    let (mut tied, mut pending) = (Vec::new(), vec![var]);
    while let Some(var) = pending.pop() {
        for part in parts.extract_if(.., |part| part.mentions(var)) {
            pending.extend(part.free_vars().into_iter().filter(|&other| other != var));
            tied.push(part);
        }
    }
    tied
}

/// What `parts` ask of `var`, if the other variables may be anything.
fn alone(var: Var, parts: &[Expr]) -> Expr {
    let all = Expr::and(parts.iter().cloned());
    let mut others = all.free_vars();
    others.retain(|&other| other != var);
    ga_logic::tidy(&ga_logic::eliminate(&Expr::exists(&others, all)), &[var])
}
