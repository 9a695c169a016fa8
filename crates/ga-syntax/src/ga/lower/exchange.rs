//! Messages, choices and their arms.

use ga_model::{
    Choice, Code, Diagnostic, Expr, Message, Node, NodeId, RoleId, Span, Step, SymbolKind,
};

use super::Lower;
use crate::{
    build::Builder,
    names::nfc,
    scope::{Name, Names},
    tree::Syntax,
};

/// What `Sender -> Receiver :` says.
struct Heading {
    /// The sender and the receiver. If only one can be read, it stands for both.
    parties: Option<(RoleId, RoleId)>,
    sender_span: Span,
    span: Span,
    damaged: bool,
}

impl<'t> Lower<'t> {
    pub(super) fn message(&mut self, message: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let heading = self.heading(message);
        let (label, payload) = match message.named_children().skip(2).last() {
            Some(last) if last.kind() == "payload" => (message.field("label"), Some(last)),
            last => (last, None),
        };
        let label = label.and_then(|label| self.label(label));
        let step = heading.parties.map_or(Step::Gap, |(sender, receiver)| {
            Step::Message(Message::new(sender, vec![receiver], label))
        });
        let mut node = Node { damaged: heading.damaged, ..Node::new(step, message.span(), parent) };
        match payload {
            Some(payload) => self.payload(payload, &[], SymbolKind::Variable, &mut node),
            None if self.is_cut_short(message) || self.in_doubt(message.span()) => {
                self.build.scope.path.lost_variables = true;
            }
            None => {}
        }
        if heading.parties.is_none() {
            node.predicate = Builder::broken(node.vars.clone(), node.span);
        }
        self.build.scope.path.exchanges += 1;
        self.build.push(node)
    }

    pub(super) fn choice(&mut self, choice: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        // If a `)` is missing, and the layout does not say where, a choice inside may have taken
        // arms that are not its own.
        let is_open = choice
            .children()
            .last()
            .is_some_and(|last| last.is_missing() && self.in_doubt(last.span()));
        let inner =
            is_open.then(|| choice.descendants().skip(1).find(|node| node.kind() == "choice"));
        let Some(inner) = inner.flatten() else { return self.arms(choice, parent) };
        let id = self.quietly(true, |lower| lower.arms(choice, parent));
        let doubtful: Vec<_> = self.build.scope.recent_variables().collect();
        for node in &mut self.build.protocol.nodes[id.0..] {
            node.damaged |= node.span.start >= inner.span().start;
            if !node.is_choice() {
                let vars = doubtful.iter().chain(&node.vars).copied();
                node.predicate = Builder::broken(vars.chain(node.predicate.free_vars()), node.span);
            }
        }
        id
    }

    fn arms(&mut self, choice: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let heading = self.heading(choice);
        let too_deep = self.build.is_too_deep(self.depth + 1, choice.span());
        // Its arms are worth reading even if no role can be.
        let anyone = (!self.build.protocol.roles.is_empty()).then_some((RoleId(0), RoleId(0)));
        let Some((chooser, receiver)) = heading.parties.or(anyone).filter(|_| !too_deep) else {
            return self.gap(choice.span(), parent);
        };
        let step = Step::Choice(Choice { chooser, chooser_span: heading.sender_span });
        let damaged = heading.damaged;
        let id = self.build.push(Node { damaged, ..Node::new(step, heading.span, parent) });
        let template = Message { carries: false, ..Message::new(chooser, vec![receiver], None) };
        // A guess just before an arm, or just after the last, may have lost another arm.
        let mut done = heading.span.end;
        let mut labels = Names::default();
        let mut arms = choice.named_children().filter(|arm| arm.kind() == "arm").peekable();
        self.depth += 1;
        self.build.scope.path.exchanges += 1;
        while let Some(arm) = arms.next().filter(|_| !self.build.is_full()) {
            let colon = arm.child(":").map_or(arm.span(), Syntax::span);
            let span = Span::new(arm.span().start, colon.end);
            let doubt = self.in_doubt(Span::new(done, span.end));
            done = arm.span().end;
            let rest = Span::new(done, choice.span().end);
            let lost = arms.peek().is_none()
                && self
                    .slips_at(rest)
                    .any(|(slip, sure)| !sure && !slip.is_empty() && slip.start >= done);
            let mark = self.build.scope.mark();
            let mut predicate = self.guard(arm, doubt);
            if doubt || lost {
                predicate = Builder::broken(self.build.scope.recent_variables(), span);
            }
            let label = self.arm_label(arm, doubt, &mut labels);
            let step = Step::Message(Message { label, ..template.clone() });
            let node =
                self.build.push(Node { predicate, damaged, ..Node::new(step, span, Some(id)) });
            // The guess may have taken a step's text for the start of an arm.
            self.build.scope.path.lost_variables |= doubt;
            if let Some(body) = arm.child("body") {
                self.body(body, span.end, Some(node));
            }
            self.build.scope.restore(mark);
        }
        self.depth -= 1;
        id
    }

    fn guard(&mut self, arm: Syntax<'t>, doubt: bool) -> Expr {
        let Some(predicate) = arm.child("guard").and_then(|guard| guard.field("predicate")) else {
            return Expr::bool(true);
        };
        self.quietly(doubt, |lower| {
            let expr = lower.expr(predicate, 0);
            // An unknown name may stand for any variable, and a guard has none of its own.
            let nameless = expr.any(&|e| *e == Builder::broken([], e.span));
            let meant: Vec<_> = lower.build.scope.recent_variables().filter(|_| nameless).collect();
            lower.build.predicate(expr, &meant)
        })
    }

    fn arm_label(
        &mut self,
        arm: Syntax<'t>,
        doubt: bool,
        seen: &mut Names<'t, Span>,
    ) -> Option<String> {
        let label = arm.field("label")?;
        match seen.get(label.text()) {
            _ if doubt => {}
            Some(first) => {
                let message = format!("this choice already has an arm `{}`", label.text());
                let diagnostic = Diagnostic::new(Code::DuplicateName, label.span(), message);
                self.build.report(diagnostic.with_related(first, "the first one is here"));
            }
            None => seen.bind(label.text(), label.span()),
        }
        self.label(label)
    }

    fn label(&mut self, label: Syntax) -> Option<String> {
        self.build.occur(label.span(), label.span(), SymbolKind::Label);
        (!label.is_missing()).then(|| nfc(label.text()).into_owned())
    }

    fn heading(&mut self, step: Syntax<'t>) -> Heading {
        let mut parts = step.children();
        let [sender, _, receiver, colon] = std::array::from_fn(|_| parts.next().unwrap_or(step));
        let span = Span::new(step.span().start, colon.span().end);
        let doubt = self.in_doubt(sender.span().cover(receiver.span()));
        let sender_doubt = doubt && self.in_doubt(sender.span());
        let roles = [self.role(sender, sender_doubt), self.role(receiver, doubt)];
        let mut damaged = doubt || !matches!(roles, [Some(Ok(_)), Some(Ok(_))]);
        if !damaged && roles[0] == roles[1] {
            let message = format!("{} cannot send to itself", sender.text());
            let both = sender.span().cover(receiver.span());
            self.build.report(Diagnostic::new(Code::SelfMessage, both, message));
            damaged = true;
        }
        let [from, to] = roles.map(|role| role.map(|(Ok(role) | Err(role))| role));
        Heading { parties: from.or(to).zip(to.or(from)), sender_span: sender.span(), span, damaged }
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
