//! Starting, stopping, and messages that are wrong.

use serde_json::{Value, json};

use crate::{SCRIBBLE, STUCK, URI, client::Client, document, hard, has, summary};

fn assert_serves(client: &mut Client, uri: &str) {
    client.open(uri, STUCK);
    assert_eq!(summary(&client.diagnostics(uri)), ["3 temporal-satisfiability"]);
}

#[test]
fn shutdown_takes_null_parameters_and_exit_needs_no_end_of_input() {
    let mut client = Client::with_settings(json!({ "timeLimit": 600_000 }));
    client.open(URI, &hard());
    client.wait_for(|m| m["method"] == "$/progress");
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(client.error("gassert/stats", Value::Null)["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn shutdown_takes_empty_parameters() {
    for params in [json!({}), json!([])] {
        assert_eq!(Client::start().request("shutdown", params), Value::Null);
    }
}

#[test]
fn an_unknown_dollar_request_is_answered_and_such_a_notification_is_not() {
    let mut client = Client::start();
    client.notify("$/unknown", json!({}));
    assert_eq!(client.error("$/unknown", json!({}))["code"], -32601);
    assert_eq!(client.log.iter().filter(|message| message["error"].is_object()).count(), 1);
}

#[test]
fn exit_without_shutdown_or_a_closed_input_ends_with_1() {
    let mut client = Client::start();
    client.send(json!({ "method": "exit" }));
    assert_eq!(client.exit_code(), Some(1));

    let mut client = Client::start();
    client.write(b"Content-Length: 99999999999\r\n\r\n{");
    client.hang_up();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn a_request_before_initialize_is_refused() {
    let mut client = Client::spawn();
    client.open("file:///project/early.ga", STUCK);
    assert_eq!(client.error("gassert/knows", document(URI))["code"], -32002);
    client.request("initialize", json!({ "capabilities": {} }));
    assert_serves(&mut client, URI);
}

#[test]
fn a_handler_can_be_cancelled_while_it_waits_for_the_editor() {
    let mut client = Client::start();
    client.ignoring = "workspace/applyEdit";
    client.open(URI, STUCK);
    let command = json!({ "command": "gassert.applyAmendAll", "arguments": [URI] });
    let id = client.ask("workspace/executeCommand", command);
    let request = client.wait_for(|m| m["method"] == "workspace/applyEdit");
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id)["error"]["code"], -32800);
    client.send(json!({ "id": request["id"], "result": { "applied": false } }));
    assert_serves(&mut client, "file:///project/b.ga");
}

/// Only a debug build has the request that panics.
#[cfg(debug_assertions)]
#[test]
fn a_panic_fails_its_own_request_only() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    for uri in [URI, "file:///project/closed.ga"] {
        let error = client.error("gassert/panic", document(uri));
        assert!(error["code"] == -32603 && has(&error["message"], "asked to panic"), "{error}");
    }
    client.replace(URI, "> 6", "> 6 || true");
    assert_eq!(client.status(URI)["state"], "proved");
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_is_served() {
    let mut client = Client::start();
    let expect = |client: &mut Client, code: i64| {
        client.wait_for(|m| m["error"]["code"] == code);
        client.request("gassert/stats", Value::Null);
        client.log.clear();
    };
    let deep = "[".repeat(100_000);
    for body in [&b"{ not json"[..], b"", b"\xff\xfe", deep.as_bytes()] {
        client.write_body(body);
        expect(&mut client, -32700);
    }
    for body in [&b"[]"[..], b"17", b"{}", br#"{"jsonrpc":"1.0","id":"x","method":"shutdown"}"#] {
        client.write_body(body);
        expect(&mut client, -32600);
    }
    for bytes in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"hello\r\n\r\n",
        b"Content-Length: 2\r\n\r\n{\"a\":1}",
    ] {
        client.write(bytes);
        expect(&mut client, -32700);
    }
    client.ask("no/suchMethod", json!({}));
    expect(&mut client, -32601);
    client.ask("textDocument/hover", json!({ "position": "here" }));
    expect(&mut client, -32602);
    client.notify("textDocument/didOpen", json!(17));
    client.send(json!({ "id": 987, "result": null }));
    assert_serves(&mut client, URI);
}

#[test]
fn an_edit_with_half_a_surrogate_pair_is_not_lost() {
    let mut client = Client::start();
    let item = json!({ "uri": URI, "languageId": "gassert", "version": 1, "text": "/* HALF */ A -> A : { x }" });
    let open = json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": item } });
    client.write_body(open.to_string().replace("HALF", r"\ud83d\\ud83d\ud83d\ude00").as_bytes());
    let published = client.wait_for(|m| m["params"]["diagnostics"][0]["code"] == "self-message");
    let column = published["params"]["diagnostics"][0]["range"]["end"]["character"].as_u64();
    assert_eq!(column, Some(r"/* ?\ud83d?? */ A -> A".len() as u64));
}

#[test]
fn a_document_that_is_not_open_has_no_answers_and_takes_no_edits() {
    let mut client = Client::start();
    let change = json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": [{ "text": STUCK }] });
    client.notify("textDocument/didChange", change);
    client.notify("textDocument/didClose", document(URI));
    assert_eq!(client.request("textDocument/documentSymbol", document(URI)), Value::Null);
    assert!(has(&client.error("gassert/knows", document(URI))["message"], "is not open"));
    assert!(client.logged("textDocument/publishDiagnostics").is_empty());
    assert_serves(&mut client, URI);
}

#[test]
fn the_editor_names_the_language_of_an_untitled_document() {
    let mut client = Client::start();
    assert_serves(&mut client, "untitled:Untitled-1");
    for (uri, language) in [
        ("untitled:Untitled-2", "scribble"),
        ("untitled:Untitled-3", "nuscr"),
        ("file:///project/RELAY.SCR", "text"),
    ] {
        client.open_as(uri, language, SCRIBBLE);
        assert_eq!(summary(&client.diagnostics(uri)), ["4 history-sensitivity"]);
    }
}

#[test]
fn a_path_may_have_odd_characters_escaped_or_not() {
    let mut client = Client::start();
    assert_serves(&mut client, "file:///my%20project/%5Bdraft%5D%20%23caf%C3%A9.ga");
    client.open("file:///my project/[é].ga", STUCK);
    client.wait_for(|m| m["params"]["uri"] == "file:///my%20project/%5B%C3%A9%5D.ga");
}

#[test]
fn deep_nesting_is_a_diagnostic_and_every_feature_survives_it() {
    let mut client = Client::start();
    for (depth, state) in [(250, "proved"), (200_000, "violated")] {
        let uri = &format!("file:///project/{depth}.ga");
        client.open(
            uri,
            &format!("A -> B : {{ x | {}x{} > 0 }}", "(".repeat(depth), ")".repeat(depth)),
        );
        assert_eq!(client.status(uri)["state"], state);
        let mut params = client.at(uri, "x)");
        params["positions"] = json!([params["position"]]);
        for method in ["hover", "completion", "selectionRange", "foldingRange", "documentSymbol"] {
            client.request(&format!("textDocument/{method}"), params.clone());
        }
    }
}
