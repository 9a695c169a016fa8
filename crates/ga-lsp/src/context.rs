//! What all work shares: the solver, and the ways to reach the editor.

use std::sync::OnceLock;

use dashmap::DashMap;
use ga_smt::Solver;
use serde_json::json;
use tokio_util::sync::CancellationToken;
use tower_lsp_server::{
    Client,
    ls_types::{MessageType, ProgressToken},
};

use crate::{capabilities::Editor, outbox::Outbox};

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

    /// Has the editor ask for its inlay hints again, if it can be told to.
    pub(crate) fn refresh_hints(&self) {
        if self.editor().refreshes_hints {
            let client = self.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    pub(crate) fn log(&self, kind: MessageType, message: &str) {
        self.outbox.notify("window/logMessage", &json!({ "type": kind, "message": message }));
    }
}
