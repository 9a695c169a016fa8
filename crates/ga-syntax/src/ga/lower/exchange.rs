//! Messages, and who takes part in a message or an arm.

use ga_model::{Code, Diagnostic, Message, Node, NodeId, RoleId, Span, Step, SymbolKind};

use super::{Lower, payload::conjunction};
use crate::{
    build::Builder,
    limits::{Limit, MAX_RECEIVERS},
    names::nfc,
    scope::Name,
    tree::Syntax,
};

/// A role as it is written.
#[derive(Clone, Copy)]
pub(super) struct Party {
    /// `None` if it cannot be read.
    pub role: Option<RoleId>,
    pub span: Span,
    pub damaged: bool,
}

/// What `Sender -> Receivers :` says.
#[derive(Clone)]
pub(super) struct Heading {
    /// If only one role can be read, it stands for both sides.
    pub message: Option<Message>,
    pub damaged: bool,
}

impl<'t> Lower<'t> {
    pub(super) fn message(&mut self, message: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let sender = self.sender(message);
        let Heading { message: parties, damaged } = self.heading(sender, message);
        let label = message.field("label").and_then(|label| self.label(label));
        let step = parties.map_or(Step::Gap, |parties| Step::Message(Message { label, ..parties }));
        let mut node = Node { damaged, ..Node::new(step, message.span(), parent) };
        match message.child("payload") {
            Some(payload) => {
                let written = self.payload(payload, &[], SymbolKind::Variable, &mut node);
                node.predicate = conjunction(None, &node.implied, written);
            }
            None if self.is_cut_short(message) || self.in_doubt(message.span()) => {
                self.build.scope.path.lost_variables = true;
            }
            None => {}
        }
        if node.message().is_none() {
            node.predicate = Builder::broken(node.vars.clone(), node.span);
            node.implied.clear();
        }
        self.build.scope.path.exchanges += 1;
        self.build.push(node)
    }

    pub(super) fn label(&mut self, label: Syntax) -> Option<String> {
        self.build.occur(label.span(), label.span(), SymbolKind::Label);
        (!label.is_missing()).then(|| nfc(label.text()).into_owned())
    }

    pub(super) fn sender(&mut self, step: Syntax<'t>) -> Party {
        let sender = step.children().next().unwrap_or(step);
        self.party(sender, self.in_doubt(sender.span()))
    }

    /// Reads the receivers of a message, a choice or an arm.
    pub(super) fn heading(&mut self, sender: Party, step: Syntax<'t>) -> Heading {
        let written = step.fields("receiver");
        let end = written.clone().last().unwrap_or(step).span().end;
        let doubt = self.in_doubt(Span::new(step.span().start, end));
        let mut damaged = doubt || sender.damaged;
        let mut receivers = Vec::new();
        let mut places = Vec::new();
        for receiver in written {
            let Party { role, span, damaged: is_unknown } = self.party(receiver, doubt);
            damaged |= is_unknown;
            let earlier = receivers.iter().position(|&earlier| Some(earlier) == role);
            if !damaged && role == sender.role {
                let message = format!("{} cannot send to itself", receiver.text());
                let span = if step.kind() == "arm" { span } else { sender.span.cover(span) };
                self.build.report(Diagnostic::new(Code::SelfMessage, span, message));
                damaged = true;
            } else if let Some(earlier) = earlier.filter(|_| !damaged) {
                self.build.duplicate("receiver", receiver.into(), places[earlier]);
            }
            if let (Some(role), None) = (role, earlier) {
                receivers.push(role);
                places.push(span);
            }
            if receivers.len() > MAX_RECEIVERS {
                self.build.report(Limit::Receivers.passed_at(span));
                damaged = true;
                break;
            }
        }
        let from = sender.role.or(receivers.first().copied());
        receivers.extend(from.filter(|_| receivers.is_empty()));
        Heading { message: from.map(|from| Message::new(from, receivers, None)), damaged }
    }

    fn party(&mut self, name: Syntax<'t>, doubt: bool) -> Party {
        let found = self.role(name, doubt);
        let role = found.map(|(Ok(role) | Err(role))| role);
        Party { role, span: name.span(), damaged: doubt || !matches!(found, Some(Ok(_))) }
    }

    /// As [`Builder::role`], but a name that may be half typed does not become a new role.
    pub(super) fn role(&mut self, role: Syntax<'t>, doubt: bool) -> Option<Result<RoleId, RoleId>> {
        let name = Name::from(role);
        if doubt {
            return self.build.known_role(name).map(Ok);
        }
        if self.build.scope.role_list.is_none() {
            self.refuse_keyword(SymbolKind::Role, name);
        }
        Some(self.build.role(name))
    }
}
