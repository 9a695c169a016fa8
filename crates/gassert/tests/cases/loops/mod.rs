//! Inferred invariants, real runs and blame.

mod blame;
mod generate;
mod inferred;
mod random;
mod runs;
mod search;

use std::fs;

use ga_syntax::{Language, Source};

use crate::support::{read, root};

/// The paths of the entries of a folder of the project, in order.
fn entries(folder: &str) -> Vec<String> {
    let names = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().file_name());
    let mut paths: Vec<_> = names.map(|name| format!("{folder}/{}", name.display())).collect();
    paths.sort();
    paths
}

/// The paths of one file of each everyday protocol.
fn everyday(name: &str) -> Vec<String> {
    entries("tests/everyday")
        .iter()
        .filter(|path| root().join(path).is_dir())
        .map(|folder| format!("{folder}/{name}"))
        .collect()
}

fn source(path: &str) -> Source {
    Source::parse(
        if path.ends_with(".ga") { Language::Ga } else { Language::Scribble },
        &*read(path),
    )
}
