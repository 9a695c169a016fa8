//! The requests that gassert adds.

use serde_json::json;

use crate::{STUCK, URI, case, client::Client, document, each, has};

const TWO: &str =
    "protocol P(A, B) { A -> B : { x | x > 0 } }\nprotocol Q(A, C) { C -> A : { y | y > 5 } }";

#[test]
fn knows_gives_the_table_as_text_and_as_markdown() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    let table = client.request("gassert/knows", document(URI));
    assert!(has(&table["text"], "price     int   2     sends     receives"), "{table}");
    assert!(has(&table["markdown"], "| price | int | 2 | sends | receives |"), "{table}");
}

#[test]
fn project_gives_what_a_role_may_rely_on() {
    let mut client = Client::start();
    client.open(URI, &case("paper/intro.ga"));
    assert_eq!(
        client.request("gassert/roles", document(URI))[2],
        json!({ "protocol": null, "role": "Carol" })
    );
    let view = client
        .request("gassert/project", json!({ "textDocument": { "uri": URI }, "role": "Carol" }));
    assert!(has(&view["text"], "b > 1") && !has(&view["text"], "errors"), "{view}");

    client.replace(URI, "b > a", "a < b < 5");
    let view = client
        .request("gassert/project", json!({ "textDocument": { "uri": URI }, "role": "Carol" }));
    assert!(has(&view["text"], "// The protocol has errors"), "{view}");
}

#[test]
fn project_asks_which_protocol_is_meant() {
    let mut client = Client::start();
    client.open(URI, TWO);
    assert_eq!(
        each(&client.request("gassert/roles", document(URI)), "protocol"),
        ["P", "P", "Q", "Q"]
    );
    let params = |role, protocol: Option<&str>| json!({ "textDocument": { "uri": URI }, "role": role, "protocol": protocol });
    assert!(has(&client.request("gassert/project", params("A", Some("Q")))["text"], "y > 5"));
    assert!(has(&client.error("gassert/project", params("A", None))["message"], "P or Q"));
    assert!(has(&client.error("gassert/project", params("Z", None))["message"], "no role `Z`"));
}

#[test]
fn a_role_is_found_however_its_accent_is_written() {
    let mut client = Client::start();
    client.open(URI, "E\u{301}mile -> B : { x | x > 5 }");
    for role in ["E\u{301}mile", "Émile"] {
        let params = json!({ "textDocument": { "uri": URI }, "role": role });
        assert!(has(&client.request("gassert/project", params)["text"], "x > 5"));
    }
}

#[test]
fn a_diagram_follows_edits_and_marks_violations() {
    let mut client = Client::start();
    client.open(URI, STUCK);
    let marks = |client: &mut Client| {
        client.status(URI);
        let drawn = client.request("gassert/diagram", document(URI));
        assert_eq!(drawn["version"], client.version(URI));
        drawn["diagrams"][0]["svg"].as_str().unwrap().matches("violation").count()
    };
    let broken = marks(&mut client);
    client.replace(URI, "price < 10", "price > 10");
    assert!(marks(&mut client) < broken);
}

#[test]
fn a_sample_run_is_drawn_with_its_values_and_depends_on_the_seed() {
    let mut client = Client::start();
    client.open(URI, "A -> B : { x | 0 < x < 1000 }.\nB -> A : { y | y = 42 }");
    let sample = |client: &mut Client, seed: u64| {
        let params = json!({ "textDocument": { "uri": URI }, "seed": seed });
        client.request("gassert/sample", params)["diagrams"][0].take()
    };
    let first = sample(&mut client, 0);
    assert!(has(&first["svg"], "y = 42") && !has(&first["svg"], "1000"), "{first}");
    assert_eq!(sample(&mut client, 0), first);
    assert!((1..4).any(|seed| sample(&mut client, seed) != first));
    client.replace(URI, "42", "missing");
    assert!(has(&sample(&mut client, 0)["problem"], "has errors"));
}
