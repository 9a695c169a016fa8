//! Amend all.

use serde_json::{Value, json};

use crate::{
    GAP, STUCK, URI, case,
    client::{Client, actions_only, modern},
    each, hard, has,
};

fn actions(client: &mut Client, only: &str) -> Value {
    let start = json!({ "line": 0, "character": 0 });
    let params = json!({
        "textDocument": { "uri": URI },
        "range": { "start": start, "end": start },
        "context": { "diagnostics": [], "only": [only] },
    });
    client.request("textDocument/codeAction", params)
}

/// Runs the action, and returns what the server then says.
fn amend(client: &mut Client) -> Value {
    let command = actions(client, "source")[0]["command"].take();
    client.request("workspace/executeCommand", command);
    client.logged("window/showMessage")[0]["message"].clone()
}

#[test]
fn it_is_one_edit_that_leaves_no_violation() {
    let mut client = Client::start();
    client.open(URI, &case("paper/methodology.ga"));
    assert_eq!(each(&actions(&mut client, "source"), "kind"), ["source.amendAll"]);
    let said = amend(&mut client);
    assert!(has(&said, "no error left"), "{said}");
    assert_eq!(client.logged("workspace/applyEdit").len(), 1);
    assert_eq!(client.version(URI), 2);
    assert_eq!(client.status(URI)["state"], "proved");
    assert_eq!(actions(&mut client, "source"), json!([]));
}

#[test]
fn it_does_not_run_on_save() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    assert_eq!(actions(&mut client, "source.fixAll"), json!([]));
}

#[test]
fn it_says_what_remains() {
    let mut client = Client::start();
    client.open(URI, &case("traps/secret-copy.ga"));
    let said = amend(&mut client);
    assert!(has(&said, "1 error left") && has(&said, "Line 4: "), "{said}");
    assert_eq!(client.version(URI), 1);
}

#[test]
fn a_drastic_repair_is_shown_for_review_or_else_named_afterwards() {
    let text = format!("protocol P {{\n{STUCK}}}\nprotocol Q {{\n{GAP}}}\n");
    let mut capabilities = modern();
    capabilities["workspace"]["workspaceEdit"]["changeAnnotationSupport"] = json!({});
    let mut client = Client::with(json!({ "capabilities": capabilities }));
    client.open(URI, &text);
    let command = actions(&mut client, "source")[0]["command"].take();
    client.request("workspace/executeCommand", command);
    let edit = &client.logged("workspace/applyEdit")[0]["edit"];
    let edits = edit["documentChanges"][0]["edits"].as_array().unwrap();
    assert_eq!(edits.len(), 2);
    for (one, (about, is_drastic)) in edits.iter().zip([("price", false), ("grams", true)]) {
        let annotation = &edit["changeAnnotations"][one["annotationId"].as_str().unwrap()];
        assert!(has(&annotation["label"], about) && has(&annotation["description"], "rules out"));
        assert_eq!(annotation["needsConfirmation"], is_drastic);
    }

    let mut client = Client::start();
    client.open(URI, &text);
    let said = amend(&mut client);
    assert!(has(&said, "1 drastic repair to review") && has(&said, "suggestion: "), "{said}");
}

#[test]
fn an_editor_that_takes_no_edits_from_commands_gets_it_in_the_action() {
    let mut client = Client::with(json!({ "capabilities": actions_only() }));
    client.open(URI, STUCK);
    let start = json!({ "line": 0, "character": 0 });
    let range = json!({ "start": start, "end": start });
    let all =
        json!({ "textDocument": { "uri": URI }, "range": range, "context": { "diagnostics": [] } });
    let offered = client.request("textDocument/codeAction", all);
    assert!(!offered.to_string().contains("applyAmendAll"), "{offered}");
    let command = json!({ "command": "gassert.applyAmendAll", "arguments": [URI] });
    let id = client.ask("workspace/executeCommand", command);
    assert!(has(&client.response(id)["error"]["message"], "takes no edits"));
    let action = actions(&mut client, "source.amendAll")[0].take();
    assert_eq!(action["title"], "Amend all violations (1 repair, no error left)");
    client.apply(&action["edit"]);
    assert_eq!(client.status(URI)["state"], "proved");
}

/// Starts an amendment that would take minutes. Returns its request and its progress token.
fn start_slow_amendment() -> (Client, u64, Value) {
    let mut client = Client::with_settings(json!({ "timeLimit": 600_000 }));
    client.open(URI, &format!("{STUCK}.{}", hard()));
    let command = json!({ "command": "gassert.applyAmendAll", "arguments": [URI] });
    let id = client.ask("workspace/executeCommand", command);
    let mut begin = client.wait_for(|m| m["params"]["value"]["title"] == "Amending a.ga");
    assert_eq!(begin["params"]["value"]["cancellable"], true);
    (client, id, begin["params"]["token"].take())
}

fn assert_ends_untouched(client: &mut Client, token: &Value) {
    client.wait_for(|m| m["params"]["token"] == *token && m["params"]["value"]["kind"] == "end");
    assert!(client.logged("workspace/applyEdit").is_empty());
}

#[test]
fn the_button_of_its_progress_cancels_it() {
    let (mut client, id, token) = start_slow_amendment();
    client.notify("window/workDoneProgress/cancel", json!({ "token": token }));
    assert_eq!(client.response(id)["error"], Value::Null);
    assert_ends_untouched(&mut client, &token);
}

#[test]
fn cancelling_its_request_cancels_it() {
    let (mut client, id, token) = start_slow_amendment();
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    assert_ends_untouched(&mut client, &token);
}

#[test]
fn an_edit_cancels_it() {
    let (mut client, id, token) = start_slow_amendment();
    client.replace(URI, "quote", "bid");
    client.response(id);
    assert!(has(&client.logged("window/showMessage")[0]["message"], "the text changed"));
    assert_ends_untouched(&mut client, &token);
}
