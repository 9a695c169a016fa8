//! The checks: who knows what, and whether every role can always go on.
//!
//! Each diagnostic has a file of its own. `judge` walks a protocol and puts their questions to
//! the solver, with the facts that `ga-facts` selects.

mod arrange;
mod division;
mod history;
mod judge;
mod loops;
mod machine;
mod marks;
mod nearby;
mod passed;
mod secret;
mod temporal;
#[cfg(test)]
mod tests;
mod undecided;
mod unreachable;
mod unused;
mod view;

use std::borrow::Cow;

pub use ga_facts::{Fact, How, Knowledge, copies, facts, judged_at, requirement, requirement_with};
use ga_model::{Code, Diagnostic, Expr, File, Invariant, Invariants, NodeId, Site};
use ga_runs::Runs;
use ga_smt::Session;

use crate::arrange::arranged;
pub use crate::{
    loops::{infers, may_withdraw, reaching},
    machine::machine,
    marks::shown as shown_value,
    nearby::check_nearby,
    passed::passed_value,
    view::{Action, Route, View, Way},
};

pub struct Report {
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// For each loop of the text, what the verdicts needed beyond its written invariant.
    pub invariants: Vec<Invariant>,
    reachable: Vec<Vec<Option<bool>>>,
    /// For each protocol, what is proved of its loops.
    proved: Vec<Vec<(NodeId, Expr)>>,
    unconfirmed: Vec<(usize, NodeId)>,
}

impl Report {
    /// Whether the facts at a node and its own predicate are satisfiable, if that was decided.
    pub fn reachable(&self, protocol: usize, node: NodeId) -> Option<bool> {
        self.reachable[protocol][node.0]
    }

    /// The file that was checked, with the inferred invariants as implied conjuncts of its loops.
    pub fn with_facts<'a>(&self, file: &'a File) -> Cow<'a, File> {
        with_facts(file, &self.proved)
    }

    /// Whether this step has an error for which the search found neither a run nor an invariant.
    pub fn is_unconfirmed(&self, site: &Site) -> bool {
        self.unconfirmed.binary_search(&(site.protocol, site.node)).is_ok()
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
            | NeverTold
    )
}

/// [`Session::invariants`] says how loops are judged.
pub fn check(file: &File, session: &Session) -> Report {
    run(file, session, true)
}

/// The same verdicts as [`check`], but sooner, as it looks for no counterexamples.
pub fn verdicts(file: &File, session: &Session) -> Report {
    run(file, session, false)
}

fn run(file: &File, session: &Session, explain: bool) -> Report {
    let (mut found, mut reachable, mut proved, mut unconfirmed) = (vec![], vec![], vec![], vec![]);
    for (index, protocol) in file.protocols.iter().enumerate() {
        let context = judge::Context { file, index, protocol, session, explain };
        let mut runs = Runs::new(file, index, session);
        let infers =
            session.invariants() == Invariants::Inferred && ga_runs::has_parameters(protocol);
        let (judged, invariants) = match infers {
            true => loops::judge_by_runs(context, &mut runs),
            false => (judge::judge(context, &[]), Vec::new()),
        };
        let stuck = judged.stuck.iter().map(|stuck| stuck.node);
        let open =
            stuck.filter(|&id| infers && !runs.is_stuck(id) && ga_runs::follows_loop(protocol, id));
        unconfirmed.extend(open.map(|id| (index, id)));
        found.extend(temporal::violations(
            context,
            &runs,
            &judged.stuck,
            Some(temporal::LONG_RUNS),
        ));
        found.extend(judged.found);
        reachable.push(judged.reachable);
        proved.push(invariants);
    }
    let facts = with_facts(file, &proved);
    for (index, protocol) in file.protocols.iter().enumerate() {
        let knowledge = Knowledge::of(protocol);
        found.extend(quick_checks(file, index, &knowledge));
        found.extend(ga_projection::check(&facts, index, &knowledge, session));
    }
    let dead = unreachable::check(file, &reachable).into_iter();
    found.extend(dead.map(|arm| loops::explain_unreachable(file, &proved, arm)));
    let (diagnostics, invariants) = (arranged(file, found), loops::hints(file, &proved));
    Report { diagnostics, invariants, reachable, proved, unconfirmed }
}

fn with_facts<'a>(file: &'a File, proved: &[Vec<(NodeId, Expr)>]) -> Cow<'a, File> {
    let mut facts = Cow::Borrowed(file);
    for (index, proved) in proved.iter().enumerate().filter(|(_, proved)| !proved.is_empty()) {
        let protocol = ga_runs::strengthened(&file.protocols[index], proved.iter().cloned());
        facts.to_mut().protocols[index] = protocol;
    }
    facts
}

fn quick_checks(file: &File, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = history::check(&file.protocols[index], index, knowledge);
    found.extend(secret::known(&file.protocols[index], index, knowledge));
    found
}
