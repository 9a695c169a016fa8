//! The files that the paths on the command line stand for.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use ga_syntax::Language;
use ignore::WalkBuilder;

use super::is_stdin;
use crate::status::{Failure, Result};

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
    let wanted = |path: &Path| {
        Language::of(path).is_some_and(|language| only.is_none_or(|only| only == language))
            // A link to nowhere is kept, to be reported.
            && path.metadata().map_or(true, |metadata| metadata.is_file())
    };
    let cannot_search = |cause| Err(Failure::cannot(format!("search {}", folder.display()), cause));
    // One person's global ignore file would make their result differ from everyone else's.
    let entries = WalkBuilder::new(folder).git_global(false).sort_by_file_name(Ord::cmp).build();
    let mut found = Vec::new();
    for entry in entries {
        match entry {
            Ok(entry) if wanted(entry.path()) => {
                found.push(Ok(entry.path().strip_prefix(".").unwrap_or(entry.path()).into()));
            }
            Ok(_) => {}
            Err(error) => found.push(cannot_search(error.to_string())),
        }
    }
    if found.is_empty() {
        // Most likely the wrong folder, which must not look like a pass.
        let kinds = if only == Some(Language::Ga) { ".ga" } else { ".ga, .nuscr or .scr" };
        found.push(Err(Failure(format!("there is no {kinds} file in {}", folder.display()))));
    }
    found
}
