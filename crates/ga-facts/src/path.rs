//! The facts at one node, indexed by variable, so that a question can take just those near it.

use std::ops::Range;

use ga_model::{Expr, NodeId, Protocol, Var};
use rustc_hash::FxHashSet;

/// Of a variable that is in many facts, this many of the oldest and of the newest come first.
const ENDS: usize = 3;

pub struct Path<'a> {
    pub protocol: &'a Protocol,
    /// From the root, each with the index of its first fact.
    pub nodes: Vec<(NodeId, usize)>,
    pub facts: Vec<Entry>,
    /// For each variable, the facts that mention it, oldest first.
    mentions: Vec<Vec<usize>>,
    /// For each piece of broken text, how many nodes are above it and what it may constrain.
    broken: Vec<(usize, Vec<Var>)>,
    /// For each node, whether its variables are known to have values whatever the older ones are.
    pub(crate) passable: Vec<bool>,
    /// The positions in `nodes` of the others, whose facts may rule out values of older variables.
    narrowing: Vec<usize>,
}

pub struct Entry {
    pub expr: Expr,
    node: NodeId,
    vars: Vec<Var>,
}

/// Some of the facts that are connected to a goal through shared variables.
pub struct Slice {
    pub facts: Vec<Expr>,
    /// The variables of these facts and of the goal that facts outside the slice mention too.
    pub boundary: Vec<Var>,
    /// The facts that are the disjunction of a join: each one's position, and the join.
    pub joins: Vec<(usize, NodeId)>,
}

impl<'a> Path<'a> {
    pub fn new(protocol: &'a Protocol) -> Path<'a> {
        let mentions = vec![Vec::new(); protocol.variables.len()];
        let passable = vec![false; protocol.nodes.len()];
        let (nodes, facts, broken, narrowing) = Default::default();
        Path { protocol, nodes, facts, mentions, broken, passable, narrowing }
    }

    /// Holds the facts at `id` from now on. Returns how many nodes the path has kept.
    /// Visiting nodes in preorder takes linear time in all.
    pub fn go_to(&mut self, id: NodeId) -> usize {
        let kept = self.nodes.partition_point(|&(upper, _)| self.protocol.is_above(upper, id));
        if let Some(&(_, first)) = self.nodes.get(kept) {
            for var in self.facts.drain(first..).flat_map(|fact| fact.vars) {
                self.mentions[var.index as usize].pop();
            }
            self.nodes.truncate(kept);
            self.narrowing.truncate(self.narrowing.partition_point(|&depth| depth < kept));
            self.broken.retain(|&(depth, _)| depth < kept);
        }
        let last = self.nodes.last().map(|&(last, _)| last);
        let new: Vec<_> = self.protocol.ancestors(id).take_while(|&id| Some(id) != last).collect();
        new.into_iter().rev().for_each(|id| self.push(id));
        kept
    }

    fn push(&mut self, id: NodeId) {
        let first = self.facts.len();
        for expr in self.protocol[id].predicate.conjuncts() {
            let vars = expr.free_vars();
            if expr.is_broken() {
                self.broken.push((self.nodes.len(), vars));
                continue;
            }
            vars.iter().for_each(|var| self.mentions[var.index as usize].push(self.facts.len()));
            self.facts.push(Entry { expr, node: id, vars });
        }
        if !self.passable[id.0] && self.facts.len() > first {
            self.narrowing.push(self.nodes.len());
        }
        self.nodes.push((id, first));
    }

    /// The facts before `end` that mention `var`.
    pub(crate) fn about(&self, var: Var, end: usize) -> &[usize] {
        let all = &self.mentions[var.index as usize];
        &all[..all.partition_point(|&fact| fact < end)]
    }

    /// A few linear facts about `vars` themselves. They prove most requirements.
    pub(crate) fn nearest(&self, vars: &[Var], end: usize) -> Slice {
        let of = |&var: &Var| by_relevance(self.about(var, end)).take(2 * ENDS);
        let found = vars.iter().flat_map(of).filter(|&f| ga_logic::is_linear(&self.facts[f].expr));
        self.gather(found.collect(), Vec::new())
    }

    /// The facts of the node at this position of the path.
    pub(crate) fn facts_at(&self, depth: usize) -> Range<usize> {
        self.nodes[depth].1..self.nodes.get(depth + 1).map_or(self.facts.len(), |next| next.1)
    }

    pub(crate) fn depth_of(&self, id: NodeId) -> Option<usize> {
        self.nodes.binary_search_by_key(&id, |&(node, _)| node).ok()
    }

    /// The cone of influence, unless it has more than `limit` facts: the nodes that are not
    /// passable, those that introduce `vars`, and all that introduce a variable of these. Any
    /// solution of it extends to all facts, one passable node after another.
    pub(crate) fn cone(&self, vars: &[Var], limit: usize) -> Option<Slice> {
        let origin =
            |var: &Var| self.depth_of(self.protocol.variables.get(var.index as usize)?.node);
        let mut waiting: Vec<_> = self.narrowing.iter().copied().take(limit + 1).collect();
        waiting.extend(vars.iter().filter_map(origin));
        let (mut seen, mut taken) = (FxHashSet::default(), Vec::new());
        while let Some(depth) = waiting.pop() {
            for fact in self.facts_at(depth).take(if seen.insert(depth) { limit + 1 } else { 0 }) {
                taken.push(fact);
                waiting.extend(self.facts[fact].vars.iter().filter_map(origin));
            }
            if taken.len() > limit {
                return None;
            }
        }
        Some(self.gather(taken, Vec::new()))
    }

    fn gather(&self, mut taken: Vec<usize>, boundary: Vec<Var>) -> Slice {
        taken.sort();
        taken.dedup();
        let entries = || taken.iter().map(|&fact| &self.facts[fact]);
        let joins = entries().map(|entry| entry.node).enumerate();
        let joins = joins.filter(|&(_, node)| self.protocol.arrivals(node).len() > 1).collect();
        Slice { facts: entries().map(|entry| entry.expr.clone()).collect(), boundary, joins }
    }

    /// The joins whose facts are connected to `vars`, oldest first.
    pub(crate) fn joins_about(&self, vars: &[Var]) -> Vec<NodeId> {
        let taken = self.spread(vars, usize::MAX, usize::MAX).0;
        let mut joins: Vec<_> = taken.into_iter().map(|fact| self.facts[fact].node).collect();
        joins.retain(|&node| self.protocol[node].is_join());
        joins.sort();
        joins.dedup();
        joins
    }

    /// At most `limit` of the facts before `end`, breadth first from `vars`.
    pub fn slice(&self, vars: &[Var], end: usize, limit: usize) -> Slice {
        let (taken, reached) = self.spread(vars, end, limit);
        let shared = |var: &Var| self.about(*var, end).iter().any(|fact| !taken.contains(fact));
        let boundary = reached.into_iter().filter(shared).collect();
        self.gather(taken.into_iter().collect(), boundary)
    }

    fn spread(&self, vars: &[Var], end: usize, limit: usize) -> (FxHashSet<usize>, Vec<Var>) {
        let mut taken = FxHashSet::default();
        let mut seen: FxHashSet<_> = vars.iter().copied().collect();
        let mut reached = vars.to_vec();
        let mut next = 0;
        while let Some(&var) = reached.get(next) {
            next += 1;
            for fact in by_relevance(self.about(var, end)) {
                if taken.len() == limit {
                    return (taken, reached);
                }
                if taken.insert(fact) {
                    reached.extend(self.facts[fact].vars.iter().filter(|&&var| seen.insert(var)));
                }
            }
        }
        (taken, reached)
    }

    /// Whether broken text above may have been meant to say something that bears on `vars`.
    pub fn is_in_doubt(&self, vars: &[Var]) -> bool {
        !self.broken.is_empty() && {
            let reached: FxHashSet<_> =
                self.spread(vars, usize::MAX, usize::MAX).1.into_iter().collect();
            self.broken.iter().flat_map(|(_, vars)| vars).any(|var| reached.contains(var))
        }
    }
}

fn by_relevance(facts: &[usize]) -> impl Iterator<Item = usize> {
    let (oldest, rest) = facts.split_at(facts.len().min(ENDS));
    oldest.iter().chain(rest.iter().rev()).copied()
}
