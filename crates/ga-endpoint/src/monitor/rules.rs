//! A machine made ready to run: finding the way that a log entry takes.

use std::cell::OnceCell;

use ga_check::{Action, Route};
use ga_model::{Expr, File, Message, NodeId, RoleId};
use ga_smt::Session;

use super::entry::Entry;
use crate::machine::Machine;

pub(super) struct Rules<'a> {
    pub file: &'a File,
    pub machine: Machine<'a>,
    pub role: Option<RoleId>,
    pub session: Session,
    /// The conjuncts of each way, without the quantifiers that need no solver.
    pub tests: Vec<Vec<Expr>>,
    /// For each point, whether no message can follow.
    ends: Vec<bool>,
    /// For each point that a run has reached, the messages that may follow, by label.
    options: Vec<OnceCell<Vec<Next<'a>>>>,
}

pub(super) struct Next<'a> {
    pub route: Route,
    pub node: NodeId,
    pub message: &'a Message,
    pub label: Option<&'a str>,
}

impl<'a> Rules<'a> {
    pub fn new(
        file: &'a File,
        machine: Machine<'a>,
        role: Option<RoleId>,
        session: Session,
    ) -> Self {
        let view = &machine.view;
        let tests = machine.terms.iter().map(|terms| terms.conjuncts.iter());
        let tests = tests.map(|parts| parts.map(ga_logic::eliminate).collect()).collect();
        let mut ends = vec![false; view.points.len()];
        for (point, ways) in view.points.iter().enumerate().rev() {
            ends[point] = view.ways[ways.clone()].iter().all(|way| match way.action {
                Action::Loop => ends[way.next],
                action => action == Action::Stop,
            });
        }
        let options = view.points.iter().map(|_| OnceCell::new()).collect();
        Rules { file, machine, role, session, tests, ends, options }
    }

    pub fn ends(&self, point: usize) -> bool {
        self.ends[point]
    }

    /// The way into a loop, if that is the only way on from `point`.
    pub fn sole_entry(&self, point: usize) -> Option<usize> {
        let (view, ways) = (&self.machine.view, &self.machine.view.points[point]);
        let enters =
            |way: &usize| matches!(view.ways[*way].action, Action::Loop | Action::Continue);
        (ways.len() == 1).then_some(ways.start).filter(enters)
    }

    pub fn options(&self, point: usize) -> &[Next<'a>] {
        self.options[point].get_or_init(|| {
            let (protocol, view) = (self.machine.protocol, &self.machine.view);
            let routes = view.points[point].clone().flat_map(|way| view.routes(way));
            let option = |route: Route| {
                let way = Some(&view.ways[route.way]).filter(|way| way.action != Action::Stop)?;
                let (node, message) = (way.nodes[0], protocol[way.nodes[0]].message()?);
                let label = message.label.as_deref().filter(|label| !label.is_empty());
                Some(Next { route, node, message, label })
            };
            let mut options: Vec<_> = routes.filter_map(option).collect();
            options.sort_by_key(|option| (option.label, option.route.way));
            options.dedup_by_key(|option| option.route.way);
            options
        })
    }

    /// A message without a label takes an entry with any label that no other message has.
    pub fn select(&self, point: usize, entry: &Entry) -> Option<&Next<'a>> {
        let options = self.options(point);
        [entry.label(), None].into_iter().find_map(|label| {
            let from = options.partition_point(|option| option.label < label);
            let mut named = options[from..].iter().take_while(|option| option.label == label);
            named.find(|option| self.has_parties(option.message, entry))
        })
    }

    pub fn has_parties(&self, message: &Message, entry: &Entry) -> bool {
        let is_receiver =
            |name: &str| message.receivers.iter().any(|&role| self.name(role) == name);
        // A receiver cannot see who else gets the message.
        let may_get =
            |name: &str| is_receiver(name) || (!self.sends(message) && self.is_role(name));
        self.name(message.sender) == &*entry.from && entry.to.iter().all(|name| may_get(name))
    }

    /// Whether the monitor watches the sender of `message`.
    pub fn sends(&self, message: &Message) -> bool {
        self.role.is_none_or(|role| role == message.sender)
    }

    /// A name that is no role may be a slip for the one that the monitor watches.
    pub fn concerns(&self, entry: &Entry) -> bool {
        let may_be =
            |role| entry.parties().any(|name| name == self.name(role) || !self.is_role(name));
        self.role.is_none_or(may_be)
    }

    pub fn is_role(&self, name: &str) -> bool {
        self.machine.protocol.roles.iter().any(|role| role.name == name)
    }

    pub fn name(&self, role: RoleId) -> &'a str {
        &self.machine.protocol[role].name
    }

    pub fn line(&self, node: NodeId) -> usize {
        self.file.line(self.machine.protocol[node].span)
    }
}
