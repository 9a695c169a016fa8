//! Steps that nothing leads to.

use ga_model::{Code, Diagnostic, Message, Node, NodeId, Span, Step, TextEdit};

use super::Lower;
use crate::{build::Builder, tree::Syntax};

impl<'t> Lower<'t> {
    /// Reports a step after `end` or a call, and returns a node below which to go on.
    pub(super) fn after_ending(
        &mut self,
        step: Syntax<'t>,
        next: Syntax,
        parent: Option<NodeId>,
    ) -> NodeId {
        let first = first_token(next);
        let (what, remedy) = match step.kind() {
            "end" => ("`end`", "remove the `end`, or the steps after it"),
            _ => ("a call", "a call goes back to its `rec`, and never returns"),
        };
        let mut diagnostic =
            Diagnostic::new(Code::Syntax, first, format!("nothing can follow {what}"))
                .with_related(Span::at(step.span().end), "the protocol stops here")
                .with_note(remedy);
        let removal = Span::new(step.span().start, first.start);
        if self.build.text[removal.range()].trim_end() == "end." {
            diagnostic =
                diagnostic.with_suggestion("Remove `end`", vec![TextEdit::new(removal, "")]);
        }
        // After a slip, it may well be the start of another step.
        if !self.is_cut_short(step) && !self.in_doubt(step.span().cover(next.span())) {
            self.build.report(diagnostic);
        }
        if let Some(name) = step.field("name") {
            self.quietly(true, |lower| lower.build.called_loop(name.into()));
            self.arguments(step, true);
        }
        self.gap(step.span(), parent)
    }

    /// Reports a step after a choice of which no arm goes on, and returns a node below which to
    /// go on: one more arm, of which nothing is known.
    pub(super) fn after_dead_end(
        &mut self,
        step: Syntax<'t>,
        next: Syntax,
        choice: NodeId,
    ) -> NodeId {
        let nodes = &self.build.protocol.nodes[choice.0..];
        if !self.in_doubt(step.span().cover(next.span())) && !nodes.iter().any(|node| node.damaged)
        {
            let message = "no arm of the choice above goes on to this step";
            let diagnostic = Diagnostic::new(Code::Syntax, first_token(next), message)
                .with_related(nodes[0].span, "each arm stops with `end` or goes back to a loop")
                .with_note("an arm goes on when it runs out of steps, so leave out its `end`");
            self.build.report(diagnostic);
        }
        let Some(arm) = self.build.protocol.nodes.get(choice.0 + 1).and_then(Node::message) else {
            return choice;
        };
        let message = Step::Message(Message::new(arm.sender, arm.receivers.clone(), None));
        let span = Span::at(step.span().end);
        let predicate = Builder::broken(self.build.scope.recent_variables(), span);
        self.build.scope.path.lost_variables = true;
        self.build.push(Node { predicate, damaged: true, ..Node::new(message, span, Some(choice)) })
    }
}

fn first_token(step: Syntax) -> Span {
    step.descendants().find(|node| node.is_leaf()).unwrap_or(step).span()
}
