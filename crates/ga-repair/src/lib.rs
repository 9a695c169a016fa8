//! Repairs of a contract.
//!
//! Each kind has a file that proposes changes to the model. Nothing is trusted for that: `draft`
//! writes a proposal into the text and checks it again, and `gate` decides whether anyone sees it.
//! `harm` and `effect` find out what it takes away, and `cost` puts the repairs in order.

mod account;
mod amend;
mod budget;
mod cost;
mod draft;
mod edits;
mod effect;
mod gate;
mod harm;
mod kind;
mod lift;
mod matching;
mod menu;
mod offer;
mod options;
mod price;
mod propagate;
mod proposal;
mod rename;
mod scene;
mod secrets;
mod send;
mod shape;
mod strengthen;
mod suggest;
mod tell;
mod why_not;
mod wording;

use ga_model::{Code, TextEdit};

pub use crate::{
    amend::{Amendment, amend, amend_cautiously},
    kind::Kind,
    menu::repairs,
    offer::{Offer, Standing},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub kind: Kind,
    /// What changes, where, and at what cost. It starts with the kind as a word.
    pub title: String,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
    /// Whether it is the best, discloses nothing and is not drastic.
    pub preferred: bool,
    /// If it is valid but may well be absurd: why, as a clause. It then needs review.
    pub drastic: Option<String>,
    /// Names and values that it no longer allows, oldest variable first. Empty if it removes no
    /// run.
    pub rules_out: Vec<(String, String)>,
    /// For a drastic step of an [`Amendment`]: the titles of the suggestions to weigh against it.
    pub alternatives: Vec<String>,
}

/// A change that adds runs. It passes the checks, but only the architect can say that those runs
/// are wanted, so it is never applied unasked.
#[derive(Clone, Debug, PartialEq)]
pub struct Suggestion {
    pub title: String,
    /// In order, and not overlapping.
    pub edits: Vec<TextEdit>,
    /// Names and values with which a role can now go on, oldest variable first.
    pub allows: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Menu {
    /// Best first.
    pub repairs: Vec<Repair>,
    /// If there are none: why, and what the architect could change.
    pub why_not: Vec<String>,
    /// Best first.
    pub suggestions: Vec<Suggestion>,
    /// Whether to show the suggestions before the repairs, as for a gap between guards.
    pub suggestions_first: bool,
}

/// Whether [`repairs`] has anything to say about a diagnostic of this code.
pub fn is_repairable(code: Code) -> bool {
    use Code::*;
    matches!(
        code,
        HistorySensitivity | TemporalSatisfiability | SecretDisclosed | NotProjectable | NeverTold
    )
}
