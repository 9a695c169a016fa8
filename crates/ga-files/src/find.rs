//! The protocol files below a folder.

use std::{
    collections::{HashSet, VecDeque},
    path::{Path, PathBuf},
};

use ga_syntax::Language;
use ignore::WalkBuilder;

#[derive(Default)]
pub struct Found {
    /// By name, and each once: under its own path, if a link leads to it too.
    pub files: Vec<PathBuf>,
    /// Links to nowhere, any of which may be meant for a folder of protocols.
    pub broken_links: Vec<PathBuf>,
    /// Why a part of the folder could not be searched.
    pub failures: Vec<String>,
}

/// Follows links. Leaves out what is hidden, and what `.gitignore` or `.ignore` excludes.
pub fn find(folder: &Path) -> Found {
    let mut found = Found::default();
    let mut seen = HashSet::new();
    let mut is_new = |path: &Path| seen.insert(path.canonicalize().unwrap_or(path.into()));
    // The walker could follow links itself, but then fails at one that is broken or that loops,
    // even where it is excluded.
    let mut folders = VecDeque::from([folder.to_path_buf()]);
    while let Some(folder) = folders.pop_front() {
        if !is_new(&folder) {
            continue;
        }
        let mut walk = WalkBuilder::new(folder);
        // One person's own ignore files would make their result differ from everyone else's.
        walk.git_global(false).git_exclude(false).sort_by_file_name(Ord::cmp);
        for entry in walk.build() {
            let Ok(entry) = entry.map_err(|error| found.failures.push(error.to_string())) else {
                continue;
            };
            let (path, is_link) = (entry.path(), entry.path_is_symlink());
            if is_link && path.is_dir() {
                folders.push_back(path.into());
            } else if Language::of(path).is_some() {
                // A broken link is kept, so that reading it fails.
                if (path.is_file() || !path.exists()) && is_new(path) {
                    found.files.push(path.into());
                }
            } else if is_link && !path.exists() {
                found.broken_links.push(path.into());
            }
        }
    }
    found.files.sort();
    found
}
