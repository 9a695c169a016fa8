//! Showing the editor that long work is under way.

use std::{
    convert::Infallible,
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use serde_json::{Value, json};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;
use tower_lsp_server::ls_types::{ProgressToken, Uri};

use crate::context::Context;

/// Work that ends sooner than this is not worth a word.
const QUIET: Duration = Duration::from_millis(400);
const INTERVAL: Duration = Duration::from_millis(200);

/// Dropping it ends the display.
pub(crate) struct Progress<'a> {
    context: &'a Context,
    title: String,
    token: ProgressToken,
    /// Whether the editor chose the token, and so expects it.
    expected: bool,
    begun: bool,
}

impl<'a> Progress<'a> {
    pub(crate) fn new(context: &'a Context, verb: &str, uri: &Uri) -> Progress<'a> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let token =
            ProgressToken::String(format!("gassert/{}", NEXT.fetch_add(1, Ordering::Relaxed)));
        let path = uri.to_file_path().unwrap_or_default();
        let title = format!("{verb} {}", path.file_name().unwrap_or_default().display());
        Progress { context, title, token, expected: false, begun: false }
    }

    pub(crate) fn with_token(mut self, token: Option<ProgressToken>) -> Progress<'a> {
        self.expected = token.is_some();
        self.token = token.unwrap_or(self.token.clone());
        self
    }

    /// Gives the display a button, which sets the result.
    pub(crate) fn cancellable(&self) -> CancellationToken {
        self.context.cancellable.entry(self.token.clone()).or_default().clone()
    }

    pub(crate) async fn during<T>(
        mut self,
        work: impl Future<Output = T>,
        state: impl Fn() -> String,
    ) -> T {
        tokio::select! {
            biased;
            never = self.report(state) => match never {},
            result = work => result,
        }
    }

    async fn report(&mut self, state: impl Fn() -> String) -> Infallible {
        if !self.expected {
            sleep(QUIET).await;
            let create = self.context.client.create_work_done_progress(self.token.clone());
            if !self.context.editor().progress || create.await.is_err() {
                return std::future::pending().await;
            }
        }
        let cancellable = self.context.cancellable.contains_key(&self.token);
        let mut shown = state();
        self.send(json!({
            "kind": "begin", "title": self.title, "message": shown, "cancellable": cancellable,
        }));
        self.begun = true;
        loop {
            sleep(INTERVAL).await;
            let now = state();
            if now != shown {
                self.send(json!({ "kind": "report", "message": now }));
                shown = now;
            }
        }
    }

    fn send(&self, value: Value) {
        self.context.outbox.notify("$/progress", &json!({ "token": self.token, "value": value }));
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.context.cancellable.remove(&self.token);
        if self.begun {
            self.send(json!({ "kind": "end" }));
        }
    }
}
