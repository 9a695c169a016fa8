//! What it means to implement a protocol with Boolean data, by brute force.
//!
//! Each role gets the machine that does whatever some run allows after what it has seen. If any
//! machines work, these do. A search runs them over first-in, first-out channels. It knows nothing
//! of the conditions that the check uses.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use ga_facts::assignments;
use ga_model::{NodeId, Protocol, Value, Var};

/// A message as one of its parties sees it: a receiver does not see the others.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Event {
    pub sender: usize,
    pub receivers: Vec<usize>,
    pub label: Option<String>,
    pub values: Vec<bool>,
}

impl Event {
    fn seen_by(&self, role: usize) -> Option<Event> {
        let received = || Event { receivers: vec![role], ..self.clone() };
        (self.sender == role)
            .then(|| self.clone())
            .or_else(|| self.receivers.contains(&role).then(received))
    }
}

type Values = BTreeMap<Var, bool>;

/// For each state, its events with their targets. Runs start in the first state.
pub(crate) type Graph = Vec<Vec<(Event, usize)>>;

/// Numbers the states that can be reached from `start`.
fn explore<S: Clone + Eq + std::hash::Hash>(
    start: S,
    next: impl Fn(&S) -> Vec<(Event, S)>,
) -> (Graph, Vec<S>) {
    let (mut states, mut graph) = (vec![start.clone()], Graph::new());
    let mut numbers = HashMap::from([(start, 0)]);
    while let Some(state) = states.get(graph.len()) {
        let edges = next(state).into_iter().map(|(event, target)| {
            let number = numbers.entry(target).or_insert_with_key(|target| {
                states.push(target.clone());
                states.len() - 1
            });
            (event, *number)
        });
        graph.push(edges.collect());
    }
    (graph, states)
}

pub(crate) fn all_values(count: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1 << count).map(move |bits| (0..count).map(|i| bits >> i & 1 == 1).collect())
}

/// The runs of a protocol.
pub(crate) fn runs(protocol: &Protocol) -> Graph {
    let next = |(at, values): &(Option<NodeId>, Values)| {
        let arms = at.iter().flat_map(|&id| match protocol[id].is_choice() {
            true => protocol.children(id).collect(),
            false => vec![id],
        });
        let mut edges = Vec::new();
        for id in arms {
            let (node, message) = (&protocol[id], protocol[id].message().unwrap());
            for chosen in all_values(node.vars.len()) {
                let mut values = values.clone();
                values.extend(node.vars.iter().copied().zip(chosen));
                if node.predicate.holds(&|var| Some(Value::Bool(values[&var]))).unwrap() {
                    let receivers =
                        BTreeSet::from_iter(message.receivers.iter().map(|role| role.0));
                    let event = Event {
                        sender: message.sender.0,
                        receivers: receivers.into_iter().collect(),
                        label: message.label.clone(),
                        values: node.carried().map(|var| values[&var]).collect(),
                    };
                    edges.push((event, settle(protocol, id, protocol.next(id).next(), values)));
                }
            }
        }
        edges
    };
    explore(settle(protocol, NodeId(0), protocol.ids().next(), Values::new()), next).0
}

/// Goes on to the next message or choice.
fn settle(
    protocol: &Protocol,
    mut last: NodeId,
    mut at: Option<NodeId>,
    mut values: Values,
) -> (Option<NodeId>, Values) {
    while let Some(id) = at.filter(|&id| protocol[id].actor().is_none()) {
        let value = |var| Some(Value::Bool(values[&var]));
        let mut set: Vec<_> =
            assignments(protocol, id).map(|(var, e)| (var, e.holds(&value).unwrap())).collect();
        for arrival in protocol.arrivals(id).iter().filter(|arrival| arrival.last == last) {
            set.extend(
                protocol[id].vars.iter().zip(&arrival.values).map(|(&to, from)| (to, values[from])),
            );
        }
        values.extend(set);
        last = protocol.entry(id).map_or(id, |(head, _)| head);
        at = protocol.next(last).next();
    }
    values.retain(|&var, _| at.is_some_and(|at| protocol.is_above(protocol[var].node, at)));
    (at, values)
}

/// The machine of a role, and for each of its states whether the run may be over.
pub(crate) fn local(runs: &Graph, role: usize) -> (Graph, Vec<bool>) {
    let close = |mut pending: Vec<usize>| {
        let mut set = BTreeSet::new();
        while let Some(state) = pending.pop() {
            let silent = runs[state].iter().filter(|(event, _)| event.seen_by(role).is_none());
            if set.insert(state) {
                pending.extend(silent.map(|edge| edge.1));
            }
        }
        set
    };
    let (graph, sets) = explore(close(vec![0]), |set| {
        let mut targets = BTreeMap::<_, Vec<_>>::new();
        for (event, target) in set.iter().flat_map(|&state| &runs[state]) {
            event
                .seen_by(role)
                .into_iter()
                .for_each(|seen| targets.entry(seen).or_default().push(*target));
        }
        targets.into_iter().map(|(event, targets)| (event, close(targets))).collect()
    });
    (graph, sets.iter().map(|set| set.iter().any(|&state| runs[state].is_empty())).collect())
}

/// For each role, the edges that it has taken.
type Histories<'g> = Vec<Vec<&'g (Event, usize)>>;

/// Whether the machines go wrong before any role has taken more than `bound` steps: they do what no
/// run does, or they all stop where no run ends.
pub(crate) fn goes_wrong(runs: &Graph, roles: usize, bound: usize) -> bool {
    let machines: Vec<_> = (0..roles).map(|role| local(runs, role).0).collect();
    let (mut pending, mut seen) = (vec![vec![Vec::new(); roles]], HashSet::new());
    while let Some(histories) = pending.pop() {
        let histories: Histories = histories;
        let offered =
            |role: usize| &machines[role][histories[role].last().map_or(0, |edge| edge.1)];
        let channel = |of: usize, from: usize, to: usize| {
            let events = histories[of].iter().map(|edge| &edge.0);
            events.filter(move |event| event.sender == from && event.receivers.contains(&to))
        };
        let enabled = |role: usize| {
            offered(role).iter().filter(move |(event, _)| {
                let (from, read) = (event.sender, channel(role, event.sender, role).count());
                let head = channel(from, from, role).nth(read);
                from == role || head.and_then(|head| head.seen_by(role)).as_ref() == Some(event)
            })
        };
        let active = (0..roles).filter(|&role| enabled(role).next().is_some());
        let is_over = active.clone().next().is_none();
        let mut active: Vec<_> = active.filter(|&role| histories[role].len() < bound).collect();
        if active.is_empty() && !fits(runs, &histories, is_over) {
            return true;
        }
        // What the others do cannot change the options of a role that minds one sender.
        let is_settled =
            |&role: &usize| offered(role).iter().all(|e| e.0.sender == offered(role)[0].0.sender);
        if let Some(role) = active.iter().copied().find(is_settled) {
            active = vec![role];
        }
        for role in active {
            for edge in enabled(role) {
                let mut longer = histories.clone();
                longer[role].push(edge);
                let key: Vec<_> =
                    longer.iter().flatten().map(|&edge| std::ptr::from_ref(edge)).collect();
                if seen.insert(key) {
                    pending.push(longer);
                }
            }
        }
    }
    false
}

/// Whether some run starts with each role's history, or for `whole` has just those.
fn fits(runs: &Graph, histories: &Histories, whole: bool) -> bool {
    let (mut pending, mut seen) = (vec![(0, vec![0; histories.len()])], HashSet::new());
    while let Some((state, done)) = pending.pop() {
        let is_used_up = histories.iter().zip(&done).all(|(history, &done)| done == history.len());
        if is_used_up && (!whole || runs[state].is_empty()) {
            return true;
        }
        for (event, target) in &runs[state] {
            let mut done = done.clone();
            let mut parties = event.receivers.iter().copied().chain([event.sender]);
            let agrees = parties.all(|role| match histories[role].get(done[role]) {
                Some(edge) => {
                    done[role] += 1;
                    event.seen_by(role).as_ref() == Some(&edge.0)
                }
                None => !whole,
            });
            if agrees && seen.insert((*target, done.clone())) {
                pending.push((*target, done));
            }
        }
    }
    false
}
