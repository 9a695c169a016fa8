//! The real runs of a generated protocol, by trying every value, the fewest messages first. It shares
//! only the model and the evaluation of expressions with the product.

use std::collections::{BTreeMap, HashSet, VecDeque};

use ga_model::{Datum, Expr, IBig, NodeId, Protocol, Run, Step, Value, Var};

/// A counter may have no bound, so the search stops after this many states.
const MAX_STATES: usize = 700;

pub(super) type State = BTreeMap<Var, IBig>;

#[derive(Default)]
pub(super) struct Found {
    /// The stuck steps, each with the fewest messages of a run to it.
    pub stuck: BTreeMap<NodeId, usize>,
    /// The states with which each step is passed.
    pub passed: BTreeMap<NodeId, Vec<State>>,
}

pub(super) fn search(protocol: &Protocol) -> Found {
    let (mut found, mut seen) = (Found::default(), HashSet::new());
    let mut waiting = VecDeque::from([(0, None, NodeId(0), State::new())]);
    while let Some((messages, from, id, state)) = waiting.pop_front() {
        if seen.len() == MAX_STATES {
            break;
        }
        if !seen.insert((from, id, state.clone())) {
            continue;
        }
        if is_stuck(protocol, from, id, &state) {
            found.stuck.entry(id).or_insert(messages);
        }
        for after in passes(protocol, from, id, &state) {
            for next in successors(protocol, id) {
                match protocol[id].message() {
                    Some(_) => waiting.push_back((messages + 1, Some(id), next, after.clone())),
                    None => waiting.push_front((messages, Some(id), next, after.clone())),
                }
            }
            found.passed.entry(id).or_default().push(after);
        }
    }
    found
}

/// Whether the messages of `run` can be sent as they are, and its last step is then stuck.
pub(super) fn is_real(protocol: &Protocol, run: &Run) -> bool {
    let (mut from, mut id, mut state) = (None, NodeId(0), State::new());
    let mut messages = run.messages.iter().peekable();
    while messages.peek().is_some() || Some(id) != run.stuck {
        let mut after = passes(protocol, from, id, &state);
        if protocol[id].message().is_some() {
            let Some(sent) = messages.next().filter(|sent| sent.node == id) else { return false };
            let named = |state: &State| {
                let value =
                    |var: &Var| (protocol[*var].name.clone(), Datum::Int(state[var].clone()));
                protocol[id].vars.iter().map(value).collect::<Vec<_>>()
            };
            after.retain(|state| named(state) == sent.values);
        }
        let is_next = |next: &NodeId| {
            !protocol[id].is_choice() || messages.peek().is_some_and(|sent| sent.node == *next)
        };
        let (Some(after), Some(next)) =
            (after.pop(), successors(protocol, id).into_iter().find(is_next))
        else {
            return false;
        };
        (from, id, state) = (Some(id), next, after);
    }
    is_stuck(protocol, from, id, &state)
}

pub(super) fn holds(predicate: &Expr, state: &State) -> bool {
    predicate.holds(&|var| state.get(&var).cloned().map(Value::Int)).unwrap()
}

fn successors(protocol: &Protocol, id: NodeId) -> Vec<NodeId> {
    match &protocol[id].step {
        Step::Call(call) => vec![call.target],
        _ => protocol.next(id).collect(),
    }
}

fn is_stuck(protocol: &Protocol, from: Option<NodeId>, id: NodeId, state: &State) -> bool {
    let fails = |from, id| passes(protocol, from, id, state).is_empty();
    match &protocol[id].step {
        Step::Choice(_) => protocol.children(id).all(|arm| fails(Some(id), arm)),
        Step::Call(call) => fails(Some(id), call.target),
        _ => from < Some(id) && protocol.choice_of(id).is_none() && fails(from, id),
    }
}

/// The states right after `id`, with only the variables that are in scope there.
fn passes(protocol: &Protocol, from: Option<NodeId>, id: NodeId, state: &State) -> Vec<State> {
    let node = &protocol[id];
    let computed = match &node.step {
        Step::Loop(_) => protocol.entry(from.max(Some(id)).unwrap()).unwrap().1.to_vec(),
        Step::Let(values) => values.clone(),
        _ => {
            let arrivals =
                protocol.arrivals(id).iter().filter(|arrival| Some(arrival.last) == from);
            arrivals.flat_map(|arrival| arrival.values.iter().map(|&var| Expr::var(var))).collect()
        }
    };
    let mut kept = state.clone();
    kept.retain(|&var, _| protocol.is_above(protocol[var].node, id));
    let mut states = vec![kept];
    for (index, &var) in node.vars.iter().enumerate() {
        let value = |value: &Expr| value.evaluate(&|var| state.get(&var).cloned().map(Value::Int));
        let values = match computed.get(index).and_then(value) {
            Some(Value::Int(value)) => vec![value],
            _ => (0..=3).map(IBig::from).collect(),
        };
        let with = |state: State| {
            values
                .iter()
                .map(move |n| state.clone().into_iter().chain([(var, n.clone())]).collect())
        };
        states = states.into_iter().flat_map(with).collect();
    }
    states.retain(|state| node.is_join() || holds(&node.predicate, state));
    states
}
