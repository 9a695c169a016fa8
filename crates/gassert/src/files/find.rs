//! The files that the paths on the command line stand for.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use ga_syntax::Language;

use super::is_stdin;
use crate::{
    output,
    status::{Failure, Result},
};

/// Each file once, in the order of the arguments and within a folder by name.
/// `only` limits what is taken from folders.
pub(crate) fn find(paths: &[PathBuf], only: Option<Language>) -> Vec<Result<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if !is_stdin(path) && path.is_dir() {
            found.extend(walk(path, only));
        } else {
            found.push(Ok(path.clone()));
        }
    }
    let mut seen = HashSet::new();
    found.retain(|file| match file {
        Ok(path) => seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())),
        Err(_) => true,
    });
    found
}

fn walk(folder: &Path, only: Option<Language>) -> Vec<Result<PathBuf>> {
    let ga_files::Found { mut files, broken_links, failures } = ga_files::find(folder);
    let short = |path: &PathBuf| path.strip_prefix(".").unwrap_or(path).to_path_buf();
    for link in broken_links.iter().map(short) {
        output::note(&format!("{} is a link to nowhere, so it is left out", link.display()));
    }
    files.retain(|path| only.is_none() || Language::of(path) == only);
    let cannot_search = |why| Err(Failure::cannot(format!("search {}", folder.display()), why));
    let mut found: Vec<_> = files.iter().map(short).map(Ok).collect();
    found.extend(failures.iter().map(cannot_search));
    if found.is_empty() {
        // Most likely the wrong folder, which must not look like a pass.
        let kinds = if only == Some(Language::Ga) { ".ga" } else { ".ga, .nuscr or .scr" };
        found.push(Err(Failure(format!("there is no {kinds} file in {}", folder.display()))));
    }
    found
}
