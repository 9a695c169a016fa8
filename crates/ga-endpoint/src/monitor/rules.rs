//! A machine made ready to run: finding the transition that a log entry takes.

use std::cell::OnceCell;

use ga_model::{Expr, File, NodeId, RoleId};
use ga_projection::{Direction, Machine, StateId, Transition, Update};
use ga_smt::Session;

use super::{entry::Entry, payload, store::Store};

pub(super) struct Rules<'a> {
    pub file: &'a File,
    pub machine: Machine<'a>,
    pub session: Session,
    /// For each state that a run has reached, its transitions, by label.
    rules: Vec<OnceCell<Vec<Rule>>>,
}

/// A state, and the place of a transition among the state's.
pub(super) type TransitionId = (StateId, usize);

pub(super) struct Rule {
    pub id: TransitionId,
    /// The transition, without the quantifiers that need no solver.
    pub transition: Transition,
    /// Each message that it stands for, with its names for the slots.
    namings: Vec<Naming>,
}

pub(super) struct Naming {
    pub node: NodeId,
    pub names: Vec<String>,
}

impl Rule {
    fn label(&self) -> Option<&str> {
        self.transition.label.as_deref().filter(|label| !label.is_empty())
    }

    /// Of several merged messages, the one whose names the entry uses.
    pub(super) fn naming(&self, entry: &Entry) -> &Naming {
        let (slots, mut namings) = (&self.transition.payload, self.namings.iter());
        if self.namings.len() == 1 {
            return &self.namings[0];
        }
        (namings.clone().find(|naming| payload::has_all(slots, &naming.names, entry.values())))
            .or_else(|| namings.find(|naming| naming.names.iter().all(String::is_empty)))
            .unwrap_or(&self.namings[0])
    }

    pub(super) fn has_label(&self, entry: &Entry) -> bool {
        self.label().is_none() || self.label() == entry.label()
    }
}

impl<'a> Rules<'a> {
    pub(super) fn new(file: &'a File, machine: Machine<'a>, session: Session) -> Self {
        let rules = machine.states.iter().map(|_| OnceCell::new()).collect();
        Rules { file, machine, session, rules }
    }

    pub(super) fn at(&self, state: StateId) -> &[Rule] {
        self.rules[state.0].get_or_init(|| {
            let transitions = self.machine[state].transitions.iter().enumerate();
            let mut rules: Vec<_> = transitions.map(|(i, t)| self.rule((state, i), t)).collect();
            rules.sort_by(|a, b| a.label().cmp(&b.label()));
            rules
        })
    }

    fn rule(&self, id: TransitionId, written: &Transition) -> Rule {
        let mut transition = written.clone();
        let Transition { guard, before, conjuncts, after, .. } = &mut transition;
        let updates = before.iter_mut().chain(after).flat_map(|update| {
            let Update { assignments, invariant, .. } = update;
            assignments.iter_mut().map(|(_, value)| value).chain(invariant)
        });
        let all = updates.chain(conjuncts).chain([guard]);
        all.for_each(|expr: &mut Expr| *expr = ga_logic::eliminate(expr));

        let names = written.payload.iter().map(|slot| slot.name.clone()).collect();
        let mut namings = vec![Naming { node: written.nodes[0], names }];
        for &node in &written.nodes[1..] {
            let carried = self.machine.protocol.payload(node);
            let mut carried = carried
                .iter()
                .map(|value| &value.binding)
                .filter(|binding| binding.vars.iter().all(|var| var.ty != ga_model::Type::Unit));
            let name = |slot| match payload::is_unit(slot) {
                true => String::new(),
                false => carried.next().map(|binding| binding.name.clone()).unwrap_or_default(),
            };
            let names: Vec<_> = written.payload.iter().map(name).collect();
            if namings.iter().all(|known| known.names != names) {
                namings.push(Naming { node, names });
            }
        }
        Rule { id, transition, namings }
    }

    /// The transition as the machine has it, which is how reports show it.
    pub(super) fn written(&self, (state, index): TransitionId) -> &Transition {
        &self.machine[state].transitions[index]
    }

    /// The rules at `state` that the values do not rule out.
    pub(super) fn open(&self, state: StateId, store: &Store) -> impl Iterator<Item = &Rule> {
        self.at(state).iter().filter(|rule| self.is_open(rule, store))
    }

    fn is_open(&self, rule: &Rule, store: &Store) -> bool {
        store.test(&rule.transition.guard, Some(&self.session)) != Some(false)
    }

    /// A message without a label takes an entry with any label that no other message has.
    pub(super) fn select(&self, state: StateId, store: &Store, entry: &Entry) -> Option<&Rule> {
        let rules = self.at(state);
        [entry.label(), None].into_iter().find_map(|label| {
            let from = rules.partition_point(|rule| rule.label() < label);
            let named = rules[from..].iter().take_while(|rule| rule.label() == label);
            let fits = |rule: &&Rule| {
                self.has_parties(&rule.transition, entry) && self.is_open(rule, store)
            };
            // Of arms that differ only in their receivers, the one that the line names in full.
            let others = |rule: &&Rule| rule.transition.receivers.len() > entry.to.len();
            named.filter(fits).min_by_key(others)
        })
    }

    pub(super) fn has_parties(&self, transition: &Transition, entry: &Entry) -> bool {
        let is_receiver = |name: &str| transition.receivers.iter().any(|&r| self.name(r) == name);
        // A receiver cannot see who else gets the message.
        let may_get = |name: &str| {
            is_receiver(name)
                || (transition.direction == Direction::Receive && self.role(name).is_some())
        };
        self.name(transition.sender) == &*entry.from && entry.to.iter().all(|name| may_get(name))
    }

    /// A name that is no role may be a slip for the one that the monitor watches.
    pub(super) fn concerns(&self, entry: &Entry) -> bool {
        let may_be = |watched| {
            entry.parties().any(|name| self.role(name).is_none_or(|role| role == watched))
        };
        self.machine.role.is_none_or(may_be)
    }

    pub(super) fn role(&self, name: &str) -> Option<RoleId> {
        self.machine.protocol.roles.iter().position(|role| role.name == name).map(RoleId)
    }

    pub(super) fn name(&self, role: RoleId) -> &'a str {
        &self.machine.protocol[role].name
    }

    pub(super) fn line(&self, node: NodeId) -> usize {
        self.file.line(self.machine.protocol[node].span)
    }
}
