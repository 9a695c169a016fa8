//! From the syntax tree to the model: files, protocols and sequences of steps.
//!
//! The tree is always well formed, since slips are mended before the parse. What a slip leaves in
//! doubt is marked in the model, so that it causes no further error.

mod choice;
mod declaration;
mod definition;
mod doubt;
mod ending;
mod exchange;
mod expr;
mod function;
mod likely;
mod otherwise;
mod path;
mod payload;
mod recursion;
mod types;
mod value;

use std::sync::Arc;

use ga_model::{Code, Diagnostic, File, Node, NodeId, Secret, Span, Step, SymbolKind};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::{declaration::is_declaration, value::ungrouped};
use super::{
    notation,
    slips::{self, Slip},
};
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
    /// Each word on a line with a guess, and where it first is. It may have been declared there.
    doubtful: FxHashMap<&'t str, usize>,
    /// The names of the file's protocols.
    protocols: FxHashSet<&'t str>,
    /// Where the current protocol starts.
    part_start: usize,
    /// How many numbers the quantifiers of declared types have taken.
    bound_in_types: u32,
}

pub(super) fn file(text: &Arc<str>, tree: &Tree, slips: Vec<Slip>) -> File {
    let places = slips.iter().map(|slip| (slip.span, slip.sure)).collect();
    let (build, doubtful) = (Builder::new(text), slips::doubtful_words(text, &slips));
    let protocols = tree.root().named_children().filter(|part| part.kind() == "protocol");
    let protocols = protocols.filter_map(|part| Some(part.field("name")?.text())).collect();
    let mut lower = Lower {
        build,
        doubtful,
        protocols,
        slips: places,
        depth: 0,
        part_start: 0,
        bound_in_types: 0,
    };
    slips
        .into_iter()
        .filter_map(|slip| slip.diagnostic)
        .for_each(|error| lower.build.report(error));
    let count = tree.census();
    let notation = notation::of(&count);
    let declarations = lower.declarations(tree.root(), declaration::KINDS.map(count).iter().sum());
    let mut names = Names::default();
    for part in tree.root().named_children().filter(|part| !is_declaration(part)) {
        lower.part_start = part.span().start;
        lower.build.protocol.declarations = declarations.clone();
        let name = part.field("name").map(Name::from);
        lower.build.reserve(part.child("body").unwrap_or(part).named_children().count());
        match name {
            Some(name) => lower.protocol(part, name, &mut names),
            None => {
                let above = tree.root().children().take_while(|above| !above.is(part));
                lower.body(part, above.last().map_or(0, |last| last.span().end), None, false);
            }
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
            let pairs = roles.children().zip(roles.children().skip(1));
            for (before, role) in pairs.filter(|(_, role)| role.is_named() && !role.is_missing()) {
                self.refuse_keyword(SymbolKind::Role, role.into());
                let id = self.build.declare_role(role.into());
                self.build.protocol.roles[id.0].service |= before.kind() == "service";
            }
            let last = written.last().filter(|_| !self.in_doubt(roles.span()));
            self.build.scope.role_list = last.map(|last| (last.span().end, ", "));
        }
        if let (Some(open), Some(body)) = (protocol.child("{"), protocol.child("body")) {
            self.body(body, open.span().end, None, false);
        }
    }

    /// Lowers steps that come after the offset `done` and below `parent`. If other steps
    /// `follow` the body, returns its last node, unless it does not go on to them.
    fn body(
        &mut self,
        body: Syntax<'t>,
        mut done: usize,
        mut parent: Option<NodeId>,
        follow: bool,
    ) -> Option<NodeId> {
        let mut steps = body.named_children().peekable();
        while let Some(step) = steps.next().filter(|_| !self.build.is_full()) {
            if let Some(dropped) = self.dropped_between(done, step.span().start) {
                parent = Some(self.gap(dropped, parent));
            }
            done = step.span().end;
            let next = steps.peek().copied().filter(|next| !next.is_missing());
            parent = Some(match (step.kind(), next) {
                ("message", _) => self.message(step, parent),
                ("definition", _) => self.definition(step, parent),
                ("loop", _) => self.rec(step, parent),
                ("secret", _) => self.secret(step, parent),
                ("choice", _) => match self.choice(step, parent, follow || next.is_some()) {
                    (_, Some(join)) => join,
                    (choice, None) => self.after_dead_end(step, next?, choice),
                },
                ("end" | "call", Some(next)) => self.after_ending(step, next, parent),
                ("end", None) => return None,
                ("call", None) => {
                    self.call(step, parent);
                    return None;
                }
                _ => {
                    self.misplaced_declaration(step);
                    continue;
                }
            });
        }
        match self.dropped_after(body, done).filter(|_| follow) {
            Some(dropped) => Some(self.gap(dropped, parent)),
            None => parent,
        }
    }

    fn secret(&mut self, secret: Syntax<'t>, parent: Option<NodeId>) -> NodeId {
        let span = secret.span();
        let doubt = self.in_doubt(span) || self.is_cut_short(secret);
        let written = secret.field("name").map(Name::from);
        let name = written.and_then(|path| path::segments(path).next());
        if let Some((path, whole)) = written.zip(name).filter(|(a, b)| a.span != b.span && !doubt) {
            let message =
                "a field cannot be secret by itself, as a record's fields are known together";
            let note =
                format!("keep all of `{}` secret, or send this field apart from it", whole.text);
            self.build.report(Diagnostic::new(Code::Syntax, path.span, message).with_note(note));
            return self.build.push(gap_node(span, parent));
        }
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
}

fn gap_node(span: Span, parent: Option<NodeId>) -> Node {
    Node {
        predicate: Builder::broken([], span),
        damaged: true,
        ..Node::new(Step::Gap, span, parent)
    }
}
