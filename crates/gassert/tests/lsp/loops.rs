//! Inferred invariants, and the run of an error.

use serde_json::{Value, json};

use crate::{URI, client::Client, each, has, summary};

/// Sound, but only because `sent` never falls below 0, which nobody wrote.
const COUNTER: &str = "\
rec Next<0>{ sent }.
Sensor -> Hub : reading { serial | 0 <= serial <= sent }.
Next<sent + 1>
";

/// Stuck in round 3.
const DRAINING: &str = "\
rec Next<2>{ left }.
Shop -> Client : parcel { size | 0 < size <= left }.
Next<left - 1>
";

fn inferred(client: &mut Client) -> Vec<Value> {
    client.status(URI);
    let range = client.range(URI, client.text(URI));
    let params = json!({ "textDocument": { "uri": URI }, "range": range });
    let hints = client.request("textDocument/inlayHint", params);
    hints
        .as_array()
        .unwrap()
        .iter()
        .filter(|hint| has(&hint["label"], "inferred"))
        .cloned()
        .collect()
}

#[test]
fn an_error_that_inference_withdraws_is_never_shown_and_holds_up_no_other() {
    let mut client = Client::start();
    let stuck = "A -> B : { x }.\nB -> A : { y | x < y < 9 }";
    client.open(URI, &format!("protocol P {{\n{COUNTER}}}\nprotocol Q {{\n{stuck}\n}}"));
    client.status(URI);
    client.replace(URI, "sent + 1", "sent + 2");
    assert_eq!(summary(&client.diagnostics(URI)), ["8 temporal-satisfiability"]);
    for published in client.logged("textDocument/publishDiagnostics") {
        let shown = summary(published["diagnostics"].as_array().unwrap());
        assert!(shown.iter().all(|it| it == "8 temporal-satisfiability"), "{shown:?}");
    }
    let is_early = |status: &&Value| {
        status["version"] == 1 && status["state"] == "checking" && status["errors"] == 1
    };
    assert!(client.logged("gassert/status").iter().any(is_early));
}

#[test]
fn the_hint_is_written_in_by_an_action_and_then_the_written_invariants_suffice() {
    let mut client = Client::start();
    client.open(URI, COUNTER);
    let hint = inferred(&mut client).remove(0);
    assert_eq!(
        (&hint["label"], &hint["position"]["line"]),
        (&json!("inferred: sent >= 0"), &json!(0))
    );
    client.wait_for(|m| m["method"] == "workspace/inlayHint/refresh");

    let params = json!({
        "textDocument": { "uri": URI }, "range": client.range(URI, "rec"), "context": { "diagnostics": [] },
    });
    let action = client.request("textDocument/codeAction", params)[0].take();
    assert_eq!(action["edit"]["documentChanges"][0]["edits"], hint["textEdits"]);
    client.apply(&action["edit"]);
    assert_eq!(client.text(URI), COUNTER.replace("{ sent }", "{ sent | sent >= 0 }"));
    assert_eq!(inferred(&mut client), [] as [Value; 0]);

    let mut paper = Client::with_settings(json!({ "invariants": "written" }));
    paper.open(URI, client.text(URI));
    assert_eq!(paper.status(URI)["state"], "proved");
}

#[test]
fn the_setting_changes_the_judgement_without_a_restart() {
    let mut client = Client::start();
    client.open(URI, COUNTER);
    assert_eq!(client.status(URI)["state"], "proved");
    client.log.clear();
    let settings = json!({ "settings": { "gassert": { "invariants": "written" } } });
    client.notify("workspace/didChangeConfiguration", settings);
    assert_eq!(summary(&client.diagnostics(URI)), ["2 temporal-satisfiability"]);
}

#[test]
fn hover_and_views_use_the_inferred_facts() {
    let mut client = Client::start();
    client.open(URI, COUNTER);
    client.status(URI);
    let hover = client.request("textDocument/hover", client.at(URI, "-> Hub"));
    assert!(has(&hover["contents"]["value"], "sent >= 0"), "{hover}");
    let view =
        client.request("gassert/project", json!({ "textDocument": { "uri": URI }, "role": "Hub" }));
    assert!(has(&view["text"], "sent >= 0"), "{view}");
}

#[test]
fn a_comment_costs_no_new_inference() {
    let mut client = Client::start();
    client.open(URI, &format!("protocol P {{\n{COUNTER}}}\nprotocol Q {{\n{DRAINING}}}"));
    client.status(URI);
    // The repairs are worked out unasked, and would add their questions at any time.
    let error = client.diagnostics(URI).remove(0);
    client.fixes(URI, &error);
    let before = client.request("gassert/stats", Value::Null)["questions"].take();
    client.replace(URI, "rec", "/* again */ rec");
    client.status(URI);
    assert_eq!(client.request("gassert/stats", Value::Null)["questions"], before);
}

#[test]
fn a_run_is_a_list_of_places_that_move_with_an_edit() {
    let mut client = Client::start();
    client.open(URI, DRAINING);
    let error = client.diagnostics(URI).remove(0);
    let mut run = each(&error["relatedInformation"], "message");
    run.retain(|message| message.starts_with("run: "));
    assert_eq!(run[0], "run: round 1 of Next, with left = 2");
    assert_eq!(
        run[3..],
        ["run: Shop -> Client : parcel { size = 1 }", "run: round 3 of Next, with left = 0"]
    );

    client.log.clear();
    client.replace(URI, "rec", "\n\nrec");
    client.status(URI);
    for published in client.logged("textDocument/publishDiagnostics") {
        let last = published["diagnostics"][0]["relatedInformation"].as_array().unwrap().last();
        assert!(client.slice(URI, &last.unwrap()["location"]["range"]).contains("Next<2>"));
    }
}
