//! Legal and broken logs for each endpoint, with the monitor's verdict on each.
//!
//! The legal ones are simulated. A broken one is such a run up to one of the role's messages, in
//! which one thing is changed. Some changes break nothing, which tests the edges of conditions.

use std::{collections::BTreeMap, fs, path::Path, process::Command, sync::LazyLock};

use serde_json::{Value, json};

use crate::{
    GASSERT,
    endpoints::{self, Endpoint},
    root, run, write,
};

const RUNS: &str = "6";
const CHANGES_OF_A_RUN: usize = 25;
/// Strings that stand for numbers which `Value` cannot hold.
const NUMBERS: [&str; 3] = ["-18446744073709551617", "1e30", "0.1000000000000000000001"];

struct Case {
    endpoint: String,
    lines: Vec<String>,
    /// `ok`, `unfinished`, or `blame` and a role.
    verdict: String,
    /// Whether it stops early, so that only a breach counts.
    is_cut: bool,
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let mut runs = BTreeMap::new();
    let of = |endpoint: &'static Endpoint| {
        cases(endpoint, runs.entry(&endpoint.path).or_insert_with(|| simulate(&endpoint.path)))
    };
    endpoints::ALL.iter().flat_map(of).collect()
});

/// The driver reads an endpoint and a log from each line, with tabs between, and prints its verdict.
pub(crate) fn compare_with_the_monitor(driver: &mut Command, scratch: &Path) {
    let lines = CASES.iter().map(|case| format!("{}\t{}\n", case.endpoint, case.lines.join("\t")));
    write(&scratch.join("cases.tsv"), &lines.collect::<String>());
    let verdicts = run(driver.stdin(fs::File::open(scratch.join("cases.tsv")).unwrap()));
    assert_eq!(verdicts.lines().count(), CASES.len());

    let differing = CASES.iter().zip(verdicts.lines()).filter(|(case, verdict)| {
        let uncut = |verdict| if case.is_cut && verdict == "unfinished" { "ok" } else { verdict };
        uncut(&case.verdict) != uncut(verdict)
    });
    let differing: Vec<_> = differing
        .map(|(case, ours)| {
            let Case { endpoint, verdict, lines, .. } = case;
            format!("{endpoint}: {ours}, but the monitor says {verdict}:\n{}", lines.join("\n"))
        })
        .collect();
    assert!(differing.is_empty(), "{} differ:\n{:.8000}", differing.len(), differing.join("\n\n"));

    let count = |start: &str| CASES.iter().filter(|case| case.verdict.starts_with(start)).count();
    let (endpoints, all) = (endpoints::ALL.len(), CASES.len());
    println!("{endpoints} endpoints agree on {all} logs, {} with a breach", count("blame"));
    assert!(count("blame") > all / 4 && count("ok") > endpoints);
}

fn simulate(path: &Path) -> Vec<Vec<Value>> {
    let mut simulate = Command::new(GASSERT);
    let output = simulate.arg("simulate").arg(path).args(["--runs", RUNS, "--seed", "1"]).output();
    let mut runs: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    for line in String::from_utf8(output.unwrap().stdout).unwrap().lines() {
        let message: Value = serde_json::from_str(&protect_numbers(line)).unwrap();
        runs.entry(message["session"].to_string()).or_default().push(message);
    }
    assert!(!runs.is_empty(), "{path:?} has no runs");
    runs.into_values().collect()
}

/// Turns each number that has many digits into a string with a `#`, so that it keeps them.
fn protect_numbers(line: &str) -> String {
    let piece = |piece: &str| {
        let number = piece.trim_end_matches([',', ']', '}', ':', '[']).trim();
        match number.len() > 15 && number.parse::<f64>().is_ok() {
            true => piece.replace(number, &format!("\"#{number}#\"")),
            false => piece.into(),
        }
    };
    let outside_strings = |(index, text): (usize, &str)| match index % 2 {
        0 => text.split_inclusive([',', ':', '[', ']', '}']).map(piece).collect(),
        _ => text.to_string(),
    };
    let line = line.replace(r"\\", r"\u005c").replace(r#"\""#, r"\u0022");
    line.split('"').enumerate().map(outside_strings).collect::<Vec<_>>().join("\"")
}

fn cases(endpoint: &Endpoint, runs: &[Vec<Value>]) -> Vec<Case> {
    let mut random = fastrand::Rng::with_seed(1);
    let role = json!(endpoint.role);
    let mut logs: Vec<(Vec<Value>, bool)> = Vec::new();
    for run in runs {
        let takes_part = |it: &&Value| {
            it["from"] == role
                || it["to"] == role
                || it["to"].as_array().is_some_and(|to| to.contains(&role))
        };
        let own: Vec<_> = run.iter().filter(takes_part).cloned().collect();
        for _ in 0..if own.is_empty() { 0 } else { CHANGES_OF_A_RUN } {
            let mut log = own[..=random.usize(..own.len())].to_vec();
            let message = log.last_mut().unwrap();
            match (random.u8(..8), message.get("label").is_some()) {
                (0, true) => message["label"] = json!("other"),
                (1, true) => message["label"] = random.choice(&own).unwrap()["label"].clone(),
                _ if message["values"].is_null() => message["values"] = json!({ "other": 1 }),
                _ => change(&mut message["values"], &mut random, true),
            }
            logs.push((log, true));
        }
        logs.extend((!own.is_empty()).then_some((own, false)));
    }
    let case = |(session, (log, is_cut)): (usize, (Vec<Value>, bool))| {
        let line = |mut message: Value| {
            message["session"] = json!(session.to_string());
            message.to_string().replace("\"#", "").replace("#\"", "")
        };
        let lines = log.into_iter().map(line).collect();
        Case { endpoint: endpoint.id.clone(), lines, verdict: "ok".into(), is_cut }
    };
    let mut cases: Vec<_> = logs.into_iter().enumerate().map(case).collect();
    monitor(endpoint, &mut cases);
    cases
}

fn change(value: &mut Value, random: &mut fastrand::Rng, is_payload: bool) {
    match (&mut *value, random.u8(..12)) {
        (Value::Object(fields), 0) => drop(fields.insert("other".into(), json!(1))),
        // The monitor lets a log leave out a value that has no name, but a program needs it.
        (Value::Object(fields), 1) => {
            fields.retain(|name, _| name.starts_with('_') || random.bool())
        }
        (Value::Object(fields), _) if !fields.is_empty() => {
            change(random.choice(fields.values_mut()).unwrap(), random, false)
        }
        (Value::Array(items), 0..=2) => items.push(items.first().cloned().unwrap_or(json!(1))),
        (Value::Array(items), 3..) if !items.is_empty() => {
            change(random.choice(items).unwrap(), random, false)
        }
        _ if is_payload => *value = json!({ "other": 1 }),
        (Value::Bool(truth), 1..) => *truth = !*truth,
        (Value::Number(number), 0..=7) => {
            let number = number.as_f64().unwrap();
            let others =
                [number + 1.0, number - 1.0, number + 1.0, number - 1.0, -number, number + 0.5];
            *value = json!(random.choice(others));
        }
        (Value::String(text), 0..=7) if !text.starts_with('#') => {
            // Neither the bytes nor the UTF-16 units of these count as their characters do.
            let same_length =
                random.choice(["😀", "e\u{301}"]).unwrap().repeat(text.chars().count());
            *text = random.choice([same_length, format!("{text}a"), String::new()]).unwrap();
        }
        (_, 8 | 9) => *value = json!(format!("#{}#", random.choice(NUMBERS).unwrap())),
        _ => *value = random.choice([json!(0), json!("1/3"), json!(null), json!([])]).unwrap(),
    }
}

/// Fills in the verdicts, and drops the cases that break what the endpoint says it cannot check.
fn monitor(endpoint: &Endpoint, cases: &mut Vec<Case>) {
    let log = root().join("target/generated/monitored.jsonl");
    write(&log, &cases.iter().map(|case| case.lines.join("\n") + "\n").collect::<String>());
    let mut monitor = Command::new(GASSERT);
    monitor.args(["monitor", "--format", "json", "--role", &endpoint.role]);
    let output = monitor.arg(&endpoint.path).arg(log).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}: {output:?}", endpoint.id);
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let report: Value = serde_json::from_str(line).unwrap();
        let session: usize = report["session"].as_str().expect(line).parse().unwrap();
        cases[session].verdict = match report["blame"].as_str() {
            Some(role) => format!("blame {role}"),
            None => report["kind"].as_str().unwrap().into(),
        };
        let broken = report["message"].as_str().and_then(|message| message.split('`').nth(1));
        let mut unchecked = endpoint.rust.1.unchecked.iter();
        if unchecked.any(|remark| remark.message.split('`').nth(1) == broken) {
            cases[session].lines.clear();
        }
    }
    cases.retain(|case| !case.lines.is_empty());
}
