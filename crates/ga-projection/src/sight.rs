//! Which steps of a protocol one role notices, and which values it can hold.

use ga_facts::{Knowledge, assignments};
use ga_model::{Code, File, NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::envelope::{Envelope, label};

pub(crate) struct Sight<'a, 'k> {
    pub file: &'a File,
    pub index: usize,
    pub protocol: &'a Protocol,
    pub knowledge: &'k Knowledge,
    /// `None` stands for an observer of every message.
    pub role: Option<RoleId>,
    unreadable: Vec<bool>,
    /// The nodes from which some run leads to a visible one.
    active: Vec<bool>,
    /// For each loop, the calls that end a round in which the role saw nothing.
    pub silent_rounds: FxHashMap<NodeId, Vec<NodeId>>,
    /// The variables that the role knows and cannot keep up with: silent rounds change them.
    pub lost: FxHashSet<Var>,
    /// For a variable that is computed: the role's messages that pass it on, and the joins that
    /// have such a message in every arm.
    passed: FxHashMap<Var, Vec<NodeId>>,
    /// For a message, what the role comes to know by it besides the payload.
    pub lessons: FxHashMap<NodeId, Vec<Var>>,
    /// For each variable, the node from which the role no longer needs it. Empty to keep them all.
    pub needed_until: Vec<NodeId>,
}

impl<'a, 'k> Sight<'a, 'k> {
    pub(crate) fn new(
        file: &'a File,
        index: usize,
        knowledge: &'k Knowledge,
        role: Option<RoleId>,
    ) -> Self {
        let mut sight = Sight {
            file,
            index,
            protocol: &file.protocols[index],
            knowledge,
            role,
            unreadable: Vec::new(),
            active: Vec::new(),
            silent_rounds: FxHashMap::default(),
            lost: FxHashSet::default(),
            passed: FxHashMap::default(),
            lessons: FxHashMap::default(),
            needed_until: Vec::new(),
        };
        sight.unreadable = sight.find_unreadable();
        sight.active = sight.find_active();
        sight.silent_rounds = sight.find_silent_rounds();
        sight.passed = sight.find_passed();
        sight.lessons = sight.find_lessons();
        let calls = sight.silent_rounds.values().flatten();
        let set = calls.flat_map(|&call| assignments(sight.protocol, call));
        let changed = set.filter(|(var, value)| value.as_var() != Some(*var)).map(|(var, _)| var);
        sight.lose(changed.collect());
        sight
    }

    /// Whether the role is the sender or the chooser.
    pub(crate) fn acts(&self, id: NodeId) -> bool {
        self.protocol[id].actor().is_some_and(|actor| self.role.is_none_or(|role| role == actor))
    }

    pub(crate) fn takes_part(&self, id: NodeId) -> bool {
        let message = self.protocol[id].message();
        message.is_some_and(|m| self.role.is_none_or(|role| m.parties().any(|p| p == role)))
    }

    /// Whether an error leaves in doubt what the role does here.
    pub(crate) fn is_unreadable(&self, id: NodeId) -> bool {
        self.unreadable[id.0]
    }

    pub(crate) fn is_visible(&self, id: NodeId) -> bool {
        self.takes_part(id) || self.is_unreadable(id)
    }

    /// Whether the role may still have something to do.
    pub(crate) fn is_active(&self, id: NodeId) -> bool {
        self.active[id.0]
    }

    pub(crate) fn envelope(&self, id: NodeId) -> Option<Envelope<'a>> {
        let message = self.protocol[id].message()?;
        let mut receivers = if self.acts(id) { message.receivers.clone() } else { Vec::new() };
        receivers.sort();
        Some(Envelope { sender: message.sender, receivers, label: label(self.protocol, id) })
    }

    /// Whether the role has the value of `var` once the step `at` is done.
    pub(crate) fn can_hold(&self, var: Var, at: NodeId) -> bool {
        let origin = self.protocol[var].node;
        (origin == at || self.protocol.is_above(origin, at))
            && self.role.is_none_or(|role| self.knowledge.knows_after(role, var, at))
            && (!self.is_lost(var, at) || self.protocol[at].carried().any(|part| part == var))
    }

    /// Whether the role has the value of `var` when the step `at` begins, and still needs it.
    pub(crate) fn holds(&self, var: Var, at: NodeId) -> bool {
        self.protocol.is_above(self.protocol[var].node, at)
            && self.role.is_none_or(|role| self.knowledge.knows_at(role, var, at))
            && !self.is_lost(var, at)
            && self.needed_until.get(var.index as usize).is_none_or(|&until| at < until)
    }

    /// Whether `var` is lost, and no message above `at` has given it to the role again.
    pub(crate) fn is_lost(&self, var: Var, at: NodeId) -> bool {
        let mut passing = self.passed.get(&var).into_iter().flatten();
        self.lost.contains(&var) && !passing.any(|&id| self.protocol.is_above(id, at))
    }

    /// Gives up these variables, and those that are computed from them.
    pub(crate) fn lose(&mut self, mut vars: Vec<Var>) {
        if vars.is_empty() {
            return;
        }
        let mut feeds = FxHashMap::<Var, Vec<(NodeId, Var)>>::default();
        for id in self.protocol.ids() {
            for (var, value) in assignments(self.protocol, id) {
                let sources = value.free_vars().into_iter();
                sources.for_each(|source| feeds.entry(source).or_default().push((id, var)));
            }
        }
        while let Some(source) = vars.pop() {
            self.lost.insert(source);
            let fed = feeds.remove(&source).unwrap_or_default().into_iter();
            vars.extend(fed.filter(|&(at, _)| self.is_lost(source, at)).map(|(_, var)| var));
        }
    }

    /// `vars`, and all that `let`, loops and joins compute them from.
    pub(crate) fn sources(&self, mut vars: Vec<Var>) -> FxHashSet<Var> {
        let (protocol, mut found) = (self.protocol, FxHashSet::default());
        while let Some(var) = vars.pop() {
            let origin = protocol[var].node;
            let position = protocol[origin].vars.iter().position(|&other| other == var);
            let Some(position) = position.filter(|_| found.insert(var)) else { continue };
            let calls = protocol.entry(origin).into_iter().flat_map(|_| protocol.calls(origin));
            let given =
                std::iter::once(origin).chain(calls).flat_map(|id| assignments(protocol, id));
            vars.extend(
                given.filter(|(set, _)| *set == var).flat_map(|(_, value)| value.free_vars()),
            );
            vars.extend(protocol.arrivals(origin).iter().map(|arrival| arrival.values[position]));
        }
        found
    }

    /// The variables from above that the role needs for its message `id`.
    pub(crate) fn inputs(&self, id: NodeId) -> Vec<Var> {
        let node = &self.protocol[id];
        let vars = node.predicate.free_vars().into_iter().chain(node.carried());
        vars.filter(|&var| self.protocol[var].node != id).collect()
    }

    /// Whether the role must send `id` with a variable that it does not know, which is an error of
    /// its own.
    pub(crate) fn lacks_input(&self, id: NodeId) -> bool {
        let lacks = |role| self.inputs(id).iter().any(|&v| !self.knowledge.knows_at(role, v, id));
        self.role.is_some_and(lacks)
    }

    /// The steps that can come right after `id`, also through a call.
    pub(crate) fn successors(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        let protocol = self.protocol;
        protocol.next(protocol.entry(id).map_or(id, |(target, _)| target))
    }

    fn find_unreadable(&self) -> Vec<bool> {
        let slips = self.file.diagnostics.iter().filter(|found| found.code == Code::Syntax);
        let mut slips: Vec<_> = slips.map(|found| found.span.start).collect();
        slips.sort();
        let is_unreadable = |id: NodeId| {
            let node = &self.protocol[id];
            let armless = node.is_choice() && self.protocol.children(id).next().is_none();
            // A half-typed message may lack its label or its payload.
            let slip = slips.get(slips.partition_point(|&start| start < node.span.start));
            let half_typed =
                slip.is_some_and(|&start| start <= node.span.end) && self.takes_part(id);
            // The arms speak for a damaged choice.
            let choice = self.protocol.choice_of(id).map(|choice| &self.protocol[choice]);
            let damaged = !node.is_choice() && (node.damaged || choice.is_some_and(|c| c.damaged));
            damaged || armless || half_typed || matches!(node.step, Step::Gap)
        };
        self.protocol.ids().map(is_unreadable).collect()
    }

    fn find_active(&self) -> Vec<bool> {
        let protocol = self.protocol;
        let mut calls = FxHashMap::<NodeId, Vec<NodeId>>::default();
        for id in protocol.ids() {
            if let Step::Call(call) = &protocol[id].step {
                calls.entry(call.target).or_default().push(id);
            }
        }
        let mut active = vec![false; protocol.nodes.len()];
        let mut pending: Vec<_> = protocol.ids().filter(|&id| self.is_visible(id)).collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut active[id.0], true) {
                pending.extend(protocol[id].parent);
                pending.extend(protocol.arrivals(id).iter().map(|arrival| arrival.last));
                pending.extend(calls.remove(&id).unwrap_or_default());
            }
        }
        active
    }

    fn find_silent_rounds(&self) -> FxHashMap<NodeId, Vec<NodeId>> {
        let protocol = self.protocol;
        let mut rounds = FxHashMap::<NodeId, Vec<NodeId>>::default();
        // For each node, the earliest one from which some run gets past it in silence.
        let mut since = Vec::<usize>::with_capacity(protocol.nodes.len());
        for id in protocol.ids() {
            let arrivals = protocol.arrivals(id).iter().map(|arrival| since[arrival.last.0]);
            let before = arrivals.min().or(protocol[id].parent.map(|parent| since[parent.0]));
            since.push(if self.is_visible(id) { id.0 + 1 } else { before.unwrap_or(0) });
            if let Step::Call(call) = &protocol[id].step
                && since[id.0] <= call.target.0
            {
                rounds.entry(call.target).or_default().push(id);
            }
        }
        rounds
    }

    fn find_passed(&self) -> FxHashMap<Var, Vec<NodeId>> {
        let (protocol, mut found) = (self.protocol, FxHashMap::<Var, Vec<NodeId>>::default());
        for id in protocol.ids() {
            let message = protocol[id].message().filter(|_| self.takes_part(id));
            let passed =
                message.iter().flat_map(|message| &message.passed).map(|passed| passed.var);
            for var in passed.filter(|&var| protocol[protocol[var].node].message().is_none()) {
                found.entry(var).or_default().push(id);
            }
            if !protocol[id].is_join() {
                continue;
            }
            for steps in found.values_mut() {
                let inside =
                    &steps[steps.partition_point(|&step| Some(step) < protocol[id].parent)..];
                let has =
                    |last| inside.iter().any(|&step| step == last || protocol.is_above(step, last));
                if protocol.arrivals(id).iter().all(|arrival| has(arrival.last)) {
                    steps.push(id);
                }
            }
        }
        found
    }

    fn find_lessons(&self) -> FxHashMap<NodeId, Vec<Var>> {
        let mut lessons = FxHashMap::<NodeId, Vec<Var>>::default();
        let (protocol, Some(role)) = (self.protocol, self.role) else { return lessons };
        let derived = protocol.nodes.iter().filter(|node| node.message().is_none());
        let mut unknown: Vec<_> = derived.flat_map(|node| node.vars.iter().copied()).collect();
        unknown.retain(|&var| !self.knowledge.knows(role, var));
        let passes = |id: NodeId| protocol[id].message().is_some_and(|m| !m.passed.is_empty());
        for id in protocol.ids().filter(|&id| passes(id) && self.takes_part(id)) {
            let learns = |&&var: &&Var| {
                self.knowledge.learned(role, var, id) == Some(id)
                    && protocol[id].carried().all(|part| part != var)
            };
            lessons.insert(id, unknown.iter().filter(learns).copied().collect());
        }
        lessons
    }
}
