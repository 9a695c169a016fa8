//! The facts at one node, indexed by variable, so that a question can take just those near it.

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
}

pub struct Entry {
    pub expr: Expr,
    vars: Vec<Var>,
}

/// Some of the facts that are connected to a goal through shared variables.
pub struct Slice {
    pub facts: Vec<Expr>,
    /// The variables of these facts and of the goal that facts outside the slice mention too.
    pub boundary: Vec<Var>,
}

impl<'a> Path<'a> {
    pub fn new(protocol: &'a Protocol) -> Path<'a> {
        let mentions = vec![Vec::new(); protocol.variables.len()];
        Path { protocol, nodes: Vec::new(), facts: Vec::new(), mentions, broken: Vec::new() }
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
            self.facts.push(Entry { expr, vars });
        }
        self.nodes.push((id, first));
    }

    /// The facts before `end` that mention `var`.
    fn about(&self, var: Var, end: usize) -> &[usize] {
        let all = &self.mentions[var.index as usize];
        &all[..all.partition_point(|&fact| fact < end)]
    }

    /// A few linear facts about `vars` themselves. They prove most requirements.
    pub fn nearest(&self, vars: &[Var]) -> Vec<Expr> {
        let of = |&var: &Var| by_relevance(self.about(var, usize::MAX)).take(2 * ENDS);
        let mut found: Vec<_> = vars.iter().flat_map(of).collect();
        found.sort();
        found.dedup();
        let facts = found.into_iter().map(|fact| &self.facts[fact].expr);
        facts.filter(|fact| ga_logic::is_linear(fact)).cloned().collect()
    }

    /// At most `limit` of the facts before `end`, breadth first from `vars`.
    pub fn slice(&self, vars: &[Var], end: usize, limit: usize) -> Slice {
        let (taken, reached) = self.spread(vars, end, limit);
        let shared = |var: &Var| self.about(*var, end).iter().any(|fact| !taken.contains(fact));
        let boundary = reached.into_iter().filter(shared).collect();
        let mut taken: Vec<_> = taken.into_iter().collect();
        taken.sort();
        Slice { facts: taken.iter().map(|&fact| self.facts[fact].expr.clone()).collect(), boundary }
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
