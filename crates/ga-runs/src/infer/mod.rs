//! Inferring invariants: guess, keep what is inductive, keep what is needed, and check again.

mod certify;
mod equalities;
mod frame;
mod guesses;
mod horn;
mod houdini;
mod obligation;
mod pool;
mod preconditions;
mod wording;

use std::collections::BTreeMap;

use ga_model::{Expr, NodeId};

pub(crate) use self::{certify::certify, frame::state_of};
use self::{frame::Frame, houdini::Houdini, pool::Pool};
use crate::{find::Samples, flow::Flow, machine::Target};

/// Conjuncts for each loop.
pub(crate) type Conjuncts = BTreeMap<NodeId, Vec<Expr>>;

/// Where candidates come from, the cheapest first. Each attempt keeps what earlier ones proved.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Guesses,
    Preconditions,
    /// Rates, and equations for each side of a guard.
    WideGuesses,
    Horn,
}

pub(crate) struct Prover<'a> {
    flow: &'a Flow<'a>,
    samples: &'a Samples,
    proposed: Conjuncts,
    /// The attempt that has proved the most.
    best: Option<Houdini<'a>>,
    proved: Vec<&'a Target>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(flow: &'a Flow<'a>, samples: &'a Samples) -> Prover<'a> {
        Prover { flow, samples, proposed: Conjuncts::new(), best: None, proved: Vec::new() }
    }

    /// Tries to show that no run meets these targets, and says for each whether it could.
    pub(crate) fn attempt(&mut self, source: Source, open: &[&'a Target]) -> Vec<bool> {
        let flow = self.flow;
        let propose = |target: &&Target| match source {
            Source::Guesses | Source::WideGuesses => Vec::new(),
            Source::Preconditions => preconditions::propose(flow, target),
            Source::Horn => horn::propose(flow, target),
        };
        let new: Vec<_> = open.iter().flat_map(propose).collect();
        if new.is_empty() && matches!(source, Source::Preconditions | Source::Horn) {
            return vec![false; open.len()];
        }
        new.into_iter().for_each(|(id, guess)| self.proposed.entry(id).or_default().push(guess));

        let mut targets = self.proved.clone();
        targets.extend(open);
        let kept = self.best.as_ref().map(Houdini::used).unwrap_or_default();
        let pool = |id: NodeId| {
            let frame = Frame::new(flow, id, &targets);
            let proposed = self.proposed.get(&id).map_or(&[][..], Vec::as_slice);
            let states = self.samples.states.get(&id).map_or(&[][..], Vec::as_slice);
            let proved = kept.get(&id).cloned().unwrap_or_default();
            match source {
                Source::WideGuesses => Pool::new(&frame, &[], states, proved, true),
                _ => Pool::new(&frame, proposed, states, proved, false),
            }
        };
        let (houdini, mut proved) = Houdini::run(flow, &targets, kept.keys(), &pool);
        let now = proved.split_off(self.proved.len());
        if proved.contains(&false) || !now.contains(&true) {
            return vec![false; open.len()];
        }
        self.proved.extend(open.iter().zip(&now).filter(|(_, proved)| **proved).map(|(t, _)| *t));
        self.best = Some(houdini);
        now
    }

    /// The conjuncts on which the proofs rest. None can be left out.
    pub(crate) fn needed(self) -> Conjuncts {
        self.best.map(Houdini::minimised).unwrap_or_default()
    }
}
