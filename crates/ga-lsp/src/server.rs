//! What the server keeps between messages.

use std::{
    mem,
    path::PathBuf,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
};

use dashmap::DashMap;
use ga_smt::Solver;
use serde_json::Value;
use tower_lsp_server::{
    Client,
    jsonrpc::Result,
    ls_types::{ConfigurationItem, MessageType, Uri},
};

use crate::{
    context::Context,
    document::{Document, Revision},
    features::{self, View},
    outbox::Outbox,
    settings::Settings,
    task::{lock, refusal},
};

pub(crate) struct Server {
    pub context: Arc<Context>,
    pub documents: DashMap<Uri, Document>,
    pub folders: Mutex<Vec<PathBuf>>,
    pub settings: Mutex<Settings>,
    /// The settings that came with `initialize`. One that the user removes falls back on these.
    initial_settings: OnceLock<Settings>,
    /// Counts the changes of settings, so that a late answer cannot undo a newer one.
    settings_changes: AtomicU64,
}

impl Server {
    pub(crate) fn new(solver: Solver, client: Client, outbox: Outbox) -> Server {
        let context = Context {
            solver,
            client,
            outbox,
            editor: OnceLock::new(),
            cancellable: DashMap::new(),
        };
        Server {
            context: Arc::new(context),
            documents: DashMap::new(),
            folders: Mutex::default(),
            settings: Mutex::default(),
            initial_settings: OnceLock::new(),
            settings_changes: AtomicU64::new(0),
        }
    }

    pub(crate) fn revision(&self, uri: &Uri) -> Option<Arc<Revision>> {
        self.documents.get(uri).map(|document| document.current())
    }

    pub(crate) fn open_revision(&self, uri: &Uri) -> Result<Arc<Revision>> {
        self.revision(uri).ok_or_else(|| refusal(format!("{} is not open.", uri.as_str())))
    }

    /// Answers from the text alone, so never waits for a check. A document that is not open
    /// has no answer.
    pub(crate) async fn answer<T: Send + 'static>(
        &self,
        uri: &Uri,
        feature: impl FnOnce(View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.revision(uri) else { return Ok(None) };
        features::answer(&self.context, &revision, feature).await
    }

    /// `section` replaces the one before it.
    pub(crate) fn configure(&self, section: &Value) {
        let solver = &self.context.solver;
        let mut settings = lock(&self.settings);
        let old =
            mem::replace(&mut *settings, self.initial_settings.get().copied().unwrap_or_default());
        self.settings_changes.fetch_add(1, Ordering::Relaxed);
        for complaint in settings.update(section) {
            self.context.show(MessageType::WARNING, &complaint);
        }
        self.initial_settings.get_or_init(|| *settings);
        if settings.solver != old.solver {
            solver.configure(settings.solver.config());
            solver.set_invariants(settings.solver.invariants);
            for document in self.documents.iter() {
                document.change(document.current().version, Vec::new(), solver);
            }
        }
        if *settings != old && !self.documents.is_empty() {
            self.context.refresh_hints();
        }
    }

    /// Asks the editor for the settings. If it has none to give, those that it `sent` count.
    pub(crate) async fn fetch_settings(&self, sent: Value) {
        let change = self.settings_changes.fetch_add(1, Ordering::Relaxed) + 1;
        let item = ConfigurationItem { scope_uri: None, section: Some("gassert".into()) };
        let mut answer = None;
        if self.context.editor().has_settings {
            let Ok(sections) = self.context.client.configuration(vec![item]).await else { return };
            answer = sections.into_iter().find(|section| !section.is_null());
        }
        if self.settings_changes.load(Ordering::Relaxed) == change {
            self.configure(&answer.unwrap_or(sent));
        }
    }
}
