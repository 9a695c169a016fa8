//! The answers of `ga-ide`, in the protocol's types.

mod decorations;
mod invariants;
mod navigation;
mod structure;
mod typing;

use std::sync::Arc;

use ga_ide::Snapshot;
use tower_lsp_server::jsonrpc::Result;

pub(crate) use self::{decorations::legend, structure::flat_symbols};
use crate::{capabilities::Editor, context::Context, document::Revision};

/// One version of a document as one editor sees it. Each feature is a method.
pub(crate) struct View<'a> {
    pub editor: &'a Editor,
    pub revision: &'a Revision,
    pub snapshot: &'a Snapshot,
}

/// Works out a feature, off the task that handles messages.
pub(crate) async fn answer<T: Send + 'static>(
    context: &Arc<Context>,
    revision: &Arc<Revision>,
    feature: impl FnOnce(View) -> T + Send + 'static,
) -> Result<T> {
    let context = context.clone();
    revision
        .compute(move |revision, snapshot| {
            feature(View { editor: context.editor(), revision, snapshot })
        })
        .await
}
