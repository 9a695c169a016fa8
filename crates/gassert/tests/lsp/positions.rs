//! Lines and columns, in each encoding.

use serde_json::{Value, json};

use crate::{
    STUCK, URI,
    client::{Client, actions_only},
    has, summary,
};

#[test]
fn emoji_and_every_kind_of_line_end_in_each_encoding() {
    // The second line holds what some libraries take for line ends, and editors do not.
    let text = "A -> B : { 𝑥 | 𝑥 > 0 }.\r/* \u{b}\u{c}\u{85}\u{2028}\u{2029} */\r\n// é\r\
                /* 😀 */ B -> C : { y | y > 𝑥 }.\n/* é😀😀 */ C -> A : { z | z > 𝑥 }\r";
    for (encoding, column) in [("utf-8", 36), ("utf-16", 31), ("utf-32", 29)] {
        let mut offered = actions_only();
        offered["general"] = json!({ "positionEncodings": ["utf-7", encoding] });
        let mut client = Client::with(json!({ "capabilities": offered }));
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        client.open(URI, text);
        let found = client.diagnostics(URI).remove(0);
        assert_eq!(found["range"]["start"], json!({ "line": 4, "character": column }));
        assert_eq!(client.slice(URI, &found["range"]), "𝑥");

        client.replace(URI, "😀😀", "😀\r😁");
        let found = client.diagnostics(URI).remove(0);
        assert_eq!(found["range"]["start"]["line"], 5);
        let hover = client.request("textDocument/hover", client.at(URI, "y > 𝑥"));
        assert_eq!(client.slice(URI, &hover["range"]), "y");
        assert!(has(&hover["contents"]["value"], "line 4"));

        let fix = client.fixes(URI, &found).remove(0);
        client.apply(&fix["edit"]);
        assert_eq!(client.text(URI), text.replace("😀😀", "😀\r😁").replace("z > 𝑥", "z > y"));
        assert_eq!(client.status(URI)["state"], "proved");
    }
}

#[test]
fn utf_16_is_the_default() {
    assert_eq!(Client::start().capabilities["positionEncoding"], "utf-16");
}

#[test]
fn an_edit_can_join_a_carriage_return_to_a_line_feed() {
    let mut client = Client::start();
    client.open(URI, "\r/**/\nA -> A : { x }");
    assert_eq!(summary(&client.diagnostics(URI)), ["3 self-message"]);
    client.replace(URI, "/**/", "");
    assert_eq!(summary(&client.diagnostics(URI)), ["2 self-message"]);
}

#[test]
fn a_position_out_of_range_means_the_nearest_place() {
    let mut client = Client::start();
    client.open(URI, &STUCK.replace('\n', "\r\n"));
    let insert = |line: u32, character: u32, text: &str| {
        let place = json!({ "line": line, "character": character });
        json!({ "range": { "start": place, "end": place }, "text": text })
    };
    client.change(URI, vec![insert(2, u32::MAX, ". // 😀"), insert(u32::MAX, 7, "A -> A : { x }")]);
    // Between the halves of the emoji.
    client.change(URI, vec![insert(2, 62, "!")]);
    assert_eq!(summary(&client.diagnostics(URI)), ["3 temporal-satisfiability", "4 self-message"]);

    let (far, first) =
        (json!({ "line": 99, "character": 99 }), json!({ "line": 0, "character": 0 }));
    let mut params = json!({
        "textDocument": { "uri": URI }, "position": far, "positions": [far],
        "range": { "start": far, "end": first },
    });
    assert_eq!(client.request("textDocument/definition", params.clone()), Value::Null);
    for method in [
        "hover",
        "completion",
        "signatureHelp",
        "selectionRange",
        "inlayHint",
        "semanticTokens/range",
    ] {
        client.request(&format!("textDocument/{method}"), params.clone());
    }
    params["context"] = json!({ "diagnostics": [] });
    assert!(has(&client.request("textDocument/codeAction", params)[0]["title"], "Lift"));
}
