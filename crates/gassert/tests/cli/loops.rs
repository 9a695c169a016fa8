//! `--invariants`, and the run of an error.

use crate::support::*;

/// Sound, but only because `sent` never falls below 0, which nobody wrote.
const COUNTER: &str =
    "rec Next<0>{ sent }.\nA -> B : reading { serial | 0 <= serial <= sent }.\nNext<sent + 1>\n";

/// Stuck after this many rounds.
fn draining(rounds: usize) -> String {
    format!(
        "rec Next<{rounds}>{{ left }}.\nA -> B : parcel {{ size | size = left > 0 }}.\nNext<left - 1>\n"
    )
}

#[test]
fn every_command_that_judges_takes_the_invariants() {
    let folder = Folder::with(COUNTER);
    for args in ["check", "project --role B", "diagram --role B"] {
        folder.run(&format!("{args} a.ga")).exits(0);
        folder.run(&format!("{args} --invariants written a.ga")).exits(1);
    }
    folder.run("fix --invariants inferred a.ga").exits(0).prints("nothing changed");
    folder.run("fix --invariants written a.ga").exits(0).prints("sent | sent >= 0");
    folder.run("monitor a.ga").exits(0);
    folder.run("check --invariants guessed a.ga").exits(2).complains("inferred, written");
}

#[test]
fn the_terminal_shows_a_run_round_by_round_and_folds_a_long_one() {
    let run = "\
  = run: round 1 of Next, with left = 1
           A -> B : parcel { size = 1 }
         round 2 of Next, with left = 0
";
    Folder::with(draining(1)).run("check a.ga").exits(1).prints(run);
    let long = Folder::with(draining(40)).run("check a.ga").prints("more messages");
    assert!(long.prints("round 41 of Next").out.lines().count() < 40);
}

#[test]
fn the_run_in_json_is_whole_and_exact_and_the_monitor_accepts_it() {
    let huge = "123456789012345678901234567890";
    let folder =
        Folder::with(format!("protocol P {{ A -> B : {{ n | n = {huge} }}.\n{} }}", draining(40)));
    let check = folder.run("check --format json a.ga").exits(1).prints(&format!("\"n\": {huge}"));
    assert_eq!(check.json()["diagnostics"][0]["protocol"], "P");
    let lines = check.out.lines().filter(|line| line.contains("\"from\""));
    let log: String = lines.map(|line| format!("{}\n", line.trim_end_matches(','))).collect();
    assert_eq!(log.lines().count(), 41);
    folder.pipe("monitor a.ga", log).exits(0);
}
