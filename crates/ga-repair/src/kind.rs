//! The kinds of repair.

use std::{fmt, str::FromStr};

use ga_model::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Strengthen,
    Propagate,
    Lift,
    Guard,
    Invariant,
    Send,
}

impl Kind {
    pub const ALL: [Kind; 6] =
        [Kind::Strengthen, Kind::Propagate, Kind::Lift, Kind::Guard, Kind::Invariant, Kind::Send];

    pub fn name(self) -> &'static str {
        match self {
            Kind::Strengthen => "strengthen",
            Kind::Propagate => "propagate",
            Kind::Lift => "lift",
            Kind::Guard => "guard",
            Kind::Invariant => "invariant",
            Kind::Send => "send",
        }
    }

    /// A repair of several steps is named after the one that comes first in this order.
    pub(crate) fn precedence(self) -> u8 {
        match self {
            Kind::Send => 0,
            Kind::Propagate => 1,
            Kind::Strengthen => 2,
            Kind::Invariant => 3,
            Kind::Guard => 4,
            Kind::Lift => 5,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(name: &str) -> Result<Kind, String> {
        let found = Kind::ALL.into_iter().find(|kind| kind.name() == name);
        found.ok_or_else(|| format!("expected {}", words::either(Kind::ALL)))
    }
}
