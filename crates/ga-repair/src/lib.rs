//! Repairs of a contract.
//!
//! Each kind has a file that proposes changes to the model. Nothing is trusted for that: `draft`
//! writes a proposal into the text and checks it again, and `gate` decides whether anyone sees it.

mod amend;
mod draft;
mod edits;
mod facts;
mod gate;
mod kind;
mod lift;
mod matching;
mod menu;
mod pinning;
mod propagate;
mod proposal;
mod scene;
mod send;
mod strengthen;
mod why_not;
mod wording;

use ga_model::{Code, TextEdit};

pub use crate::{
    amend::{Amendment, amend},
    kind::Kind,
    menu::repairs,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub kind: Kind,
    /// What changes, where, and at what cost. It starts with the kind as a word.
    pub title: String,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
    /// Whether it is the best, discloses nothing and cuts off no arm.
    pub preferred: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Menu {
    /// Best first.
    pub repairs: Vec<Repair>,
    /// If there are none: why, and what the architect could change.
    pub why_not: Vec<String>,
}

/// Whether [`repairs`] has anything to say about a diagnostic of this code.
pub fn is_repairable(code: Code) -> bool {
    use Code::*;
    matches!(code, HistorySensitivity | TemporalSatisfiability | SecretDisclosed | NotProjectable)
}
