//! A first look at the steps beside an edit, for a file whose whole check takes a while.

use ga_facts::Search;
use ga_model::{Diagnostic, File};
use ga_runs::{Runs, follows_loop};
use ga_smt::{Answer, Session};

use crate::{
    judge::{Context, Stuck, Task, task},
    temporal,
};

const STEPS: usize = 4;

/// The violations of temporal satisfiability in the first few steps that end after `offset`.
/// [`check`](crate::check) finds each of them too, and may find more: a step that inference may
/// prove is left to it, and so is a long run.
pub fn check_nearby(file: &File, offset: usize, session: &Session) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let protocols = file.protocols.iter().enumerate();
    for (index, protocol) in protocols.filter(|(_, protocol)| protocol.span.touches(offset)) {
        let context = Context { file, index, protocol, session, explain: true };
        let mut search = Search::new(protocol, session);
        let mut all_stuck = Vec::new();
        let steps = protocol.ids().filter(|&id| protocol[id].span.end >= offset).take(STEPS);
        for id in steps.filter(|&id| !follows_loop(protocol, id)) {
            let Task::Stuck(stuck) = task(protocol, id) else { continue };
            // The questions are those of the whole check, so that each finds the other's answers.
            if search
                .nearest_question(id, &stuck)
                .is_some_and(|parts| session.solve(&parts) == Answer::Unsat)
            {
                continue;
            }
            let result = search.find(id, &stuck);
            // Nothing has judged the steps above, so only a witness shows that this is reached.
            if matches!(result.answer, Answer::Sat(_))
                && !search.is_in_doubt(&stuck.free_vars())
                && search.is_reached()
            {
                all_stuck.push(Stuck { node: id, facts: result.context, is_reached: true });
            }
        }
        if !all_stuck.is_empty() {
            let runs = Runs::new(file, index, session);
            found.extend(temporal::violations(context, &runs, &all_stuck, None));
        }
    }
    found
}
