//! Lift, guard and invariant: make a requirement hold by asking more of the nodes above it.
//!
//! The goal starts as the requirement and moves up. A node either takes it on, as the weakest
//! condition that its role can check, or lets it pass, as what must hold whatever the node does.
//! A node that takes it on has a new requirement, which is lifted in turn.

mod write;

use ga_check::{judged_at, requirement, requirement_with};
use ga_model::{Expr, NodeId, Step};

use crate::{
    Kind,
    facts::Fact,
    proposal::{Offer, Sequel},
    scene::Scene,
    wording,
};

/// How many goals one search may work out.
const STEPS: usize = 240;
/// How many of its results may be refused, and how many of its questions go undecided.
const REFUSALS: usize = 6;
/// How often one invariant may grow in one repair.
const ROUNDS: usize = 3;
/// How many comparisons a condition may have beyond those of the requirement, and in all.
const LONGEST: usize = 6;
const LONGEST_OF_ALL: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Each node takes on as little as it can.
    Weakest,
    /// Where it can, a node takes on a condition without `||`, which may be more than it must.
    Plain,
}

pub(crate) struct Lift<'a> {
    scene: &'a Scene<'a>,
    aim: Aim,
    /// With [`Sequel::Tell`], roles are taken to know every variable.
    sequel: Sequel,
    added: Vec<Fact>,
    longest: usize,
    pub steps: usize,
    refusals: usize,
    /// The fewest nodes that were left to restore, since this was last reset.
    fewest_left: usize,
    pub failure: Failure,
}

/// What a search that found nothing ran into first.
#[derive(Default)]
pub(crate) struct Failure {
    /// The requirement, less what the facts give.
    pub needed: Option<Expr>,
    /// A node that could neither take on this goal nor let it pass.
    pub dead_end: Option<(NodeId, Expr)>,
    /// A loop that was asked to keep this true.
    pub invariant: Option<(NodeId, Expr)>,
    pub exhausted: bool,
    /// Whether a role did not know all the variables of a goal.
    pub lacked_value: bool,
}

impl<'a> Lift<'a> {
    pub fn new(scene: &'a Scene<'a>, aim: Aim, sequel: Sequel) -> Lift<'a> {
        let (added, failure) = Default::default();
        Lift {
            scene,
            aim,
            sequel,
            added,
            longest: 0,
            steps: 0,
            refusals: 0,
            fewest_left: 0,
            failure,
        }
    }

    /// Offers lifts that make `goal` hold at the site, nearest first, until `wanted` are accepted.
    pub fn run(&mut self, goal: &Expr, wanted: usize, offer: Offer) -> bool {
        let node = self.scene.site.node;
        let goal = self.simplify(node, goal);
        self.failure.needed = Some(goal.clone());
        self.longest = (wording::size(&goal) + LONGEST).min(LONGEST_OF_ALL);
        !goal.is(true) && self.climb(node, goal, &[], wanted, offer)
    }

    /// Restores the requirement of each of `nodes`, and then offers the result.
    fn restore(&mut self, nodes: &[NodeId], offer: Offer) -> bool {
        self.fewest_left = self.fewest_left.min(nodes.len());
        let Some((&node, rest)) = nodes.split_first() else {
            let accepted = write::proposal(self.scene, &self.added, self.sequel).is_some_and(offer);
            self.refusals += usize::from(!accepted);
            return accepted;
        };
        let protocol = self.scene.protocol;
        let mut goal = requirement_with(protocol, node, &|id| self.predicate(id));
        // A violation that is there already has its own repair; it only must not get worse.
        if node != self.scene.site.node && self.scene.is_stuck(node) {
            goal = requirement(protocol, node).implies(&goal);
        }
        match self.simplify(node, &goal) {
            goal if goal.is(true) => self.restore(rest, offer),
            goal => self.climb(node, goal, rest, 1, offer),
        }
    }

    fn climb(
        &mut self,
        from: NodeId,
        mut goal: Expr,
        rest: &[NodeId],
        wanted: usize,
        offer: Offer,
    ) -> bool {
        let protocol = self.scene.protocol;
        let mut accepted = 0;
        for id in protocol.ancestors(from) {
            if goal.is(false)
                || goal.is(true)
                || goal.is_broken()
                || accepted == wanted
                || self.must_stop(&goal)
            {
                break;
            }
            let node = &protocol[id];
            let is_arm = node.message().is_some() && judged_at(protocol, id) != id;
            if !is_arm && !node.vars.iter().any(|&var| goal.mentions(var)) {
                continue;
            }
            let additions = self.additions(id, &goal);
            if !additions.is_empty() {
                let in_full = node.message().is_some() && additions.contains(&goal);
                let outer = std::mem::replace(&mut self.fewest_left, usize::MAX);
                let mut additions = additions.into_iter();
                accepted += usize::from(additions.any(|new| self.try_adding(id, new, rest, offer)));
                let hopeless = self.fewest_left > rest.len();
                self.fewest_left = self.fewest_left.min(outer);
                // Passing the node would ask even more of those above it.
                if in_full && hopeless {
                    self.failure.dead_end.get_or_insert((id, goal));
                    break;
                }
            }
            let passed = Expr::forall(&node.vars, self.predicate(id).implies(&goal));
            let before = std::mem::replace(&mut goal, self.simplify(id, &passed));
            if goal.is(false) {
                self.failure.dead_end.get_or_insert((id, before));
            }
        }
        accepted > 0
    }

    fn try_adding(&mut self, id: NodeId, addition: Expr, rest: &[NodeId], offer: Offer) -> bool {
        let protocol = self.scene.protocol;
        let mut affected = vec![judged_at(protocol, id)];
        if matches!(protocol[id].step, Step::Loop(_)) {
            // The loop to blame is the first whose parameters the requirement is about.
            let needed = &self.failure.needed;
            let matters = |id: NodeId| {
                needed.iter().any(|goal| protocol[id].vars.iter().any(|&var| goal.mentions(var)))
            };
            if self.failure.invariant.as_ref().is_none_or(|(own, _)| !matters(*own) && matters(id))
            {
                self.failure.invariant = Some((id, addition.clone()));
            }
            affected.extend(protocol.calls(id));
        }
        affected.retain(|node| !rest.contains(node));
        self.added.push((id, addition));
        let accepted = self.restore(&[&affected, rest].concat(), offer);
        self.added.pop();
        accepted
    }

    /// What `id` could take on so that `goal` holds below it, in the order to try.
    fn additions(&mut self, id: NodeId, goal: &Expr) -> Vec<Expr> {
        let (scene, predicate) = (self.scene, self.predicate(id));
        let node = &scene.protocol[id];
        let rounds = self.added.iter().filter(|(own, _)| *own == id).count();
        if node.damaged || predicate.is_broken() || (node.message().is_none() && rounds == ROUNDS) {
            return Vec::new();
        }
        let facts =
            [scene.facts(id, &[goal, &predicate], &self.added), predicate.conjuncts()].concat();
        let mut addition = goal.clone();
        if self.sequel != Sequel::Tell
            && !goal.free_vars().into_iter().all(|var| scene.may_use(id, var))
        {
            self.steps += 1;
            self.failure.lacked_value = true;
            addition = scene.best(id, &facts, goal);
        }
        let mut additions = Vec::new();
        if self.aim == Aim::Plain && wording::size(&addition) > addition.conjuncts().len() {
            self.steps += 1;
            additions.extend(wording::plainer(scene, id, &facts, &addition));
        }
        additions.push(addition);
        additions.retain(|new| {
            !new.is(false)
                && wording::size(new) <= self.longest
                && kind(scene, id, new).is_some_and(|kind| scene.allows(kind))
        });
        additions
    }

    fn predicate(&self, id: NodeId) -> Expr {
        let added = self.added.iter().filter(|(own, _)| *own == id).map(|(_, expr)| expr.clone());
        Expr::and(std::iter::once(self.scene.protocol[id].predicate.clone()).chain(added))
    }

    fn simplify(&mut self, node: NodeId, goal: &Expr) -> Expr {
        self.steps += 1;
        self.scene.session.simplify(&self.scene.facts(node, &[goal], &self.added), goal, &[])
    }

    fn must_stop(&mut self, goal: &Expr) -> bool {
        let exhausted = self.steps >= STEPS
            || self.scene.session.undecided() >= REFUSALS
            || wording::size(goal) > 2 * self.longest;
        self.failure.exhausted |= exhausted;
        exhausted || self.refusals >= REFUSALS || self.scene.session.is_cancelled()
    }
}

/// What it is called to add `condition` to a node, unless the node has no say in it.
fn kind(scene: &Scene, id: NodeId, condition: &Expr) -> Option<Kind> {
    let node = &scene.protocol[id];
    match node.step {
        Step::Loop(_) => Some(Kind::Invariant),
        Step::Message(_) if node.vars.iter().any(|&var| condition.mentions(var)) => {
            Some(Kind::Lift)
        }
        Step::Message(_) if judged_at(scene.protocol, id) != id => Some(Kind::Guard),
        _ => None,
    }
}

/// The goals of a site: its requirement, and then for a choice each single guard.
pub(crate) fn goals(scene: &Scene) -> Vec<Expr> {
    let (protocol, node) = (scene.protocol, scene.site.node);
    let arms = protocol
        .children(node)
        .filter(|&arm| protocol[node].is_choice() && protocol[arm].message().is_some());
    std::iter::once(node).chain(arms).map(|id| requirement(protocol, id)).collect()
}
