//! Code actions: corrections of slips, repairs of a contract, and amend all.

use std::sync::Arc;

use ga_ide::Snapshot;
use ga_model::{Diagnostic, Span, TextEdit};
use ga_repair::{Offer, Standing};
use serde_json::json;
use tower_lsp_server::{
    jsonrpc::Result,
    ls_types::{self as lsp, *},
};

use crate::{
    amend, capabilities::Editor, context::Context, diagnostics, document::Revision,
    edit::workspace_edit, features,
};

/// Applies a quick fix for an editor whose code actions can only be commands. Its arguments are
/// the document's URI, its version and the edit.
pub(crate) const COMMAND: &str = "gassert.applyFix";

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
        if !actions.is_empty() && !revision.checked.initialized() {
            return Ok(actions);
        }
        actions.extend(fixes.repairs(revision).await?);
        actions.extend(
            features::answer(context, revision, move |view| view.invariant_actions(span)).await?,
        );
    }
    if wanted(amend::KIND) {
        actions.extend(amend::action(context, revision, only.is_some()).await?);
    }
    Ok(actions)
}

/// The action in a form that the editor takes, if there is one.
pub(crate) fn offered(
    editor: &Editor,
    revision: &Revision,
    action: CodeAction,
) -> Option<CodeActionOrCommand> {
    if editor.action_literals {
        return Some(action.into());
    }
    let arguments = vec![json!(revision.uri), json!(revision.version), json!(action.edit)];
    let apply = Command::new(action.title, COMMAND.into(), Some(arguments));
    editor.applies_edits.then(|| action.command.unwrap_or(apply).into())
}

fn title(offer: &Offer) -> String {
    let price = offer.price.as_ref().map_or(String::new(), |price| format!("; {price}"));
    offer.marked_title() + &price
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
        let checked = revision.judged().await?;
        let find = move |revision: &Revision, snapshot: &Snapshot| {
            let mut actions: Vec<CodeAction> = Vec::new();
            for (index, violation) in self.meant(revision, snapshot, checked.repairable().collect())
            {
                for offer in checked.menu(index, snapshot.source(), &revision.session).offers() {
                    let preferred = offer.standing == Standing::Preferred;
                    let action =
                        self.action(revision, violation, &title(&offer), &offer.edits, preferred);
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

    fn as_shown(&self, revision: &Revision, found: &Diagnostic) -> Option<&lsp::Diagnostic> {
        let (range, code) =
            (revision.text.range(found.span), NumberOrString::String(found.code.name().into()));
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
