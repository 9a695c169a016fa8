//! Where a run stands.

use ga_model::RoleId;
use ga_projection::{Machine, StateId};

use super::{
    entry::Entry,
    rules::{Rule, Rules, TransitionId},
    store::{Held, Store},
};

#[derive(Clone)]
pub(super) struct Position {
    pub state: StateId,
    pub store: Store,
    /// The transition that led here.
    pub last: Option<TransitionId>,
    pub owed: Option<Box<Owed>>,
}

/// A message to several roles that is logged once for each, while some are yet to get it.
#[derive(Clone)]
pub(super) struct Owed {
    pub id: TransitionId,
    pub receivers: Vec<RoleId>,
    /// The parts of the values that the others got.
    pub parts: Vec<Held>,
}

impl Position {
    /// Before the machine's setup.
    pub(super) fn start() -> Position {
        Position { state: Machine::START, store: Store::default(), last: None, owed: None }
    }

    /// The rule for `entry`, if its parties and its label may come next.
    pub(super) fn rule<'r>(&self, rules: &'r Rules, entry: &Entry) -> Option<&'r Rule> {
        let Some(owed) = &self.owed else { return rules.select(self.state, &self.store, entry) };
        let rule = rules.at(owed.id.0).iter().find(|rule| rule.id == owed.id)?;
        let is_owed = |name: &str| owed.receivers.iter().any(|&role| rules.name(role) == name);
        let fits = rule.has_label(entry) && rules.has_parties(&rule.transition, entry);
        (fits && entry.to.iter().all(|name| is_owed(name))).then_some(rule)
    }

    /// Who may send the next message.
    pub(super) fn senders(&self, rules: &Rules) -> Vec<RoleId> {
        if let Some(owed) = &self.owed {
            return vec![rules.written(owed.id).sender];
        }
        let open = rules.open(self.state, &self.store);
        let mut senders: Vec<_> = open.map(|rule| rule.transition.sender).collect();
        senders.sort();
        senders.dedup();
        senders
    }

    /// Whether no message can follow.
    pub(super) fn is_over(&self, rules: &Rules) -> bool {
        rules.open(self.state, &self.store).next().is_none() && self.may_end(rules)
    }

    pub(super) fn may_end(&self, rules: &Rules) -> bool {
        let may_end = || self.store.test(&rules.machine[self.state].may_end, Some(&rules.session));
        self.owed.is_none() && may_end() == Some(true)
    }
}
