//! What describes a loop when a protocol is judged.

use std::str::FromStr;

use crate::{Change, Expr, NodeId, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Invariants {
    /// The written invariants, and those that can be proved of every run.
    #[default]
    Inferred,
    /// The written invariants alone, as in the paper.
    Written,
}

impl Invariants {
    pub const ALL: [Invariants; 2] = [Invariants::Inferred, Invariants::Written];

    pub fn name(self) -> &'static str {
        match self {
            Invariants::Inferred => "inferred",
            Invariants::Written => "written",
        }
    }
}

impl FromStr for Invariants {
    type Err = String;

    fn from_str(name: &str) -> Result<Invariants, String> {
        let found = Invariants::ALL.into_iter().find(|mode| mode.name() == name);
        found.ok_or_else(|| format!("`{name}` is neither `inferred` nor `written`"))
    }
}

/// What was proved of a loop beyond its written invariant, as far as a verdict needed it.
#[derive(Clone, Debug, PartialEq)]
pub struct Invariant {
    /// An index into [`File::protocols`](crate::File::protocols).
    pub protocol: usize,
    pub node: NodeId,
    /// The loop's own text.
    pub span: Span,
    pub predicate: Expr,
    /// The predicate in the file's notation.
    pub text: String,
}

impl Invariant {
    /// What writes it in.
    pub fn changes(&self) -> Vec<Change> {
        vec![Change::Require { node: self.node, conjunct: self.predicate.clone() }]
    }
}
