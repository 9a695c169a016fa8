//! An editor that declares next to nothing gets nothing that it would have to declare.

use serde_json::{Value, json};

use crate::{STUCK, URI, client::Client, document, each};

fn basic(text: &str) -> Client {
    let mut client =
        Client::with(json!({ "capabilities": { "workspace": { "applyEdit": true } } }));
    client.open(URI, text);
    client
}

#[test]
fn a_quick_fix_is_a_command_that_refuses_a_newer_text() {
    let mut client = basic(STUCK);
    for provider in ["codeActionProvider", "renameProvider"] {
        assert_eq!(client.capabilities[provider], true);
    }
    let error = client.diagnostics(URI).remove(0);
    let fix = client.fixes(URI, &error).remove(0);
    assert!(fix["command"].is_string() && fix.get("edit").is_none(), "{fix}");
    client.request("workspace/executeCommand", fix.clone());
    assert_eq!(client.status(URI)["state"], "proved");
    assert_eq!(client.error("workspace/executeCommand", fix)["code"], -32801);
}

#[test]
fn hover_is_plain_and_symbols_have_the_first_eighteen_kinds() {
    let mut client = basic("A -> B : { x }.\nB -> A : ( yes: end, no: end )");
    let hover = client.request("textDocument/hover", client.at(URI, "x"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    for (method, params) in [
        ("textDocument/documentSymbol", document(URI)),
        ("workspace/symbol", json!({ "query": "" })),
    ] {
        let symbols = client.request(method, params);
        assert!(each(&symbols, "name").contains(&"yes"), "{symbols}");
        let is_basic = |symbol: &Value| symbol["kind"].as_u64().unwrap() <= 18;
        assert!(symbols.as_array().unwrap().iter().all(is_basic), "{symbols}");
    }
}
