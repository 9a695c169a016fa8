//! A bound on the work of a search.

use std::cell::Cell;

use ga_model::Protocol;
use ga_smt::Session;

/// What any protocol may cost: about a second. One unit is a step that a search visits.
const BASE: usize = 2_000_000;
/// What it may cost once its verdict is known.
const HURRIED: usize = 50_000;
/// What each step adds to that, so that linear work always fits.
const PER_STEP: usize = 400;
/// Work this small is finished even when it is cancelled, since it is over at once.
const GRACE: usize = 5_000;

pub(crate) struct Budget<'a> {
    /// What the protocol's length allows. `None` for work that has no bound.
    linear: Option<usize>,
    base: Cell<usize>,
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
        Budget { linear: Some(PER_STEP * protocol.nodes.len()), ..Budget::endless(session) }
    }

    /// For work that is linear in the protocol, and must not be refused.
    pub(crate) fn endless(session: &'a Session) -> Budget<'a> {
        Budget { linear: None, base: Cell::new(BASE), spent: Cell::new(0), session }
    }

    /// Leaves only what is left of a smaller budget.
    pub(crate) fn hurry(&self) {
        self.base.set(HURRIED);
    }

    pub(crate) fn spend(&self, cost: usize) -> Result<(), Spent> {
        let (spent, Some(linear)) = (self.spent.get() + cost, self.linear) else { return Ok(()) };
        self.spent.set(spent);
        let is_cancelled = spent > GRACE && self.session.is_cancelled();
        if spent > self.base.get() + linear || is_cancelled { Err(Spent) } else { Ok(()) }
    }
}
