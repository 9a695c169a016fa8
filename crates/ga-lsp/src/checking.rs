//! Checking each new text of a document, and telling the editor what is found.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use futures::FutureExt;
use ga_check::needs_solver;
use ga_ide::Snapshot;
use ga_model::{Code, Diagnostic, Span};
use ga_smt::Session;
use serde_json::json;
use tokio::sync::{oneshot, watch};
use tower_lsp_server::jsonrpc::Result;

use crate::{
    checked::Checked,
    context::Context,
    diagnostics,
    document::{Document, Revision},
    findings,
    passes::{Passes, steps},
    progress::Progress,
    task::{blocking, lock},
    wire::Outgoing,
};

/// After this long without an edit, a small file gets its first repairs worked out unasked: the
/// menu then opens at once, and a diagnostic with no repair says why.
const PAUSE: Duration = Duration::from_millis(400);
const MAX_STEPS_UNASKED: usize = 300;
const MAX_MENUS_UNASKED: usize = 8;

struct Checker {
    context: Arc<Context>,
    findings: Arc<Mutex<Vec<Diagnostic>>>,
    /// What the editor was last sent.
    published: Option<Outgoing>,
}

/// Checks `document` until it is closed.
pub(crate) fn start(context: Arc<Context>, document: &Document) {
    let checker = Checker { context, findings: document.findings.clone(), published: None };
    tokio::spawn(checker.follow(document.revisions()));
}

impl Checker {
    async fn follow(mut self, mut revisions: watch::Receiver<Arc<Revision>>) {
        // Freeing a large model takes a while, so the old one is kept until the new verdict is out.
        let mut earlier = None;
        loop {
            let revision = revisions.borrow_and_update().clone();
            let checked = self.judge(&revision).await;
            drop(blocking(move || drop(earlier)));
            let _ = revision.checked.set(checked.clone());
            let _ = revision.while_current(self.follow_up(&revision, checked)).await;
            if revisions.changed().await.is_err() {
                return;
            }
            earlier = Some(revision);
        }
    }

    async fn judge(&mut self, revision: &Arc<Revision>) -> Result<Arc<Checked>> {
        let snapshot = revision.snapshot().await?;
        let passes = Passes::new(snapshot, &revision.session);
        let (tell, nearby) = oneshot::channel();
        let first = passes.first(revision.edited, tell);
        let earlier = lock(&self.findings).clone();
        let quick = revision.compute(|_, snapshot| {
            findings::merge(ga_check::check_quickly(snapshot.file()), earlier)
        });
        let quick = quick.await?;
        let mut shown = self.publish(revision, quick.clone(), false).await;
        if let Some(nearby) = nearby.await.ok().filter(|found| !found.is_empty()) {
            shown = self.publish(revision, findings::merge(nearby, quick), false).await;
        }

        let context = self.context.clone();
        let progress = Progress::new(&context, "Checking", &revision.uri);
        let all = async {
            // Even an outdated pass is waited for, so that a burst of edits cannot pile them up.
            let mut report = shown.and(first.await)?;
            for session in passes.later(&report) {
                let earlier = lock(&self.findings).clone();
                self.publish(revision, passes.settled(&report.diagnostics, earlier), false).await?;
                report = passes.check(session).await?;
            }
            Ok(report)
        };
        let report = progress.during(all, || questions(&revision.session)).await?;
        self.publish(revision, report.diagnostics.clone(), true).await?;
        if !report.invariants.is_empty() {
            context.refresh_hints();
        }
        Ok(Arc::new(Checked::new(report)))
    }

    /// What is left to do while the text stays as it is.
    async fn follow_up(
        &mut self,
        revision: &Arc<Revision>,
        checked: Result<Arc<Checked>>,
    ) -> Result<()> {
        let checked = match checked {
            Ok(checked) => checked,
            Err(fault) => {
                let message =
                    format!("this file could not be checked, because of {}", fault.message);
                let undecided = Diagnostic::new(Code::Undecided, Span::at(0), message);
                return self.publish(revision, vec![undecided], true).await;
            }
        };
        tokio::spawn(prepare_menus(revision.clone(), checked.clone()));
        loop {
            checked.explained.notified().await;
            self.publish(revision, checked.diagnostics(), true).await?;
        }
    }

    /// Sends diagnostics and then the status, unless the text has changed.
    async fn publish(
        &mut self,
        revision: &Arc<Revision>,
        mut all: Vec<Diagnostic>,
        done: bool,
    ) -> Result<()> {
        let errors = all.iter().filter(|d| d.is_error()).count();
        let undecided = all.iter().filter(|d| d.code == Code::Undecided).count();
        let warnings = all.len() - errors - undecided;
        let state = match (errors, undecided) {
            _ if !done => "checking",
            (0, 0) if all.iter().any(|d| d.code == Code::NoProtocol) => "empty",
            (0, 0) => "proved",
            (0, _) => "undecided",
            _ => "violated",
        };
        let this = revision.clone();
        let rendered = async {
            blocking(move || {
                let message = diagnostics::publication(&this, &all);
                all.retain(|d| needs_solver(d.code));
                // As related places, a run moves along with the edits.
                for finding in &mut all {
                    finding.related = diagnostics::places(finding);
                    finding.run = None;
                }
                (message, all)
            })
            .await
        };
        // Edits are handled on this thread too, so none can come between here and the sending.
        let (message, findings) = revision.while_current(rendered).await?;
        *lock(&self.findings) = findings;
        let outbox = &self.context.outbox;
        if self.published.as_ref() != Some(&message) {
            outbox.send(message.clone());
            self.published = Some(message);
        }
        let (uri, version) = (&revision.uri, revision.version);
        let status = json!({
            "uri": uri, "version": version, "state": state,
            "errors": errors, "undecided": undecided, "warnings": warnings,
        });
        outbox.notify("gassert/status", &status);
        Ok(())
    }
}

fn questions(session: &Session) -> String {
    let (answered, asked) = session.progress();
    format!("{answered} of {asked} questions answered")
}

async fn prepare_menus(revision: Arc<Revision>, checked: Arc<Checked>) -> Result<()> {
    revision.while_current(tokio::time::sleep(PAUSE).map(Ok)).await?;
    let prepare = move |revision: &Revision, snapshot: &Snapshot| {
        for (index, _) in checked.repairable().take(MAX_MENUS_UNASKED) {
            if steps(snapshot) <= MAX_STEPS_UNASKED && !revision.outdated.is_cancelled() {
                checked.menu(index, snapshot.source(), &revision.session);
            }
        }
    };
    revision.compute(prepare).await
}
