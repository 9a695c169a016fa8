//! What a question gets.

use std::{fmt, time::Duration};

use ga_model::{Expr, Value, Var};

/// [`Model::spelled`] writes out strings of up to this many characters, which a log can hold.
const MAX_SPELLED: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Sat(Model),
    Unsat,
    Unknown(Reason),
}

impl Answer {
    /// Whether the question is satisfiable, if that was decided.
    pub fn decided(&self) -> Option<bool> {
        match self {
            Answer::Sat(_) => Some(true),
            Answer::Unsat => Some(false),
            Answer::Unknown(_) => None,
        }
    }
}

/// A value for each free variable of a question.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    values: Vec<(Var, Value)>,
    /// The strings that are only described: a letter that each may repeat, and how often.
    long: Vec<(Var, char, usize)>,
}

impl Model {
    pub(crate) fn new(mut values: Vec<(Var, Value)>, long: Vec<(Var, char, usize)>) -> Model {
        values.sort_by_key(|(var, _)| *var);
        Model { values, long }
    }

    pub fn get(&self, var: Var) -> Option<Value> {
        let index = self.values.binary_search_by_key(&var, |(own, _)| *own).ok()?;
        Some(self.values[index].1.clone())
    }

    /// [`Model::get`], but a long string is written out and not described.
    pub fn spelled(&self, var: Var) -> Option<Value> {
        match self.long.iter().find(|&&(long, _, length)| long == var && length <= MAX_SPELLED) {
            Some(&(_, letter, length)) => {
                Some(Value::Str(letter.to_string().repeat(length).into()))
            }
            None => self.get(var),
        }
    }

    pub fn values(&self) -> &[(Var, Value)] {
        &self.values
    }

    /// Whether `predicate` holds of these values, if evaluation can tell.
    pub fn meets(&self, predicate: &Expr) -> Option<bool> {
        predicate.holds(&|var| self.get(var))
    }
}

/// Why a question was not decided. It prints as a clause.
#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    TimedOut(Duration),
    GaveUp,
    OutOfMemory,
    Crashed,
    /// With what the solver or the system said.
    Failed(String),
    Cancelled,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::TimedOut(limit) => {
                write!(f, "the solver found no answer in {} ms", limit.as_millis())
            }
            Reason::GaveUp => f.write_str("the solver gave up"),
            Reason::OutOfMemory => f.write_str("the solver ran out of memory"),
            Reason::Crashed => f.write_str("the solver stopped before it answered"),
            Reason::Failed(cause) => write!(f, "the solver failed: {cause}"),
            Reason::Cancelled => f.write_str("the check was cancelled"),
        }
    }
}
