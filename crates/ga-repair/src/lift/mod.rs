//! Lifting (Φ3): make a requirement hold by asking more of the steps above it. It gives the kinds
//! lift, guard and invariant.
//!
//! This is a search backwards by weakest preconditions. The goal starts as the requirement and
//! moves up. A step either takes it on, as the weakest condition that its role can check, or lets
//! it pass, as what must hold whatever the step does. A step that takes it on has a new
//! requirement, which is lifted in turn.
//!
//! ```text
//! A -> B : order { n | n >= 0 }.         4. takes on `n >= 1`: a lift
//! B -> C : (
//!   print:                               3. takes on `n >= 1`: a guard. Or it lets that pass
//!     B -> C : job { m | m = n }.        2. has no choice, so the goal passes as `n >= 1`
//!     C -> B : { k | 1 <= k <= m },      1. needs `m >= 1`
//!   cancel: end
//! )
//! ```
//!
//! At a join the goal goes into each arm that does not meet it yet.

mod step;
mod write;

use ga_facts::{Fact, judged_at, requirement, requirement_with};
use ga_model::{Expr, NodeId, Step};

use self::write::Way;
use crate::{
    budget,
    proposal::{Offer, Sequel},
    scene::Scene,
    shape::{self, mentions_any},
    wording,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Only conditions that are not drastic. A goal passes a guard unchanged if it would gain a
    /// `||` there.
    Plain,
    /// Each step takes on as little as it can, however that reads.
    Weakest,
    /// Of a condition with `||`, a step takes on one case if it can.
    OneCase,
}

/// What must still be made true.
#[derive(Clone)]
enum Duty {
    /// The requirement of this step.
    Restore(NodeId),
    /// This goal, after the last step of an arm.
    Reach(NodeId, Expr),
}

pub(crate) struct Lift<'a> {
    scene: &'a Scene<'a>,
    aim: Aim,
    /// Whether each further duty without `||` is first tried with [`Aim::Plain`].
    is_mixed: bool,
    /// With [`Sequel::Tell`], roles are taken to know every variable.
    sequel: Sequel,
    added: Vec<Fact>,
    /// For each of `added`, what its goal passed.
    ways: Vec<Way>,
    longest: usize,
    pub steps: usize,
    refusals: usize,
    /// The fewest duties that were left, since this was last reset.
    fewest_left: usize,
    pub failure: Failure,
}

/// What a search ran into first.
#[derive(Default)]
pub(crate) struct Failure {
    /// The requirement, less what the facts give.
    pub needed: Option<Expr>,
    /// A node that could neither take on this goal nor let it pass.
    pub dead_end: Option<(NodeId, Expr)>,
    /// A loop that was asked to keep this true.
    pub invariant: Option<(NodeId, Expr)>,
    /// An arm that was asked to test this.
    pub guard: Option<(NodeId, Expr)>,
    pub exhausted: bool,
    /// Whether a role did not know all the variables of a goal.
    pub lacked_value: bool,
    /// Whether [`Aim::Plain`] did anything that [`Aim::Weakest`] would not have.
    pub was_choosy: bool,
}

impl<'a> Lift<'a> {
    pub(crate) fn new(scene: &'a Scene<'a>, aim: Aim, sequel: Sequel) -> Lift<'a> {
        let (added, ways, failure) = Default::default();
        let (longest, steps, refusals, fewest_left) = Default::default();
        let is_mixed = aim == Aim::OneCase;
        Lift {
            scene,
            aim,
            is_mixed,
            sequel,
            added,
            ways,
            longest,
            steps,
            refusals,
            fewest_left,
            failure,
        }
    }

    /// Offers lifts that let `node` go on, nearest first, until `wanted` are accepted. It is the
    /// site, or an arm of the site that is to be open in every run.
    pub(crate) fn run(&mut self, node: NodeId, wanted: usize, offer: Offer) -> bool {
        let goal = requirement(self.scene.protocol, node);
        let goal = self.simplify(node, &[], &goal);
        self.start(self.scene.protocol[node].parent, goal, wanted, offer)
    }

    /// The same, for lifts that let the payload of `arm` be met wherever its guard holds.
    pub(crate) fn run_for_payload(&mut self, arm: NodeId, wanted: usize, offer: Offer) -> bool {
        let node = &self.scene.protocol[arm];
        let [guard, payload] = shape::guard_and_payload(self.scene.protocol, arm, &node.predicate);
        let goal = self.simplify(arm, &[guard], &Expr::exists(&node.vars, payload));
        self.start(Some(arm), goal, wanted, offer)
    }

    fn start(&mut self, from: Option<NodeId>, goal: Expr, wanted: usize, offer: Offer) -> bool {
        self.failure.needed = Some(goal.clone());
        self.longest = (shape::size(&goal) + budget::EXTRA_COMPARISONS).min(budget::COMPARISONS);
        self.climb(from, goal, &[], wanted, offer)
    }

    /// Does each of `duties`, and then offers the result.
    fn fulfil(&mut self, duties: &[Duty], offer: Offer) -> bool {
        self.fewest_left = self.fewest_left.min(duties.len());
        let Some((duty, rest)) = duties.split_first() else {
            let proposals = write::proposals(self.scene, &self.added, &self.ways, self.sequel);
            let accepted = proposals.into_iter().any(offer);
            self.refusals += usize::from(!accepted);
            return accepted;
        };
        let protocol = self.scene.protocol;
        let (from, goal) = match *duty {
            Duty::Reach(last, ref goal) => (Some(last), self.simplify_after(last, goal)),
            Duty::Restore(node) => {
                let mut goal = requirement_with(protocol, node, &|id| self.predicate(id));
                // A violation that is there already has its own repair; it only must not get worse.
                if node != self.scene.site.node && self.scene.is_stuck(node) {
                    goal = requirement(protocol, node).implies(&goal);
                }
                (protocol[node].parent, self.simplify(node, &[], &goal))
            }
        };
        if goal.is(true) {
            return self.fulfil(rest, offer);
        }
        let outer = self.aim;
        let aims = match self.is_mixed {
            true if shape::size(&goal) == goal.conjuncts().len() => &[Aim::Plain, Aim::OneCase][..],
            true => &[Aim::OneCase],
            false => &[outer],
        };
        let accepted = aims.iter().any(|&aim| {
            self.aim = aim;
            self.climb(from, goal.clone(), rest, 1, offer)
        });
        self.aim = outer;
        accepted
    }

    /// Moves up a goal that must hold after the step `next`.
    fn climb(
        &mut self,
        mut next: Option<NodeId>,
        mut goal: Expr,
        rest: &[Duty],
        wanted: usize,
        offer: Offer,
    ) -> bool {
        let protocol = self.scene.protocol;
        let (mut accepted, mut way) = (0, Way::default());
        let is_open = |goal: &Expr| !goal.is(false) && !goal.is(true) && !goal.is_broken();
        while let Some(id) = next.filter(|_| is_open(&goal) && accepted < wanted) {
            if self.must_stop(&goal) {
                break;
            }
            let before = goal.clone();
            next = protocol[id].parent;
            if protocol[id].is_join() {
                match &self.arms_in_need(id, &goal)[..] {
                    [] => {}
                    [Duty::Reach(last, in_arm)] => (next, goal) = (Some(*last), in_arm.clone()),
                    duties => {
                        if self.have_a_say(id, duties) {
                            accepted += usize::from(self.fulfil(&[duties, rest].concat(), offer));
                        }
                        goal = self.pass_join(id, &goal);
                    }
                }
            } else if mentions_any(&goal, &protocol[id].vars) {
                // An invariant would only bring the goal back to the steps that took it on already.
                if accepted > 0 && matches!(protocol[id].step, Step::Loop(_)) {
                    break;
                }
                let Some(found) = self.take_on(id, &goal, way, rest, offer) else { break };
                accepted += usize::from(found);
                goal = self.pass_values(id, &goal, &mut way);
                // An arm comes again, for its guard.
                next = if shape::is_arm(protocol, id) { Some(id) } else { next };
            } else if shape::is_arm(protocol, id) {
                // A guard for the worst of a free choice is no alternative to bounding that.
                if accepted == 0 || !way.has_passed_choice() {
                    let Some(found) = self.take_on(id, &goal, way, rest, offer) else { break };
                    accepted += usize::from(found);
                }
                goal = self.pass_guard(id, &goal, &mut way);
            }
            if goal.is(false) {
                self.failure.dead_end.get_or_insert((id, before));
            }
        }
        accepted > 0
    }

    /// Whether a repair came of `id` taking on `goal`. `None` if passing it is of no use either.
    fn take_on(
        &mut self,
        id: NodeId,
        goal: &Expr,
        way: Way,
        rest: &[Duty],
        offer: Offer,
    ) -> Option<bool> {
        let (additions, way) = self.additions(id, goal, way);
        // A goal that passes a message asks even more of the steps above, unless a guard is dropped.
        let in_full = additions.contains(goal)
            && self.scene.protocol[id].message().is_some()
            && !(self.aim == Aim::Plain && shape::is_arm(self.scene.protocol, id));
        let outer = std::mem::replace(&mut self.fewest_left, usize::MAX);
        let found = additions.into_iter().any(|new| self.try_adding(id, new, way, rest, offer));
        let is_hopeless = in_full && self.fewest_left > rest.len();
        self.fewest_left = self.fewest_left.min(outer);
        if is_hopeless {
            self.failure.dead_end.get_or_insert((id, goal.clone()));
        }
        (!is_hopeless).then_some(found)
    }

    fn try_adding(&mut self, id: NodeId, new: Expr, way: Way, rest: &[Duty], offer: Offer) -> bool {
        let protocol = self.scene.protocol;
        let mut affected = vec![judged_at(protocol, id)];
        if matches!(protocol[id].step, Step::Loop(_)) {
            // The loop to blame is the first whose parameters the requirement is about.
            let needed = &self.failure.needed;
            let matters =
                |id: NodeId| needed.iter().any(|goal| mentions_any(goal, &protocol[id].vars));
            if self.failure.invariant.as_ref().is_none_or(|(old, _)| !matters(*old) && matters(id))
            {
                self.failure.invariant = Some((id, new.clone()));
            }
            affected.extend(protocol.calls(id));
        } else if self.added.is_empty()
            && !way.has_passed_choice()
            && !mentions_any(&new, &protocol[id].vars)
        {
            self.failure.guard.get_or_insert((id, new.clone()));
        }
        affected.retain(|&node| {
            !rest.iter().any(|duty| matches!(*duty, Duty::Restore(n) if n == node))
        });
        let duties: Vec<_> = affected.into_iter().map(Duty::Restore).chain(rest.to_vec()).collect();
        self.added.push(Fact { node: id, expr: new });
        self.ways.push(way);
        let accepted = self.fulfil(&duties, offer);
        self.added.pop();
        self.ways.pop();
        accepted
    }

    fn predicate(&self, id: NodeId) -> Expr {
        let added = self.added.iter().filter(|fact| fact.node == id).map(|fact| fact.expr.clone());
        Expr::and(std::iter::once(self.scene.protocol[id].predicate.clone()).chain(added))
    }

    /// `goal` in short, under the facts at `node` and `more`.
    fn simplify(&mut self, node: NodeId, more: &[Expr], goal: &Expr) -> Expr {
        self.steps += 1;
        let about: Vec<_> = std::iter::once(goal).chain(more).collect();
        let facts = [&self.scene.facts(node, &about, &self.added), more].concat();
        self.scene.session.simplify(&facts, &wording::unfolded(&ga_logic::eliminate(goal)), &[])
    }

    fn simplify_after(&mut self, node: NodeId, goal: &Expr) -> Expr {
        self.simplify(node, &[self.predicate(node)], goal)
    }

    fn must_stop(&mut self, goal: &Expr) -> bool {
        let exhausted = self.steps >= budget::LIFT_STEPS
            || self.scene.session.undecided() >= budget::LIFT_SETBACKS
            || shape::size(goal) > 2 * self.longest;
        self.failure.exhausted |= exhausted;
        exhausted || self.refusals >= budget::LIFT_SETBACKS || self.scene.session.is_cancelled()
    }
}
