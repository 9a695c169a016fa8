//! A run that calls no loop. It takes linear time, so it serves for protocols of any length.

use ga_facts::Search;
use ga_model::{NodeId, Protocol, Value, Var};
use ga_smt::Answer;

use crate::{
    flow::{Flow, has_state, loops_before, strengthened},
    machine::{Pass, Target, Trace, replay},
};

pub(crate) fn first_round(flow: &Flow, target: &Target) -> Option<Trace> {
    let started;
    let mut protocol = flow.protocol;
    if loops_before(protocol, target.node).next().is_some() {
        let loops = protocol.ids().filter(|&id| has_state(protocol, id));
        started = strengthened(protocol, loops.map(|id| (id, flow.start(id))));
        protocol = &started;
    }
    let mut search = Search::new(protocol, flow.session);
    let Answer::Sat(model) = search.find(target.node, &target.condition).answer else {
        return None;
    };
    if !search.is_reached() {
        return None;
    }
    let value = |var| model.spelled(var).or_else(|| search.witness(var));
    let mut passes = Vec::new();
    let mut next = protocol[target.node].parent;
    while let Some(id) = next {
        passes.push(Pass::of(flow, id, value));
        next = if protocol[id].is_join() {
            Some(arrival(protocol, id, &value)?)
        } else {
            protocol[id].parent
        };
    }
    passes.reverse();
    replay(flow, &passes, target)
}

/// The last step of an arm through which these values come to a join.
fn arrival(
    protocol: &Protocol,
    join: NodeId,
    value: &impl Fn(Var) -> Option<Value>,
) -> Option<NodeId> {
    let mut arrivals = protocol.arrivals(join).iter();
    let found = arrivals.find(|arrival| {
        let established = protocol.established(join, arrival);
        ga_logic::eliminate(&established).holds(value) == Some(true)
    });
    found.map(|arrival| arrival.last)
}
