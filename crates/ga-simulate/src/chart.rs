//! The machine of the whole protocol, made ready to be searched in both directions.

use std::collections::{BTreeSet, VecDeque};

use ga_model::{Diagnostic, Expr, File, NodeId, Protocol, Step, Var, words};
use ga_projection::{Machine, StateId, Transition, Update};
use ga_smt::Session;

/// A state, and the place of a transition among the state's.
pub(crate) type TransitionId = (StateId, usize);

pub(crate) struct Chart<'a> {
    pub file: &'a File,
    /// The index of the protocol in the file.
    pub protocol: usize,
    pub machine: Machine<'a>,
    pub session: &'a Session,
    /// For each state, the transitions that lead to it.
    pub entries: Vec<Vec<TransitionId>>,
    /// For each state, the fewest messages from the start and to an end, whatever the values.
    pub from_start: Vec<Option<usize>>,
    pub to_end: Vec<Option<usize>>,
    /// For each node, the innermost loop that a run may still go back to.
    pub loops: Vec<Option<NodeId>>,
    /// How many transitions there are.
    pub size: usize,
}

impl<'a> Chart<'a> {
    /// Fails if the text has errors.
    pub(crate) fn new(
        file: &'a File,
        protocol: usize,
        session: &'a Session,
    ) -> Result<Chart<'a>, Vec<Diagnostic>> {
        if file.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(file.diagnostics.clone());
        }
        let machine = ga_projection::machine(file, protocol, None, session)?;
        let count = machine.states.len();
        let mut entries = vec![Vec::new(); count];
        for (state, at) in machine.states.iter().enumerate() {
            for (index, transition) in at.transitions.iter().enumerate() {
                entries[transition.target.0].push((StateId(state), index));
            }
        }
        let targets = |state: usize| machine.states[state].transitions.iter().map(|t| t.target.0);
        let from_start = distances(count, [Machine::START.0], targets);
        let ends = (0..count).filter(|&state| machine.states[state].may_end.is(true));
        let to_end = distances(count, ends, |state| entries[state].iter().map(|id| id.0.0));
        let size = entries.iter().map(Vec::len).sum();
        let loops = loops(machine.protocol);
        Ok(Chart { file, protocol, machine, session, entries, from_start, to_end, loops, size })
    }

    pub(crate) fn transition(&self, (state, index): TransitionId) -> &Transition {
        &self.machine[state].transitions[index]
    }

    /// As in "`ok` from Shop to Buyer".
    pub(crate) fn describe(&self, id: TransitionId, with_sender: bool) -> String {
        let (protocol, transition) = (self.machine.protocol, self.transition(id));
        let from = with_sender.then(|| format!(" from {}", protocol[transition.sender].name));
        let to = words::list(transition.receivers.iter().map(|&role| &protocol[role].name));
        format!("{}{} to {to}", self.name(id), from.unwrap_or_default())
    }

    /// As in "`ok`".
    pub(crate) fn name(&self, id: TransitionId) -> String {
        let transition = self.transition(id);
        let names = transition.payload.iter().map(|slot| slot.name.as_str());
        let names = names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join(", ");
        let name = transition.label.clone().filter(|label| !label.is_empty()).unwrap_or(names);
        if name.is_empty() { "a message".into() } else { format!("`{name}`") }
    }

    pub(crate) fn exits(&self, state: StateId) -> impl Iterator<Item = TransitionId> + use<> {
        (0..self.machine[state].transitions.len()).map(move |index| (state, index))
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.machine.states.len()).map(StateId)
    }
}

/// The variables to which a message gives a value.
pub(crate) fn new_vars(transition: &Transition) -> Vec<Var> {
    let new = transition.payload.iter().filter(|slot| !slot.held);
    new.flat_map(|slot| slot.vars.iter().copied()).collect()
}

/// What must hold before `updates`, for their invariants to hold and `parts` after them.
pub(crate) fn through(updates: &[Update], mut parts: Vec<Expr>) -> Vec<Expr> {
    for update in updates.iter().rev() {
        parts.extend(update.invariant.iter().cloned());
        parts.iter_mut().for_each(|part| *part = assigned(update, part));
    }
    parts
}

/// `expr` after `update`, in terms of the values before it.
pub(crate) fn assigned(update: &Update, expr: &Expr) -> Expr {
    if update.assignments.iter().all(|(var, _)| !expr.mentions(*var)) {
        return expr.clone();
    }
    let value = |var| update.assignments.iter().find(|(to, _)| *to == var).map(|(_, e)| e.clone());
    ga_logic::tidy(&expr.substitute(&value), &[])
}

fn loops(protocol: &Protocol) -> Vec<Option<NodeId>> {
    let mut called = vec![BTreeSet::new(); protocol.nodes.len()];
    for id in protocol.ids().rev() {
        let later = protocol.next(id).flat_map(|next| called[next.0].range(..=id).copied());
        called[id.0] = match &protocol[id].step {
            Step::Call(call) => [call.target].into(),
            _ => later.collect(),
        };
    }
    called.iter().map(|heads| heads.last().copied()).collect()
}

/// Breadth-first search.
fn distances<Next: Iterator<Item = usize>>(
    count: usize,
    starts: impl IntoIterator<Item = usize>,
    next: impl Fn(usize) -> Next,
) -> Vec<Option<usize>> {
    let mut distances = vec![None; count];
    let mut queue: VecDeque<_> = starts.into_iter().map(|start| (start, 0)).collect();
    while let Some((state, distance)) = queue.pop_front() {
        if distances[state].is_none() {
            distances[state] = Some(distance);
            queue.extend(next(state).map(|state| (state, distance + 1)));
        }
    }
    distances
}
