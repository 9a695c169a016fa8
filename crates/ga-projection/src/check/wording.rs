//! The warnings `not-projectable` and `never-told`, in the user's words.

use ga_facts::assignments;
use ga_model::{Code, Diagnostic, NodeId, RoleId, Site, Step, words};
use rustc_hash::FxHashMap;

use super::fault::{Duty, Fault, Faults, Flaw, Side};
use crate::{
    envelope::{label, values},
    sight::Sight,
};

/// How many messages of a run are shown at its start, and how many at its end.
const SHOWN: usize = 4;

pub(super) struct Wording<'s> {
    pub sight: &'s Sight<'s, 's>,
    pub role: RoleId,
}

impl Wording<'_> {
    /// One piece of text that became several choices gets one diagnostic.
    pub(super) fn all(&self, faults: &Faults) -> Vec<Diagnostic> {
        let (mut all, mut places) = (Vec::<Diagnostic>::new(), FxHashMap::default());
        for found in faults.iter().filter_map(|fault| self.diagnostic(fault)) {
            let place = *places.entry((found.span, found.code)).or_insert(all.len());
            match all.get_mut(place) {
                Some(first) => first.sites.extend(found.sites),
                None => all.push(found),
            }
        }
        all
    }

    pub(super) fn gave_up(&self) -> Option<Diagnostic> {
        let message = format!("could not decide whether {} can follow the protocol", self.name());
        let found = self.at(Code::Undecided, self.first_untold()?, message);
        Some(
            found.with_note("there are too many ways to confuse its runs; tell it of more choices"),
        )
    }

    fn first_untold(&self) -> Option<NodeId> {
        let protocol = self.sight.protocol;
        let mut choices = protocol.ids().filter(|&id| protocol[id].is_choice()).peekable();
        let first = choices.peek().copied();
        choices.find(|&id| !protocol.children(id).all(|arm| self.sight.takes_part(arm))).or(first)
    }

    fn name(&self) -> &str {
        &self.sight.protocol[self.role].name
    }

    fn at(&self, code: Code, node: NodeId, message: String) -> Diagnostic {
        let found = Diagnostic::new(code, self.sight.protocol[node].span, message);
        let site = Site { protocol: self.sight.index, node, role: Some(self.role), var: None };
        let found = Diagnostic { role: Some(self.name().into()), sites: vec![site], ..found };
        found.with_label(format!("{} is not told of this choice", self.name()))
    }

    /// `None` for a choice that has an error of its own.
    fn diagnostic(&self, fault: &Fault) -> Option<Diagnostic> {
        let (protocol, role) = (self.sight.protocol, self.name());
        let Some((choice, [first, second])) = &fault.sides else {
            let message = format!("could not decide whether {role} always has the values it needs");
            return Some(self.at(Code::Undecided, self.first_untold()?, message));
        };
        if self.is_ill_formed(*choice, [first.arm, second.arm]) {
            return None;
        }
        let chooser = &protocol[protocol[*choice].actor()?].name;
        let places = self.places([first.arm, second.arm]);
        let mut sides = [(&places[0], first), (&places[1], second)];
        sides.sort_by_key(|(_, side)| side.arm);
        let [(a, left), (b, right)] = sides;
        let (first_duty, second_duty) = (self.duty(left.duty), self.duty(right.duty));
        let both = match first_duty == second_duty && matches!(fault.flaw, Flaw::Guarantees) {
            true => format!("{a} and {b} it must {first_duty}, but with different values"),
            false => format!("{a} it must {first_duty}, and {b} {second_duty}"),
        };
        let (code, message) = match (&fault.flaw, first.duty) {
            _ if !fault.is_decided => (
                Code::Undecided,
                format!("could not decide whether {role} can follow both arms: {both}"),
            ),
            (Flaw::Waits, Duty::Message(id)) => {
                let (awaited, place) = (self.awaited(id), &places[1]);
                (
                    Code::NeverTold,
                    format!("{role} may wait in vain for {awaited}: {place}, nothing more comes"),
                )
            }
            _ => (
                Code::NotProjectable,
                format!("{role} cannot tell which arm {chooser} chose: {both}"),
            ),
        };
        let mut found = self.at(code, *choice, message);
        for (place, side) in sides {
            let node = match side.duty {
                Duty::Message(id) | Duty::Guarantee(id) | Duty::Set(id, _) => id,
                Duty::Stop | Duty::Refrain | Duty::Merge(_) => side.arm,
            };
            let text = match (&fault.flaw, side.duty) {
                (Flaw::Waits, Duty::Stop) => {
                    format!("{place}, nobody tells {role} that it is done")
                }
                _ => format!("{place}, {role} must {}", self.duty(side.duty)),
            };
            found = found.with_related(protocol[node].span, text);
        }
        if !left.trail.is_empty() && !right.trail.is_empty() {
            for (word, side) in [("one run", left), ("the other", right)] {
                let early = match &fault.flaw {
                    Flaw::Overtakes(early) if side.arm == second.arm => &early.trail[..],
                    _ => &[],
                };
                found.notes.push(format!("{word}: {}", self.run(side, early)));
            }
        }
        found.notes.extend(self.reason(fault, [first, second], &places[1]));
        Some(found)
    }

    fn places(&self, arms: [NodeId; 2]) -> [String; 2] {
        let protocol = self.sight.protocol;
        let labels = arms.map(|arm| label(protocol, arm));
        [0, 1].map(|side| match labels[side] {
            Some(label) if labels[0] != labels[1] => format!("after `{label}`"),
            _ => format!("in the arm on line {}", self.sight.file.line(protocol[arms[side]].span)),
        })
    }

    /// Whether an error explains the fault: the choice or an arm is unreadable, two arms start
    /// alike, or the chooser does not start them all.
    fn is_ill_formed(&self, choice: NodeId, arms: [NodeId; 2]) -> bool {
        let protocol = self.sight.protocol;
        let unreadable =
            |id: NodeId| protocol[id].damaged || matches!(protocol[id].step, Step::Gap);
        let [a, b] = arms.map(|id| protocol[id].message().map(|m| (&m.label, &m.receivers)));
        let is_foreign = |id: NodeId| {
            protocol[id].actor().is_some_and(|actor| Some(actor) != protocol[choice].actor())
        };
        let diagnostics = &self.sight.file.diagnostics;
        // After a slip, a step may have been read into the wrong arm.
        let has_slip = || {
            let end = protocol.join_of(choice).unwrap_or(protocol[choice].end);
            let last = protocol.nodes[choice.0..end.0].iter().map(|node| node.span.end).max();
            // And what a slip further up has spoilt may be why a guard tells the role.
            let is_guarded = arms.iter().any(|&arm| !protocol[arm].predicate.is(true));
            let text = if is_guarded { 0 } else { protocol[choice].span.start }..=last.unwrap_or(0);
            diagnostics
                .iter()
                .any(|found| found.code == Code::Syntax && text.contains(&found.span.start))
        };
        diagnostics.iter().any(Diagnostic::is_error)
            && (protocol.children(choice).chain([choice]).any(unreadable)
                || has_slip()
                || (a.is_some() && a == b)
                || arms.into_iter().any(is_foreign)
                || protocol[choice].actor() == Some(self.role))
    }

    fn duty(&self, duty: Duty) -> String {
        let protocol = self.sight.protocol;
        match duty {
            Duty::Stop => "stop".into(),
            Duty::Refrain => "hold back".into(),
            Duty::Guarantee(id) if !protocol[id].written().is(true) => {
                format!("guarantee `{}`", protocol.print(&protocol[id].written()))
            }
            Duty::Set(id, var) => {
                let value = assignments(protocol, id).find(|(set, _)| *set == var);
                let value = value.map(|(_, value)| protocol.print(value)).unwrap_or_default();
                format!("set `{}` to `{value}`", protocol[var].name)
            }
            Duty::Merge(var) => format!("use that arm's `{}`", protocol[var].name),
            Duty::Message(id) | Duty::Guarantee(id) if self.sight.acts(id) => {
                let receivers = protocol[id].message().into_iter().flat_map(|m| &m.receivers);
                let receivers = words::list(receivers.map(|&role| &protocol[role].name));
                format!("send {} to {receivers}", self.quoted(id))
            }
            Duty::Message(id) | Duty::Guarantee(id) => format!("receive {}", self.awaited(id)),
        }
    }

    /// `` `quote(price)` from Shop``
    fn awaited(&self, id: NodeId) -> String {
        let protocol = self.sight.protocol;
        let sender = protocol[id].actor().map_or("", |sender| &protocol[sender].name);
        format!("{} from {sender}", self.quoted(id))
    }

    fn quoted(&self, id: NodeId) -> String {
        self.head(id).map_or_else(|| "an empty message".into(), |head| format!("`{head}`"))
    }

    fn head(&self, id: NodeId) -> Option<String> {
        let protocol = self.sight.protocol;
        let values =
            values(protocol, id).into_iter().map(|value| protocol.declaration(value.vars[0]));
        let values = values.collect::<Vec<_>>().join(", ");
        match (label(protocol, id), values.is_empty()) {
            (None, true) => None,
            (None, false) => Some(values),
            (Some(label), true) => Some(label.into()),
            (Some(label), false) => Some(format!("{label}({values})")),
        }
    }

    fn run(&self, side: &Side, more: &[NodeId]) -> String {
        let protocol = self.sight.protocol;
        let arm = Some(side.arm).filter(|arm| side.trail.first() != Some(arm));
        let line = |id: NodeId| {
            let message = protocol[id].message()?;
            let receivers: Vec<_> = message.receivers.iter().map(|&r| &*protocol[r].name).collect();
            let (sender, head) = (&protocol[message.sender].name, self.head(id));
            Some(format!(
                "`{sender} -> {} : {}`",
                receivers.join(", "),
                head.as_deref().unwrap_or("()")
            ))
        };
        let steps = arm.iter().chain(&side.trail).chain(more);
        let mut lines: Vec<_> = steps.filter_map(|&id| line(id)).collect();
        if lines.len() > 2 * SHOWN + 1 {
            let folded = format!("{} more", lines.len() - 2 * SHOWN);
            lines.splice(SHOWN..lines.len() - SHOWN, [folded]);
        }
        lines.join(", then ")
    }

    fn reason(&self, fault: &Fault, [first, second]: [&Side; 2], place: &str) -> Option<String> {
        let (protocol, role) = (self.sight.protocol, self.name());
        Some(match (&fault.flaw, first.duty, second.duty) {
            (Flaw::Overtakes(_), Duty::Message(early), Duty::Message(due)) => {
                format!("{place}, {} can overtake {}", self.awaited(early), self.awaited(due))
            }
            (Flaw::Payloads, ..) => {
                "messages with one label must have the same types and names in the same order"
                    .into()
            }
            (_, _, Duty::Refrain) => {
                format!("{place}, the guards may close every way to that message")
            }
            (_, Duty::Set(_, var) | Duty::Merge(var), _) | (_, _, Duty::Set(_, var)) => {
                format!("what {role} sends depends on `{}`", protocol[var].name)
            }
            _ => return None,
        })
    }
}
