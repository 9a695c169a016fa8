//! What is written once at a state, and not on each edge into it.

use ga_model::NodeId;
use ga_projection::{Machine, Update};

use super::{
    graph::Edge,
    layout::{EdgeId, Layout},
};

/// The updates that the edges into a state share, which are written once with the state.
pub(super) struct Opening {
    /// Those of all edges that enter it. For the head of a loop, the last may be its `rec`.
    pub on_entry: Vec<Update>,
    /// Those that the edges which go back to it have too.
    pub each_round: Vec<Update>,
}

impl Opening {
    pub(super) fn take(
        machine: &Machine,
        layout: &Layout,
        state: usize,
        edges: &mut [Vec<Edge>],
    ) -> Opening {
        let (entries, returns) = (&layout.entries[state], &layout.returns[state]);
        let all: Vec<_> = entries.iter().chain(returns).copied().collect();
        let is_shared = |update: &Update| !returns.is_empty() && loop_of(machine, update).is_none();
        let each_round = take_last(&all, edges, is_shared);
        Opening { on_entry: take_last(entries, edges, |_| true), each_round }
    }
}

/// Removes the updates that all these edges end with, as far as they are `wanted`.
fn take_last(
    ids: &[EdgeId],
    edges: &mut [Vec<Edge>],
    wanted: impl Fn(&Update) -> bool,
) -> Vec<Update> {
    let mut taken = Vec::new();
    while let Some(last) = ids.first().and_then(|id| edges[id.0][id.1].after.last().cloned())
        && wanted(&last)
        && ids.iter().all(|id| edges[id.0][id.1].after.last() == Some(&last))
    {
        ids.iter().for_each(|id| _ = edges[id.0][id.1].after.pop());
        taken.push(last);
    }
    taken.reverse();
    taken
}

/// The loop that an update enters.
pub(super) fn loop_of(machine: &Machine, update: &Update) -> Option<NodeId> {
    update.node.and_then(|id| machine.protocol.entry(id)).map(|(head, _)| head)
}
