//! About the name under the cursor.

use ga_ide::Markup;
use ga_model::{Occurrence, Span};
use tower_lsp_server::{jsonrpc::Result, ls_types::*};

use super::View;
use crate::{edit::workspace_edit, task::refusal};

impl View<'_> {
    pub(crate) fn hover(&self, at: Position) -> Option<Hover> {
        let (text, markup) = (&self.revision.text, self.editor.hover_markup);
        let informed = self.revision.judged_now().map(|checked| checked.informed(self.snapshot));
        let hover = ga_ide::hover(informed.unwrap_or(self.snapshot), text.offset(at), markup)?;
        let kind =
            if markup == Markup::Markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind, value: hover.text }),
            range: (!hover.span.is_empty()).then(|| text.range(hover.span)),
        })
    }

    pub(crate) fn definition(&self, at: Position) -> Option<GotoDefinitionResponse> {
        let definition = ga_ide::definition(self.snapshot, self.revision.text.offset(at))?;
        Some(self.location(definition).into())
    }

    pub(crate) fn references(&self, at: Position, with_declaration: bool) -> Vec<Location> {
        let wanted = self.uses(at).filter(|name| with_declaration || name.span != name.definition);
        wanted.map(|name| self.location(name.span)).collect()
    }

    pub(crate) fn highlights(&self, at: Position) -> Vec<DocumentHighlight> {
        let highlight = |name: Occurrence| {
            let declares = name.span == name.definition;
            let kind =
                if declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
            DocumentHighlight { range: self.revision.text.range(name.span), kind: Some(kind) }
        };
        self.uses(at).map(highlight).collect()
    }

    pub(crate) fn prepare_rename(&self, at: Position) -> Result<PrepareRenameResponse> {
        let text = &self.revision.text;
        let name = ga_ide::prepare_rename(self.snapshot, text.offset(at)).map_err(refusal)?;
        Ok(PrepareRenameResponse::Range(text.range(name.span)))
    }

    pub(crate) fn rename(&self, at: Position, name: &str) -> Result<WorkspaceEdit> {
        let edits =
            ga_ide::rename(self.snapshot, self.revision.text.offset(at), name).map_err(refusal)?;
        Ok(workspace_edit(self.editor, self.revision, &edits))
    }

    fn uses(&self, at: Position) -> impl Iterator<Item = Occurrence> {
        ga_ide::references(self.snapshot, self.revision.text.offset(at)).into_iter()
    }

    fn location(&self, span: Span) -> Location {
        Location::new(self.revision.uri.clone(), self.revision.text.range(span))
    }
}
