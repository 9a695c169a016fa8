//! Amend all, as one edit and so one step to undo.
//!
//! Its kind is not `source.fixAll`: editors run that on save, and a contract must not change unasked.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use ga_model::{Code, words};
use ga_repair::{Amendment, Kind, Offer, Standing};
use ga_smt::Session;
use serde_json::json;
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::{CodeAction, CodeActionKind, Command, MessageType, ProgressToken, WorkspaceEdit},
};

use crate::{
    context::Context,
    document::Revision,
    edit::{self, workspace_edit},
    progress::Progress,
    review,
    task::refusal,
};

pub(crate) const KIND: &str = "source.amendAll";
pub(crate) const COMMAND: &str = "gassert.applyAmendAll";
const TITLE: &str = "Amend all violations";

/// How many of the drastic repairs, and of the remaining errors, the closing message spells out.
const MAX_LISTED: usize = 3;

/// The action, if there is anything to amend. The search starts only when it is chosen, unless
/// the editor takes no edits from commands. That one gets the action only if it has `asked` for
/// this kind, since the search is too slow for every move of the cursor.
pub(crate) async fn action(
    context: &Context,
    revision: &Arc<Revision>,
    asked: bool,
) -> Result<Option<CodeAction>> {
    let applies_edits = context.editor().applies_edits;
    if !applies_edits && !asked {
        return Ok(None);
    }
    let violations = revision.judged().await?.repairable().filter(|(_, d)| d.is_error()).count();
    if violations == 0 {
        return Ok(None);
    }
    let kind = Some(CodeActionKind::new(KIND));
    let mut action = CodeAction { title: TITLE.into(), kind, ..Default::default() };
    if !applies_edits {
        let amendment = search(context, revision, None).await?;
        let plain = || workspace_edit(context.editor(), revision, &amendment.edits);
        action.edit = Some(for_review(context, revision, &amendment).unwrap_or_else(plain));
        action.title = format!("{TITLE} ({})", tally(&amendment));
    } else {
        action.command =
            Some(Command::new(TITLE.into(), COMMAND.into(), Some(vec![json!(revision.uri)])));
    }
    Ok(Some(action))
}

pub(crate) async fn execute(
    context: &Context,
    revision: &Arc<Revision>,
    token: Option<ProgressToken>,
) -> Result<()> {
    if !context.editor().applies_edits {
        return Err(refusal(format!(
            "The editor takes no edits from commands. Ask for the code action {KIND}."
        )));
    }
    let amendment = match search(context, revision, token).await {
        Err(_) if revision.outdated.is_cancelled() => {
            context.show(
                MessageType::WARNING,
                "Nothing was amended, because the text changed meanwhile.",
            );
            return Ok(());
        }
        // The user pressed the button, and needs no error for that.
        Err(error) if error == Error::request_cancelled() => return Ok(()),
        result => result?,
    };
    if let Some(edit) = for_review(context, revision, &amendment) {
        // The user may take a part of it or none, so only the next check can say what is left.
        return context.client.apply_edit(edit).await.map(drop);
    }
    if !amendment.edits.is_empty() {
        edit::apply(context, workspace_edit(context.editor(), revision, &amendment.edits)).await?;
    }
    let all_well = remaining(&amendment).next().is_none() && drastic(&amendment).is_empty();
    context.show(
        if all_well { MessageType::INFO } else { MessageType::WARNING },
        &summary(&amendment),
    );
    Ok(())
}

/// The edit, if it has a drastic part and the editor can ask about that.
fn for_review(
    context: &Context,
    revision: &Revision,
    amendment: &Amendment,
) -> Option<WorkspaceEdit> {
    let asks = context.editor().reviews_edits && !drastic(amendment).is_empty();
    asks.then(|| review::annotated_edit(revision, amendment))
}

fn drastic(amendment: &Amendment) -> Vec<Offer> {
    amendment
        .steps
        .iter()
        .map(Offer::from)
        .filter(|step| step.standing == Standing::Drastic)
        .collect()
}

/// Stops the search however the request ends.
struct CancelOnDrop(Session);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

async fn search(
    context: &Context,
    revision: &Arc<Revision>,
    token: Option<ProgressToken>,
) -> Result<Amendment> {
    let session = context.solver.session().background();
    let _guard = CancelOnDrop(session.clone());
    let left = Arc::new(AtomicUsize::new(0));
    let counter = left.clone();
    let work = revision.while_current(revision.compute(move |_, snapshot| {
        let count = |violations| counter.store(violations, Ordering::Relaxed);
        ga_repair::amend(snapshot.source(), &Kind::ALL, &session, &count)
    }));
    let progress = Progress::new(context, "Amending", &revision.uri).with_token(token);
    let button = progress.cancellable();
    let state = || match left.load(Ordering::Relaxed) {
        0 => "checking".into(),
        left => format!("{} left", words::count(left, "violation")),
    };
    let result = progress.during(button.run_until_cancelled(work), state).await;
    result.unwrap_or(Err(Error::request_cancelled()))
}

fn remaining(amendment: &Amendment) -> impl Iterator<Item = &ga_model::Diagnostic> {
    amendment.remaining.iter().filter(|d| d.is_error() || d.code == Code::Undecided)
}

/// `2 repairs, 1 error left`
fn tally(amendment: &Amendment) -> String {
    let errors = remaining(amendment).filter(|d| d.is_error()).count();
    let undecided = remaining(amendment).count() - errors;
    let count = |n, noun| if n == 0 { format!("no {noun}") } else { words::count(n, noun) };
    let mut text =
        format!("{}, {} left", count(amendment.steps.len(), "repair"), count(errors, "error"));
    if undecided > 0 {
        text += &format!(", {} undecided", words::count(undecided, "step"));
    }
    if let to_review @ 1.. = drastic(amendment).len() {
        text += &format!(", {} to review", words::count(to_review, "drastic repair"));
    }
    text
}

fn summary(amendment: &Amendment) -> String {
    let mut text = format!("Amend all: {}.", tally(amendment));
    for step in drastic(amendment).iter().take(MAX_LISTED) {
        text += &format!("\n{}", step.title);
        text.extend(step.remarks().map(|remark| format!("; {remark}")));
        text += ".";
    }
    for diagnostic in remaining(amendment).take(MAX_LISTED) {
        let line = amendment.source.file().line(diagnostic.span);
        text += &format!("\nLine {line}: {}.", diagnostic.message);
    }
    text
}
