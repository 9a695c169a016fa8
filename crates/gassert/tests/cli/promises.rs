//! What scripts may rely on since version 0.1.0. Add to these lists, and take nothing out.

use serde_json::Value;

use crate::support::*;

const PLACE: &str = "line:number column:number end_line:number end_column:number";
const MISSPELT: &str = "A -> B : { count | cuont > 0 }\n";
const LEGAL: &str = r#"{"from": "A", "to": "B", "values": {"x": 1}}"#;
const BREACH: &str = r#"{"session": "s", "from": "A", "to": "B", "values": {"x": 0}}"#;

/// `fields` are words such as `line:number`.
#[track_caller]
fn assert_has(object: &Value, fields: &str) {
    for (name, expected) in fields.split(' ').map(|field| field.split_once(':').unwrap()) {
        let kind = match object[name] {
            Value::Null => "nothing",
            Value::Bool(_) => "bool",
            Value::Number(_) => "number",
            Value::String(_) => "string",
            Value::Array(_) => "array",
            Value::Object(_) => "object",
        };
        assert_eq!(kind, expected, "`{name}` in {object:#}");
    }
}

#[test]
fn the_json_of_check() {
    for (text, fields, changes) in [
        (UNSEEN, "role:string variable:string related:array", "fixes"),
        (STUCK, "role:string label:string counterexample:object", "fixes"),
        (MISSPELT, "related:array", "suggestions"),
    ] {
        let json = Folder::with(text).run("check --format json --fixes a.ga").json();
        let counts = "files:number failed:number errors:number undecided:number warnings:number";
        assert_has(&json["summary"], counts);
        let diagnostic = &json["diagnostics"][0];
        let always = "file:string code:string severity:string message:string notes:array";
        assert_has(diagnostic, &format!("{always} {PLACE} fixes:array {fields}"));
        for place in diagnostic["related"].as_array().unwrap() {
            assert_has(place, &format!("message:string {PLACE}"));
        }
        let change = &diagnostic[changes][0];
        assert_has(change, "title:string preferred:bool edits:array");
        assert_has(change, if changes == "fixes" { "kind:string" } else { "kind:nothing" });
        assert_has(&change["edits"][0], &format!("text:string {PLACE}"));
    }
}

#[test]
fn the_json_of_project_and_monitor() {
    let folder = Folder::with(SOUND);
    assert_has(
        &folder.run("project --role B --format json a.ga").json(),
        "role:string steps:array",
    );
    let report = folder.pipe("monitor --format json a.ga", BREACH).out;
    let report = serde_json::from_str(report.lines().next().unwrap()).unwrap();
    assert_has(&report, "kind:string message:string session:string blame:string");
    assert_has(&report, "log_line:number protocol_line:number values:object");
}

#[test]
fn the_commands_their_flags_and_their_exit_status() {
    let folder = Folder::with(SOUND);
    let scribble = "global protocol P(role A, role B) { M(x: int{x > 0}) from A to B; }";
    for (name, text) in [
        ("stuck.ga", STUCK),
        ("hopeless.ga", HOPELESS),
        ("hard.ga", HARD),
        ("untidy.ga", "A->B:{x}"),
        ("slip.ga", "A ->"),
        ("p.nuscr", scribble),
        ("legal.log", LEGAL),
        ("breach.log", BREACH),
    ] {
        folder.write(name, text);
    }
    let passing = [
        "check --timeout 9000 -j 1 --language ga --format human --fixes a.ga",
        "check --jobs 1 --language scribble --format sarif p.nuscr",
        "fix --only strengthen,propagate,lift,guard,invariant,send --stdout stuck.ga",
        "fix -w -i a.ga",
        "fix --write --interactive a.ga",
        "fmt --check a.ga",
        "knows --markdown stuck.ga",
        "convert p.nuscr",
        "project --role A --protocol P --format text p.nuscr",
        "diagram --format svg stuck.ga",
        "diagram --format mermaid a.ga",
        "diagram --role A --format dot a.ga",
        "monitor --role B --format human a.ga legal.log",
        "explain",
        "completions bash",
    ];
    let failing = [
        "check --format github stuck.ga",
        "fix hopeless.ga",
        "fmt --check untidy.ga",
        "knows slip.ga",
        "project --role B stuck.ga",
        "monitor a.ga breach.log",
    ];
    let unable = ["check none.ga", "fix none.ga", "project --role Z a.ga", "monitor a.ga none.log"];
    let undecided = ["check --timeout 100 hard.ga", "fix --timeout 100 hard.ga"];
    for (status, commands) in [&passing[..], &failing, &unable, &undecided].iter().enumerate() {
        for args in *commands {
            assert_eq!(folder.run(args).status, status as i32, "{args}");
        }
    }
}

#[test]
fn the_codes_and_their_severities() {
    let errors = "syntax unknown-name duplicate-name type-mismatch arity-mismatch unguarded-call \
        self-message limit-exceeded unsupported history-sensitivity temporal-satisfiability \
        secret-disclosed";
    let warnings = "undecided division-by-zero unreachable-branch not-projectable mixed-operators";
    let folder = Folder::new();
    for (severity, codes) in [("error", errors), ("warning", warnings)] {
        for code in codes.split(' ') {
            folder.run(&format!("explain {code}")).exits(0).prints(&format!("{severity}[{code}]"));
        }
    }
}
