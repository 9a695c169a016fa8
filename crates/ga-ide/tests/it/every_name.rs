//! Every name in the everyday protocols of `tests/additions` works in every feature.

use std::{fs, path::Path};

use ga_ide::{Markup, Snapshot};
use ga_model::{Occurrence, SymbolKind, TextEdit};

use crate::parse;

/// Calls `test` with each name but the labels, and a description of its place.
fn for_every_name(test: impl Fn(&Snapshot, &Occurrence, &str, &str)) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/additions");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_correct = |name: &str| name.ends_with(".ga") && !name.ends_with("-broken.ga");
    let paths: Vec<_> = paths.filter(|path| is_correct(path.to_str().unwrap())).collect();
    assert!(paths.len() >= 12);
    for path in paths {
        let snapshot = parse(&fs::read_to_string(&path).unwrap());
        for found in snapshot.file().occurrences.iter().filter(|o| o.kind != SymbolKind::Label) {
            let name = &snapshot.text()[found.span.range()];
            let line = snapshot.file().line(found.span);
            test(&snapshot, found, name, &format!("`{name}` at {}:{line}", path.display()));
        }
    }
}

#[test]
fn hover_starts_with_the_name() {
    for_every_name(|snapshot, found, name, place| {
        if found.kind != SymbolKind::Protocol {
            let hover = ga_ide::hover(snapshot, found.span.start, Markup::Plain).expect(place);
            let head = hover.text.split([':', '<', '\n']).next().unwrap();
            assert!(head.split(' ').take(2).any(|word| word == name), "{place}: {}", hover.text);
        }
    });
}

#[test]
fn a_use_is_offered_when_it_is_erased() {
    for_every_name(|snapshot, found, name, place| {
        // Each arm declares a merged name, though only the first is its definition.
        let (before, after) =
            (&snapshot.text()[..found.span.start], &snapshot.text()[found.span.end..]);
        let is_new = after.starts_with(':') || before.ends_with("let ");
        if found.span != found.definition && !is_new {
            let erased = Snapshot::new(snapshot.source().edited(&[TextEdit::new(found.span, "")]));
            let items = ga_ide::completions(&erased, found.span.start).expect(place).items;
            let labels: Vec<_> =
                items.iter().map(|item| item.label.split('.').next().unwrap()).collect();
            assert!(labels.contains(&name), "{place}: {labels:?}");
        }
    });
}

#[test]
fn a_declaration_is_renamed_with_all_its_uses() {
    for_every_name(|snapshot, found, _, place| {
        if found.span == found.definition {
            let edits = ga_ide::rename(snapshot, found.span.start, "fresh").expect(place);
            assert_eq!(snapshot.source().edited(&edits).file().diagnostics, [], "{place}");
        }
    });
}
