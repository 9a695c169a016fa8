//! `check` for programs: JSON, SARIF and GitHub.

use serde_json::{Value, json};

use crate::support::*;

/// Applies edits, given as line, column, end line, end column and text, as a script would.
fn apply<'a>(text: &str, edits: impl DoubleEndedIterator<Item = [&'a Value; 5]>) -> String {
    let mut chars: Vec<_> = text.chars().collect();
    let offset = |line: &Value, column: &Value| {
        let before = text.split_inclusive('\n').take(line.as_u64().unwrap() as usize - 1);
        before.flat_map(str::chars).count() + column.as_u64().unwrap() as usize - 1
    };
    for [line, column, end_line, end_column, new] in edits.rev() {
        let range = offset(line, column)..offset(end_line, end_column);
        chars.splice(range, new.as_str().unwrap().chars());
    }
    chars.into_iter().collect()
}

/// Each line starts with a character that is 4 bytes, 2 UTF-16 units and 1 column.
fn wide(text: &str) -> String {
    text.lines().map(|line| format!("/*😀*/ {line}\n")).collect()
}

#[test]
fn json_gives_the_role_the_variable_and_the_place() {
    let json = Folder::with(wide(UNSEEN)).run("check --format json a.ga").exits(1).json();
    let diagnostic = &json["diagnostics"][0];
    let expected = json!({
        "file": "a.ga", "code": "history-sensitivity", "severity": "error",
        "line": 3, "column": 26, "end_line": 3, "end_column": 27, "role": "C", "variable": "a",
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&diagnostic[field], value, "{field}");
    }
    assert_eq!(diagnostic["related"][0]["line"], 1);
    assert!(diagnostic["notes"].is_array() && diagnostic.get("fixes").is_none());
    assert_eq!(json["summary"]["errors"], 1);
}

#[test]
fn json_gives_a_counterexample_in_place_of_the_variable() {
    let folder = Folder::with("A -> B : { x | 0 < x < 9 }.\nB -> A : { y | x < y < 9 }");
    let json = folder.run("check --format json a.ga").exits(1).json();
    assert_eq!(json["diagnostics"][0]["counterexample"], json!({ "x": "8" }));
    assert!(json["diagnostics"][0].get("variable").is_none());
}

#[test]
fn every_fix_in_json_applies_to_the_original_text() {
    let text = wide(UNSEEN);
    let folder = Folder::with(&text);
    let json = folder.run("check --format json --fixes a.ga").json();
    let fixes = json["diagnostics"][0]["fixes"].as_array().unwrap();
    assert_eq!(fixes[0]["kind"], "strengthen");
    assert!(fixes.iter().any(|fix| fix["kind"] == "propagate"));
    for fix in fixes {
        let edits = fix["edits"].as_array().unwrap().iter();
        let fields = ["line", "column", "end_line", "end_column", "text"];
        folder.pipe("check -", apply(&text, edits.map(|it| fields.map(|f| &it[f])))).exits(0);
    }
}

#[test]
fn json_says_why_there_is_no_fix() {
    let folder = Folder::with(HOPELESS);
    let [plain, asked] = ["", "--fixes"].map(|flag| {
        folder.run(&format!("check --format json {flag} a.ga")).json()["diagnostics"][0].take()
    });
    assert_eq!(asked["fixes"], json!([]));
    assert!(asked["notes"].as_array().unwrap().len() > plain["notes"].as_array().unwrap().len());
}

#[test]
fn sarif_has_rules_places_and_fixes() {
    let folder = Folder::new();
    folder.write("my protocols/é#1.ga", wide(STUCK));
    let sarif = folder.run("check --format sarif .").exits(1).json();
    assert_eq!(sarif["version"], "2.1.0");
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!([&rule["id"], &result["ruleId"]], ["temporal-satisfiability"; 2]);

    for rule in run["tool"]["driver"]["rules"].as_array().unwrap() {
        let [short, full] =
            ["shortDescription", "fullDescription"].map(|it| rule[it]["text"].as_str().unwrap());
        // GitHub takes no more.
        assert!(full.starts_with(short) && full.len() <= 1024, "{full}");
    }

    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20protocols/%C3%A9%231.ga");
    assert_eq!(place["region"]["startColumn"], 22);
    assert_eq!(run["columnKind"], "unicodeCodePoints");

    let replacements = result["fixes"][0]["artifactChanges"][0]["replacements"].as_array().unwrap();
    let edits = replacements.iter().map(|it| {
        let (region, text) = (&it["deletedRegion"], &it["insertedContent"]["text"]);
        [
            &region["startLine"],
            &region["startColumn"],
            &region["endLine"],
            &region["endColumn"],
            text,
        ]
    });
    assert_eq!(apply(&wide(STUCK), edits), wide(LIFTED));
}

#[test]
fn an_unreadable_file_is_no_success_in_any_format() {
    let check = |format| Folder::new().run(&format!("check --format {format} a.ga")).exits(2);
    assert_eq!(check("json").json()["summary"]["failed"], 1);
    assert_eq!(check("sarif").json()["runs"][0]["invocations"][0]["executionSuccessful"], false);
    check("github").prints("::error title=gassert::cannot read a.ga");
}

#[test]
fn a_github_annotation_is_one_escaped_line() {
    let folder = Folder::new();
    folder.write("50%,\n::a.ga", STUCK);
    let run = folder.run("check --format github .").exits(1).prints("%0Afix: Lift");
    let start = "::error file=50%25%2C%0A%3A%3Aa.ga,line=2,endLine=2,col=16,endColumn=25,\
                 title=temporal-satisfiability::";
    assert!(run.out.starts_with(start), "{}", run.out);
    assert_eq!(run.out.lines().count(), 1);
}
