//! What the editor draws into the text: colours and inlay hints.

use ga_ide::{Hint, HintKind};
use ga_model::{Span, SymbolKind};
use tower_lsp_server::ls_types::*;

use super::View;
use crate::settings::HintSettings;

/// The kinds that have a token type of their own.
const TYPES: [(SymbolKind, SemanticTokenType); 8] = [
    (SymbolKind::Protocol, SemanticTokenType::NAMESPACE),
    (SymbolKind::Role, SemanticTokenType::CLASS),
    (SymbolKind::Variable, SemanticTokenType::VARIABLE),
    (SymbolKind::Parameter, SemanticTokenType::PARAMETER),
    (SymbolKind::Loop, SemanticTokenType::FUNCTION),
    (SymbolKind::Label, SemanticTokenType::ENUM_MEMBER),
    (SymbolKind::Type, SemanticTokenType::TYPE),
    (SymbolKind::Field, SemanticTokenType::PROPERTY),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![
            SemanticTokenModifier::DECLARATION,
            SemanticTokenModifier::new("unknown"),
            SemanticTokenModifier::new("passed"),
            SemanticTokenModifier::READONLY,
        ],
    }
}

impl View<'_> {
    pub(crate) fn semantic_tokens(&self, range: Option<Range>) -> SemanticTokens {
        let text = &self.revision.text;
        let span = range.map_or(Span::new(0, self.snapshot.text().len()), |range| text.span(range));
        let kinds = TYPES.map(|(kind, _)| kind);
        let mut last = Position::default();
        let encode = |token: ga_ide::Token| {
            let start = text.position(token.span.start);
            let before = std::mem::replace(&mut last, start);
            let shown_as = match token.kind {
                SymbolKind::Constant => SymbolKind::Variable,
                SymbolKind::Member => SymbolKind::Label,
                kind => kind,
            };
            Some(SemanticToken {
                delta_line: start.line - before.line,
                delta_start: start.character
                    - if start.line == before.line { before.character } else { 0 },
                length: text.encoding.length(&self.snapshot.text()[token.span.range()]),
                token_type: kinds.iter().position(|&kind| kind == shown_as)? as u32,
                token_modifiers_bitset: u32::from(token.declaration)
                    | u32::from(token.unknown) << 1
                    | u32::from(token.passed) << 2
                    | u32::from(token.kind == SymbolKind::Constant) << 3,
            })
        };
        let data = ga_ide::tokens(self.snapshot, span).into_iter().filter_map(encode).collect();
        SemanticTokens { result_id: None, data }
    }

    pub(crate) fn inlay_hints(&self, range: Range, settings: HintSettings) -> Vec<InlayHint> {
        let convert = |hint: Hint| {
            let (wanted, kind, follows) = match hint.kind {
                HintKind::Knowledge => (settings.knowledge, InlayHintKind::TYPE, true),
                HintKind::ArgumentName => {
                    (settings.argument_names, InlayHintKind::PARAMETER, false)
                }
            };
            wanted.then(|| InlayHint {
                position: self.revision.text.position(hint.offset),
                label: hint.label.into(),
                kind: Some(kind),
                padding_left: Some(follows),
                padding_right: Some(!follows),
                text_edits: None,
                tooltip: None,
                data: None,
            })
        };
        let span = self.revision.text.span(range);
        let hints = ga_ide::hints(self.snapshot, span).into_iter().filter_map(convert);
        let inferred = settings.invariants.then(|| self.invariant_hints(span));
        hints.chain(inferred.into_iter().flatten()).collect()
    }
}
