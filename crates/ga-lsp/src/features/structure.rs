//! The shape of a file: its outline, folds and selections.

use ga_ide::{Fold, Snapshot, Symbol};
use ga_model::Span;
use tower_lsp_server::ls_types::*;

use super::View;
use crate::{capabilities::Kinds, text::Text};

/// A selection nests in its parent, and editors limit how deep a message may nest.
const MAX_SELECTIONS: usize = 64;

impl View<'_> {
    pub(crate) fn document_symbols(&self) -> DocumentSymbolResponse {
        let (text, kinds) = (&self.revision.text, &self.editor.symbol_kinds);
        if self.editor.nested_symbols {
            nested(text, kinds, ga_ide::symbols(self.snapshot)).into()
        } else {
            flat_symbols(&self.revision.uri, text, self.snapshot, kinds, "").into()
        }
    }

    pub(crate) fn folding_ranges(&self) -> Vec<FoldingRange> {
        let convert = |fold: Fold| FoldingRange {
            start_line: fold.first as u32 - 1,
            end_line: fold.last as u32 - 1,
            kind: fold.comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        };
        ga_ide::folds(self.snapshot).into_iter().map(convert).collect()
    }

    pub(crate) fn selection_range(&self, at: Position) -> SelectionRange {
        let text = &self.revision.text;
        let offset = text.offset(at);
        let mut spans = self.snapshot.source().enclosing(offset);
        spans.retain(|span| span.touches(offset));
        spans.dedup();
        spans.truncate(MAX_SELECTIONS);
        let inside = |parent: Option<_>, &span| {
            Some(SelectionRange { range: text.range(span), parent: parent.map(Box::new) })
        };
        let cursor = || SelectionRange { range: text.range(Span::at(offset)), parent: None };
        spans.iter().rev().fold(None, inside).unwrap_or_else(cursor)
    }
}

#[expect(deprecated, reason = "the protocol's types have no default for the field `deprecated`")]
fn nested(text: &Text, kinds: &Kinds, symbols: Vec<Symbol>) -> Vec<DocumentSymbol> {
    let convert = |symbol: Symbol| DocumentSymbol {
        kind: kind(&symbol, kinds),
        name: symbol.name,
        detail: symbol.detail,
        range: text.range(symbol.span),
        selection_range: text.range(symbol.name_span),
        children: (!symbol.children.is_empty()).then(|| nested(text, kinds, symbol.children)),
        tags: None,
        deprecated: None,
    };
    symbols.into_iter().map(convert).collect()
}

/// The symbols whose names match `query`, in the order of the text.
#[expect(deprecated, reason = "the protocol's types have no default for the field `deprecated`")]
pub(crate) fn flat_symbols(
    uri: &Uri,
    text: &Text,
    snapshot: &Snapshot,
    kinds: &Kinds,
    query: &str,
) -> Vec<SymbolInformation> {
    let outline = ga_ide::symbols(snapshot);
    let mut waiting: Vec<_> = outline.iter().rev().map(|symbol| (symbol, None)).collect();
    let mut found = Vec::new();
    while let Some((symbol, container)) = waiting.pop() {
        waiting.extend(symbol.children.iter().rev().map(|child| (child, Some(&symbol.name))));
        if ga_ide::matches_query(&symbol.name, query) {
            found.push(SymbolInformation {
                name: symbol.name.clone(),
                kind: kind(symbol, kinds),
                location: Location::new(uri.clone(), text.range(symbol.name_span)),
                container_name: container.cloned(),
                tags: None,
                deprecated: None,
            });
        }
    }
    found
}

fn kind(symbol: &Symbol, kinds: &Kinds) -> SymbolKind {
    use ga_model::SymbolKind::*;
    match symbol.kind {
        Constant => SymbolKind::CONSTANT,
        Member => SymbolKind::ENUM_MEMBER,
        Field => SymbolKind::FIELD,
        Protocol => SymbolKind::NAMESPACE,
        Role => SymbolKind::CLASS,
        Variable | Parameter => SymbolKind::VARIABLE,
        Loop => SymbolKind::FUNCTION,
        Label => kinds.or_basic(SymbolKind::EVENT, SymbolKind::METHOD),
        Type => kinds.or_basic(SymbolKind::TYPE_PARAMETER, SymbolKind::INTERFACE),
    }
}
