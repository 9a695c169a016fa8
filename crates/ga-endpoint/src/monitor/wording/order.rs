//! Reports about which message came, and which was due.

use ga_model::{NodeId, RoleId, words};
use ga_projection::Transition;

use crate::monitor::{
    entry::Entry,
    position::Position,
    report::{Fault, Report, Verdict},
    rules::Rules,
};

/// How many of the messages that may come next are listed.
const MAX_LISTED: usize = 8;

impl Rules<'_> {
    pub(in crate::monitor) fn unexpected(&self, position: &Position, entry: &Entry) -> Fault {
        match self.expected(position) {
            (node, Some(expected)) => {
                self.out_of_turn(entry, node, &format!("where the protocol expects {expected}"))
            }
            (node, None) => self.after_the_end(entry, node),
        }
    }

    pub(in crate::monitor) fn after_the_end(&self, entry: &Entry, node: Option<NodeId>) -> Fault {
        let ended = match self.machine.role {
            Some(role) => format!("after {}'s part had ended", self.name(role)),
            None => "after the protocol had ended".into(),
        };
        self.out_of_turn(entry, node, &ended)
    }

    /// `entry` is logged before a message that it must follow, which is on `line` of the same log.
    pub(in crate::monitor) fn too_early(&self, entry: &Entry, node: NodeId, line: usize) -> Fault {
        let when = format!("too early: it must follow the message on line {line}");
        self.out_of_turn(entry, Some(node), &when)
    }

    /// `entry` must follow a message that is in none of the logs.
    pub(in crate::monitor) fn orphan(&self, position: &Position, entry: &Entry) -> Report {
        let (node, expected) = self.expected(position);
        let (from, expected) = (&*entry.from, expected.unwrap_or_default());
        let message = format!("{from} {}, but no log has {expected} before it", sent(entry));
        Report {
            protocol_line: node.map(|node| self.line(node)),
            note: Some(format!("either a log is incomplete, or {from} sent it too early")),
            ..Report::new(Verdict::Undecided, message)
        }
    }

    pub(in crate::monitor) fn unfinished(&self, position: &Position) -> Report {
        let (node, expected) = self.expected(position);
        let message = format!("the run stops before {}", expected.as_deref().unwrap_or("its end"));
        let protocol_line = node.map(|node| self.line(node));
        Report { protocol_line, ..Report::new(Verdict::Unfinished, message) }
    }

    pub(in crate::monitor) fn overflow(&self, position: &Position, limit: &str) -> Fault {
        let (node, expected) = self.expected(position);
        let message = format!("more than {limit} wait for {}", expected.unwrap_or_default());
        Box::new(Report {
            protocol_line: node.map(|node| self.line(node)),
            note: Some("the rest of this run is skipped".into()),
            ..Report::new(Verdict::Undecided, message)
        })
    }

    /// A breach is none for sure if the messages of `role` may have been put in the wrong order.
    pub(in crate::monitor) fn in_guessed_order(&self, report: Report, role: RoleId) -> Report {
        if report.verdict != Verdict::Breach {
            return report;
        }
        let (role, breach) = (self.name(role), &report.message);
        Report {
            verdict: Verdict::Undecided,
            message: format!("{role}'s messages are in several logs, so their order is unknown"),
            note: Some(format!("in the order that was tried, {breach}")),
            blame: None,
            ..report
        }
    }

    fn out_of_turn(&self, entry: &Entry, node: Option<NodeId>, when: &str) -> Fault {
        let mut report = self.breach_by(entry, node, &format!("{} {when}", sent(entry)));
        if let Some(stranger) = entry.parties().find(|name| self.role(name).is_none()) {
            let roles = words::list(self.machine.protocol.roles.iter().map(|role| &role.name));
            report.note = Some(format!("there is no role {stranger}; the roles are {roles}"));
        }
        report
    }

    /// Where the run stands, and what may come next.
    fn expected(&self, position: &Position) -> (Option<NodeId>, Option<String>) {
        if let Some(owed) = &position.owed {
            let transition = self.written(owed.id);
            return (Some(transition.nodes[0]), Some(self.describe(transition, &owed.receivers)));
        }
        let mut open: Vec<_> = self.open(position.state, &position.store).collect();
        open.sort_by_key(|rule| rule.id);
        let Some(first) = open.first().map(|rule| rule.transition.nodes[0]) else {
            return (position.last.map(|id| self.written(id).nodes[0]), None);
        };
        let listed = open.iter().take(MAX_LISTED).map(|rule| &rule.transition);
        let mut texts: Vec<_> = listed.map(|next| self.describe(next, &next.receivers)).collect();
        if open.len() > MAX_LISTED {
            texts.push(words::count(open.len() - MAX_LISTED, "other message"));
        }
        let choice = self.machine.protocol.choice_of(first).filter(|_| open.len() > 1);
        (choice.or(Some(first)), Some(words::either(texts)))
    }

    fn describe(&self, transition: &Transition, receivers: &[RoleId]) -> String {
        let names = transition.payload.iter().map(|slot| slot.name.as_str());
        let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        let what = match transition.label.as_deref().filter(|label| !label.is_empty()) {
            Some(label) => format!("`{label}`"),
            None if names.is_empty() => "a message".into(),
            None => format!("`{}`", names.join(", ")),
        };
        let to = words::list(receivers.iter().map(|&role| self.name(role)));
        format!("{what} from {} to {to}", self.name(transition.sender))
    }
}

fn sent(entry: &Entry) -> String {
    let what = entry.label().map_or_else(|| "a message".into(), |label| format!("`{label}`"));
    format!("sent {what} to {}", words::list(entry.to.iter().map(|name| &**name)))
}
