//! Amend all.

use ga_repair::Kind;

use crate::support::{
    cases, files, new_lines, read,
    written::{amend, check, menus},
};

fn is_repaired(text: &str) -> bool {
    check(text).iter().all(|d| !d.is_error() && d.code.name() != "undecided")
}

#[test]
fn every_case_is_amended_or_explained() {
    let mut results = Vec::new();
    for (name, text) in cases().into_iter().chain(files("examples")) {
        let amendment = amend(&text, &Kind::ALL);
        let amended = amendment.source.text();
        let hopeless =
            ["countdown.ga", "contradiction.ga", "secret-copy.ga"].contains(&name.as_str());
        assert_eq!(is_repaired(amended), !hopeless, "{amended}");
        assert!(!is_repaired(&text) || amended == text, "{amended}");
        assert!(amendment.remaining.iter().all(|d| !d.is_error() || !d.notes.is_empty()), "{name}");
        results.push(format!("# {name}"));
        results.extend(new_lines(&text, amended));
    }
    insta::assert_snapshot!(results.join("\n"));
}

#[test]
fn with_one_kind_it_is_the_papers_algorithm() {
    let text = read("tests/cases/paper/running.ga");
    let lines = |kind| new_lines(&text, amend(&text, &[kind]).source.text());
    assert_eq!(lines(Kind::Strengthen), ["Carol -> Alice : { v3 | v3 > v2 }."]);
    assert_eq!(lines(Kind::Lift), ["Alice -> Bob : { v1 | v >= v1 && v1 > 0 }."]);
    // With `v1`, Carol can compute `v` too.
    assert_eq!(lines(Kind::Propagate), ["Bob -> Carol : { v2, v1 | v2 > v1 }."]);
}

/// The best repair of `c > a` by itself is `c > b`, after which only a drastic one is left for `d`.
#[test]
fn it_goes_back_where_one_repair_spoils_another() {
    let text = "A -> B : { a }.
                B -> C : { b | b >= a }.
                C -> A : { c | c > a }.
                A -> B : { d | c < d < a + 9 }";
    assert!(menus(text)[0].1.repairs[0].title.contains("`c > b`"));
    let amended = amend(text, &Kind::ALL).source;
    assert!(is_repaired(amended.text()) && !amended.text().contains("c > b"), "{}", amended.text());
}

#[test]
fn every_generated_protocol_that_the_prototype_repaired_is_repaired() {
    let outcomes = read("tests/generated/outcomes.tsv");
    let repaired = outcomes.lines().filter(|line| line.ends_with("\trepaired"));
    let names: Vec<_> = repaired.map(|line| line.split('\t').next().unwrap()).collect();
    assert_eq!(names.len(), 87);
    for name in names {
        let amendment = amend(&read(&format!("tests/generated/{name}")), &Kind::ALL);
        assert!(is_repaired(amendment.source.text()), "{name}:\n{}", amendment.source.text());
    }
}

#[test]
fn the_examples_are_formatted() {
    for (_, text) in files("examples") {
        assert_eq!(crate::support::parse(&text).format(), Some(text));
    }
}
