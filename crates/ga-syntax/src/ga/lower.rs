//! From the syntax tree to the model: files, protocols and sequences of steps.
//!
//! The tree is always well formed, since slips are mended before the parse. What a slip leaves in
//! doubt is marked in the model, so that it causes no further error.

mod exchange;
mod expr;
mod payload;
mod recursion;

use std::sync::Arc;

use ga_model::{
    Code, Diagnostic, File, Message, Node, NodeId, Secret, Span, Step, SymbolKind, TextEdit,
};

use super::{notation, slips::Slip};
use crate::{
    build::Builder,
    names::nfc,
    scope::{Name, Names},
    tree::{Syntax, Tree},
};

struct Lower<'t> {
    build: Builder<'t>,
    /// The place of each slip, in order, and whether there is no doubt about what was meant.
    slips: Vec<(Span, bool)>,
    /// The number of choices around the current step.
    depth: usize,
}

pub(super) fn file(text: &Arc<str>, tree: &Tree, slips: Vec<Slip>) -> File {
    let places = slips.iter().map(|slip| (slip.span, slip.sure)).collect();
    let mut lower = Lower { build: Builder::new(text), slips: places, depth: 0 };
    slips
        .into_iter()
        .filter_map(|slip| slip.diagnostic)
        .for_each(|error| lower.build.report(error));
    let notation = notation::of(tree);
    let mut names = Names::default();
    for part in tree.root().named_children() {
        let name = part.field("name").map(Name::from);
        lower.build.reserve(part.child("body").unwrap_or(part).named_children().count());
        match name {
            Some(name) => lower.protocol(part, name, &mut names),
            None => lower.body(part, 0, None),
        }
        let name = name.map(|name| nfc(name.text).into_owned());
        lower.build.finish_protocol(name, part.span(), notation);
    }
    lower.build.finish()
}

impl<'t> Lower<'t> {
    fn protocol(&mut self, protocol: Syntax<'t>, name: Name<'t>, names: &mut Names<'t, Span>) {
        match names.get(name.text) {
            Some(first) if !self.in_doubt(name.span) => {
                self.build.duplicate("protocol", name, first)
            }
            _ => names.bind(name.text, name.span),
        }
        self.build.occur(name.span, name.span, SymbolKind::Protocol);
        if let Some(roles) = protocol.child("roles") {
            let written = roles.named_children().filter(|role| !role.is_missing());
            for role in written.clone() {
                self.refuse_keyword(SymbolKind::Role, role.into());
                self.build.declare_role(role.into());
            }
            let last = written.last().filter(|_| !self.in_doubt(roles.span()));
            self.build.scope.role_list = last.map(|last| (last.span().end, ", "));
        }
        if let (Some(open), Some(body)) = (protocol.child("{"), protocol.child("body")) {
            self.body(body, open.span().end, None);
        }
    }

    /// Lowers steps that come after the offset `done` and below `parent`.
    fn body(&mut self, body: Syntax<'t>, mut done: usize, mut parent: Option<NodeId>) {
        let mut steps = body.named_children().peekable();
        while let Some(step) = steps.next().filter(|_| !self.build.is_full()) {
            if let Some(dropped) = self.dropped_between(done, step.span().start) {
                parent = Some(self.gap(dropped, parent));
            }
            done = step.span().end;
            let next = steps.peek().filter(|next| !next.is_missing());
            if let (Some(next), "end" | "call" | "choice") = (next, step.kind()) {
                parent = Some(self.misplaced_ending(step, *next, parent));
                continue;
            }
            parent = Some(match step.kind() {
                "message" => self.message(step, parent),
                "choice" => self.choice(step, parent),
                "loop" => self.rec(step, parent),
                "call" => self.call(step, parent),
                "secret" => self.secret(step, parent),
                _ => continue,
            });
        }
    }

    /// Reports a step after the end of its body, and returns a node below which to go on.
    fn misplaced_ending(
        &mut self,
        step: Syntax<'t>,
        next: Syntax,
        parent: Option<NodeId>,
    ) -> NodeId {
        let first = next.descendants().find(|node| node.is_leaf()).unwrap_or(next);
        let (what, remedy) = match step.kind() {
            "end" => ("`end`", "remove the `end`, or the steps after it"),
            "call" => ("a call", "a call goes back to its `rec`, and never returns"),
            _ => ("a choice", "put the steps that follow into each arm that needs them"),
        };
        let mut diagnostic =
            Diagnostic::new(Code::Syntax, first.span(), format!("nothing can follow {what}"))
                .with_related(Span::at(step.span().end), "the protocol stops here")
                .with_note(remedy);
        let removal = Span::new(step.span().start, first.span().start);
        if self.build.text[removal.range()].trim_end() == "end." {
            diagnostic =
                diagnostic.with_suggestion("Remove `end`", vec![TextEdit::new(removal, "")]);
        }
        // After a slip, it may well be the start of another step.
        if !self.is_cut_short(step) && !self.in_doubt(step.span().cover(next.span())) {
            self.build.report(diagnostic);
        }
        if step.kind() != "choice" {
            if let Some(name) = step.field("name") {
                self.quietly(true, |lower| lower.build.called_loop(name.into()));
                self.arguments(step, true);
            }
            return self.gap(step.span(), parent);
        }
        // What follows becomes one more arm, of which nothing is known.
        let choice = self.choice(step, parent);
        let Some(arm) = self.build.protocol.nodes.get(choice.0 + 1).and_then(Node::message) else {
            return choice;
        };
        let message = Step::Message(Message { label: None, ..arm.clone() });
        let span = Span::at(step.span().end);
        let predicate = Builder::broken(self.build.scope.recent_variables(), span);
        self.build.push(Node { predicate, damaged: true, ..Node::new(message, span, Some(choice)) })
    }

    fn secret(&mut self, secret: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let span = secret.span();
        let doubt = self.in_doubt(span) || self.is_cut_short(secret);
        let name = secret.field("name").map(Name::from);
        let var =
            self.quietly(doubt, |lower| Some((lower.build.variable(name?).ok()?, name?.span)));
        let roles = secret.fields("role").filter_map(|role| self.role(role, doubt)?.ok());
        let from: Vec<_> = roles.collect();
        match var.filter(|_| !from.is_empty()) {
            Some((var, var_span)) => {
                let step = Step::Secret(Secret { var, var_span, from });
                self.build.push(Node::new(step, span, parent))
            }
            None => self.build.push(gap_node(span, parent)),
        }
    }

    /// A step of which nothing could be read, so that it may have been any step.
    fn gap(&mut self, span: Span, parent: Option<NodeId>) -> NodeId {
        let path = &mut self.build.scope.path;
        (path.lost_variables, path.lost_loops) = (true, true);
        path.exchanges += 1;
        self.build.push(gap_node(span, parent))
    }

    fn refuse_keyword(&mut self, kind: SymbolKind, name: Name) {
        if let Some(message) = super::reserved(kind, name.text) {
            self.build.report(Diagnostic::new(Code::Syntax, name.span, message));
        }
    }

    fn quietly<T>(&mut self, quiet: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.build.quiet;
        self.build.quiet |= quiet;
        let result = lower(self);
        self.build.quiet = before;
        result
    }

    fn slips_at(&self, span: Span) -> impl Iterator<Item = (Span, bool)> {
        let first = self.slips.partition_point(|(slip, _)| slip.end < span.start);
        self.slips[first..].iter().copied().take_while(move |(slip, _)| slip.start <= span.end)
    }

    /// Whether a slip in or next to `span` was mended by a guess.
    fn in_doubt(&self, span: Span) -> bool {
        self.slips_at(span).any(|(_, sure)| !sure)
    }

    /// Whether something is missing just after `step`, so that it may be half typed.
    fn is_cut_short(&self, step: Syntax) -> bool {
        let is_blank = |slip: Span| self.build.text[slip.range()].trim().is_empty();
        let is_closed = || step.children().last().is_some_and(|last| last.kind() == ")");
        self.slips_at(Span::at(step.span().end)).any(|(slip, _)| is_blank(slip)) && !is_closed()
    }

    /// Text between two steps that had to be left out, and that has a word in it.
    fn dropped_between(&self, start: usize, end: usize) -> Option<Span> {
        let mut guesses = self.slips_at(Span::new(start, end)).filter(|(_, sure)| !sure);
        let has_word = |slip: Span| self.build.text[slip.range()].contains(char::is_alphabetic);
        guesses
            .find(|&(slip, _)| start <= slip.start && slip.end <= end && has_word(slip))
            .map(|g| g.0)
    }
}

fn gap_node(span: Span, parent: Option<NodeId>) -> Node {
    Node {
        predicate: Builder::broken([], span),
        damaged: true,
        ..Node::new(Step::Gap, span, parent)
    }
}
