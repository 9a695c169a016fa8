//! The checks: who knows what, and whether every role can always go on.
//!
//! Each diagnostic has a file of its own. `judge` walks a protocol and puts their questions to
//! the solver, with the facts that `ga-facts` selects.

mod arrange;
mod counterexample;
mod division;
mod history;
mod judge;
mod nearby;
mod passed;
mod projectable;
mod secret;
mod temporal;
mod undecided;
mod unreachable;
mod unused;

pub use ga_facts::{Fact, How, Knowledge, copies, facts, judged_at, requirement, requirement_with};
use ga_model::{Code, Diagnostic, File, NodeId};
use ga_smt::Session;

use crate::arrange::arranged;
pub use crate::{
    nearby::check_nearby,
    passed::passed_value,
    projectable::{Action, Route, View, Way},
};

pub struct Report {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    reachable: Vec<Vec<Option<bool>>>,
}

impl Report {
    /// Whether the facts at a node and its own predicate are satisfiable, if that was decided.
    pub fn reachable(&self, protocol: usize, node: NodeId) -> Option<bool> {
        self.reachable[protocol][node.0]
    }
}

/// The diagnostics that need no solver.
pub fn check_quickly(file: &File) -> Vec<Diagnostic> {
    let quick = |index| quick_checks(file, index, &Knowledge::of(&file.protocols[index]));
    arranged(file, (0..file.protocols.len()).flat_map(quick).collect())
}

/// Whether [`check_quickly`] can miss diagnostics of this code.
pub fn needs_solver(code: Code) -> bool {
    use Code::*;
    matches!(
        code,
        TemporalSatisfiability
            | SecretDisclosed
            | Undecided
            | DivisionByZero
            | UnreachableBranch
            | NotProjectable
    )
}

pub fn check(file: &File, session: &Session) -> Report {
    run(file, session, true)
}

/// The same verdicts as [`check`], but sooner, as it looks for no counterexamples.
pub fn verdicts(file: &File, session: &Session) -> Report {
    run(file, session, false)
}

fn run(file: &File, session: &Session, explain: bool) -> Report {
    let (mut found, mut reachable) = (Vec::new(), Vec::new());
    for (index, protocol) in file.protocols.iter().enumerate() {
        let knowledge = Knowledge::of(protocol);
        found.extend(quick_checks(file, index, &knowledge));
        let context = judge::Context { file, index, protocol, session, explain };
        reachable.push(judge::judge(context, &mut found));
        found.extend(projectable::check(file, index, &knowledge, session));
    }
    found.extend(unreachable::check(file, &reachable));
    Report { diagnostics: arranged(file, found), reachable }
}

fn quick_checks(file: &File, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = history::check(&file.protocols[index], index, knowledge);
    found.extend(secret::known(&file.protocols[index], index, knowledge));
    found
}
