//! An open document, and its text at one version.

use std::{
    sync::{Arc, Mutex, OnceLock},
    time::Duration,
};

use ga_ide::Snapshot;
use ga_model::{Diagnostic, TextEdit};
use ga_smt::{Session, Solver};
use ga_syntax::{Language, Source};
use tokio::sync::{SetOnce, watch};
use tokio_util::sync::CancellationToken;
use tower_lsp_server::{
    jsonrpc::{Error, Result},
    ls_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri},
};

use crate::{
    checked::Checked,
    findings,
    task::{blocking, lock},
    text::{Encoding, Text, difference},
};

/// Dropping it ends all work on it.
pub(crate) struct Document {
    current: watch::Sender<Arc<Revision>>,
    /// What the solver last found, moved along with each edit since.
    pub findings: Arc<Mutex<Vec<Diagnostic>>>,
}

/// One version of a document, and all that has been worked out about it.
pub(crate) struct Revision {
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
    /// Where the edit that led to this text starts.
    pub edited: Option<usize>,
    /// Cancelled with [`Revision::outdated`].
    pub session: Session,
    /// Set by the next edit, by new solver settings, and when the document is closed.
    pub outdated: CancellationToken,
    pub checked: SetOnce<Result<Arc<Checked>>>,
    language: Language,
    snapshot: OnceLock<Arc<Snapshot>>,
    /// The text of this document that was parsed last, which the next parse starts from.
    parsed: Arc<tokio::sync::Mutex<Option<Source>>>,
}

impl Document {
    pub(crate) fn open(item: TextDocumentItem, encoding: Encoding, solver: &Solver) -> Document {
        let revision = Revision {
            language: language(&item),
            text: Text::new(&item.text, encoding),
            edited: None,
            uri: item.uri,
            version: item.version,
            session: solver.session(),
            outdated: CancellationToken::new(),
            checked: SetOnce::new(),
            snapshot: OnceLock::new(),
            parsed: Arc::default(),
        };
        Document { current: watch::Sender::new(Arc::new(revision)), findings: Arc::default() }
    }

    pub(crate) fn current(&self) -> Arc<Revision> {
        self.current.borrow().clone()
    }

    pub(crate) fn revisions(&self) -> watch::Receiver<Arc<Revision>> {
        self.current.subscribe()
    }

    /// Starts a new revision. With no changes, that has the same text checked again.
    pub(crate) fn change(
        &self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
        solver: &Solver,
    ) {
        let old = self.current();
        let mut text = old.text.clone();
        let mut edited = None;
        for change in changes {
            let edit = match change.range {
                Some(range) => TextEdit::new(text.span(range), change.text),
                None => difference(&text.contents(), &change.text),
            };
            text.replace(&edit);
            edited = Some(edit.span.start);
            findings::shift(&mut lock(&self.findings), &edit);
        }
        old.retire();
        self.current.send_replace(Arc::new(Revision {
            uri: old.uri.clone(),
            version,
            text,
            edited,
            session: solver.session(),
            outdated: CancellationToken::new(),
            checked: SetOnce::new(),
            language: old.language,
            snapshot: OnceLock::new(),
            parsed: old.parsed.clone(),
        }));
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.current().retire();
    }
}

/// A file's extension decides, as on the command line. Without one, the editor does.
fn language(item: &TextDocumentItem) -> Language {
    let named = match item.language_id.as_str() {
        "gassert" => Some(Language::Ga),
        "scribble" | "nuscr" => Some(Language::Scribble),
        _ => None,
    };
    let by_extension = item.uri.to_file_path().and_then(|path| Language::of(&path));
    let untitled = item.uri.scheme().as_str() == "untitled";
    named.filter(|_| untitled).or(by_extension).or(named).unwrap_or(Language::Ga)
}

impl Revision {
    fn retire(&self) {
        self.outdated.cancel();
        self.session.cancel();
    }

    /// Parses on first use, so that in a burst of edits most texts are never parsed.
    pub(crate) async fn snapshot(self: &Arc<Self>) -> Result<Arc<Snapshot>> {
        if let Some(snapshot) = self.snapshot.get() {
            return Ok(snapshot.clone());
        }
        let mut parsed = self.parsed.clone().lock_owned().await;
        let this = self.clone();
        blocking(move || {
            let parse = || {
                let text = this.text.contents();
                let source = match parsed.take() {
                    Some(earlier) => earlier.edited(&[difference(earlier.text(), &text)]),
                    None => Source::parse(this.language, text),
                };
                *parsed = Some(source.clone());
                Arc::new(Snapshot::new(source))
            };
            this.snapshot.get_or_init(parse).clone()
        })
        .await
    }

    /// Computes something of this text, off the task that handles messages.
    pub(crate) async fn compute<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Revision, &Snapshot) -> T + Send + 'static,
    ) -> Result<T> {
        let (this, snapshot) = (self.clone(), self.snapshot().await?);
        blocking(move || work(&this, &snapshot)).await
    }

    /// The result of `work`, unless the text changes first. Whatever asks the solver goes through
    /// here, since a cancelled session gives answers that mean nothing.
    pub(crate) async fn while_current<T>(
        &self,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        tokio::select! {
            biased;
            () = self.outdated.cancelled() => Err(Error::content_modified()),
            result = work => result,
        }
    }

    /// The finished check, if it comes soon enough that nobody minds the wait.
    pub(crate) async fn judged_soon(&self) -> Option<Arc<Checked>> {
        const PATIENCE: Duration = Duration::from_millis(300);
        tokio::time::timeout(PATIENCE, self.judged()).await.ok()?.ok()
    }

    /// The finished check, if it is there already.
    pub(crate) fn judged_now(&self) -> Option<&Checked> {
        self.checked.get()?.as_deref().ok()
    }

    pub(crate) async fn judged(&self) -> Result<Arc<Checked>> {
        self.while_current(async { self.checked.wait().await.clone() }).await
    }
}
