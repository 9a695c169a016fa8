//! One text, and how to find things in it.

use std::sync::OnceLock;

use ga_check::Knowledge;
use ga_model::{Expr, File, NodeId, Occurrence, Protocol, RoleId, Span, SymbolKind, Var};
use ga_syntax::Source;

use crate::declared::Declared;

/// A parsed text with what its features share.
pub struct Snapshot {
    source: Source,
    /// In place of the source's model.
    file: Option<File>,
    knowledge: Vec<OnceLock<Knowledge>>,
}

/// A node of one of the file's protocols.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub protocol: usize,
    pub node: NodeId,
}

impl Snapshot {
    pub fn new(source: Source) -> Snapshot {
        let knowledge = source.file().protocols.iter().map(|_| OnceLock::new()).collect();
        Snapshot { source, file: None, knowledge }
    }

    /// The same text with a model that has the same steps and more facts, such as inferred ones.
    pub fn with_file(&self, file: File) -> Snapshot {
        Snapshot { file: Some(file), ..Snapshot::new(self.source.clone()) }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn file(&self) -> &File {
        self.file.as_ref().unwrap_or(self.source.file())
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub(crate) fn protocol(&self, index: usize) -> &Protocol {
        &self.file().protocols[index]
    }

    pub(crate) fn knowledge(&self, index: usize) -> &Knowledge {
        self.knowledge[index].get_or_init(|| Knowledge::of(self.protocol(index)))
    }

    pub(crate) fn declared(&self) -> impl Iterator<Item = Declared<'_>> {
        let first = self.file().protocols.first();
        first.into_iter().flat_map(|protocol| Declared::all(&protocol.declarations))
    }

    /// The name that a cursor at `offset` is in, or just after.
    pub(crate) fn occurrence(&self, offset: usize) -> Option<Occurrence> {
        let all = &self.file().occurrences;
        let before = all.partition_point(|found| found.span.start <= offset);
        all[..before].last().filter(|found| found.span.touches(offset)).copied()
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Place> {
        let protocols = self.file().protocols.iter().enumerate();
        protocols
            .flat_map(|(protocol, steps)| steps.ids().map(move |node| Place { protocol, node }))
    }

    /// The nodes that the text at `offset` became: in Scribble there can be several.
    pub(crate) fn places_at(&self, offset: usize) -> Vec<Place> {
        let around = |place: Place| {
            let (protocol, id) = (self.protocol(place.protocol), place.node);
            let node = Some(&protocol[id]).filter(|node| !node.is_join())?;
            // An annotation or a protocol's header can stand apart from the step's own text.
            let arguments = protocol.entry(id).into_iter().flat_map(|(_, args)| args);
            let mut parts = std::iter::once(node.span)
                .chain(node.written().conjuncts().iter().map(|part| part.span).reduce(Span::cover))
                .chain(node.vars.iter().map(|&var| protocol[var].span))
                .chain(arguments.map(|argument| argument.span));
            Some((parts.find(|span| !span.is_empty() && span.touches(offset))?, place))
        };
        let found: Vec<_> = self.places().filter_map(around).collect();
        let innermost = found.iter().map(|(span, _)| *span).max_by_key(|span| span.start);
        found.iter().filter(|(span, _)| Some(*span) == innermost).map(|&(_, place)| place).collect()
    }

    /// The variable declared at `definition` that `place` can see.
    pub(crate) fn variable(&self, place: Place, definition: Span) -> Option<Var> {
        let protocol = self.protocol(place.protocol);
        // The declarations of one name in the arms of a choice share a definition.
        let declared = |var: &Var| {
            let name = self.occurrences_in(protocol[*var].span).first();
            name.is_some_and(|name| name.definition == definition)
        };
        let mut bound = Vec::new();
        let arguments = protocol.entry(place.node).into_iter().flat_map(|(_, args)| args);
        for expr in arguments.chain([&protocol[place.node].predicate]) {
            expr.walk(&mut |e: &Expr| {
                if let ga_model::Kind::Quantified(_, vars, _) = e.kind() {
                    bound.extend(vars.iter().filter(|&&var| protocol.name_of(var).is_some()));
                }
            });
        }
        let path = std::iter::once(place.node).chain(protocol.ancestors(place.node));
        bound.into_iter().chain(path.flat_map(|id| &protocol[id].vars).copied()).find(declared)
    }

    /// The role that a name in the text of `place` stands for.
    pub(crate) fn role(&self, place: Place, name: Occurrence) -> Option<RoleId> {
        let protocol = self.protocol(place.protocol);
        let node = &protocol[place.node];
        let declared = protocol.role_ids().find(|&role| protocol[role].span == name.definition);
        // `do` can pass any role for a name, so the place of the name in the step decides.
        let before = Span::new(node.span.start, name.span.start);
        let index = self.occurrences_in(before).iter().filter(|o| o.kind == SymbolKind::Role);
        let party = match node.message() {
            Some(message) => message.parties().nth(index.count()),
            None => node.actor(),
        };
        let by_name = || protocol.role_ids().find(|&r| protocol[r].name == self.slice(name.span));
        match self.source.language() {
            ga_syntax::Language::Ga => declared,
            ga_syntax::Language::Scribble => party.or(declared).or_else(by_name),
        }
    }

    /// The names that start inside `span`.
    pub(crate) fn occurrences_in(&self, span: Span) -> &[Occurrence] {
        let all = &self.file().occurrences;
        let index = |offset| all.partition_point(|found| found.span.start < offset);
        &all[index(span.start)..index(span.end.max(span.start))]
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }
}
