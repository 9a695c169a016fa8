//! The ways to find a run. Each returns only what the machine has replayed.

mod first_round;
mod leap;
mod unroll;
mod walk;

use ga_model::Expr;
use ga_smt::{Answer, Session, Shrinker};

pub(crate) use self::{
    first_round::first_round,
    leap::Strides,
    unroll::Extent,
    walk::{Samples, Walks, walk},
};
use self::{leap::fill_in, unroll::Unrolling};
use crate::{
    flow::Flow,
    machine::{Target, Trace, replay},
};

/// No run has more messages. It takes about a second to check and to print.
pub(crate) const MAX_MESSAGES: usize = 100_000;

/// A run that goes round each cycle at most `depth` times.
pub(crate) fn within(
    flow: &Flow,
    session: &Session,
    target: &Target,
    depth: usize,
) -> Option<Trace> {
    let extent = Extent { depth, steps: usize::MAX, strides: &Strides::default() };
    let unrolling = Unrolling::new(flow, target, extent)?;
    let Answer::Sat(model) = session.solve(&unrolling.facts) else { return None };
    replay(flow, &unrolling.read(&model)?.passes, target)
}

/// The run with the fewest messages, and fewer than `bound`, within `extent`.
pub(crate) fn shortest(
    flow: &Flow,
    session: &Session,
    target: &Target,
    extent: Extent,
    bound: usize,
) -> Option<Trace> {
    let unrolling = Unrolling::new(flow, target, extent)?;
    let is_short = Expr::compare(ga_model::Cmp::Lt, unrolling.messages.clone(), Expr::int(bound));
    let mut shrinker = Shrinker::new(session, &unrolling.facts, &is_short)?;
    shrinker.minimise(&unrolling.messages);
    fill_in(flow, &unrolling.read(shrinker.model())?, target)
}
