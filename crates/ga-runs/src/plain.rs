//! Making a run easy to read: few messages, a minimal conflict, and small values.

use ga_model::{Expr, NodeId, Value, Var};
use ga_smt::Shrinker;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    decide::brief,
    find::{self, Extent, Strides},
    flow::Flow,
    machine::{Pass, Target, Trace, count_messages, replay},
    straight::Straight,
    terms::pin,
};

/// A run is the shortest of those with at most this many calls in each cycle, and of those with
/// this many layers and leaps.
const DEPTH: usize = 16;
const LEAP_DEPTH: usize = 7;
/// The search for a shorter run unrolls the nearest cycles, until they have this many steps, and is
/// not made after more steps than that within one round.
const UNROLLED_STEPS: usize = 40;
const MAX_PAST: usize = 400;
/// Values are shrunk under this many facts at a time. Those that further facts mention stay.
const FACTS: usize = 64;
/// Beside the values that the stuck step depends on, this many are shrunk. Each costs a few questions.
const OTHER_VALUES: usize = 32;

pub(crate) fn shortened(flow: &Flow, target: &Target, mut trace: Trace) -> Trace {
    let length = |trace: &Trace| count_messages(flow, trace.iter().map(|pass| pass.node));
    let past: Vec<_> = flow.protocol.past(target.node).take(MAX_PAST + 1).collect();
    let fewest = (past.len() <= MAX_PAST).then(|| fewest_messages(flow, &past));
    let Some(fewest) = fewest.filter(|&fewest| fewest < length(&trace)) else { return trace };
    // Each further round has a message.
    let (session, rounds) = (brief(flow.session), length(&trace) - fewest);
    let shorten = |trace: &mut Trace, (depth, strides): (usize, &Strides)| {
        let extent = Extent { depth, steps: UNROLLED_STEPS, strides };
        let found = find::shortest(flow, &session, target, extent, length(trace));
        if let Some(found) = found.filter(|found| length(found) < length(trace)) {
            *trace = found;
        }
    };
    // A shallow search is cheap, and leaves the deep one a lower bound on the length.
    shorten(&mut trace, (rounds.min(2), &Strides::default()));
    let rounds = length(&trace) - fewest;
    if rounds > 3 {
        shorten(&mut trace, ((rounds - 1).min(DEPTH), &Strides::default()));
    }
    if trace.windows(2).filter(|pair| pair[1].node < pair[0].node).count() > DEPTH {
        shorten(&mut trace, (LEAP_DEPTH, &Strides::before(flow, target.node)));
    }
    trace
}

/// Of any way through `past`, the latest step first, whatever its conditions.
fn fewest_messages(flow: &Flow, past: &[NodeId]) -> usize {
    let protocol = flow.protocol;
    let mut fewest: FxHashMap<NodeId, usize> = FxHashMap::default();
    for &id in past.iter().rev() {
        let arms = protocol.arrivals(id).iter().map(|arrival| fewest[&arrival.last]).min();
        let before = arms.or_else(|| protocol[id].parent.map(|parent| fewest[&parent]));
        fewest.insert(id, before.unwrap_or(0) + usize::from(protocol[id].message().is_some()));
    }
    past.first().map_or(0, |last| fewest[last])
}

/// The same way through the protocol with the plainest values, and the part of `conjuncts` that
/// they leave stuck. `stuck` says when some of the conjuncts cannot be met.
pub(crate) fn shrunk(
    flow: &Flow,
    target: &Target,
    trace: &Trace,
    conjuncts: Vec<Expr>,
    stuck: &dyn Fn(&[Expr]) -> Expr,
) -> Option<(Trace, Vec<Expr>)> {
    let way = Straight::new(flow, None, trace.iter().map(|pass| pass.node));
    let copies = way.copies.iter().flatten().copied();
    let mut values: FxHashMap<Var, Value> =
        copies.clone().zip(trace.iter().flat_map(|pass| pass.values.clone())).collect();
    let condition = way.now(&stuck(&conjuncts));
    let part = way.around(&condition.free_vars(), FACTS);
    let pins = part.shared.iter().filter_map(|var| pin(*var, &values[var]));
    let facts: Vec<_> = part.facts.iter().cloned().chain(pins).collect();
    let mut shrinker = Shrinker::new(flow.session, &facts, &condition)?;
    let conflict = shrinker.conflict(conjuncts, |parts| way.now(&stuck(parts)));
    shrinker.values(&way.now(&stuck(&conflict)));

    // Then the other values, one group of connected facts at a time.
    let mut done = FxHashSet::default();
    let mut next = Some((part, Some(shrinker)));
    while let Some((part, shrinker)) = next {
        if let Some(mut shrinker) = shrinker {
            let room = if part.shared.is_empty() { OTHER_VALUES - done.len() } else { 0 };
            part.vars.iter().take(room).for_each(|&var| shrinker.shrink(var));
            values
                .extend(part.vars.iter().filter_map(|&v| Some((v, shrinker.model().spelled(v)?))));
        }
        done.extend(part.vars);
        let seed =
            copies.clone().find(|var| !done.contains(var)).filter(|_| done.len() < OTHER_VALUES);
        let part =
            seed.map(|seed| way.around(&[seed], FACTS)).filter(|part| part.shared.is_empty());
        next = part.map(|part| {
            let shrinker = Shrinker::new(flow.session, &part.facts, &Expr::bool(true));
            (part, shrinker)
        });
    }

    let pass = |(pass, copies): (&Pass, &Vec<Var>)| Pass {
        node: pass.node,
        values: copies.iter().map(|copy| values[copy].clone()).collect(),
    };
    let passes: Vec<_> = trace.iter().zip(&way.copies).map(pass).collect();
    let target = Target { node: target.node, condition: ga_logic::eliminate(&stuck(&conflict)) };
    Some((replay(flow, &passes, &target)?, conflict))
}
