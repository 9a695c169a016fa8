//! One way through a protocol as a list of facts, in which each step has variables of its own.

use ga_model::{Expr, NodeId, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{flow::Flow, terms::equal};

pub(crate) struct Straight {
    pub facts: Vec<Expr>,
    /// For each step, its copy of each variable of its node. A later copy has a higher index.
    pub copies: Vec<Vec<Var>>,
    latest: FxHashMap<Var, Var>,
    /// For each copy, the facts that mention it.
    mentions: FxHashMap<Var, Vec<usize>>,
}

impl Straight {
    /// The way through `nodes`, after the step `from`. Variables from before keep their own index.
    pub(crate) fn new(
        flow: &Flow,
        mut from: Option<NodeId>,
        nodes: impl Iterator<Item = NodeId>,
    ) -> Straight {
        let (facts, copies, latest, mentions) = Default::default();
        let mut way = Straight { facts, copies, latest, mentions };
        let mut indices = flow.protocol.variables.len() as u32..;
        for id in nodes {
            let assignments = flow.assignments(from.replace(id), id).into_iter();
            let assigned: Vec<_> = assignments.map(|(var, value)| (var, way.now(&value))).collect();
            let vars = &flow.protocol[id].vars;
            let copies = vars.iter().zip(&mut indices).map(|(var, index)| Var { index, ..*var });
            let copies: Vec<_> = copies.collect();
            way.latest.extend(vars.iter().copied().zip(copies.iter().copied()));
            way.copies.push(copies);
            for (var, value) in assigned {
                way.add(equal(Expr::var(way.latest[&var]), value));
            }
            way.now(flow.condition(id)).conjuncts().into_iter().for_each(|fact| way.add(fact));
        }
        way
    }

    fn add(&mut self, fact: Expr) {
        for var in fact.free_vars() {
            self.mentions.entry(var).or_default().push(self.facts.len());
        }
        self.facts.push(fact);
    }

    /// `expr` about the values at the end of the way.
    pub(crate) fn now(&self, expr: &Expr) -> Expr {
        expr.substitute(&|var| self.latest.get(&var).map(|&copy| Expr::var(copy)))
    }

    /// At most `limit` facts, breadth first from `seeds` and the latest first.
    pub(crate) fn around(&self, seeds: &[Var], limit: usize) -> Part {
        let about = |var: &Var| self.mentions.get(var).map_or(&[][..], Vec::as_slice);
        let (mut vars, mut taken) = (seeds.to_vec(), FxHashSet::default());
        let mut next = 0;
        while let Some(var) = vars.get(next) {
            next += 1;
            for &fact in about(var).iter().rev() {
                if taken.len() < limit && taken.insert(fact) {
                    let mut new = self.facts[fact].free_vars();
                    new.retain(|var| !vars.contains(var));
                    vars.extend(new);
                }
            }
        }
        vars.sort();
        let is_shared = |var: &&Var| about(var).iter().any(|fact| !taken.contains(fact));
        let shared = vars.iter().filter(is_shared).copied().collect();
        let mut taken: Vec<_> = taken.into_iter().collect();
        taken.sort();
        Part { facts: taken.iter().map(|&fact| self.facts[fact].clone()).collect(), vars, shared }
    }
}

pub(crate) struct Part {
    pub facts: Vec<Expr>,
    /// Oldest first.
    pub vars: Vec<Var>,
    /// The variables that other facts mention too.
    pub shared: Vec<Var>,
}
