//! Where each state of a graph is written, so that it is written once.
//!
//! After Ramsey, *Beyond Relooper* (ICFP 2022). A state that one edge leads to follows that edge. A
//! state that several lead to follows the choice that dominates it. The dominators are those of
//! Cooper, Harvey and Kennedy, *A Simple, Fast Dominance Algorithm*.

use ga_projection::Machine;

use super::graph::{Edge, Event};

/// How deep choices nest in a view. Beyond that an arm says where it goes on, which keeps the
/// recursion of all that reads a view bounded.
const MAX_DEPTH: usize = 256;

/// An edge: its state, and its position there.
pub(super) type EdgeId = (usize, usize);

pub(super) struct Layout {
    /// For each state, its position in reverse postorder.
    pub rank: Vec<usize>,
    /// For each state, those that are written after its choice, in order.
    pub followers: Vec<Vec<usize>>,
    pub is_follower: Vec<bool>,
    /// The edges into each state that come from a state that it does not dominate.
    pub entries: Vec<Vec<EdgeId>>,
    /// The others, which make it the head of a loop.
    pub returns: Vec<Vec<EdgeId>>,
}

impl Layout {
    pub(super) fn new(machine: &Machine, edges: &[Vec<Edge>]) -> Layout {
        let (count, order) = (edges.len(), reverse_postorder(edges));
        let mut rank = vec![usize::MAX; count];
        order.iter().enumerate().for_each(|(position, &state)| rank[state] = position);
        let mut entries = vec![Vec::new(); count];
        for &state in &order {
            for (position, edge) in edges[state].iter().enumerate() {
                edge.target.into_iter().for_each(|target| entries[target].push((state, position)));
            }
        }
        let dominators = dominators(&order, &rank, &entries);
        let above = |state: usize| {
            std::iter::successors(Some(state), |&s| (rank[s] > 0).then(|| dominators[s]))
        };
        let (mut returns, mut followers) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut is_follower, mut depth) = (vec![false; count], vec![0; count]);
        for &state in &order[1..] {
            let is_inside =
                |from: usize| above(from).find(|&s| rank[s] <= rank[state]) == Some(state);
            returns[state] = entries[state].extract_if(.., |edge| is_inside(edge.0)).collect();
            let parent = dominators[state];
            let choice = match entries[state][..] {
                [(from, position)] if depth[from] < MAX_DEPTH => {
                    let choices = above(from).filter(|&s| edges[s].len() > 1);
                    joined_choice(machine, &edges[from][position], state, choices)
                }
                _ => Some(parent),
            };
            is_follower[state] = choice.is_some();
            choice.into_iter().for_each(|choice| followers[choice].push(state));
            let nested = depth[parent] + usize::from(edges[parent].len() > 1);
            depth[state] = choice.map_or(nested, |choice| depth[choice]);
        }
        Layout { rank, followers, is_follower, entries, returns }
    }
}

/// If `edge` passes a join on its way to `state`: the outermost of `choices` within that join's
/// choice. The view then goes on after it, as the text does.
fn joined_choice(
    machine: &Machine,
    edge: &Edge,
    state: usize,
    choices: impl Iterator<Item = usize>,
) -> Option<usize> {
    let (protocol, Event::Message(transition)) = (machine.protocol, edge.event) else {
        return None;
    };
    let (from, to) = (transition.nodes[0], *machine.states[state].nodes.first()?);
    if to <= from || protocol.is_above(from, to) {
        return None;
    }
    let joined = protocol.ancestors(from).find(|&id| protocol.is_above(id, to))?;
    let is_within = |&choice: &usize| machine.states[choice].nodes.iter().any(|&id| id >= joined);
    choices.take_while(is_within).last()
}

/// From the last vertex, with the first edge of each state first.
fn reverse_postorder(edges: &[Vec<Edge>]) -> Vec<usize> {
    let (root, mut order) = (edges.len() - 1, Vec::new());
    let mut seen = vec![false; edges.len()];
    let mut stack = vec![(root, edges[root].iter())];
    while let Some((state, rest)) = stack.last_mut() {
        match rest.rev().filter_map(|edge| edge.target).find(|&target| !seen[target]) {
            Some(target) => {
                seen[target] = true;
                stack.push((target, edges[target].iter()));
            }
            None => {
                order.push(*state);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}

fn dominators(order: &[usize], rank: &[usize], entries: &[Vec<EdgeId>]) -> Vec<usize> {
    let mut found = vec![usize::MAX; rank.len()];
    found[order[0]] = order[0];
    loop {
        let mut has_changed = false;
        for &state in &order[1..] {
            let sources =
                entries[state].iter().map(|edge| edge.0).filter(|&from| found[from] != usize::MAX);
            let common = sources.reduce(|mut a, mut b| {
                while a != b {
                    if rank[a] > rank[b] { a = found[a] } else { b = found[b] }
                }
                a
            });
            let common = common.unwrap_or(order[0]);
            has_changed |= std::mem::replace(&mut found[state], common) != common;
        }
        if !has_changed {
            return found;
        }
    }
}
