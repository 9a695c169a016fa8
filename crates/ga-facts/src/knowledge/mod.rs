//! Who knows which variable, and from which step on.
//!
//! Some roles know a variable from the step that introduces it. Others *learn* it further down:
//! when it is passed on to them, when they learn the last variable of a `let`, or at a join if they
//! have learned it in every arm. What is learned at a step is known at all steps below it.

mod pass;

use ga_model::{Expr, NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::FxHashMap;

use self::pass::Pass;

#[derive(Clone, Debug)]
pub struct Knowledge {
    /// For each variable, the roles that know it from the start, or `None` if all do.
    knowers: Vec<Option<Vec<RoleId>>>,
    /// Where a role learns a variable: each step with its `end`, in order and none below another.
    learned: FxHashMap<Var, FxHashMap<RoleId, Vec<(NodeId, NodeId)>>>,
}

/// How a role knows a variable, or why it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Sent,
    Received,
    /// It knows every value that the loop parameter is given, or every variable of the `let`.
    Computes,
    /// The loop parameter is located at it.
    Holds,
    /// An error leaves it in doubt.
    Assumed,
    NotParty,
    NotHolder,
    /// The `rec`, call or `let` at `at` gives it a value with `var`, which the role does not know.
    /// Or a join merges `var`, which the role does not know in the arm `at`.
    Lacks {
        at: NodeId,
        var: Var,
    },
    /// It knows the variable in each arm of a choice above.
    EachArm,
}

impl Knowledge {
    pub fn of(protocol: &Protocol) -> Knowledge {
        let holders = protocol.variables.iter().map(|variable| {
            let is_intact = protocol.nodes.get(variable.node.0).is_some_and(|node| !node.damaged);
            variable.holders.clone().filter(|_| is_intact)
        });
        let mut knowledge = Knowledge { knowers: holders.collect(), learned: FxHashMap::default() };
        // The greatest solution: everyone knows a parameter until a value of it says otherwise.
        while Pass::new(protocol, &mut knowledge).run() {}
        knowledge
    }

    /// Whether `role` knows `var` from the step that introduces it.
    pub fn knows(&self, role: RoleId, var: Var) -> bool {
        let knowers = self.knowers.get(var.index as usize).and_then(Option::as_ref);
        knowers.is_none_or(|roles| roles.contains(&role))
    }

    /// Whether `role` knows `var` when the step `at` begins. The step's new variables count too.
    pub fn knows_at(&self, role: RoleId, var: Var, at: NodeId) -> bool {
        self.knows(role, var) || self.learned(role, var, at).is_some_and(|step| step != at)
    }

    /// Whether `role` knows `var` once the step `at` is done.
    pub fn knows_after(&self, role: RoleId, var: Var, at: NodeId) -> bool {
        self.knows(role, var) || self.learned(role, var, at).is_some()
    }

    /// The step, `at` or one above it, where `role` learns a variable that it did not know.
    pub fn learned(&self, role: RoleId, var: Var, at: NodeId) -> Option<NodeId> {
        let steps = self.learned.get(&var)?.get(&role)?;
        let &(step, end) = steps[..steps.partition_point(|&(step, _)| step <= at)].last()?;
        (at < end).then_some(step)
    }

    /// Every step at which `role` learns a variable that it did not know, in order.
    pub fn lessons(&self, role: RoleId, var: Var) -> impl Iterator<Item = NodeId> {
        let steps = self.learned.get(&var).and_then(|learners| learners.get(&role));
        steps.into_iter().flatten().map(|&(step, _)| step)
    }

    /// The roles that know `var` from the start. For a message's variable, its sender comes first.
    pub fn knowers(&self, protocol: &Protocol, var: Var) -> Vec<RoleId> {
        self.knowers[var.index as usize].clone().unwrap_or_else(|| protocol.role_ids().collect())
    }

    /// The roles that know `var` when the step `at` begins, in the order in which they learn it.
    pub fn knowers_at(&self, protocol: &Protocol, var: Var, at: NodeId) -> Vec<RoleId> {
        let learners = self.learned.get(&var).into_iter().flat_map(FxHashMap::keys);
        let later = learners.filter_map(|&role| Some((self.learned(role, var, at)?, role)));
        let mut later: Vec<_> = later.filter(|&(step, _)| step != at).collect();
        later.sort();
        let mut knowers = self.knowers(protocol, var);
        knowers.extend(later.into_iter().map(|(_, role)| role));
        knowers
    }

    /// At the step that introduces `var`.
    pub fn how(&self, protocol: &Protocol, role: RoleId, var: Var) -> How {
        self.how_at(protocol, role, var, protocol[var].node)
    }

    /// When the step `at` begins. [`Knowledge::learned`] has the step that the answer is about, if
    /// that is not the one that introduces `var`.
    pub fn how_at(&self, protocol: &Protocol, role: RoleId, var: Var, at: NodeId) -> How {
        let learned = self.learned(role, var, at).filter(|&step| step != at);
        let node = &protocol[learned.unwrap_or(protocol[var].node)];
        let located = protocol[var].holders.is_some();
        match (&node.step, self.knows_at(role, var, at)) {
            _ if node.damaged => How::Assumed,
            (Step::Message(_), true) if !node.carried().any(|v| v == var) => How::Computes,
            (Step::Message(message), true) if message.sender == role => How::Sent,
            (Step::Message(_), true) => How::Received,
            (Step::Message(_), false) => How::NotParty,
            (Step::Loop(_), true) if located => How::Holds,
            (Step::Loop(_) | Step::Let(_), true) => How::Computes,
            (Step::Loop(_), false) if located => How::NotHolder,
            (Step::Loop(_) | Step::Let(_), false) => self.lack(protocol, role, var, at),
            (Step::Join(_), true) => How::EachArm,
            (Step::Join(_), false) => self.lack_in_arm(protocol, role, var),
            _ => How::Assumed,
        }
    }

    fn lack(&self, protocol: &Protocol, role: RoleId, parameter: Var, now: NodeId) -> How {
        let origin = protocol[parameter].node;
        let is_let = matches!(protocol[origin].step, Step::Let(_));
        let sources = std::iter::once(origin).chain(protocol.calls(origin)).flat_map(|at| {
            let values = assignments(protocol, at).filter(|&(set, _)| set == parameter);
            values.flat_map(|(_, value)| value.free_vars()).map(move |var| (at, var))
        });
        let is_known = |at, var| self.knows_at(role, var, if is_let { now } else { at });
        // A value from outside the loop's parameters is the first cause.
        sources
            .filter(|&(at, var)| var != parameter && !is_known(at, var))
            .min_by_key(|&(_, var)| protocol[var].node == origin)
            .map_or(How::NotHolder, |(at, var)| How::Lacks { at, var })
    }

    fn lack_in_arm(&self, protocol: &Protocol, role: RoleId, merged: Var) -> How {
        let join = protocol[merged].node;
        let position = protocol[join].vars.iter().position(|&var| var == merged).unwrap_or(0);
        let mut arrivals = protocol.arrivals(join).iter();
        let lacking = arrivals.find(|a| !self.knows_after(role, a.values[position], a.last));
        lacking.map_or(How::NotParty, |arrival| How::Lacks {
            at: protocol.way(join, arrival)[0],
            var: arrival.values[position],
        })
    }
}

/// The variables that a `rec`, a call or a `let` sets, with their values, unless an error is in
/// the way.
pub fn assignments(protocol: &Protocol, id: NodeId) -> impl Iterator<Item = (Var, &Expr)> {
    let entry = match &protocol[id].step {
        Step::Let(values) => Some((id, &values[..])),
        _ => protocol.entry(id),
    };
    let entry = entry.filter(|&(target, _)| !protocol[id].damaged && !protocol[target].damaged);
    let pairs = entry
        .into_iter()
        .flat_map(|(target, values)| protocol[target].vars.iter().copied().zip(values));
    pairs.filter(|(_, value)| !value.is_broken())
}
