//! Two steps that a role cannot tell apart, and how to say so.

use std::collections::BTreeMap;

use ga_model::{Code, Diagnostic, File, NodeId, Protocol, RoleId, Site, Step, Var, words};

use super::view::{label, payload};

/// What one arm asks of the role.
#[derive(Clone, Copy)]
pub(super) struct Side {
    /// A node inside the arm.
    pub leaf: NodeId,
    /// The step: above the arm if a call leads there.
    pub node: NodeId,
    pub duty: Duty,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Duty {
    Stop,
    Step,
    Guarantee,
    Pass(Var),
}

impl Side {
    pub fn at(node: NodeId, duty: Duty) -> Side {
        Side { leaf: node, node, duty }
    }
}

struct Conflict {
    sides: [Side; 2],
    decided: bool,
}

/// At most one conflict for each choice.
#[derive(Default)]
pub(super) struct Conflicts(BTreeMap<NodeId, Conflict>);

impl Conflicts {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the choice between two sides is already known to be at fault.
    pub fn covers(&self, protocol: &Protocol, sides: [Side; 2]) -> bool {
        choice_between(protocol, sides).is_none_or(|id| self.0.get(&id).is_some_and(|c| c.decided))
    }

    pub fn add(&mut self, protocol: &Protocol, mut sides: [Side; 2], decided: bool) {
        sides.sort_by_key(|side| side.leaf);
        if let Some(choice) = choice_between(protocol, sides)
            && !self.0.get(&choice).is_some_and(|known| known.decided || !decided)
        {
            self.0.insert(choice, Conflict { sides, decided });
        }
    }

    pub fn diagnostics(&self, file: &File, index: usize, role: RoleId) -> Vec<Diagnostic> {
        let wording = Wording { file, protocol: &file.protocols[index], role };
        let report = |(&choice, conflict)| {
            let mut diagnostic = wording.diagnostic(choice, conflict)?;
            diagnostic.role = Some(wording.protocol[role].name.clone());
            diagnostic.sites =
                vec![Site { protocol: index, node: choice, role: Some(role), var: None }];
            Some(diagnostic)
        };
        self.0.iter().filter_map(report).collect()
    }
}

fn choice_between(protocol: &Protocol, [a, b]: [Side; 2]) -> Option<NodeId> {
    let choice = protocol.ancestors(a.leaf).find(|&id| protocol.is_above(id, b.leaf))?;
    protocol[choice].is_choice().then_some(choice)
}

struct Wording<'a> {
    file: &'a File,
    protocol: &'a Protocol,
    role: RoleId,
}

impl Wording<'_> {
    /// `None` for a choice that has an error of its own.
    fn diagnostic(&self, choice: NodeId, conflict: &Conflict) -> Option<Diagnostic> {
        let protocol = self.protocol;
        let (role, chooser) =
            (&protocol[self.role].name, &protocol[protocol[choice].actor()?].name);
        let arm = |side: Side| protocol.children(choice).take_while(|&id| id <= side.leaf).last();
        let [a, b] = conflict.sides;
        let arms = [arm(a)?, arm(b)?];
        if self.is_ill_formed(choice, arms) {
            return None;
        }
        let mut places = arms.map(|id| label(protocol, id).map(|label| format!("after `{label}`")));
        if places[0] == places[1] {
            places = [None, None];
        }
        let places = [0, 1].map(|i| {
            let line = self.file.line(protocol[arms[i]].span);
            places[i].take().unwrap_or_else(|| format!("in the arm on line {line}"))
        });
        // Two messages that read the same differ in the loop that one of them starts.
        let mut sides = [a, b];
        if self.duty(a) == self.duty(b) && a.duty == Duty::Step {
            sides = sides.map(|side| Side::at(side.leaf, Duty::Step));
        }
        let duties = sides.map(|side| self.duty(side));
        let both = format!("{} it must {}, and {} {}", places[0], duties[0], places[1], duties[1]);
        let (code, message) = match conflict.decided {
            true => (Code::NotProjectable, format!("{role} cannot tell which arm {chooser} chose")),
            false => {
                (Code::Undecided, format!("could not decide whether {role} can follow both arms"))
            }
        };
        let mut diagnostic =
            Diagnostic::new(code, protocol[choice].span, format!("{message}: {both}"))
                .with_label(format!("{role} is not told of this choice"));
        for i in 0..2 {
            let node = if sides[i].duty == Duty::Stop { arms[i] } else { sides[i].node };
            let text = format!("{}, {role} must {}", places[i], duties[i]);
            diagnostic = diagnostic.with_related(protocol[node].span, text);
        }
        diagnostic.notes.extend(self.note(a, b));
        Some(diagnostic)
    }

    /// Whether an error explains the conflict: the choice or an arm is unreadable, two arms start
    /// alike, or the chooser does not start them all.
    fn is_ill_formed(&self, choice: NodeId, arms: [NodeId; 2]) -> bool {
        let protocol = self.protocol;
        let unreadable =
            |id: NodeId| protocol[id].damaged || matches!(protocol[id].step, Step::Gap);
        let [a, b] = arms.map(|id| protocol[id].message().map(|m| (&m.label, &m.receivers)));
        self.file.diagnostics.iter().any(Diagnostic::is_error)
            && (protocol.children(choice).chain([choice]).any(unreadable)
                || (a.is_some() && a == b)
                || protocol[choice].actor() == Some(self.role))
    }

    fn duty(&self, side: Side) -> String {
        let protocol = self.protocol;
        let node = &protocol[side.node];
        match (side.duty, &node.step) {
            (Duty::Stop, _) => "stop".into(),
            (Duty::Guarantee, _) => format!("guarantee `{}`", protocol.print(&node.predicate)),
            (Duty::Pass(param), _) => {
                let position = protocol[protocol[param].node].vars.iter().position(|&v| v == param);
                let arg = protocol.entry(side.node).zip(position).and_then(|(e, i)| e.1.get(i));
                let arg = arg.map(|arg| protocol.print(arg)).unwrap_or_default();
                format!("set `{}` to `{arg}`", protocol[param].name)
            }
            (_, Step::Message(message)) if message.sender == self.role => {
                let receivers = words::list(message.receivers.iter().map(|&r| &protocol[r].name));
                format!("send {} to {receivers}", self.message(side.node))
            }
            (_, Step::Message(message)) => {
                format!(
                    "receive {} from {}",
                    self.message(side.node),
                    protocol[message.sender].name
                )
            }
            _ => match protocol.entry(side.node).map(|(id, _)| (id, &protocol[id].step)) {
                Some((id, Step::Loop(own))) if id == side.node => format!("start `{}`", own.name),
                Some((_, Step::Loop(own))) => format!("go back to `{}`", own.name),
                _ => "go on".into(),
            },
        }
    }

    fn message(&self, id: NodeId) -> String {
        let protocol = self.protocol;
        let values = payload(protocol, id)
            .map(|var| protocol.declaration(var))
            .collect::<Vec<_>>()
            .join(", ");
        match (label(protocol, id), values.is_empty()) {
            (None, true) => "an empty message".into(),
            (None, false) => format!("`{values}`"),
            (Some(label), true) => format!("`{label}`"),
            (Some(label), false) => format!("`{label}({values})`"),
        }
    }

    fn note(&self, a: Side, b: Side) -> Option<String> {
        let protocol = self.protocol;
        let role = &protocol[self.role].name;
        if let (Duty::Pass(param), _) | (_, Duty::Pass(param)) = (a.duty, b.duty) {
            return Some(format!("{role} relies on the value of `{}`", protocol[param].name));
        }
        let sender = |side: Side| {
            let message = protocol[side.node].message().filter(|_| side.duty == Duty::Step)?;
            Some(message.sender).filter(|&sender| sender != self.role)
        };
        Some(match sender(a)? == sender(b)? {
            true => "only a different label tells one message from another".into(),
            false => "messages from different senders can overtake each other".into(),
        })
    }
}
