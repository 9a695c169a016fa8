//! When diagnostics come, and when they do not.

use serde_json::{Value, json};

use crate::{STUCK, URI, client::Client, document, hard, has, summary};

const PUBLISH: &str = "textDocument/publishDiagnostics";

/// A server whose check of [`URI`] will not end by itself.
fn busy(text: &str) -> Client {
    let mut client = Client::with_settings(json!({ "timeLimit": 600_000 }));
    client.open(URI, text);
    client.wait_for(|m| m["params"]["value"]["title"] == "Checking a.ga");
    client
}

fn published(message: &Value) -> Vec<String> {
    summary(message["diagnostics"].as_array().map_or(&[], Vec::as_slice))
}

#[test]
fn a_diagnostic_has_its_code_an_example_and_related_places() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    let found = client.diagnostics(URI);
    assert_eq!(summary(&found), ["3 temporal-satisfiability"]);
    assert_eq!(client.slice(URI, &found[0]["range"]), "price > offer && offer > 6");
    assert!(has(&found[0]["message"], "if price = 0 then no offer satisfies this"), "{}", found[0]);
    assert_eq!(found[0]["relatedInformation"][0]["location"]["range"]["start"]["line"], 1);
    let status = json!({ "uri": URI, "version": 1, "state": "violated", "errors": 1, "undecided": 0, "warnings": 0 });
    assert_eq!(client.status(URI), status);
    assert_eq!(client.logged("gassert/status")[0]["state"], "checking");
}

#[test]
fn a_hard_question_holds_up_nothing_else() {
    let mut client = busy(&format!("{STUCK}.\nC -> Seller : {{ c | c > price }}.\n{}", hard()));
    assert_eq!(published(client.logged(PUBLISH)[0]), ["5 history-sensitivity"]);
    client.wait_for(|m| {
        published(&m["params"]) == ["3 temporal-satisfiability", "5 history-sensitivity"]
    });
    let hover = client.request("textDocument/hover", client.at(URI, "price"));
    assert!(has(&hover["contents"]["value"], "price: int"));
    assert!(client.logged("gassert/status").iter().all(|status| status["state"] == "checking"));
}

#[test]
fn a_correction_does_not_wait_for_the_solver() {
    let mut client = busy(&format!("{}.\nP -> Q : {{ count | cuont > 0 }}", hard()));
    let slip = client.logged(PUBLISH)[0]["diagnostics"][0].clone();
    assert!(has(&client.fixes(URI, &slip)[0]["title"], "count"));
}

#[test]
fn an_edit_cancels_the_older_check_and_the_requests_that_wait_for_it() {
    let mut client = busy(&hard());
    let params = json!({
        "textDocument": { "uri": URI }, "range": client.range(URI, "P"), "context": { "diagnostics": [] },
    });
    let waiting = client.ask("textDocument/codeAction", params);
    client.change(URI, vec![json!({ "text": STUCK })]);
    assert_eq!(client.response(waiting)["error"]["code"], -32801);
    assert_eq!(summary(&client.diagnostics(URI)), ["3 temporal-satisfiability"]);
    client.wait_for(|m| m["params"]["value"]["kind"] == "end");
}

#[test]
fn a_new_time_limit_applies_at_once_and_undecided_is_no_pass() {
    let mut client = busy(&hard());
    let settings = json!({ "settings": { "gassert": { "timeLimit": 300, "workers": 1 } } });
    client.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(summary(&client.diagnostics(URI)), ["2 undecided"]);
    assert_eq!(client.status(URI)["state"], "undecided");
}

#[test]
fn a_close_in_mid_check_clears_the_diagnostics_for_good() {
    let mut client = busy(&format!("{STUCK}.{}", hard()));
    client.notify("textDocument/didClose", document(URI));
    client.wait_for(|m| m["params"]["value"]["kind"] == "end");
    let other = "file:///project/b.ga";
    client.open(other, STUCK);
    assert_eq!(client.status(other)["state"], "violated");
    let last = client.logged(PUBLISH).into_iter().rfind(|published| published["uri"] == URI);
    assert_eq!(last, Some(&json!({ "uri": URI, "diagnostics": [] })));

    client.open(URI, "A -> B : { x | x > 0 }");
    assert_eq!(client.status(URI)["state"], "proved");
}

#[test]
fn a_violation_does_not_flicker_while_the_text_around_it_changes() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    client.status(URI);
    for (old, new) in [("// A quote.", "// A\n// quote."), ("> 6", "> 7"), ("{ offer", "{  offer")]
    {
        client.log.clear();
        client.replace(URI, old, new);
        client.status(URI);
        for message in client.logged(PUBLISH) {
            assert_eq!(published(message), ["4 temporal-satisfiability"]);
            assert!(
                client.slice(URI, &message["diagnostics"][0]["range"]).starts_with("price > offer")
            );
        }
    }
    client.log.clear();
    client.replace(URI, "price > offer && offer > 7", "true");
    client.status(URI);
    assert_eq!(published(client.logged(PUBLISH)[0]), [] as [&str; 0]);
}

#[test]
fn comments_spacing_and_renaming_cost_no_question() {
    let mut client = Client::start();
    client.open(
        URI,
        "// Odd.\nA -> B : { x | x > 0 }.\nB -> A : { y | 0 < 3 * y < 5 * x && y % 2 = 1 }",
    );
    let questions = |client: &mut Client| {
        assert_eq!(client.status(URI)["state"], "proved");
        client.request("gassert/stats", Value::Null)["questions"].as_u64().unwrap()
    };
    let before = questions(&mut client);
    assert!(before > 0);
    client.replace(URI, "Odd.", "An odd\n// number.");
    assert_eq!(questions(&mut client), before);
    client.replace(URI, "3 * y", "3*y  ");
    assert_eq!(questions(&mut client), before);
    for (old, new) in [("x |", "zebra"), ("A ->", "Carol")] {
        let mut params = client.at(URI, old);
        params["newName"] = json!(new);
        let edit = client.request("textDocument/rename", params);
        client.apply(&edit);
        assert_eq!(questions(&mut client), before);
    }
    client.replace(URI, "% 2", "% 5");
    assert!(questions(&mut client) > before);
}

#[test]
fn a_storm_of_edits_and_cancellations_ends_in_the_right_verdict() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut client = Client::start();
    client.open(URI, STUCK);
    let pieces =
        ["", "{", "}", " && ", "price", "\n", "\r", "😀", "A -> B : { z }.", "/*", "\"", "("];
    let methods = ["hover", "completion", "codeAction", "semanticTokens/full", "signatureHelp"];
    let mut asked = Vec::new();
    for _ in 0..500 {
        let (line, column) = (random.u32(..8), random.u32(..60));
        let start = json!({ "line": line, "character": column });
        let range = json!({ "start": start, "end": { "line": line, "character": column + random.u32(..4) } });
        client.change(URI, vec![json!({ "range": range, "text": random.choice(pieces) })]);
        let method = format!("textDocument/{}", random.choice(methods).unwrap());
        let mut params =
            json!({ "textDocument": { "uri": URI }, "position": start, "range": range });
        if method.ends_with("codeAction") {
            params["context"] = json!({ "diagnostics": [] });
        }
        asked.push(client.ask(&method, params));
        client.notify("$/cancelRequest", json!({ "id": random.choice(&asked) }));
    }
    for id in asked {
        let error = client.response(id)["error"].take();
        assert!(error.is_null() || error["code"] == -32800 || error["code"] == -32801, "{error}");
    }
    let (fresh, text) = ("file:///project/fresh.ga", client.text(URI).to_owned());
    client.open(fresh, &text);
    let places =
        |all: Vec<Value>| all.iter().map(|d| json!([d["code"], d["range"]])).collect::<Vec<_>>();
    assert_eq!(places(client.diagnostics(URI)), places(client.diagnostics(fresh)));
}

#[test]
fn nothing_is_published_for_a_text_that_the_server_knows_to_be_old() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    // The answer to a request shows that the edit before it has arrived.
    let mut version_at = std::collections::HashMap::new();
    for round in 0..60 {
        client.replace(URI, " }.", &format!(" && price != {} }}.", round + 20));
        let id = client.ask("gassert/stats", Value::Null);
        version_at.insert(id, client.version(URI));
        std::thread::sleep(std::time::Duration::from_millis(round % 10));
    }
    client.status(URI);
    let mut arrived = 0;
    for message in &client.log {
        if message["result"]["questions"].is_number() {
            arrived = version_at[&message["id"].as_u64().unwrap()];
        } else if let Some(version) = message["params"]["version"].as_i64() {
            assert!(version >= arrived, "{message}");
        }
    }
    assert_eq!(arrived, 61);
}

#[test]
fn in_a_large_file_the_edited_line_is_judged_first() {
    let step = |i| format!("P -> Q : {{ n{} | 0 < n{0} <= n{i} }}.\n", i + 1);
    let filler =
        "P -> Q : { n0 | n0 > 0 }.\n".to_string() + &(0..2000).map(step).collect::<String>();
    let mut client = Client::start();
    client.open(URI, &format!("{filler}P -> Q : {{ m | m > n7 }}"));
    client.status(URI);
    let stats = client.request("gassert/stats", Value::Null);
    client.replace(URI, "{ n50 |", "/* a comment */ { n50 |");
    client.status(URI);
    assert_eq!(client.request("gassert/stats", Value::Null)["questions"], stats["questions"]);

    client.log.clear();
    client.replace(URI, "m > n7", "0 > m > n7");
    client.status(URI);
    let statuses = client.logged("gassert/status");
    assert!(statuses.iter().any(|status| status["state"] == "checking" && status["errors"] == 1));
}
