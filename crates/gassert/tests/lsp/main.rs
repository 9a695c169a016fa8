//! Conversations with the real language server.

mod amend;
mod basic;
mod checking;
mod client;
mod features;
mod lifecycle;
mod loops;
mod positions;
mod repairs;
mod requests;
#[cfg(target_os = "linux")]
mod workers;

use serde_json::{Value, json};

const URI: &str = "file:///project/a.ga";

/// Line 3 breaks temporal satisfiability, and nothing else is wrong.
const STUCK: &str = "\
// A quote.
Seller -> Buyer : { price | price < 10 }.
Buyer -> Seller : { offer | price > offer && offer > 6 }
";

/// No arm takes 500. Banning that value is drastic, and widening a guard is a suggestion.
const GAP: &str = "\
A -> B : { grams | grams > 0 }.
B -> C : ( { grams < 500 } letter: end, { grams > 500 } packet: end )
";

const SCRIBBLE: &str = "\
global protocol Relay(role A, role B, role C) {
  First(x: int{x > 0}) from A to B;
  Second(y: int{y > x}) from B to C;
  Third(z: int{z > x}) from C to A;
}
";

fn case(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/cases/{path}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// Two lines that are fine, and that no solver shows to be: 20 pigeons do not fit into 19 holes.
fn hard() -> String {
    let names: Vec<_> = (0..20).map(|i| format!("p{i}")).collect();
    let mut fit: Vec<_> = names.iter().map(|name| format!("0 < {name} < 20")).collect();
    fit.extend((0..20).flat_map(|i| (0..i).map(move |j| format!("p{i} != p{j}"))));
    format!("P -> Q : {{ {} }}.\nQ -> P : {{ | !({}) }}", names.join(", "), fit.join(" && "))
}

fn document(uri: &str) -> Value {
    json!({ "textDocument": { "uri": uri } })
}

/// `3 syntax`, with lines counted from 1.
fn summary(diagnostics: &[Value]) -> Vec<String> {
    let line = |d: &Value| d["range"]["start"]["line"].as_u64().unwrap() + 1;
    diagnostics.iter().map(|d| format!("{} {}", line(d), d["code"].as_str().unwrap())).collect()
}

/// One field of each item in a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

fn has(text: &Value, part: &str) -> bool {
    text.as_str().is_some_and(|text| text.contains(part))
}
