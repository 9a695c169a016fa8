//! `rec`, `continue` and `do`. Each run of a protocol starts with a loop, and a `do` of a
//! protocol that is already running with the same roles calls that loop.

use ga_model::{Call, Code, Diagnostic, Node, NodeId, RoleId, Span, Step, SymbolKind};

use super::{
    Lower, name_of,
    names::declared_roles,
    state::Values,
    unfold::{Next, Rest},
};
use crate::{
    names::nearest,
    scope::{self, Name},
    scribble::vet,
    tree::Syntax,
};

#[derive(Clone, Copy)]
pub(super) struct Rec<'t> {
    name: Name<'t>,
    node: NodeId,
    /// The number of messages before it.
    exchanges: usize,
    outer: Option<usize>,
}

impl<'t> Lower<'t> {
    /// Starts the protocol that is being unfolded.
    pub(super) fn enter_first(&mut self, protocol: Syntax<'t>) -> (NodeId, Rest<'t>) {
        let players: Vec<_> =
            declared_roles(protocol).into_iter().map(|name| self.add_role(name)).collect();
        let frame = self.open_frame(protocol, &players, Vec::new(), None, None);
        let values = if vet::is_aux(protocol) { Values::Any } else { Values::Initial };
        let start = self.start_loop(protocol, head(protocol), values, frame, None);
        (start, self.inside(body(protocol), frame, None, None))
    }

    pub(super) fn rec(&mut self, rec: Syntax<'t>, rest: &Rest<'t>, parent: NodeId) -> Next<'t> {
        let name = name_of(rec);
        self.build.occur(name.span, name.span, SymbolKind::Loop);
        let node = self.start_loop(rec, head(rec), Values::Initial, rest.frame, Some(parent));
        let exchanges = self.build.scope.path.exchanges;
        self.unfolding.recs.push(Rec { name, node, exchanges, outer: rest.rec });
        let (index, then) = (self.unfolding.recs.len() - 1, self.suspend(rest));
        Next::At(node, self.inside(body(rec), rest.frame, Some(index), then))
    }

    pub(super) fn go_back(
        &mut self,
        step: Syntax<'t>,
        rest: &Rest<'t>,
        parent: NodeId,
    ) -> Next<'t> {
        let name = name_of(step);
        let recs = &self.unfolding.recs;
        let around = std::iter::successors(rest.rec, |&rec| recs[rec].outer).map(|rec| recs[rec]);
        let Some(rec) = around.clone().find(|rec| rec.name.text == name.text) else {
            let meant = nearest(name.text, around.map(|rec| rec.name.text));
            let message = format!("there is no `rec {}` around this `continue`", name.text);
            let lost = self.build.scope.path.lost_loops || self.in_doubt(step.span());
            self.quietly(lost, |lower| lower.build.report(scope::unknown(name, message, meant)));
            self.gap(step.span(), rest.frame, parent);
            return Next::Nothing;
        };
        self.build.occur(name.span, rec.name.span, SymbolKind::Loop);
        self.call(step, rec.node, rec.exchanges, rest.frame, parent)
    }

    pub(super) fn run(&mut self, step: Syntax<'t>, rest: &Rest<'t>, parent: NodeId) -> Next<'t> {
        let found = self.quietly(self.in_doubt(step.span()), |lower| {
            let protocol = lower.protocol(name_of(step));
            let players = lower.players(step, rest.frame);
            lower.fit(step, protocol?, players?, rest.frame)
        });
        let Some(Run { protocol, players, arguments }) = found else {
            return Next::After(self.gap(step.span(), rest.frame, parent));
        };
        let then = self.suspend(rest);
        let frames = &self.unfolding.frames;
        let running = std::iter::successors(Some(rest.frame), |&frame| frames[frame].caller);
        let texts = |arguments: &[(&str, Syntax<'t>)]| {
            arguments.iter().map(|a| a.1.text()).collect::<Vec<_>>()
        };
        let depth = running.clone().count();
        // With steps after it, a recursion never closes, whichever roles it passes.
        let same = running.map(|frame| &frames[frame]).find(|frame| {
            let is_alike = || {
                frame.cast.iter().map(|(_, role)| role).eq(&players)
                    && texts(&frame.arguments) == texts(&arguments)
            };
            frame.protocol.span() == protocol.span() && (frame.then != then || is_alike())
        });
        match same.map(|frame| (frame.start, frame.exchanges, frame.then == then)) {
            Some((start, exchanges, true)) => self.call(step, start, exchanges, rest.frame, parent),
            Some(_) => {
                let message = "recursion through `do` with steps after it is not supported";
                let note = "a protocol may run itself again only as its last step";
                let diagnostic = Diagnostic::new(Code::Unsupported, step.span(), message);
                // A slip may have moved steps behind it.
                let doubt = self.in_doubt(self.unfolding.frames[rest.frame].protocol.span());
                self.quietly(doubt, |lower| lower.build.report(diagnostic.with_note(note)));
                Next::After(self.gap(step.span(), rest.frame, parent))
            }
            None if self.build.is_too_deep(depth, step.span()) => {
                Next::After(self.gap(step.span(), rest.frame, parent))
            }
            None => {
                let values = Values::Given(self.given(step, rest.frame));
                let frame = self.open_frame(protocol, &players, arguments, Some(rest.frame), then);
                let start = self.start_loop(protocol, step.span(), values, frame, Some(parent));
                // The node is written in the caller's text.
                self.casts[start.0] = self.unfolding.frames[rest.frame].cast.clone();
                Next::At(start, self.inside(body(protocol), frame, None, then))
            }
        }
    }

    /// Goes back to `target`, which came after `exchanges` messages.
    fn call(
        &mut self,
        step: Syntax<'t>,
        target: NodeId,
        exchanges: usize,
        frame: usize,
        parent: NodeId,
    ) -> Next<'t> {
        let name = name_of(step);
        if exchanges == self.build.scope.path.exchanges {
            let message = format!("`{}` starts again before anything is sent", name.text);
            let diagnostic = Diagnostic::new(Code::UnguardedCall, name.span, message)
                .with_related(self.build.protocol[target].span, "it starts here")
                .with_note("put a message between the two");
            self.build.report(diagnostic);
            self.gap(step.span(), frame, parent);
            return Next::Nothing;
        }
        let Node { vars, damaged, .. } = self.build.protocol[target].clone();
        let given = self.given(step, frame);
        let args_span = given.span;
        let args = self.quietly(damaged, |lower| lower.pass(given, &vars));
        let damaged = damaged || args.iter().any(|arg| arg.is_broken());
        let call = Step::Call(Call { target, args, args_span });
        self.push(Node { damaged, ..Node::new(call, step.span(), Some(parent)) }, frame);
        Next::Nothing
    }

    fn protocol(&mut self, written: Name<'t>) -> Option<Syntax<'t>> {
        let name = match written.text.rsplit_once('.') {
            Some((module, text))
                if self.module == module || self.module.ends_with(&format!(".{module}")) =>
            {
                Name {
                    text,
                    span: Span::new(written.span.end.saturating_sub(text.len()), written.span.end),
                }
            }
            _ => written,
        };
        let Some(protocol) = self.protocols.get(name.text) else {
            let message = format!("there is no protocol `{}`", name.text);
            let helpful = self.build.is_helpful();
            let meant = helpful.then(|| nearest(name.text, self.protocols.newest())).flatten();
            let diagnostic = scope::unknown(name, message, meant);
            self.quietly(self.lost_protocols, |lower| lower.build.report(diagnostic));
            return None;
        };
        self.build.occur(name.span, name_of(protocol).span, SymbolKind::Protocol);
        (protocol.kind() == "protocol").then_some(protocol)
    }

    fn players(&mut self, step: Syntax<'t>, frame: usize) -> Option<Vec<RoleId>> {
        let written = step.field("roles").into_iter().flat_map(Syntax::named_children);
        let mut seen = rustc_hash::FxHashMap::default();
        let players = written.map(|name| {
            if name.kind() == "role_binding" {
                return None;
            }
            let role = self.role(name.into(), frame).ok()?;
            let Some(first) = seen.insert(role, name.span()) else { return Some(role) };
            let message = format!("{} cannot play two roles of one protocol", name.text());
            let diagnostic = Diagnostic::new(Code::DuplicateName, name.span(), message);
            self.build.report(diagnostic.with_related(first, "it plays this one already"));
            None
        });
        players.collect::<Vec<_>>().into_iter().collect()
    }

    /// Checks that a `do` gives the protocol as many roles and arguments as it takes.
    fn fit(
        &mut self,
        step: Syntax<'t>,
        protocol: Syntax<'t>,
        players: Vec<RoleId>,
        frame: usize,
    ) -> Option<Run<'t>> {
        let parameters = protocol.field("parameters").into_iter().flat_map(Syntax::named_children);
        let parameters: Vec<_> = parameters.map(|parameter| name_of(parameter).text).collect();
        let given = step
            .fields("argument")
            .map(|given| self.argument(given.text(), frame).unwrap_or(given));
        let given: Vec<_> = given.collect();
        let counts = [
            ("role", declared_roles(protocol).len(), players.len()),
            ("parameter", parameters.len(), given.len()),
        ];
        if let Some((what, takes, gets)) = counts.into_iter().find(|(_, takes, gets)| takes != gets)
        {
            let (name, takes) = (name_of(protocol), ga_model::words::count(takes, what));
            let message = format!("`{}` has {takes}, but is given {gets}", name.text);
            let diagnostic = Diagnostic::new(Code::ArityMismatch, step.span(), message)
                .with_related(name.span, "it is declared here");
            self.quietly(self.in_doubt(head(protocol)), |lower| lower.build.report(diagnostic));
            return None;
        }
        Some(Run { protocol, players, arguments: parameters.into_iter().zip(given).collect() })
    }
}

/// What a `do` asks for.
struct Run<'t> {
    protocol: Syntax<'t>,
    players: Vec<RoleId>,
    arguments: Vec<(&'t str, Syntax<'t>)>,
}

fn body(node: Syntax<'_>) -> Syntax<'_> {
    node.field("body").unwrap_or(node)
}

/// The text of a protocol or a `rec` before its body.
pub(super) fn head(node: Syntax) -> Span {
    let parts = node.children().filter(|part| part.kind() != "block");
    parts.map(Syntax::span).reduce(Span::cover).unwrap_or(node.span())
}
