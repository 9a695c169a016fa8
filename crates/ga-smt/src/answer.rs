//! What a question gets.

use std::{fmt, time::Duration};

use ga_model::{Value, Var};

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
pub struct Model(pub(crate) Vec<(Var, Value)>);

impl Model {
    pub(crate) fn new(mut values: Vec<(Var, Value)>) -> Model {
        values.sort_by_key(|(var, _)| *var);
        Model(values)
    }

    pub fn get(&self, var: Var) -> Option<Value> {
        let index = self.0.binary_search_by_key(&var, |(own, _)| *own).ok()?;
        Some(self.0[index].1.clone())
    }

    pub fn values(&self) -> &[(Var, Value)] {
        &self.0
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
