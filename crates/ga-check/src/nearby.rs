//! A first look at the steps beside an edit, for a file whose whole check takes a while.

use ga_facts::Search;
use ga_model::{Diagnostic, File};
use ga_smt::{Answer, Session};

use crate::{
    judge::{Context, Task, task},
    temporal,
};

const STEPS: usize = 4;

/// The violations of temporal satisfiability in the first few steps that end after `offset`.
/// [`check`](crate::check) finds each of them too, and may find more.
pub fn check_nearby(file: &File, offset: usize, session: &Session) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    let protocols = file.protocols.iter().enumerate();
    for (index, protocol) in protocols.filter(|(_, protocol)| protocol.span.touches(offset)) {
        let context = Context { file, index, protocol, session, explain: true };
        let mut search = Search::new(protocol, session);
        for id in protocol.ids().filter(|&id| protocol[id].span.end >= offset).take(STEPS) {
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
                found.push(temporal::violation(context, id, &result.context, Some(true)));
            }
        }
    }
    found
}
