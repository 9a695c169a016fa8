//! Running a protocol on concrete values. No search is trusted: a run counts once it is replayed here.

use ga_model::{Expr, NodeId, Value, Var};

use crate::{flow::Flow, terms::any_value};

/// One step that a run has taken, with a value for each variable of its node.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub node: NodeId,
    pub values: Vec<Value>,
}

/// Every step of a run from the top, also the choices, calls and joins.
pub(crate) type Trace = Vec<Pass>;

/// The latest value of each variable, by its index.
pub(crate) type Store = [Option<Value>];

pub(crate) struct Machine<'a> {
    flow: &'a Flow<'a>,
    store: Vec<Option<Value>>,
    trace: Trace,
    /// For each pass, the values that its variables had before.
    replaced: Vec<Vec<Option<Value>>>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(flow: &'a Flow<'a>) -> Machine<'a> {
        let store = vec![None; flow.protocol.variables.len()];
        Machine { flow, store, trace: Vec::new(), replaced: Vec::new() }
    }

    pub(crate) fn trace(&self) -> &[Pass] {
        &self.trace
    }

    pub(crate) fn value(&self, var: Var) -> Option<Value> {
        self.store.get(var.index as usize)?.clone()
    }

    pub(crate) fn last(&self) -> Option<NodeId> {
        self.trace.last().map(|pass| pass.node)
    }

    /// Whether `id` can be the next step.
    fn leads_to(&self, id: NodeId) -> bool {
        let protocol = self.flow.protocol;
        match self.last() {
            Some(last) if protocol[last].is_choice() => protocol.choice_of(id) == Some(last),
            last => self.flow.successors(last).contains(&id),
        }
    }

    /// Whether `predicate` surely holds now. The solver decides a quantifier on the known values.
    pub(crate) fn meets(&self, predicate: &Expr) -> bool {
        predicate.holds(&|var| self.value(var)).unwrap_or_else(|| {
            let closed = predicate.substitute(&|var| self.value(var)?.to_expr());
            closed.has_quantifier() && self.flow.session.implies(&[], &closed) == Some(true)
        })
    }

    /// Takes a step, if it can come next and its values meet its condition. `choose` gives a value
    /// to each variable that the step does not assign, and sees those before it in the store.
    pub(crate) fn pass(
        &mut self,
        id: NodeId,
        mut choose: impl FnMut(Var, &Store) -> Option<Value>,
    ) -> bool {
        if !self.leads_to(id) || !self.flow.is_clear(id) {
            return false;
        }
        let assignments = self.flow.assignments(self.last(), id).into_iter();
        let assigned: Vec<_> =
            assignments.map(|(var, value)| (var, value.evaluate(&|var| self.value(var)))).collect();
        let vars = &self.flow.protocol[id].vars;
        self.replaced.push(vars.iter().map(|var| self.store[var.index as usize].take()).collect());
        let mut values = Vec::with_capacity(vars.len());
        for &var in vars {
            let value = match assigned.iter().find(|(assigned, _)| *assigned == var) {
                Some((_, value)) => value.clone(),
                None => choose(var, &self.store),
            };
            let Some(value) = value else { break };
            self.store[var.index as usize] = Some(value.clone());
            values.push(value);
        }
        let passes = values.len() == vars.len() && self.meets(self.flow.condition(id));
        self.trace.push(Pass { node: id, values });
        if !passes {
            self.back_to(self.trace.len() - 1);
        }
        passes
    }

    /// Takes a step with the values that `pass` has for it.
    pub(crate) fn repeat(&mut self, pass: &Pass) -> bool {
        let vars = &self.flow.protocol[pass.node].vars;
        let given = |var| pass.values.get(vars.iter().position(|&other| other == var)?).cloned();
        self.pass(pass.node, |var, _| given(var))
    }

    /// Takes back all but the first `length` steps.
    pub(crate) fn back_to(&mut self, length: usize) {
        let undone = self.trace.drain(length..).zip(self.replaced.drain(length..));
        for (pass, replaced) in undone.rev() {
            for (var, value) in self.flow.protocol[pass.node].vars.iter().zip(replaced) {
                self.store[var.index as usize] = value;
            }
        }
    }

    /// The run so far, if it has come to `target` with its condition true.
    pub(crate) fn finish(self, target: &Target) -> Option<Trace> {
        (self.leads_to(target.node) && self.meets(&target.condition)).then_some(self.trace)
    }
}

/// What a search looks for: a run that comes to `node` with `condition` true.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub node: NodeId,
    pub condition: Expr,
}

impl Pass {
    /// A step with these values, and any value where there is none.
    pub(crate) fn of(flow: &Flow, node: NodeId, value: impl Fn(Var) -> Option<Value>) -> Pass {
        let vars = flow.protocol[node].vars.iter();
        Pass {
            node,
            values: vars.map(|&var| value(var).unwrap_or_else(|| any_value(var.ty))).collect(),
        }
    }
}

/// `passes` as a checked run to `target`, if it is one.
pub(crate) fn replay(flow: &Flow, passes: &[Pass], target: &Target) -> Option<Trace> {
    let mut machine = Machine::new(flow);
    passes.iter().all(|pass| machine.repeat(pass)).then(|| machine.finish(target))?
}

pub(crate) fn count_messages(flow: &Flow, nodes: impl Iterator<Item = NodeId>) -> usize {
    nodes.filter(|&id| flow.protocol[id].message().is_some()).count()
}
