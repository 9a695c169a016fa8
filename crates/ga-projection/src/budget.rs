//! A bound on the work of a search.

use std::cell::Cell;

use ga_model::Protocol;
use ga_smt::Session;

/// What any protocol may cost: about a second. One unit is a step that a search visits.
const BASE: usize = 2_000_000;
/// What each step adds to that, so that linear work always fits.
const PER_STEP: usize = 400;
/// Work this small is finished even when it is cancelled, since it is over at once.
const GRACE: usize = 5_000;

pub(crate) struct Budget<'a> {
    limit: usize,
    spent: Cell<usize>,
    session: &'a Session,
}

/// The budget is used up, or the work was cancelled.
#[derive(Debug)]
pub(crate) struct Spent;

impl<'a> Budget<'a> {
    /// The cost of following the values along one move.
    pub(crate) const WALK: usize = 10;
    /// The cost of a question to the solver.
    pub(crate) const QUESTION: usize = 100;

    pub(crate) fn new(protocol: &Protocol, session: &'a Session) -> Budget<'a> {
        Budget { limit: BASE + PER_STEP * protocol.nodes.len(), spent: Cell::new(0), session }
    }

    pub(crate) fn spend(&self, cost: usize) -> Result<(), Spent> {
        let spent = self.spent.get() + cost;
        self.spent.set(spent);
        let is_cancelled = spent > GRACE && self.session.is_cancelled();
        if spent > self.limit || is_cancelled { Err(Spent) } else { Ok(()) }
    }
}
