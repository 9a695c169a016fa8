//! The language server, as an editor sees it.

use std::{fs, thread, time::Duration};

use serde_json::{Value, json};

use crate::{
    client::Client,
    measure::{Target, check, median, ratio, seconds},
    shapes,
};

const URI: &str = "untitled:bench.ga";

pub(crate) fn run() {
    edit_to_diagnostic();
    hover_under_load();
    memory_after_edits();
}

fn opened(text: &str) -> Client {
    let mut client = Client::with_settings(json!({ "timeLimit": 60_000 }));
    client.open(URI, text);
    client.status(URI);
    client
}

/// Gives message `i` of a chain a new bound, without waiting.
fn set_bound(client: &mut Client, i: usize, bound: i64) -> u64 {
    let parties = ["A -> B", "B -> A"][i % 2];
    let text = format!("{parties} : {{ x{i} | x{i} > 100 && x{i} < x{} + {bound} }}.\n", i - 1);
    let range =
        json!({ "start": { "line": i, "character": 0 }, "end": { "line": i + 1, "character": 0 } });
    client.log.clear();
    client.change(URI, vec![json!({ "range": range, "text": text })]);
    client.version(URI) as u64
}

fn questions(client: &mut Client) -> u64 {
    client.request("gassert/stats", Value::Null)["questions"].as_u64().unwrap()
}

fn edit_to_diagnostic() {
    let text = shapes::chain(10_000);
    let cold = check(&text, 0).seconds;
    let mut client = opened(&text);
    let times = (1..10).map(|round| {
        let version = set_bound(&mut client, 1000 * round, -(round as i64));
        let shows = |message: &Value| {
            message["params"]["version"] == version
                && message["params"]["diagnostics"][0]["code"] == "temporal-satisfiability"
        };
        let time = seconds(|| drop(client.wait_for(shows)));
        set_bound(&mut client, 1000 * round, 5);
        client.status(URI);
        time
    });
    ratio(
        "a cold check / an edit to its TS diagnostic, 10,000 messages",
        (cold, median(times)),
        "ms",
        Target::AtLeast(10.0),
    );

    let before = questions(&mut client);
    for (old, new) in [("{ x7 |", "/* note */ { x7 |"), ("x8 > 100", "x8   >   100")] {
        client.replace(URI, old, new);
        client.status(URI);
    }
    let mut place = client.at(URI, "x5000");
    place["newName"] = json!("renamed");
    let rename = client.request("textDocument/rename", place);
    client.apply(&rename);
    client.status(URI);
    println!(
        "  solver questions after a comment, spacing and a rename: {}",
        questions(&mut client) - before
    );
}

/// Each edit brings an error, and changes 20 loops so that their invariants are inferred afresh.
pub(crate) fn edit_beside_inference() {
    let time = |invariants: &str| {
        let mut client = Client::with_settings(json!({ "invariants": invariants }));
        client.open(URI, "");
        median((1..10).map(|round| {
            let counter = |i| {
                let step = 20 * round + i;
                format!("protocol L{i} {{ rec T<0>{{ n }}. A -> B : {{ x | 0 <= x <= n }}. T<n + {step}> }}\n")
            };
            let stuck = format!("protocol P {{ A -> B : {{ x }}. B -> A : {{ y | x < y < {round} }} }}\n");
            client.status(URI);
            client.change(URI, vec![json!({ "text": "" })]);
            client.status(URI);
            client.log.clear();
            client.change(URI, vec![json!({ "text": stuck + &(0..20).map(counter).collect::<String>() })]);
            let shows = |message: &Value| {
                message["params"]["diagnostics"][0]["code"] == "temporal-satisfiability"
            };
            seconds(|| drop(client.wait_for(shows)))
        }))
    };
    ratio(
        "an edit to a diagnostic beside 20 loops, inferred / written",
        (time("inferred"), time("written")),
        "ms",
        Target::AtMost(1.5),
    );
}

fn hover_under_load() {
    let mut client = opened(&shapes::chain(1000));
    let place = client.at(URI, "x500 +");
    let hover = |client: &mut Client| {
        thread::sleep(Duration::from_millis(500));
        median((0..200).map(|_| {
            thread::sleep(Duration::from_millis(2));
            client.log.clear();
            seconds(|| assert!(client.request("textDocument/hover", place.clone()).is_object()))
        }))
    };
    let idle = hover(&mut client);
    let hard = |i| {
        format!(
            "A -> B : {{ x{i}, y{i}, z{i} | x{i}*x{i}*x{i} + y{i}*y{i}*y{i} + z{i}*z{i}*z{i} = 114 + 9000 * {i} }}.\n"
        )
    };
    for i in 0..ga_smt::Config::default().workers {
        client.open(&format!("untitled:hard{i}.ga"), &hard(i));
    }
    ratio(
        "hover while every worker is busy / idle",
        (hover(&mut client), idle),
        "ms",
        Target::AtMost(2.0),
    );
}

/// The resident memory of the processes whose `Pid:` or `PPid:` is `process`, in KiB. Linux only.
fn memory(relation: &str, process: u32) -> f64 {
    let statuses = fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .filter_map(|p| fs::read_to_string(p.path().join("status")).ok());
    let field = |status: &str, name: &str| {
        status
            .lines()
            .find_map(|l| l.strip_prefix(name)?.split_whitespace().next()?.parse::<u32>().ok())
    };
    let ours = statuses.filter(|status| field(status, relation) == Some(process));
    ours.filter_map(|status| field(&status, "VmRSS:")).map(f64::from).sum()
}

fn memory_after_edits() {
    let mut client = opened(&shapes::chain(200));
    let mut random = fastrand::Rng::with_seed(3);
    let mut after = |edits: usize| {
        for _ in 0..edits {
            // Every edit asks something new, and every other one is a violation that the next mends.
            let line = random.usize(1..200);
            for bound in [-random.i64(1..1_000_000), random.i64(1..1_000_000)] {
                set_bound(&mut client, line, bound);
                client.status(URI);
            }
        }
        ["Pid:", "PPid:"].map(|relation| memory(relation, client.server.id()))
    };
    let (early, late) = (after(50), after(4950));
    for (index, whose) in ["server", "workers"].into_iter().enumerate() {
        let what = format!("memory after 10,000 edits / after 100, 200 messages, {whose}");
        ratio(&what, (late[index], early[index]), "MiB", Target::AtMost(1.5));
    }
}
