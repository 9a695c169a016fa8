//! A machine as the graph that its view is written from.
//!
//! A state often has all the transitions of another: the first steps of a loop that may go round
//! again, or the steps after an optional message. It then gets one edge to that state instead.

use ga_model::{Expr, NodeId};
use ga_projection::{Machine, State, StateId, Transition, Update};
use rustc_hash::FxHashMap;

/// How many states that start with one message are tried as the target of such an edge.
const CANDIDATES: usize = 8;

pub(super) struct Edge<'m> {
    pub guard: Expr,
    pub before: Vec<Update>,
    pub event: Event<'m>,
    pub after: Vec<Update>,
    /// `None` for the end.
    pub target: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Event<'m> {
    Message(&'m Transition),
    Unreadable(NodeId),
    Nothing,
}

impl<'m> Edge<'m> {
    fn silent(guard: Expr, after: Vec<Update>, target: Option<usize>) -> Edge<'m> {
        Edge { guard, before: Vec::new(), event: Event::Nothing, after, target }
    }
}

/// The edges of each state, and last those of one more vertex, where the view starts.
pub(super) fn edges<'m>(machine: &'m Machine) -> Vec<Vec<Edge<'m>>> {
    let mut starting_with = FxHashMap::<NodeId, Vec<usize>>::default();
    for (index, state) in machine.states.iter().enumerate() {
        if let Some(first) = state.transitions.first() {
            starting_with.entry(first.nodes[0]).or_default().push(index);
        }
    }
    let states = 0..machine.states.len();
    let mut edges: Vec<_> = states.map(|index| leaving(machine, index, &starting_with)).collect();
    let setup = shown(machine, &machine.setup);
    edges.push(vec![Edge::silent(Expr::bool(true), setup, target(machine, Machine::START))]);
    edges
}

fn leaving<'m>(
    machine: &'m Machine,
    index: usize,
    starting_with: &FxHashMap<NodeId, Vec<usize>>,
) -> Vec<Edge<'m>> {
    let state = &machine.states[index];
    let mut left: FxHashMap<_, _> = state.transitions.iter().map(|t| (t.nodes[0], t)).collect();
    let (mut edges, mut jumps, mut may_end) = (Vec::new(), Vec::new(), state.may_end.clone());
    for transition in &state.transitions {
        if !left.contains_key(&transition.nodes[0]) {
            continue;
        }
        // Each such edge leads to a smaller state, or an earlier one, so they form no cycle.
        let size = |index: usize| (machine.states[index].transitions.len(), index);
        let candidates = starting_with.get(&transition.nodes[0]).into_iter().flatten().copied();
        let jump = candidates
            .filter(|&other| size(other) < size(index))
            .take(CANDIDATES)
            .find_map(|other| Some((other, shared_start(state, &left, &machine.states[other])?)));
        let Some((other, start)) = jump else {
            edges.push(Edge {
                guard: transition.guard.clone(),
                before: shown(machine, &transition.before),
                event: Event::Message(transition),
                after: shown(machine, &transition.after),
                target: target(machine, transition.target),
            });
            continue;
        };
        let covered = &machine.states[other];
        covered.transitions.iter().for_each(|covered| _ = left.remove(&covered.nodes[0]));
        if covered.may_end.is(true) {
            may_end = Expr::bool(false);
        }
        let edge = Edge::silent(transition.guard.clone(), shown(machine, start), Some(other));
        // Going back to a loop stands where its arm does. Going on comes last.
        if start.is_empty() { &mut jumps } else { &mut edges }.push(edge);
    }
    edges.append(&mut jumps);
    edges.extend(state.unreadable.iter().map(|&(node, next)| Edge {
        event: Event::Unreadable(node),
        ..Edge::silent(Expr::bool(true), Vec::new(), target(machine, next))
    }));
    if !may_end.is(false) || edges.is_empty() {
        let guard = if edges.is_empty() { Expr::bool(true) } else { may_end };
        edges.push(Edge::silent(guard, Vec::new(), None));
    }
    edges
}

/// If `state` can do all that `other` does, once it has made some updates: those updates.
fn shared_start<'m>(
    state: &State,
    left: &FxHashMap<NodeId, &'m Transition>,
    other: &State,
) -> Option<&'m [Update]> {
    let first = left.get(&other.transitions[0].nodes[0])?;
    let start = first.before.strip_suffix(&other.transitions[0].before[..])?;
    let has = |theirs: &Transition| {
        left.get(&theirs.nodes[0]).is_some_and(|ours| {
            theirs.guard.is(true)
                && ours.guard == first.guard
                && ours.before.strip_prefix(start) == Some(&theirs.before)
                && (&ours.nodes, &ours.payload) == (&theirs.nodes, &theirs.payload)
                && (&ours.conjuncts, &ours.after) == (&theirs.conjuncts, &theirs.after)
                && ours.target == theirs.target
        })
    };
    let ends_alike = other.may_end.is(false)
        || (other.may_end.is(true) && state.may_end.is(true) && first.guard.is(true));
    (ends_alike && other.unreadable.is_empty() && other.transitions.iter().all(has))
        .then_some(start)
}

/// A state with nothing to do is written wherever a run gets to it.
fn target(machine: &Machine, id: StateId) -> Option<usize> {
    let state = &machine[id];
    (!state.transitions.is_empty() || !state.unreadable.is_empty()).then_some(id.0)
}

/// The updates without the moves between two variables of one name, such as those of a join.
fn shown(machine: &Machine, updates: &[Update]) -> Vec<Update> {
    let mut updates = updates.to_vec();
    for update in updates.iter_mut().filter(|update| update.node.is_none()) {
        let name = |var| machine.name_of(var);
        update.assignments.retain(|(var, value)| value.as_var().and_then(name) != name(*var));
    }
    updates.retain(|update| update.node.is_some() || !update.assignments.is_empty());
    updates
}
