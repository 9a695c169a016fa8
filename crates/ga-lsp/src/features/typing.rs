//! Help while typing.

use ga_ide::{Completion, CompletionKind, Signature};
use ga_model::SymbolKind;
use tower_lsp_server::ls_types::*;

use super::View;
use crate::text::difference;

impl View<'_> {
    pub(crate) fn completion(&self, at: Position) -> Option<CompletionResponse> {
        let list = ga_ide::completions(self.snapshot, self.revision.text.offset(at))?;
        let range = self.revision.text.range(list.span);
        let usable =
            |item: &Completion| self.editor.snippets || item.kind != CompletionKind::Snippet;
        let ranked = list.items.into_iter().filter(usable).enumerate();
        let items = ranked.map(|(rank, item)| self.completion_item(item, rank, range)).collect();
        Some(CompletionList { is_incomplete: list.cut, items }.into())
    }

    fn completion_item(&self, item: Completion, rank: usize, range: Range) -> CompletionItem {
        let snippet = item.snippet.filter(|_| self.editor.snippets);
        let insert_text_format = snippet.as_ref().map(|_| InsertTextFormat::SNIPPET);
        let text = snippet.unwrap_or_else(|| item.label.clone());
        let detail = match (&item.warning, item.detail) {
            (Some(warning), Some(detail)) => Some(format!("{detail}; {warning}")),
            (_, detail) => detail,
        };
        let beside_label = item.warning.filter(|_| self.editor.label_details).map(|warning| {
            CompletionItemLabelDetails { detail: Some(format!(" ({warning})")), description: None }
        });
        CompletionItem {
            label: item.label,
            label_details: beside_label,
            kind: Some(match item.kind {
                CompletionKind::Name(SymbolKind::Protocol) => CompletionItemKind::MODULE,
                CompletionKind::Name(SymbolKind::Role) => CompletionItemKind::CLASS,
                CompletionKind::Name(SymbolKind::Loop) => CompletionItemKind::FUNCTION,
                CompletionKind::Name(SymbolKind::Type) => self
                    .editor
                    .completion_kinds
                    .or_basic(CompletionItemKind::TYPE_PARAMETER, CompletionItemKind::CLASS),
                CompletionKind::Name(SymbolKind::Field) => CompletionItemKind::FIELD,
                CompletionKind::Name(SymbolKind::Constant) => self
                    .editor
                    .completion_kinds
                    .or_basic(CompletionItemKind::CONSTANT, CompletionItemKind::VALUE),
                CompletionKind::Name(SymbolKind::Member) => self
                    .editor
                    .completion_kinds
                    .or_basic(CompletionItemKind::ENUM_MEMBER, CompletionItemKind::VALUE),
                CompletionKind::Name(_) => CompletionItemKind::VARIABLE,
                CompletionKind::Keyword => CompletionItemKind::KEYWORD,
                CompletionKind::Snippet => CompletionItemKind::SNIPPET,
            }),
            detail,
            sort_text: Some(format!("{rank:05}")),
            text_edit: Some(TextEdit::new(range, text).into()),
            insert_text_format,
            ..Default::default()
        }
    }

    pub(crate) fn signature_help(&self, at: Position) -> Option<SignatureHelp> {
        let Signature { label, parameters, active, doc } =
            ga_ide::signature(self.snapshot, self.revision.text.offset(at))?;
        let column = |offset: usize| self.editor.encoding.length(&label[..offset]);
        let parameter =
            |(place, remark): (std::ops::Range<usize>, Option<String>)| ParameterInformation {
                label: if self.editor.parameter_offsets {
                    ParameterLabel::LabelOffsets([column(place.start), column(place.end)])
                } else {
                    ParameterLabel::Simple(label[place].into())
                },
                documentation: remark.map(Documentation::String),
            };
        let active_parameter = Some(active as u32);
        let signature = SignatureInformation {
            parameters: Some(parameters.into_iter().map(parameter).collect()),
            label,
            documentation: doc.map(Documentation::String),
            active_parameter,
        };
        Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter,
        })
    }

    /// A text with syntax errors is left alone.
    pub(crate) fn formatting(&self) -> Option<Vec<TextEdit>> {
        let (old, new) = (self.snapshot.text(), self.snapshot.source().format()?);
        let edit = (old != new).then(|| self.revision.text.edit(&difference(old, &new)));
        Some(edit.into_iter().collect())
    }
}
