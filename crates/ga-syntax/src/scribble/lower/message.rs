//! Messages, and steps of which we know too little.

use ga_model::{
    Code, Diagnostic, Expr, Kind, Message, Node, NodeId, RoleId, Span, Step, SymbolKind, Type, Var,
};

use super::{Lower, name_of};
use crate::{
    build::Builder,
    scope::{Name, Typed},
    scribble::{
        connections::Link,
        token::{Class, tokens},
    },
    tree::Syntax,
};

impl<'t> Lower<'t> {
    pub(super) fn message(&mut self, message: Syntax<'t>, frame: usize, parent: NodeId) -> NodeId {
        let span = message.span();
        let doubt = self.in_doubt(span);
        let sender = message.field("sender").unwrap_or(message);
        // A `connect` without a signature has that word for its label.
        let keyword = message.child("connect").filter(|_| message.field("signature").is_none());
        let written = keyword.or(message.field("signature")).unwrap_or(message);
        let passed = self.argument(written.text(), frame);
        let signature = passed.unwrap_or(written);
        self.charge(passed.map_or(0, |passed| passed.descendants().count()));
        let label = signature.field("label").filter(|label| !label.is_missing());
        let declared = label.and_then(|label| self.types.get(label.text()));
        if let Some(label) = label {
            let definition = declared.map_or(label.span(), |sig| name_of(sig).span);
            self.build.occur(label.span(), definition, SymbolKind::Label);
        }
        let mut node = Node::new(Step::Gap, span, Some(parent));
        self.quietly(doubt, |lower| {
            let (sender, receivers, sound) = lower.parties(message, sender, frame);
            // The payload of a declared signature is not written here.
            let carries = passed.or(keyword).is_none()
                && (declared.is_none() || written.child("payloads").is_some());
            let label = label.or(keyword).map(|label| label.text().to_string());
            node.step =
                Step::Message(Message { carries, ..Message::new(sender, receivers, label) });
            node.damaged = doubt || !sound;
            lower.payloads(signature, message.field("annotation"), frame, &mut node);
        });
        if doubt {
            self.lose(span, &mut node);
        }
        // The rest of a half-typed message may say anything.
        if doubt && message.fields("receiver").any(Syntax::is_missing) {
            node.predicate = Builder::broken(self.testable_variables(), span);
        }
        self.build.scope.path.exchanges += 1;
        self.push(node, frame)
    }

    /// A `connect` is a message, and a `disconnect` sends nothing.
    pub(super) fn connection(&mut self, step: Syntax<'t>, frame: usize, parent: NodeId) -> NodeId {
        if step.child("connect").is_some() {
            let id = self.message(step, frame, parent);
            self.unfolding.links.push((id, Link::Connect));
            return id;
        }
        let doubt = self.in_doubt(step.span());
        let roles = self.quietly(doubt, |lower| {
            step.fields("role").map(|name| lower.role(name.into(), frame)).collect::<Vec<_>>()
        });
        let ([Ok(first), Ok(second)], false) = (&roles[..], doubt) else {
            return self.gap(step.span(), frame, parent);
        };
        if first == second {
            let name = step.field("role").unwrap_or(step).text();
            let message = format!("{name} cannot disconnect from itself");
            self.build.report(Diagnostic::new(Code::SelfMessage, step.span(), message));
            return self.gap(step.span(), frame, parent);
        }
        let id = self.push(Node::new(Step::Gap, step.span(), Some(parent)), frame);
        self.unfolding.scaffolding.push(id);
        self.unfolding.links.push((id, Link::Disconnect(*first, *second)));
        id
    }

    /// The sender, the receivers, and whether there is nothing wrong with them.
    fn parties(
        &mut self,
        message: Syntax<'t>,
        from: Syntax<'t>,
        frame: usize,
    ) -> (RoleId, Vec<RoleId>, bool) {
        let known_sender = self.role(from.into(), frame);
        let mut sound = known_sender.is_ok();
        let mut receivers: Vec<(RoleId, Span)> = Vec::new();
        for to in message.fields("receiver") {
            let known = self.role(to.into(), frame);
            let (Ok(role) | Err(role)) = known;
            sound &= known.is_ok();
            self.charge(receivers.len());
            let earlier = receivers.iter().find(|(earlier, _)| *earlier == role);
            if let Some(&(_, first)) = earlier.filter(|_| sound) {
                self.build.duplicate("receiver", to.into(), first);
            } else if sound && known == known_sender {
                let message = format!("{} cannot send to itself", from.text());
                let both = from.span().cover(to.span());
                self.build.report(Diagnostic::new(Code::SelfMessage, both, message));
                sound = false;
            }
            if earlier.is_none() {
                receivers.push((role, to.span()));
            }
        }
        let (Ok(sender) | Err(sender)) = known_sender;
        (sender, receivers.into_iter().map(|(role, _)| role).collect(), sound)
    }

    /// A refinement sees the variables up to its own, and an annotation sees them all.
    fn payloads(
        &mut self,
        signature: Syntax<'t>,
        annotation: Option<Syntax<'t>>,
        frame: usize,
        node: &mut Node,
    ) {
        let mut parts = Vec::new();
        let payloads = signature.field("payloads").into_iter().flat_map(Syntax::named_children);
        for payload in payloads {
            if payload.kind() == "delegation" {
                self.build.scope.path.lost_variables |= payload.field("name").is_some();
                continue;
            }
            let ty = Name::from(payload.field("type").unwrap_or(payload));
            let name = payload.field("name").map_or(Name { text: "", span: ty.span }, Name::from);
            self.refuse_twin(name, &node.vars);
            node.vars.push(self.declare(name, ty, SymbolKind::Variable, frame));
            parts.extend(
                payload
                    .field("refinement")
                    .and_then(|refinement| self.condition(refinement, &node.vars)),
            );
        }
        parts.extend(annotation.and_then(|annotation| self.condition(annotation, &node.vars)));
        node.predicate = conjunction(parts);
    }

    /// A name may shadow one of an earlier step, but not one of the same step.
    pub(super) fn refuse_twin(&mut self, name: Name, same_step: &[Var]) {
        let twin = self.build.scope.variables.get(name.text);
        if let Some(twin) =
            twin.filter(|twin| same_step.first().is_some_and(|first| twin.index >= first.index))
        {
            self.build.duplicate("variable", name, self.build.protocol[twin].span);
        }
    }

    /// The variables that damaged text here may have been meant to constrain.
    pub(super) fn testable_variables(&self) -> impl Iterator<Item = Var> {
        self.build.scope.recent_variables().filter(|var| var.ty != Type::Unit)
    }

    /// Text that is not supported or could not be read.
    pub(super) fn gap(&mut self, span: Span, frame: usize, parent: NodeId) -> NodeId {
        let mut node = Node::new(Step::Gap, span, Some(parent));
        self.lose(span, &mut node);
        self.build.scope.path.lost_loops = true;
        self.build.scope.path.exchanges += 1;
        self.push(node, frame)
    }

    /// Text that was left out before the step `next`. It may have made that step the first of an
    /// arm, which need not always be possible.
    pub(super) fn dropped(
        &mut self,
        span: Span,
        next: Option<Syntax>,
        frame: usize,
        parent: NodeId,
    ) -> NodeId {
        let words =
            next.filter(|next| next.kind() == "message").into_iter().flat_map(Syntax::descendants);
        let words = words.filter(|node| node.kind() == "identifier");
        let tested: Vec<_> =
            words.filter_map(|word| self.build.scope.variables.get(word.text())).collect();
        let gap = self.gap(span, frame, parent);
        let predicate = &mut self.build.protocol.nodes[gap.0].predicate;
        let tested = tested.into_iter().filter(|var| var.ty != Type::Unit);
        *predicate = Builder::broken(predicate.free_vars().into_iter().chain(tested), span);
        gap
    }

    /// Lets `node` declare every name that has a type in the text at `span`, and say anything
    /// about every variable that is named there.
    pub(super) fn lose(&mut self, span: Span, node: &mut Node) {
        let text: &'t str = self.build.text;
        let mut mentioned = Vec::new();
        let mut tokens =
            tokens(&text[span.range()]).filter(|token| token.class != Class::Comment).peekable();
        while let Some(token) = tokens.next() {
            self.charge(1);
            let earlier = self.build.scope.variables.get(token.text);
            mentioned.extend(earlier);
            let is_declared = earlier.is_some_and(|var| node.vars.binary_search(&var).is_ok());
            if token.class == Class::Word
                && !is_declared
                && tokens.peek().is_some_and(|next| next.text == ":")
            {
                let start = span.start + token.start;
                let name =
                    Name { text: token.text, span: Span::new(start, start + token.text.len()) };
                node.vars.push(self.build.declare(
                    name,
                    Type::Int,
                    Typed::Guessed,
                    SymbolKind::Variable,
                ));
            }
        }
        let all = mentioned.into_iter().chain(node.vars.iter().copied());
        node.predicate = Builder::broken(all.filter(|var| var.ty != Type::Unit), span);
        node.damaged = true;
        self.build.scope.path.lost_variables = true;
    }
}

/// The predicate of a node whose conditions are written in several places.
pub(super) fn conjunction(mut parts: Vec<Expr>) -> Expr {
    match parts.iter().map(|part| part.span).reduce(Span::cover) {
        Some(span) if parts.len() > 1 => Expr::new(Kind::And(parts), span),
        _ => parts.pop().unwrap_or_else(|| Expr::bool(true)),
    }
}
