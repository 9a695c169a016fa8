//! Quick fixes.

use serde_json::{Value, json};

use crate::{
    SCRIBBLE, STUCK, URI, case,
    client::{Client, actions_only},
    each, has, summary,
};

/// Applies the first fix of a kind to the diagnostic on a line.
fn repair(client: &mut Client, uri: &str, line: u64, kind: &str) {
    let diagnostics = client.diagnostics(uri);
    let diagnostic = diagnostics.iter().find(|d| d["range"]["start"]["line"] == line - 1).unwrap();
    let fixes = client.fixes(uri, diagnostic);
    let fix = fixes.iter().find(|fix| fix["title"].as_str().unwrap().starts_with(kind));
    let fix = fix.unwrap_or_else(|| panic!("no {kind} among {fixes:#?}"));
    assert_eq!(fix["kind"], "quickfix");
    assert_eq!(fix["diagnostics"], json!([diagnostic]));
    client.apply(&fix["edit"]);
}

#[test]
fn section_5_of_the_paper() {
    let mut client = Client::start();
    client.open(URI, &case("paper/methodology.ga"));
    let errors = |client: &mut Client| {
        let all = client.diagnostics(URI);
        summary(&all.into_iter().filter(|d| d["severity"] == 1).collect::<Vec<_>>())
    };
    let line = |client: &Client, number: usize| {
        client.text(URI).lines().nth(number - 1).unwrap().split("  //~").next().unwrap().to_owned()
    };
    let all = [
        "7 history-sensitivity",
        "8 history-sensitivity",
        "10 temporal-satisfiability",
        "12 temporal-satisfiability",
    ];
    assert_eq!(errors(&mut client), all);

    repair(&mut client, URI, 7, "Strengthen");
    assert_eq!(line(&client, 7), "Carol -> Alice : { v3 | v3 > v2 }.");
    assert_eq!(errors(&mut client), all[1..]);

    repair(&mut client, URI, 8, "Propagate");
    assert_eq!(line(&client, 6), "Bob -> Carol : { v2, v | v2 > v1 }.");
    assert_eq!(line(&client, 8), "Carol -> Bob : { v4 | v4 > v }.");
    assert_eq!(errors(&mut client), all[2..]);

    repair(&mut client, URI, 10, "Lift");
    assert_eq!(line(&client, 5), "Alice -> Bob : { v1 | v >= v1 && v1 > 0 }.");
    assert_eq!(errors(&mut client), all[3..]);
    assert_eq!(client.status(URI)["state"], "violated");
}

#[test]
fn an_editor_with_no_other_capabilities_gets_plain_edits() {
    let mut client = Client::with(json!({ "capabilities": actions_only() }));
    client.open(URI, STUCK);
    // It does not wait for diagnostics, and has the cursor at the start of the line.
    let start = json!({ "line": 2, "character": 0 });
    let params = json!({
        "textDocument": { "uri": URI },
        "range": { "start": start, "end": start },
        "context": { "diagnostics": [] },
    });
    let best = &client.request("textDocument/codeAction", params)[0];
    assert!(has(&best["title"], "Lift") && best["isPreferred"] == true, "{best}");
    assert!(best["edit"]["documentChanges"].is_null());
    client.apply(&best["edit"]);
    assert_eq!(client.status(URI)["state"], "proved");
}

#[test]
fn a_scribble_file_is_repaired_in_its_own_dialect() {
    let (mut client, uri) = (Client::start(), "file:///project/relay.nuscr");
    client.open(uri, SCRIBBLE);
    repair(&mut client, uri, 4, "Strengthen");
    assert_eq!(client.text(uri), SCRIBBLE.replace("z > x", "z > y"));
    assert_eq!(client.diagnostics(uri), [] as [Value; 0]);
}

#[test]
fn slips_have_corrections() {
    let mut client = Client::start();
    let slips = [
        ("A -> B : { price }. B -> A : { x | x > pirce }", "x > price"),
        ("protocol P(Ann, Bob) { Ann -> Carol : { x } }", "P(Ann, Bob, Carol)"),
        ("A -> B : { name | len(name) > 0 }", "name: string"),
    ];
    for (number, (text, corrected)) in slips.into_iter().enumerate() {
        let uri = &format!("file:///project/{number}.ga");
        client.open(uri, text);
        let slip = client.diagnostics(uri).remove(0);
        let fix = client.fixes(uri, &slip).remove(0);
        client.apply(&fix["edit"]);
        assert!(client.text(uri).contains(corrected), "{}", client.text(uri));
        assert_eq!(client.status(uri)["state"], "proved");
    }
}

#[test]
fn a_diagnostic_with_no_repair_comes_to_say_why() {
    let mut client = Client::start();
    client.open(URI, &case("traps/contradiction.ga"));
    let bare = client.diagnostics(URI).remove(0);
    let message = bare["message"].as_str().unwrap();
    // Nobody has asked for the menu.
    client.wait_for(|m| has(&m["params"]["diagnostics"][0]["message"], &format!("{message}\n")));
    assert_eq!(each(&json!(client.fixes(URI, &bare)), "title"), [] as [&str; 0]);
}

#[test]
fn the_menu_marks_suggestions_and_drastic_repairs_and_prefers_neither() {
    let mut client = Client::start();
    client.open(URI, crate::GAP);
    let error = client.diagnostics(URI).remove(0);
    let menu = client.fixes(URI, &error);
    let (first, last) = (&menu[0]["title"], &menu[menu.len() - 1]["title"]);
    assert!(has(first, "Suggestion: ") && has(first, "; allows: grams = 500"), "{first}");
    assert!(has(last, "Drastic: ") && has(last, "; rules out: grams = "), "{last}");
    assert!(menu.iter().all(|action| action["isPreferred"] == false));
}
