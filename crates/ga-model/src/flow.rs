//! What follows a step, what comes before it, and what is in scope there.
//!
//! The nodes form a tree of dominators: a node's ancestors are the steps that *every* run passes on
//! its way there. What follows a choice hangs below a join, which is the last child of the choice.
//!
//! ```text
//! A -> B : (                            0 choice
//!   cash { fee | fee = 0 }:,            1   cash
//!   card { fee | fee = 5 }:             2   card
//!     B -> C : charge                   3     charge
//! ).                                    4   join of 1 and 3, with a new `fee`
//! B -> A : receipt { fee }              5     receipt
//! ```
//!
//! The predicate of the join is what the arms established, as one disjunction: that the first arm's
//! `fee` is 0 and is the new one, or that the second's is 5 and is the new one. So the predicates of
//! a node's ancestors are all that holds there, and a row of choices costs no copies.

use crate::{Arrival, Cmp, Expr, Kind, NodeId, Protocol, Step, Var};

impl Protocol {
    /// Once all nodes are there: sets every `end` from the parents, and completes the joins.
    pub fn link(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let end = self.nodes[index].end.max(NodeId(index + 1));
            self.nodes[index].end = end;
            if let Some(NodeId(parent)) = self.nodes[index].parent {
                self.nodes[parent].end = self.nodes[parent].end.max(end);
            }
        }
        for id in self.ids() {
            let Step::Join(join) = self[id].step.clone() else { continue };
            for arrival in &join.arrivals {
                self.nodes[arrival.last.0].goes_on = Some(id);
            }
            let predicate = self.joined(id, &|id| self[id].predicate.clone());
            self.nodes[id.0].implied = predicate.conjuncts();
            self.nodes[id.0].predicate = predicate;
        }
    }

    /// The predicate that a join would have if the nodes in its arms had these.
    pub fn joined(&self, join: NodeId, predicate: &dyn Fn(NodeId) -> Expr) -> Expr {
        let mut in_doubt = Vec::new();
        let intact = |arrival: &Arrival| {
            let all = self.established_with(join, arrival, predicate).conjuncts();
            let (broken, intact): (Vec<_>, Vec<_>) = all.into_iter().partition(Expr::is_broken);
            in_doubt.extend(broken);
            Expr::and(intact)
        };
        let some_arm = Expr::or(self.arrivals(join).iter().map(intact).collect::<Vec<_>>());
        if in_doubt.is_empty() {
            return some_arm;
        }
        Expr::and([some_arm, Kind::Broken(Expr::and(in_doubt).free_vars()).into()])
    }

    /// What holds at a join for a run that comes through one arm, beyond the facts at the choice.
    pub fn established(&self, join: NodeId, arrival: &Arrival) -> Expr {
        self.established_with(join, arrival, &|id| self[id].predicate.clone())
    }

    fn established_with(
        &self,
        join: NodeId,
        arrival: &Arrival,
        predicate: &dyn Fn(NodeId) -> Expr,
    ) -> Expr {
        let facts = self.way(join, arrival).into_iter().map(predicate);
        let merged = self[join].vars.iter().zip(&arrival.values);
        let merged = merged.filter(|(var, _)| var.ty != crate::Type::Unit);
        let ties =
            merged.map(|(&var, &value)| Expr::compare(Cmp::Eq, Expr::var(var), Expr::var(value)));
        Expr::and(facts.chain(ties))
    }

    /// The arms that go on to `id`. None if it is no join.
    pub fn arrivals(&self, id: NodeId) -> &[Arrival] {
        if let Step::Join(join) = &self[id].step { &join.arrivals } else { &[] }
    }

    /// The nodes that a run passes from the arm down to `arrival.last`, the arm first.
    pub fn way(&self, join: NodeId, arrival: &Arrival) -> Vec<NodeId> {
        let above = self.ancestors(arrival.last).take_while(|&id| Some(id) != self[join].parent);
        let mut way: Vec<_> = std::iter::once(arrival.last).chain(above).collect();
        way.reverse();
        way
    }

    /// The nodes above `id`, nearest first. Every run passes them on its way to `id`.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[id].parent, |&id| self[id].parent)
    }

    /// The arms of a choice; for any other node, the next step if that is below it.
    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.all_children(id).filter(|&child| !self[child].is_join())
    }

    fn all_children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let inside = move |child: NodeId| (child < self[id].end).then_some(child);
        std::iter::successors(inside(NodeId(id.0 + 1)), move |&child| inside(self[child].end))
    }

    /// Where the arms of a choice meet again, if they do.
    pub fn join_of(&self, choice: NodeId) -> Option<NodeId> {
        self.all_children(choice).find(|&child| self[child].is_join())
    }

    /// The steps that can come right after `id`: the arms of a choice, the next step, or the join
    /// that an arm goes on to. None at the end, and none after a call: see [`Protocol::entry`].
    pub fn next(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.children(id).chain(self[id].goes_on)
    }

    /// The nodes that some run passes on its way to `id` within one round, latest first: the
    /// ancestors, and the arms that go on to a join among them.
    pub fn past(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let before = move |id: NodeId| {
            let lasts = self.arrivals(id).iter().map(|arrival| arrival.last);
            lasts.chain(self[id].parent)
        };
        let mut waiting: std::collections::BTreeSet<_> = before(id).collect();
        std::iter::from_fn(move || {
            let latest = waiting.pop_last()?;
            waiting.extend(before(latest));
            Some(latest)
        })
    }

    /// The nodes that some run passes after `id` before it calls a loop, earliest first.
    pub fn future(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let mut waiting: std::collections::BTreeSet<_> = self.next(id).collect();
        std::iter::from_fn(move || {
            let earliest = waiting.pop_first()?;
            waiting.extend(self.next(earliest));
            Some(earliest)
        })
    }

    /// The nodes of which `id` is an ancestor.
    pub fn below(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (id.0 + 1..self[id].end.0).map(NodeId)
    }

    /// Whether `upper` is a proper ancestor of `lower`.
    pub fn is_above(&self, upper: NodeId, lower: NodeId) -> bool {
        upper < lower && lower < self[upper].end
    }

    /// The choice of which `id` is an arm.
    pub fn choice_of(&self, id: NodeId) -> Option<NodeId> {
        self[id].parent.filter(|&parent| self[parent].is_choice() && !self[id].is_join())
    }

    pub fn calls(&self, target: NodeId) -> impl Iterator<Item = NodeId> {
        self.below(target)
            .filter(move |&id| matches!(&self[id].step, Step::Call(call) if call.target == target))
    }

    /// For a `rec` or a call: the loop that it enters, and the values that it passes.
    pub fn entry(&self, id: NodeId) -> Option<(NodeId, &[Expr])> {
        match &self[id].step {
            Step::Loop(rec) => Some((id, &rec.args)),
            Step::Call(call) => Some((call.target, &call.args)),
            _ => None,
        }
    }

    /// The variables in scope at `id`, which the nodes above it introduce, oldest first.
    pub fn vars_above(&self, id: NodeId) -> Vec<Var> {
        let mut vars: Vec<_> = self.ancestors(id).flat_map(|id| self[id].vars.clone()).collect();
        vars.sort();
        vars
    }
}
