//! Symbols in all the protocols of a project, open or not.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use ga_files::Original;
use ga_ide::Snapshot;
use ga_syntax::{Language, Source};
use tower_lsp_server::{
    jsonrpc::Result,
    ls_types::{SymbolInformation, Uri},
};

use crate::{
    capabilities::Editor, context::Context, document::Revision, features, task::blocking,
    text::Text,
};

/// The editor asks again as the query grows.
const MAX_SYMBOLS: usize = 500;

pub(crate) async fn symbols(
    open: Vec<Arc<Revision>>,
    folders: Vec<PathBuf>,
    query: String,
    context: Arc<Context>,
) -> Result<Vec<SymbolInformation>> {
    let mut found = Vec::new();
    for revision in &open {
        let (query, context) = (query.clone(), context.clone());
        let search = move |revision: &Revision, snapshot: &Snapshot| {
            let kinds = &context.editor().workspace_symbol_kinds;
            features::flat_symbols(&revision.uri, &revision.text, snapshot, kinds, &query)
        };
        found.extend(revision.compute(search).await?);
    }
    let mut seen: HashSet<_> =
        open.iter().filter_map(|r| Some(r.uri.to_file_path()?.into_owned())).collect();
    blocking(move || {
        let paths = folders.iter().flat_map(|folder| ga_files::find(folder).files);
        let saved = paths.filter(|path| seen.insert(path.clone()));
        let saved = saved.filter_map(|path| in_file(&path, &query, context.editor())).flatten();
        found.extend(saved.take(MAX_SYMBOLS));
        found.sort_by_key(|symbol| !symbol.name.eq_ignore_ascii_case(&query));
        found.truncate(MAX_SYMBOLS);
        found
    })
    .await
}

fn in_file(path: &Path, query: &str, editor: &Editor) -> Option<Vec<SymbolInformation>> {
    let (text, _) = fs::File::open(path).and_then(Original::read).ok()?;
    let snapshot = Snapshot::new(Source::parse(Language::of(path)?, &*text));
    let (uri, text) = (Uri::from_file_path(path)?, Text::new(&text, editor.encoding));
    Some(features::flat_symbols(&uri, &text, &snapshot, &editor.workspace_symbol_kinds, query))
}
