//! A protocol as a program: its cycles, what each step assigns, and what it must meet.

use std::cell::OnceCell;

use ga_facts::{judged_at, requirement_with};
use ga_model::{Diagnostic, Expr, File, NodeId, Protocol, Step, Type, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::terms::equal;

pub(crate) struct Flow<'a> {
    pub protocol: &'a Protocol,
    pub session: &'a Session,
    /// Whether the file has no error of its own. A broken argument then stands for any value, as in
    /// a Scribble `aux` protocol that nothing runs.
    is_well_formed: bool,
    conditions: Vec<OnceCell<Expr>>,
    calls: FxHashMap<NodeId, Vec<NodeId>>,
    /// For each node, the first node of its cycle.
    cycles: Vec<Option<NodeId>>,
    members: FxHashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Flow<'a> {
    pub(crate) fn new(file: &'a File, index: usize, session: &'a Session) -> Flow<'a> {
        let protocol = &file.protocols[index];
        let mut calls: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for id in protocol.ids() {
            if let Step::Call(call) = &protocol[id].step {
                calls.entry(call.target).or_default().push(id);
            }
        }
        let mut cycles = cycles(protocol);
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, first) in protocol.ids().filter_map(|id| Some((id, cycles[id.0]?))) {
            members.entry(first).or_default().push(id);
        }
        let carries = |id: &NodeId| calls.contains_key(id) && has_state(protocol, *id);
        members.retain(|_, nodes| nodes.iter().any(carries));
        for cycle in &mut cycles {
            cycle.take_if(|first| !members.contains_key(first));
        }
        let conditions = vec![OnceCell::new(); protocol.nodes.len()];
        let is_well_formed = !file.diagnostics.iter().any(Diagnostic::is_error);
        Flow { protocol, session, is_well_formed, conditions, calls, cycles, members }
    }

    pub(crate) fn calls(&self, target: NodeId) -> &[NodeId] {
        self.calls.get(&target).map_or(&[], Vec::as_slice)
    }

    /// The first node of the cycle that `id` is on. The nodes of a cycle can all reach each other.
    /// One that passes no value from round to round does not count, as its rounds are all alike.
    pub(crate) fn cycle(&self, id: NodeId) -> Option<NodeId> {
        self.cycles[id.0]
    }

    /// The nodes of the cycle that `id` is on, in order.
    pub(crate) fn members(&self, id: NodeId) -> &[NodeId] {
        self.cycle(id).map_or(&[], |first| &self.members[&first])
    }

    /// The steps that can come right after `id`, or the first step.
    pub(crate) fn successors(&self, id: Option<NodeId>) -> Vec<NodeId> {
        match id.map(|id| (id, &self.protocol[id].step)) {
            None => self.protocol.ids().take(1).collect(),
            Some((_, Step::Call(call))) => vec![call.target],
            Some((id, _)) => self.protocol.next(id).collect(),
        }
    }

    /// What the values of a step must meet, beyond its [`Flow::assignments`].
    pub(crate) fn condition(&self, id: NodeId) -> &Expr {
        self.conditions[id.0].get_or_init(|| match self.protocol[id].step {
            Step::Join(_) | Step::Let(_) => Expr::bool(true),
            _ => ga_logic::eliminate(&self.protocol[id].predicate),
        })
    }

    /// The variables of `id` that nobody chooses, with their values for a run that comes `from` there.
    pub(crate) fn assignments(&self, from: Option<NodeId>, id: NodeId) -> Vec<(Var, Expr)> {
        let node = &self.protocol[id];
        let values = match (&node.step, from.map(|from| &self.protocol[from].step)) {
            (Step::Loop(_), Some(Step::Call(call))) => call.args.clone(),
            (Step::Loop(rec), _) => rec.args.clone(),
            (Step::Let(values), _) => values.clone(),
            (Step::Join(join), _) => {
                let way = join.arrivals.iter().filter(|arrival| Some(arrival.last) == from);
                way.flat_map(|arrival| &arrival.values).map(|&var| Expr::var(var)).collect()
            }
            _ => Vec::new(),
        };
        let pairs = node.vars.iter().copied().zip(values);
        pairs.filter(|(var, value)| var.ty != Type::Unit && !value.is_broken()).collect()
    }

    /// The loop that a `rec` or a call enters, and the values of its parameters.
    pub(crate) fn arguments(&self, entry: NodeId) -> (NodeId, Vec<(Var, Expr)>) {
        let target = self.protocol.entry(entry).map_or(entry, |(target, _)| target);
        (target, self.assignments((entry != target).then_some(entry), target))
    }

    /// Whether no error leaves in doubt what this step does.
    pub(crate) fn is_clear(&self, id: NodeId) -> bool {
        let node = &self.protocol[id];
        let has_broken_value = || match &node.step {
            Step::Let(values) => values.iter().any(Expr::is_broken),
            _ => self.protocol.entry(id).is_some_and(|(_, args)| args.iter().any(Expr::is_broken)),
        };
        self.is_well_formed
            || node.is_join()
            || !(node.damaged
                || matches!(node.step, Step::Gap)
                || node.predicate.is_broken()
                || has_broken_value())
    }

    /// When a run that has come to `id` cannot go on.
    pub(crate) fn stuck(&self, id: NodeId) -> Expr {
        let opening = self.opening_loops(id);
        let predicate = |node: NodeId| match opening.contains(&node) {
            true => Expr::and([self.protocol[node].predicate.clone(), self.start(node)]),
            false => self.protocol[node].predicate.clone(),
        };
        ga_logic::eliminate(&requirement_with(self.protocol, id, &predicate).negated())
    }

    /// The loops with which arms of the choice `id` start, and which nothing calls.
    pub(crate) fn opening_loops(&self, id: NodeId) -> Vec<NodeId> {
        let protocol = self.protocol;
        let (mut found, mut open) = (Vec::new(), vec![id]);
        while let Some(next) = open.pop().filter(|_| protocol[id].is_choice()) {
            if has_state(protocol, next) {
                found.push(next);
            }
            let leads_on = |&child: &NodeId| match protocol[child].step {
                Step::Choice(_) => true,
                Step::Loop(_) => protocol.children(child).any(|c| judged_at(protocol, c) == id),
                _ => false,
            };
            open.extend(protocol.children(next).filter(leads_on));
        }
        found
    }

    /// That the parameters of a loop have their first values.
    pub(crate) fn start(&self, id: NodeId) -> Expr {
        let pairs = self.assignments(None, id).into_iter();
        Expr::and(pairs.map(|(var, value)| equal(Expr::var(var), value)))
    }
}

/// The strongly connected components, each named by its first node. Only a call goes back, and only
/// to a node above it, so one pass up and one down find them.
fn cycles(protocol: &Protocol) -> Vec<Option<NodeId>> {
    let mut first: Vec<Option<NodeId>> = vec![None; protocol.nodes.len()];
    for id in protocol.ids().rev() {
        let highest = match &protocol[id].step {
            Step::Call(call) => Some(call.target),
            _ => protocol.next(id).filter_map(|next| first[next.0]).min(),
        };
        first[id.0] = highest.filter(|&highest| highest <= id);
    }
    for id in protocol.ids() {
        first[id.0] = first[id.0].and_then(|highest| first[highest.0]);
    }
    first
}

/// Whether this is a loop with parameters.
pub(crate) fn has_state(protocol: &Protocol, id: NodeId) -> bool {
    matches!(protocol[id].step, Step::Loop(_)) && !protocol[id].vars.is_empty()
}

/// The loops with parameters that a run may have passed on its way to `id`, nearest first.
pub(crate) fn loops_before(protocol: &Protocol, id: NodeId) -> impl Iterator<Item = NodeId> {
    let with_arms = |id: NodeId| match protocol[id].parent.filter(|_| protocol[id].is_join()) {
        Some(choice) => choice.0..id.0,
        None => id.0..id.0 + 1,
    };
    let before = protocol.ancestors(id).flat_map(move |id| with_arms(id).rev());
    before.map(NodeId).filter(|&id| has_state(protocol, id))
}

/// Whether the verdict on a step can depend on the parameters of a loop.
pub fn follows_loop(protocol: &Protocol, id: NodeId) -> bool {
    let opens =
        |choice: NodeId| protocol.children(choice).any(|arm| protocol[arm].message().is_none());
    loops_before(protocol, id).next().is_some()
        || protocol[id].is_choice()
            && opens(id)
            && protocol.below(id).any(|id| has_state(protocol, id))
}

/// Whether there is anything to infer.
pub fn has_parameters(protocol: &Protocol) -> bool {
    protocol.ids().any(|id| has_state(protocol, id))
}

/// The protocol in which these loops also have these conjuncts, as implied ones.
pub fn strengthened(
    protocol: &Protocol,
    more: impl IntoIterator<Item = (NodeId, Expr)>,
) -> Protocol {
    let mut protocol = protocol.clone();
    for (id, conjunct) in more {
        let node = &mut protocol.nodes[id.0];
        node.implied.extend(conjunct.conjuncts());
        node.predicate = Expr::and([node.predicate.clone(), conjunct]);
    }
    protocol.link();
    protocol
}
