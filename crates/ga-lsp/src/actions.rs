//! Code actions: corrections of slips, repairs of a contract, and amend all.

use std::sync::Arc;

use ga_ide::Snapshot;
use ga_model::{Diagnostic, Span, TextEdit};
use tower_lsp_server::{
    jsonrpc::Result,
    ls_types::{self as lsp, *},
};

use crate::{amend, capabilities::Editor, diagnostics, document::Revision, server::Context};

/// A selection can cover any number of violations, and each menu takes a search.
const MAX_MENUS: usize = 12;

pub(crate) async fn actions(
    context: &Arc<Context>,
    revision: &Arc<Revision>,
    params: CodeActionParams,
) -> Result<Vec<CodeAction>> {
    let only = &params.context.only;
    let wanted = |kind: &str| {
        let covers = |asked: &CodeActionKind| {
            let asked = asked.as_str();
            asked.is_empty() || kind == asked || kind.starts_with(&format!("{asked}."))
        };
        only.as_ref().is_none_or(|kinds| kinds.iter().any(covers))
    };
    let mut actions = Vec::new();
    if wanted("quickfix") {
        let span = revision.text.span(params.range);
        let fixes = Fixes { context: context.clone(), span, shown: params.context.diagnostics };
        actions = fixes.clone().corrections(revision).await?;
        // A slip's correction does not wait for the solver.
        if !actions.is_empty() && !revision.verdict.initialized() {
            return Ok(actions);
        }
        actions.extend(fixes.repairs(revision).await?);
    }
    if wanted(amend::KIND) {
        actions.extend(amend::action(context, revision, only.is_some()).await?);
    }
    Ok(actions)
}

/// A request for quick fixes.
#[derive(Clone)]
struct Fixes {
    context: Arc<Context>,
    span: Span,
    /// The diagnostics that the editor shows there.
    shown: Vec<lsp::Diagnostic>,
}

impl Fixes {
    async fn corrections(self, revision: &Arc<Revision>) -> Result<Vec<CodeAction>> {
        let find = move |revision: &Revision, snapshot: &Snapshot| {
            let slips = snapshot.file().diagnostics.iter().filter(|d| !d.suggestions.is_empty());
            let mut actions = Vec::new();
            for (_, slip) in self.meant(revision, snapshot, slips.enumerate().collect()) {
                for (rank, fix) in slip.suggestions.iter().enumerate() {
                    actions.push(self.action(revision, slip, &fix.title, &fix.edits, rank == 0));
                }
            }
            actions
        };
        revision.compute(find).await
    }

    async fn repairs(self, revision: &Arc<Revision>) -> Result<Vec<CodeAction>> {
        let verdict = revision.judged().await?;
        let find = move |revision: &Revision, snapshot: &Snapshot| {
            let mut actions: Vec<CodeAction> = Vec::new();
            for (index, violation) in self.meant(revision, snapshot, verdict.repairable().collect())
            {
                for fix in &verdict.menu(index, snapshot.source(), &revision.session).repairs {
                    let action =
                        self.action(revision, violation, &fix.title, &fix.edits, fix.preferred);
                    match actions.iter_mut().find(|same| same.edit == action.edit) {
                        Some(same) => same
                            .diagnostics
                            .get_or_insert_default()
                            .extend(action.diagnostics.into_iter().flatten()),
                        None => actions.push(action),
                    }
                }
            }
            actions
        };
        revision.while_current(revision.compute(find)).await
    }

    /// Those in the range or named by the editor; if there are none, those on the range's lines.
    fn meant<'a>(
        &self,
        revision: &Revision,
        snapshot: &Snapshot,
        mut all: Vec<(usize, &'a Diagnostic)>,
    ) -> Vec<(usize, &'a Diagnostic)> {
        let line = |offset| snapshot.file().lines.line(offset);
        let Span { start, end } = self.span;
        all.retain(|(_, d)| line(d.span.start) <= line(end) && line(start) <= line(d.span.end));
        let pointed = |(_, d): &(usize, &Diagnostic)| {
            (d.span.start <= end && start <= d.span.end) || self.as_shown(revision, d).is_some()
        };
        if all.iter().any(pointed) {
            all.retain(pointed);
        }
        all.truncate(MAX_MENUS);
        all
    }

    fn as_shown(&self, revision: &Revision, own: &Diagnostic) -> Option<&lsp::Diagnostic> {
        let (range, code) =
            (revision.text.range(own.span), NumberOrString::String(own.code.name().into()));
        self.shown.iter().find(|shown| shown.range == range && shown.code.as_ref() == Some(&code))
    }

    fn action(
        &self,
        revision: &Revision,
        fixed: &Diagnostic,
        title: &str,
        edits: &[TextEdit],
        preferred: bool,
    ) -> CodeAction {
        let shown = self.as_shown(revision, fixed).cloned();
        CodeAction {
            title: title.into(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![shown.unwrap_or_else(|| diagnostics::convert(revision, fixed))]),
            edit: Some(workspace_edit(self.context.editor(), revision, edits)),
            is_preferred: Some(preferred),
            ..Default::default()
        }
    }
}

/// With the version where the editor takes one, so that it refuses edits to a text that has changed.
pub(crate) fn workspace_edit(
    editor: &Editor,
    revision: &Revision,
    edits: &[TextEdit],
) -> WorkspaceEdit {
    let (uri, edits) = (revision.uri.clone(), edits.iter().map(|edit| revision.text.edit(edit)));
    if !editor.versioned_edits {
        return WorkspaceEdit::new([(uri, edits.collect())].into());
    }
    let edit = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier::new(uri, revision.version),
        edits: edits.map(OneOf::Left).collect(),
    };
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(vec![edit])),
        ..Default::default()
    }
}
