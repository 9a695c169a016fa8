//! From the syntax tree to the model: the declarations, and which protocols to unfold.
//!
//! The tree is always well formed, since slips are mended before the parse. A step that a slip
//! leaves in doubt is marked as damaged, so that it causes no further error.

mod choice;
mod expr;
mod message;
mod names;
mod prune;
mod recursion;
mod state;
mod unfold;

use std::sync::Arc;

use ga_model::{Code, File, RoleId, Span, SymbolKind};
use rustc_hash::{FxHashMap, FxHashSet};

use self::unfold::Unfolding;
use super::{
    Doubt, Slip, arms, connections,
    dialect::Dialect,
    token::{self, Class},
    vet,
};
use crate::{
    build::Builder,
    scope::{Name, Names},
    tree::{Syntax, Tree},
};

/// The roles of the protocol in whose text a node is written: where each is declared, and who
/// plays it there.
pub(super) type Cast = Arc<[(Span, RoleId)]>;

pub(super) struct Lowered {
    pub file: File,
    /// For each node of each protocol.
    pub casts: Vec<Vec<Cast>>,
}

struct Lower<'t> {
    build: Builder<'t>,
    /// The places where a slip was mended by a guess, in order.
    doubts: Vec<(Span, Doubt)>,
    dialect: Dialect,
    module: &'t str,
    types: Names<'t, Syntax<'t>>,
    protocols: Names<'t, Syntax<'t>>,
    /// Whether protocols may be declared where we do not look: in imported or damaged text.
    lost_protocols: bool,
    unfolding: Unfolding<'t>,
    /// For each node of the protocol being built.
    casts: Vec<Cast>,
    /// The protocols that some unfolding has entered.
    entered: FxHashSet<Span>,
    /// The declaration that each use of a variable meant when it was first lowered. If it means
    /// another when `do` runs it again, the two are renamed together.
    meanings: FxHashMap<Span, Span>,
}

pub(super) fn file(text: &Arc<str>, tree: &Tree, mut slips: Vec<Slip>) -> Lowered {
    let (root, is_mended) = (tree.root(), tree.is_patched());
    let guesses = slips.iter().filter(|slip| slip.doubt != Doubt::None);
    let mut guesses: Vec<_> = guesses.map(|slip| slip.span).collect();
    guesses.sort();
    slips.extend(vet::refusals(root, &guesses));
    let mut doubts: Vec<_> = slips.iter().map(|slip| (slip.span, slip.doubt)).collect();
    doubts.retain(|&(_, doubt)| doubt != Doubt::None);
    doubts.sort_by_key(|&(span, _)| span);
    let mut lower = Lower {
        build: Builder::new(text),
        doubts,
        dialect: Dialect::of(tree),
        module: root
            .child("module")
            .and_then(|module| module.field("name"))
            .map_or("", Syntax::text),
        types: Names::default(),
        protocols: Names::default(),
        lost_protocols: root.child("import").is_some(),
        unfolding: Unfolding::default(),
        casts: Vec::new(),
        entered: FxHashSet::default(),
        meanings: FxHashMap::default(),
    };
    slips
        .into_iter()
        .filter_map(|slip| slip.diagnostic)
        .for_each(|error| lower.build.report(error));
    lower.declarations(root);

    let notation = lower.dialect.notation();
    let leniency = arms::Leniency {
        shared_labels: vet::has_pragma(root, "GuardedUniqueness"),
        plain_blocks: tree.census()("annotation") > 0,
    };
    let receivers_validate = vet::has_pragma(root, "ReceiverValidateRefinements");
    let mut casts = Vec::new();
    for protocol in entries(root) {
        let is_run = vet::is_aux(protocol) && lower.entered.contains(&protocol.span());
        if is_run || lower.is_spent() {
            continue;
        }
        lower.unfold(protocol);
        let links = std::mem::take(&mut lower.unfolding.links);
        let mut faults = arms::check(&mut lower.build.protocol, leniency);
        faults.extend(connections::check(&mut lower.build.protocol, &links, protocol));
        faults.into_iter().for_each(|fault| lower.build.report(fault));
        lower.prune();
        lower.build.protocol.receivers_validate = receivers_validate;
        let name = name_of(protocol).text.to_string();
        lower.build.finish_protocol(Some(name), protocol.span(), notation);
        casts.push((protocol.span(), std::mem::take(&mut lower.casts)));
    }
    lower.report_unreached();

    let is_spent = lower.is_spent();
    let mut file = lower.build.finish();
    for passed in
        file.diagnostics.iter_mut().filter(|error| is_spent && error.code == Code::LimitExceeded)
    {
        passed.notes.push(
            "a step counts once for each `do` that runs it, and each empty arm that it starts"
                .into(),
        );
    }
    // A name that a fix made up covers the text that the fix dropped.
    let is_name = |span: Span| {
        token::tokens(&text[span.range()])
            .all(|token| token.text == &text[span.range()] && token.class != Class::Symbol)
    };
    file.occurrences.retain(|name| !is_mended || (is_name(name.span) && is_name(name.definition)));
    file.protocols.sort_by_key(|protocol| protocol.span);
    casts.sort_by_key(|(span, _)| *span);
    Lowered { file, casts: casts.into_iter().map(|(_, casts)| casts).collect() }
}

/// The global protocols, in the order in which to try them. An `aux` protocol is checked where it
/// is run, and by itself only if nothing before it in this order runs it.
fn entries(root: Syntax<'_>) -> Vec<Syntax<'_>> {
    let mut protocols: Vec<_> =
        root.named_children().filter(|node| node.kind() == "protocol").collect();
    let mut run_by_others = FxHashSet::default();
    for &protocol in &protocols {
        let runs = protocol.descendants().filter(|node| node.kind() == "do");
        let itself = name_of(protocol).text;
        run_by_others.extend(runs.map(|run| name_of(run).text).filter(|&name| name != itself));
    }
    protocols.sort_by_cached_key(|&protocol| {
        vet::is_aux(protocol).then(|| run_by_others.contains(name_of(protocol).text))
    });
    protocols
}

fn name_of(node: Syntax<'_>) -> Name<'_> {
    node.field("name").unwrap_or(node).into()
}

impl<'t> Lower<'t> {
    fn declarations(&mut self, root: Syntax<'t>) {
        for node in root.descendants().filter(|node| node.kind() == "nested_protocol") {
            self.protocols.bind(name_of(node).text, node);
        }
        let mut done = 0;
        for node in root.named_children() {
            self.lost_protocols |= self.dropped_between(done, node.span().start).is_some();
            done = node.span().end;
            let name = name_of(node);
            self.lost_protocols |= self.in_doubt(name.span);
            let (table, what, kind) = match node.kind() {
                "type_declaration" => (&mut self.types, "type", SymbolKind::Type),
                "protocol" => (&mut self.protocols, "protocol", SymbolKind::Protocol),
                _ => continue,
            };
            match table.get(name.text).filter(|first| first.kind() == node.kind()) {
                Some(first) => self.build.duplicate(what, name, name_of(first).span),
                None => table.bind(name.text, node),
            }
            self.build.occur(name.span, name.span, kind);
        }
        self.lost_protocols |= self.dropped_between(done, self.build.text.len()).is_some();
    }

    fn quietly<T>(&mut self, quiet: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.build.quiet;
        self.build.quiet |= quiet;
        let result = lower(self);
        self.build.quiet = before;
        result
    }

    fn doubts_at(&self, span: Span) -> impl Iterator<Item = (Span, Doubt)> {
        let first = self.doubts.partition_point(|(doubt, _)| doubt.start < span.start);
        self.doubts[first..].iter().copied().take_while(move |(doubt, _)| doubt.end <= span.end)
    }

    fn in_doubt(&self, span: Span) -> bool {
        self.doubts_at(span).next().is_some()
    }

    /// The text between two nodes that had to be left out.
    fn dropped_between(&self, start: usize, end: usize) -> Option<Span> {
        let doubts = self.doubts_at(Span::new(start, end)).map(|(span, _)| span);
        doubts.filter(|span| !span.is_empty()).reduce(Span::cover)
    }
}
