//! That each feature reaches the editor in the protocol's terms. `ga-ide` tests what they say.

use serde_json::{Value, json};

use crate::{
    SCRIBBLE, URI,
    client::{Client, modern},
    document, each, has,
};

const GAME: &str = "\
// A game,
// with a guess.
protocol Guess(Host, Player, Judge) {
  Host -> Judge : { goal | goal > 0 }.
  rec Round<0>{ tries | tries >= 0 }.
  Player -> Host : guess { x | x > goal }.
  Round<tries + 1>
}
";

fn game() -> Client {
    let mut client = Client::start();
    client.open(URI, GAME);
    client
}

fn lines(list: &Value) -> Vec<u64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item["range"]["start"]["line"].as_u64().unwrap() + 1)
        .collect()
}

#[test]
fn hover_is_markdown_unless_the_editor_takes_only_plain_text() {
    let mut client = game();
    let hover = client.request("textDocument/hover", client.at(URI, "goal }"));
    assert_eq!(hover["contents"]["kind"], "markdown");
    assert!(has(&hover["contents"]["value"], "**Not known to** Player"));

    let plain = json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } });
    let mut client = Client::with(json!({ "capabilities": plain }));
    client.open(URI, GAME);
    let hover = client.request("textDocument/hover", client.at(URI, "goal }"));
    assert_eq!(hover["contents"]["kind"], "plaintext");
    assert!(has(&hover["contents"]["value"], "Not known to Player"));
}

#[test]
fn definition_references_and_highlights() {
    let mut client = game();
    let mut at = client.at(URI, "tries + 1");
    let definition = client.request("textDocument/definition", at.clone());
    assert_eq!(definition, json!({ "uri": URI, "range": client.range(URI, "tries") }));
    let highlights = client.request("textDocument/documentHighlight", at.clone());
    assert_eq!(lines(&highlights), [5, 5, 7]);
    assert_eq!([&highlights[0]["kind"], &highlights[1]["kind"]], [3, 2]);
    at["context"] = json!({ "includeDeclaration": false });
    assert_eq!(lines(&client.request("textDocument/references", at)), [5, 7]);
}

#[test]
fn rename_edits_one_version_or_says_why_not() {
    let mut client = game();
    let mut at = client.at(URI, "goal }");
    let range = client.request("textDocument/prepareRename", at.clone());
    assert_eq!(client.slice(URI, &range), "goal");
    at["newName"] = json!("tries");
    assert!(has(&client.error("textDocument/rename", at.clone())["message"], "line 5 already has"));
    at["newName"] = json!("target");
    let edit = client.request("textDocument/rename", at);
    assert_eq!(edit["documentChanges"][0]["textDocument"]["version"], 1);
    client.apply(&edit);
    assert_eq!(client.text(URI), GAME.replace("goal", "target"));
}

#[test]
fn completion_keeps_its_order_and_marks_what_the_sender_lacks() {
    let mut client = game();
    client.replace(URI, "x > goal }.", "x > go");
    let list = client.request("textDocument/completion", client.at(URI, "\n  Round<tries"));
    assert_eq!(each(&list["items"], "label")[..3], ["x", "tries", "goal"]);
    assert!(each(&list["items"], "sortText").is_sorted());
    assert_eq!(list["items"][2]["labelDetails"]["detail"], " (unknown to Player)");
    assert_eq!(client.slice(URI, &list["items"][2]["textEdit"]["range"]), "go");
}

#[test]
fn only_an_editor_that_has_snippets_gets_them() {
    for (capabilities, snippets) in [(modern(), true), (json!({}), false)] {
        let mut client = Client::with(json!({ "capabilities": capabilities }));
        client.open(URI, GAME);
        let list = client.request("textDocument/completion", client.at(URI, "Player -> "));
        assert_eq!(list.to_string().contains("${1:"), snippets);
        assert!(each(&list["items"], "label").contains(&"rec"));
    }
}

#[test]
fn signature_help() {
    let mut client = game();
    let help = client.request("textDocument/signatureHelp", client.at(URI, "tries + 1"));
    assert_eq!(help["signatures"][0]["label"], "Round<tries: int> where tries >= 0");
    assert_eq!(help["signatures"][0]["parameters"][0]["label"], "tries: int");
    assert_eq!(help["activeParameter"], 0);
}

#[test]
fn the_outline_folds_and_selections() {
    let mut client = game();
    let outline = client.request("textDocument/documentSymbol", document(URI));
    assert_eq!(each(&outline[0]["children"], "name"), ["Host", "Player", "Judge", "goal", "Round"]);
    let folds = client.request("textDocument/foldingRange", document(URI));
    assert_eq!(folds[0], json!({ "startLine": 0, "endLine": 1, "kind": "comment" }));
    assert_eq!(folds[1], json!({ "startLine": 2, "endLine": 6 }));
    let params = json!({ "textDocument": { "uri": URI }, "positions": [client.at(URI, "goal }")["position"]] });
    let selection = &client.request("textDocument/selectionRange", params)[0];
    assert_eq!(client.slice(URI, &selection["range"]), "goal");
    assert_eq!(client.slice(URI, &selection["parent"]["range"]), "x > goal");
}

#[test]
fn workspace_symbols_come_from_open_and_saved_files() {
    let folder = tempfile::tempdir().unwrap();
    let root = format!("file://{}", folder.path().display());
    let utf16: Vec<_> = SCRIBBLE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path().join("relay.scr"), utf16).unwrap();
    std::fs::write(folder.path().join("game.ga"), GAME).unwrap();
    let mut client = Client::with(json!({ "capabilities": {}, "rootUri": root }));
    client.open(&format!("{root}/game.ga"), &GAME.replace("Round", "Replay"));
    let mut search = |query| client.request("workspace/symbol", json!({ "query": query }));
    let found = search("rlay");
    assert_eq!(each(&found, "name"), ["Replay", "Relay"]);
    assert_eq!(found[1]["location"]["uri"], format!("{root}/relay.scr"));
    assert_eq!(search("round"), json!([]));
}

#[test]
fn semantic_tokens_mark_a_variable_that_the_sender_does_not_know() {
    let mut client = game();
    let data = client.request("textDocument/semanticTokens/full", document(URI))["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let legend = &client.capabilities["semanticTokensProvider"]["legend"];
    assert_eq!(legend["tokenModifiers"], json!(["declaration", "unknown", "passed", "readonly"]));
    let (mut line, mut column, mut unknown) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        if token[4] & 2 != 0 {
            let name = &GAME.lines().nth(line).unwrap()[column..column + token[2]];
            unknown.push(json!([line + 1, name, legend["tokenTypes"][token[3]]]));
        }
    }
    assert_eq!(unknown, [json!([6, "goal", "variable"])]);
}

#[test]
fn each_kind_of_inlay_hint_has_a_switch() {
    let mut client = game();
    let params = json!({ "textDocument": { "uri": URI }, "range": client.range(URI, GAME) });
    let hints = |client: &mut Client| client.request("textDocument/inlayHint", params.clone());
    assert_eq!(each(&hints(&mut client), "label"), ["(known to everyone)", "tries:"]);

    // An editor may send the settings, or only say that they changed.
    client.settings = json!({ "inlayHints": { "knowledge": false } });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.wait_for(|m| m["method"] == "workspace/inlayHint/refresh");
    assert_eq!(each(&hints(&mut client), "label"), ["tries:"]);
    let settings =
        json!({ "gassert": { "inlayHints": { "knowledge": true, "argumentNames": false } } });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    assert_eq!(each(&hints(&mut client), "label"), ["(known to everyone)"]);
}

#[test]
fn a_removed_setting_falls_back_on_the_initial_options_or_else_its_default() {
    let mut client = Client::with_settings(json!({ "inlayHints": { "argumentNames": false } }));
    client.open(URI, GAME);
    let params = json!({ "textDocument": { "uri": URI }, "range": client.range(URI, GAME) });
    let opposite = json!({ "inlayHints": { "knowledge": false, "argumentNames": true } });
    for (section, hint) in [(opposite, "tries:"), (json!({}), "(known to everyone)")] {
        let settings = json!({ "settings": { "gassert": section } });
        client.notify("workspace/didChangeConfiguration", settings);
        assert_eq!(
            each(&client.request("textDocument/inlayHint", params.clone()), "label"),
            [hint]
        );
    }
}

#[test]
fn a_bad_setting_is_named() {
    let mut client = Client::with_settings(json!({ "timeLimit": "soon" }));
    let warning = client.wait_for(|m| m["method"] == "window/showMessage");
    assert!(has(&warning["params"]["message"], "gassert.timeLimit must be a whole number"));
}

#[test]
fn formatting_leaves_a_tidy_or_broken_file_alone() {
    let mut client = game();
    let params = json!({ "textDocument": { "uri": URI }, "options": { "tabSize": 8, "insertSpaces": false } });
    assert_eq!(client.request("textDocument/formatting", params.clone()), json!([]));
    client.replace(URI, "{ x | x > goal }", "{x|x>goal}");
    let edits = client.request("textDocument/formatting", params.clone());
    client.apply_edits(URI, &edits);
    assert_eq!(client.text(URI), GAME);
    client.replace(URI, "{ x | x > goal }", "{x|x>");
    assert_eq!(client.request("textDocument/formatting", params), Value::Null);
}
