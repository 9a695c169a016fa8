//! The inferred invariant that a proof needed: a hint on its loop, and an action that writes it in.

use ga_model::{Invariant, Span, TextEdit};
use tower_lsp_server::ls_types::{CodeAction, CodeActionKind, InlayHint, InlayHintKind};

use super::View;
use crate::edit::workspace_edit;

impl View<'_> {
    pub(super) fn invariant_hints(&self, range: Span) -> Vec<InlayHint> {
        let text = &self.revision.text;
        let hint = |invariant: &Invariant| InlayHint {
            position: text.position(invariant.span.end),
            label: format!("inferred: {}", invariant.text).into(),
            kind: Some(InlayHintKind::TYPE),
            padding_left: Some(true),
            padding_right: None,
            text_edits: self
                .written_in(invariant)
                .map(|all| all.iter().map(|it| text.edit(it)).collect()),
            tooltip: Some("This holds in every round, and the proof needs it.".to_string().into()),
            data: None,
        };
        self.invariants().filter(|invariant| range.touches(invariant.span.end)).map(hint).collect()
    }

    /// For the loops whose head is on the lines of `range`.
    pub(crate) fn invariant_actions(&self, range: Span) -> Vec<CodeAction> {
        let line = |offset| self.snapshot.file().lines.line(offset);
        let is_meant = |invariant: &&Invariant| {
            line(invariant.span.start) <= line(range.end)
                && line(range.start) <= line(invariant.span.end)
        };
        let action = |invariant: &Invariant| {
            Some(CodeAction {
                title: format!("Write in the inferred invariant `{}`", invariant.text),
                kind: Some(CodeActionKind::QUICKFIX),
                edit: Some(workspace_edit(
                    self.editor,
                    self.revision,
                    &self.written_in(invariant)?,
                )),
                ..Default::default()
            })
        };
        self.invariants().filter(is_meant).filter_map(action).collect()
    }

    fn invariants(&self) -> impl Iterator<Item = &Invariant> {
        self.revision.judged_now().into_iter().flat_map(|checked| &checked.report.invariants)
    }

    fn written_in(&self, invariant: &Invariant) -> Option<Vec<TextEdit>> {
        self.snapshot.source().edits(invariant.protocol, &invariant.changes())
    }
}
