//! The runs that errors come with.

use std::{fs, process::Command};

use ga_model::{Code, Diagnostic};

use super::{entries, everyday, source};
use crate::support::{GASSERT, check, root, session};

fn errors(path: &str) -> Vec<Diagnostic> {
    let mut found = ga_check::check(source(path).file(), &session()).diagnostics;
    found.retain(|diagnostic| diagnostic.code == Code::TemporalSatisfiability);
    found
}

fn lines(error: &Diagnostic) -> Vec<String> {
    error.run.as_ref().unwrap().lines(8).iter().map(ToString::to_string).collect()
}

#[test]
fn every_error_has_a_run_that_the_monitor_follows() {
    let mut paths =
        [entries("tests/loops"), entries("tests/additions"), everyday("broken.ga")].concat();
    paths.retain(|path| path.ends_with("broken.ga"));
    let mut count = 0;
    for (path, error) in
        paths.iter().flat_map(|path| errors(path).into_iter().map(move |e| (path, e)))
    {
        let run = error.run.unwrap_or_else(|| panic!("no run in {path}"));
        let log = tempfile::NamedTempFile::new().unwrap();
        fs::write(&log, run.messages.iter().map(|sent| sent.to_json() + "\n").collect::<String>())
            .unwrap();
        let mut monitor = Command::new(GASSERT);
        let output =
            monitor.arg("monitor").arg(root().join(path)).arg(log.path()).output().unwrap();
        // Every message is lawful. Only a `rec` or a call that is stuck breaks its invariant, and
        // the monitor takes that step with the last message.
        let ending = match error.message.contains("invariant") {
            true => format!(":{}: breach: the invariant", run.messages.len()),
            false => format!(":{}: unfinished: ", run.messages.len()),
        };
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(report.lines().next().unwrap().contains(&ending), "{path}: {report}");
        count += 1;
    }
    assert!(count > 25, "{count}");
}

#[test]
fn long_runs_are_found_and_folded() {
    let paths = [
        "runs/round-one-thousand",
        "loops/clock-broken",
        "loops/quota-broken",
        "loops/stages-broken",
        "loops/order-broken",
    ];
    let shown = paths.map(|name| {
        format!("# {name}\n{}", lines(&errors(&format!("tests/{name}.ga"))[0]).join("\n"))
    });
    insta::assert_snapshot!(shown.join("\n\n"));
}

#[test]
fn a_run_has_the_fewest_messages_and_not_the_fewest_rounds() {
    let found = check(
        "rec L<0>{ n }.
         A -> B : (
           far: A -> B : a. A -> B : b. A -> B : c. L<n + 2>,
           near: L<n + 1>,
           ask: B -> A : tell { | n < 2 }
         )",
    );
    let labels: Vec<_> =
        found[0].run.as_ref().unwrap().messages.iter().flat_map(|m| m.label.as_deref()).collect();
    assert_eq!(labels, ["near", "near", "ask"]);
}

#[test]
fn a_leap_does_not_pass_over_a_round_that_cannot_be_taken() {
    let found = check(
        "rec L<0>{ n }.
         A -> B : m { | n < 1000 }.
         A -> B : ({ n != 500 } on: L<n + 1>, off: end)",
    );
    assert_eq!(found, []);
}

#[test]
fn a_long_protocol_has_a_run_and_many_long_runs_are_left_out() {
    let link = |i: usize| {
        let sign = if i % 10 == 9 { '-' } else { '+' };
        format!("A -> B : {{ x{i} | 100 < x{i} < x{} {sign} 5 }}.\n", i - 1)
    };
    let found = check(&format!(
        "A -> B : {{ x0 | x0 > 100 }}.\n{}",
        (1..540).map(link).collect::<String>()
    ));
    let (shown, left_out) = found.split_at(found.iter().position(|d| d.run.is_none()).unwrap());
    assert!(shown.last().unwrap().run.as_ref().unwrap().messages.len() > 400);
    assert!(left_out.iter().all(|d| d.notes[0].starts_with("its run is long")));
}
