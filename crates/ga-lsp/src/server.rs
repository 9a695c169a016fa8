//! What the server keeps between messages.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, OnceLock},
};

use dashmap::DashMap;
use ga_smt::Solver;
use serde_json::{Value, json};
use tokio_util::sync::CancellationToken;
use tower_lsp_server::{
    Client,
    jsonrpc::Result,
    ls_types::{ConfigurationItem, MessageType, ProgressToken, Uri},
};

use crate::{
    capabilities::Editor,
    document::{Document, Revision},
    features::View,
    lock,
    settings::Settings,
    transport::{Outbox, refusal},
};

pub(crate) struct Server {
    pub context: Arc<Context>,
    pub documents: DashMap<Uri, Document>,
    pub folders: Mutex<Vec<PathBuf>>,
    pub settings: Mutex<Settings>,
}

/// What work in the background needs.
pub(crate) struct Context {
    pub solver: Solver,
    /// For requests to the editor. Notifications go through `outbox`.
    pub client: Client,
    pub outbox: Outbox,
    pub editor: OnceLock<Editor>,
    /// The work whose progress is shown with a button to cancel it.
    pub cancellable: DashMap<ProgressToken, CancellationToken>,
}

impl Context {
    pub(crate) fn editor(&self) -> &Editor {
        self.editor.get().expect("`initialize` comes before everything else")
    }

    pub(crate) fn show(&self, kind: MessageType, message: &str) {
        self.outbox.notify("window/showMessage", &json!({ "type": kind, "message": message }));
    }

    pub(crate) fn log(&self, kind: MessageType, message: &str) {
        self.outbox.notify("window/logMessage", &json!({ "type": kind, "message": message }));
    }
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
        let context = self.context.clone();
        revision
            .compute(move |revision, snapshot| {
                feature(View { editor: context.editor(), revision, snapshot })
            })
            .await
    }

    pub(crate) fn configure(&self, section: &Value) {
        let Context { solver, client, .. } = &*self.context;
        let mut settings = lock(&self.settings);
        let old = *settings;
        for complaint in settings.update(section) {
            self.context.show(MessageType::WARNING, &complaint);
        }
        if settings.solver != old.solver {
            solver.configure(settings.solver.config());
            for document in self.documents.iter() {
                document.change(document.current().version, Vec::new(), solver);
            }
        }
        if settings.hints != old.hints
            && self.context.editor().refreshes_hints
            && !self.documents.is_empty()
        {
            let client = client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    /// Asks the editor for the settings, if it can be asked.
    pub(crate) async fn fetch_settings(&self) {
        let item = ConfigurationItem { scope_uri: None, section: Some("gassert".into()) };
        if self.context.editor().has_settings
            && let Ok(sections) = self.context.client.configuration(vec![item]).await
        {
            sections.iter().for_each(|section| self.configure(section));
        }
    }
}
