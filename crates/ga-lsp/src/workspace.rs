//! Symbols in all the protocols of a project, open or not.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use ga_ide::Snapshot;
use ga_syntax::{Language, Source};
use tower_lsp_server::{
    jsonrpc::Result,
    ls_types::{SymbolInformation, Uri},
};

use crate::{
    document::Revision,
    features,
    text::{Encoding, Text},
    transport::blocking,
};

/// The editor asks again as the query grows.
const MAX_SYMBOLS: usize = 500;

pub(crate) async fn symbols(
    open: Vec<Arc<Revision>>,
    folders: Vec<PathBuf>,
    query: String,
    encoding: Encoding,
) -> Result<Vec<SymbolInformation>> {
    let mut found = Vec::new();
    for revision in &open {
        let query = query.clone();
        let search = move |revision: &Revision, snapshot: &Snapshot| {
            features::flat_symbols(&revision.uri, &revision.text, snapshot, &query)
        };
        found.extend(revision.compute(search).await?);
    }
    let mut seen: HashSet<_> =
        open.iter().filter_map(|r| Some(r.uri.to_file_path()?.into_owned())).collect();
    blocking(move || {
        let walk = |folder| ignore::WalkBuilder::new(folder).sort_by_file_name(Ord::cmp).build();
        let paths = folders.iter().flat_map(walk).flatten().map(|entry| entry.into_path());
        let saved = paths.filter(|path| seen.insert(path.clone()));
        let saved = saved.filter_map(|path| in_file(&path, &query, encoding)).flatten();
        found.extend(saved.take(MAX_SYMBOLS));
        found.sort_by_key(|symbol| !symbol.name.eq_ignore_ascii_case(&query));
        found.truncate(MAX_SYMBOLS);
        found
    })
    .await
}

fn in_file(path: &Path, query: &str, encoding: Encoding) -> Option<Vec<SymbolInformation>> {
    let language = Language::of(path)?;
    fs::metadata(path)
        .ok()
        .filter(|file| file.is_file() && file.len() <= ga_syntax::MAX_BYTES as u64)?;
    let bytes = fs::read(path).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    // An editor does not count the byte-order mark.
    let text = text.trim_start_matches('\u{feff}');
    let snapshot = Snapshot::new(Source::parse(language, text));
    Some(features::flat_symbols(
        &Uri::from_file_path(path)?,
        &Text::new(text, encoding),
        &snapshot,
        query,
    ))
}
