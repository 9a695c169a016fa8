//! What one step does with a goal: what it could take on, and what is left if it does not.

use ga_model::{Expr, NodeId, Step};

use super::{
    Aim, Duty, Lift,
    write::{Way, kind},
};
use crate::{
    budget,
    cost::Concern,
    harm,
    proposal::Sequel,
    shape::{self, mentions_any},
    wording,
};

impl Lift<'_> {
    /// What `id` could take on so that `goal` holds below it, in the order to try.
    pub(super) fn additions(&mut self, id: NodeId, goal: &Expr, mut way: Way) -> (Vec<Expr>, Way) {
        let (scene, predicate) = (self.scene, self.predicate(id));
        let (protocol, node) = (scene.protocol, &scene.protocol[id]);
        let rounds = self.added.iter().filter(|fact| fact.node == id).count();
        let is_about_values = mentions_any(goal, &node.vars);
        if node.damaged
            || predicate.is_broken()
            || (is_about_values && !self.has_choice(id, goal))
            || (node.message().is_none() && rounds == budget::INVARIANT_ROUNDS)
        {
            return (Vec::new(), way);
        }
        // A guard is tested before the payload has values.
        let [guard, _] = shape::guard_and_payload(protocol, id, &predicate);
        let holding = if is_about_values { &predicate } else { &guard };
        let facts = [scene.facts(id, &[goal, holding], &self.added), holding.conjuncts()].concat();
        let is_usable = |var| match self.sequel {
            Sequel::Tell => scene.is_in_scope(id, var),
            _ => scene.may_use(id, var),
        };
        let mut addition = goal.clone();
        let mut is_constant = false;
        if !goal.free_vars().into_iter().all(is_usable) {
            self.steps += 1;
            self.failure.lacked_value = true;
            addition = scene.weakest(id, &facts, goal);
            is_constant =
                !addition.is(false) && harm::is_worst_case(scene, &facts, goal, &addition);
            way.concern = way.concern.max(is_constant.then_some(Concern::Constant));
        }
        let mut additions = Vec::new();
        if self.aim == Aim::OneCase && shape::size(&addition) > addition.conjuncts().len() {
            self.steps += 1;
            // A case that no run to the site meets would cut it off.
            let site = Some(scene.site.node).filter(|&site| protocol.is_above(id, site));
            let on_the_way = site.map(|site| scene.facts(site, &[&addition], &self.added));
            additions.extend(wording::plainer(
                scene,
                id,
                (&facts, &on_the_way.unwrap_or_default()),
                &addition,
            ));
        }
        additions.push(addition);
        additions.retain(|new| {
            !new.is(false)
                && shape::size(new) <= self.longest
                && kind(protocol, id, new).is_some_and(|kind| scene.allows(kind))
        });
        let is_drastic = |new: &Expr| {
            is_constant
                || harm::new_arithmetic(scene, new) > 0
                || harm::burden(scene, id, new).is_some()
        };
        if self.aim == Aim::Plain && additions.iter().any(is_drastic) {
            self.failure.was_choosy = true;
            additions.clear();
        }
        (additions, way)
    }

    /// Whether a value of `id` that `goal` mentions can be picked, as a copy cannot.
    fn has_choice(&self, id: NodeId, goal: &Expr) -> bool {
        let protocol = self.scene.protocol;
        protocol[id].vars.iter().any(|&var| goal.mentions(var) && !shape::is_forced(protocol, var))
    }

    /// What must hold for `goal` to hold whatever values `id` introduces.
    pub(super) fn pass_values(&mut self, id: NodeId, goal: &Expr, way: &mut Way) -> Expr {
        let (protocol, vars) = (self.scene.protocol, &self.scene.protocol[id].vars);
        let [guard, payload] = match shape::is_arm(protocol, id) {
            true => shape::guard_and_payload(protocol, id, &self.predicate(id)),
            false => [Expr::bool(true), self.predicate(id)],
        };
        let passed = self.simplify(id, &[guard], &Expr::forall(vars, payload.implies(goal)));
        if matches!(protocol[id].step, Step::Message(_)) && self.has_choice(id, goal) {
            let has_new_bound = passed.free_vars().into_iter().any(|var| !goal.mentions(var));
            match has_new_bound && harm::is_report(protocol, id) {
                true => way.reports += 1,
                false => way.free_choices += 1,
            }
        }
        passed
    }

    /// What must hold at a choice for `goal` to hold in `arm`.
    pub(super) fn pass_guard(&mut self, arm: NodeId, goal: &Expr, way: &mut Way) -> Expr {
        let protocol = self.scene.protocol;
        let [guard, _] = shape::guard_and_payload(protocol, arm, &self.predicate(arm));
        let is_shared = harm::serves_other_arms(protocol, arm, goal);
        way.is_shared |= is_shared;
        if guard.is(true) {
            return goal.clone();
        }
        let passed = self.simplify(arm, &[], &guard.implies(goal));
        if self.aim != Aim::Plain
            || harm::alternatives(protocol, &passed) <= harm::alternatives(protocol, goal)
        {
            return passed;
        }
        self.failure.was_choosy = true;
        way.concern = way.concern.max(is_shared.then_some(Concern::CorrectArm));
        let flags = guard.conjuncts().into_iter().filter(|part| shape::is_flag(protocol, part));
        self.simplify(arm, &[], &Expr::and(flags).implies(goal))
    }

    /// `goal` in each arm that goes on to `join` without meeting it. None if the arms have no say.
    pub(super) fn arms_in_need(&mut self, join: NodeId, goal: &Expr) -> Vec<Duty> {
        let protocol = self.scene.protocol;
        let (merged, arrivals) = (&protocol[join].vars, protocol.arrivals(join));
        let arms = protocol[join].parent.map_or(0, |choice| protocol.children(choice).count());
        if arrivals.len() == arms && !mentions_any(&protocol[join].predicate, &goal.free_vars()) {
            return Vec::new();
        }
        let mut duties = Vec::new();
        for arrival in arrivals {
            let value = |var| merged.iter().position(|&m| m == var).map(|i| arrival.values[i]);
            let in_arm = goal.substitute(&|var| value(var).map(Expr::var));
            let in_arm = self.simplify_after(arrival.last, &in_arm);
            duties.extend((!in_arm.is(true)).then_some(Duty::Reach(arrival.last, in_arm)));
        }
        duties
    }

    /// Whether the arms can do their `duties` themselves: one of them chooses a value that matters,
    /// or the choice has an arm to take in their place.
    pub(super) fn have_a_say(&self, join: NodeId, duties: &[Duty]) -> bool {
        let protocol = self.scene.protocol;
        let Some(choice) = protocol[join].parent else { return false };
        let chooses = |duty: &Duty| {
            let Duty::Reach(last, goal) = duty else { return false };
            let mut vars = goal.free_vars();
            let way = std::iter::once(*last).chain(protocol.ancestors(*last));
            way.take_while(|&id| id != choice).any(|id| {
                let mut used = protocol[id].vars.iter().filter(|var| vars.contains(var)).peekable();
                let matters = used.peek().is_some();
                let is_free = used.any(|&var| !shape::is_forced(protocol, var));
                vars.extend(protocol[id].predicate.free_vars().into_iter().filter(|_| matters));
                is_free
            })
        };
        duties.len() < protocol.children(choice).count() || duties.iter().any(chooses)
    }

    /// What must hold at a choice for `goal` to hold after it, whatever its arms do.
    pub(super) fn pass_join(&mut self, join: NodeId, goal: &Expr) -> Expr {
        let protocol = self.scene.protocol;
        let mut pass = |established: &Expr| {
            let mut inner = established.free_vars();
            inner.retain(|&var| !protocol.is_above(protocol[var].node, join));
            let passed = self.simplify(join, &[], &Expr::forall(&inner, established.implies(goal)));
            let is_plain =
                harm::alternatives(protocol, &passed) <= harm::alternatives(protocol, goal);
            (passed, is_plain || self.aim != Aim::Plain)
        };
        if let (passed, true) = pass(&protocol[join].predicate) {
            return passed;
        }
        let unguarded =
            |id: NodeId| match shape::guard_and_payload(protocol, id, &protocol[id].predicate) {
                [_, payload] if shape::is_arm(protocol, id) => payload,
                _ => protocol[id].predicate.clone(),
            };
        let (passed, _) = pass(&protocol.joined(join, &unguarded));
        self.failure.was_choosy = true;
        passed
    }
}
