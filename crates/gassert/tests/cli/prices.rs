//! What a repair rules out, drastic repairs, and suggestions.

use serde_json::json;

use crate::support::*;

/// No arm takes 500. Banning that value is drastic, and widening a guard is a suggestion.
const GAP: &str = "\
A -> B : { grams | grams > 0 }.
B -> C : (
  { grams < 500 } letter: end,
  { grams > 500 } packet: end
)
";

#[test]
fn a_repair_says_what_it_rules_out_wherever_it_is_shown() {
    let folder = Folder::with(STUCK);
    for args in ["check", "check --format github", "check --format sarif", "fix", "fix -i"] {
        let run = folder.run(&format!("{args} a.ga")).prints("rules out: x = 8");
        assert!(!run.out.contains("drastic"), "{}", run.out);
    }
    let json = folder.run("check --format json --fixes a.ga").json();
    let fix = &json["diagnostics"][0]["fixes"][0];
    assert_eq!((&fix["rules_out"], &fix["drastic"]), (&json!({ "x": "8" }), &json!(false)));
}

#[test]
fn json_keeps_suggestions_apart_from_fixes() {
    let folder = Folder::with(GAP);
    let json = folder.run("check --format json --fixes a.ga").json();
    let (fixes, suggestions) =
        (&json["diagnostics"][0]["fixes"], &json["diagnostics"][0]["suggestions"]);
    assert!(
        fixes
            .as_array()
            .unwrap()
            .iter()
            .all(|fix| fix["drastic"] == true && fix["preferred"] == false)
    );
    assert!(fixes[0]["why_drastic"].is_string());
    assert_eq!(suggestions[0]["allows"], json!({ "grams": "500" }));
    assert!(suggestions[0].get("kind").is_none());
    let unasked = folder.run("check --format json a.ga").json();
    assert!(unasked["diagnostics"][0].get("suggestions").is_none());
    let sarif = folder.run("check --format sarif a.ga").json();
    assert!(!sarif["runs"][0]["results"][0]["fixes"].to_string().contains("<= 500"));
}

#[test]
fn for_a_gap_the_suggestions_come_first() {
    let folder = Folder::with(GAP);
    let out = folder.run("check a.ga").prints("allows: grams = 500").prints("drastic: ").out;
    assert!(out.find("= suggestion: ").unwrap() < out.find("= fix: ").unwrap(), "{out}");
    let picked = folder.pipe("fix -i -w a.ga", "1\n").exits(0).prints("1) Suggestion: ");
    picked.prints("proved: no errors after 1 repair, written\n");
    assert!(folder.read("a.ga").contains("= 500"), "{}", folder.read("a.ga"));
    assert!(folder.read("a.ga").contains("{ grams | grams > 0 }"));
}

#[test]
fn fix_applies_no_suggestion_and_says_what_needs_review() {
    let run = Folder::with(GAP).run("fix --stdout a.ga").exits(0).complains("suggestion: ");
    assert!(run.out.contains("grams != 500") && run.out.contains("{ grams < 500 }"), "{}", run.out);
    assert!(run.err.ends_with("passed: no errors after 1 repair; 1 drastic repair needs review\n"));
}

#[test]
fn cautious_leaves_a_drastic_repair_out_and_makes_the_others() {
    let text = format!("protocol P {{\n{GAP}}}\nprotocol Q {{\n{STUCK}}}\n");
    for (flags, answers) in [("", ""), ("--interactive", "a\n")] {
        let folder = Folder::with(&text);
        folder.pipe(&format!("fix --cautious --write {flags} a.ga"), answers).exits(1);
        assert_eq!(folder.read("a.ga"), text.replace(STUCK, LIFTED));
    }
}
