//! Who knows which variable, and from which step on.
//!
//! Some roles know a variable from the step that introduces it. Others *learn* it further down:
//! when it is passed on to them, when they learn the last variable of a `let`, or at a join if they
//! have learned it in every arm. What is learned at a step is known at all steps below it.

use ga_model::{Expr, NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::FxHashMap;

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

/// One walk over the steps, with what the walks before it found about loop parameters.
struct Pass<'a> {
    protocol: &'a Protocol,
    knowledge: &'a mut Knowledge,
    /// What is learned at each step.
    lessons: FxHashMap<NodeId, Vec<(RoleId, Var)>>,
    /// For a `let`, or a merged variable that is one in every arm: the variables that give it.
    sources: FxHashMap<Var, Vec<Var>>,
    /// The reverse of `sources`.
    dependents: FxHashMap<Var, Vec<Var>>,
}

impl<'a> Pass<'a> {
    fn new(protocol: &'a Protocol, knowledge: &'a mut Knowledge) -> Pass<'a> {
        knowledge.learned.clear();
        let (lessons, sources, dependents) = Default::default();
        Pass { protocol, knowledge, lessons, sources, dependents }
    }

    /// Returns whether a call took a knower from a parameter, so that another walk is needed.
    fn run(mut self) -> bool {
        let protocol = self.protocol;
        let mut again = false;
        for id in protocol.ids() {
            match &protocol[id].step {
                Step::Message(_) => self.message(id),
                Step::Join(_) => self.join(id),
                step => {
                    for (var, value) in assignments(protocol, id) {
                        let sources = value.free_vars();
                        again |= self.narrow(var, &sources, id) && matches!(step, Step::Call(_));
                        if matches!(step, Step::Let(_)) {
                            self.derive(var, sources);
                        }
                    }
                }
            }
        }
        again
    }

    fn message(&mut self, id: NodeId) {
        let node = &self.protocol[id];
        let Some(message) = node.message() else { return };
        let parties: Vec<_> = match node.damaged {
            true => self.protocol.role_ids().collect(),
            false => message.parties().collect(),
        };
        for var in node.vars.iter().filter(|_| !node.damaged) {
            self.knowledge.knowers[var.index as usize] = Some(parties.clone());
        }
        for passed in &message.passed {
            parties.iter().for_each(|&role| self.learn(role, passed.var, id));
        }
    }

    /// Leaves `var` only the knowers that know all of `sources`. Returns whether it lost any.
    fn narrow(&mut self, var: Var, sources: &[Var], at: NodeId) -> bool {
        let mut changed = false;
        for &source in sources.iter().filter(|_| self.protocol[var].holders.is_none()) {
            if self.knowledge.knowers[source.index as usize].is_some() {
                let allowed = self.knowledge.knowers_at(self.protocol, source, at);
                let knowers = &mut self.knowledge.knowers[var.index as usize];
                let before = knowers.as_ref().map(Vec::len);
                let knowers = knowers.get_or_insert_with(|| allowed.clone());
                knowers.retain(|role| allowed.contains(role));
                changed |= before != Some(knowers.len());
            }
        }
        changed
    }

    fn derive(&mut self, var: Var, sources: Vec<Var>) {
        sources.iter().for_each(|&source| self.dependents.entry(source).or_default().push(var));
        self.sources.insert(var, sources);
    }

    fn learn(&mut self, role: RoleId, var: Var, at: NodeId) {
        let protocol = self.protocol;
        let mut new = vec![var];
        while let Some(var) = new.pop() {
            if self.knowledge.knows_after(role, var, at) {
                continue;
            }
            let steps = self.knowledge.learned.entry(var).or_default().entry(role).or_default();
            steps.push((at, protocol[at].end));
            self.lessons.entry(at).or_default().push((role, var));
            let knows = |&source: &Var| self.knowledge.knows_after(role, source, at);
            new.extend(self.dependents.get(&var).into_iter().flatten().filter(|&&dependent| {
                protocol.is_above(protocol[dependent].node, at)
                    && self.sources[&dependent].iter().all(knows)
            }));
        }
    }

    fn join(&mut self, id: NodeId) {
        let protocol = self.protocol;
        let arrivals = protocol.arrivals(id);
        for (position, &merged) in protocol[id].vars.iter().enumerate() {
            let knows = |&role: &RoleId| {
                arrivals
                    .iter()
                    .all(|a| self.knowledge.knows_after(role, a.values[position], a.last))
            };
            let knowers = protocol.role_ids().filter(knows).collect();
            self.knowledge.knowers[merged.index as usize] = Some(knowers);
            let values = arrivals.iter().map(|arrival| arrival.values[position]).collect();
            if let Some(sources) = self.sources_above(id, values) {
                self.derive(merged, sources);
            }
        }
        let Some(first) = arrivals.first() else { return };
        let way = protocol.way(id, first).into_iter();
        let lessons = way.flat_map(|step| self.lessons.get(&step)).flatten().copied();
        for (role, var) in lessons.collect::<Vec<_>>() {
            if arrivals.iter().all(|arrival| self.knowledge.knows_after(role, var, arrival.last))
                && protocol.is_above(protocol[var].node, id)
            {
                self.learn(role, var, id);
            }
        }
    }

    /// The variables above a join that give all of `values`, if only `let` stands between them.
    fn sources_above(&self, join: NodeId, mut values: Vec<Var>) -> Option<Vec<Var>> {
        let (mut found, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        while let Some(var) = values.pop() {
            match self.protocol.is_above(self.protocol[var].node, join) {
                _ if !seen.insert(var) => {}
                true => found.push(var),
                false => values.extend(self.sources.get(&var)?),
            }
        }
        Some(found)
    }
}
