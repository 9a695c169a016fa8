//! `simulate` and `test`, with programs in the shell.

use std::{process::Stdio, thread, time::Duration};

use crate::support::{Folder, Run, STUCK};

const SHOP: &str = "\
Buyer -> Shop : order { total | total > 0 }.
Shop -> Buyer : ({ total >= 5000 } free:, else paid:)
";
const FREE: &str = r#"echo '{"from": "Shop", "to": "Buyer", "label": "free"}'"#;
const PAID: &str = r#"echo '{"from": "Shop", "to": "Buyer", "label": "paid"}'"#;

fn shop(comparison: &str) -> String {
    let total = "read -r line; total=${line##*: }; total=${total%%\\}*}";
    format!("{total}; if [ $total {comparison} 5000 ]; then {FREE}; else {PAID}; fi")
}

fn folder(script: &str) -> Folder {
    let folder = Folder::with(SHOP);
    folder.write("shop.sh", script);
    folder
}

fn test(script: &str) -> Run {
    folder(script).run("test a.ga --role Shop --runs 12 -- sh shop.sh")
}

#[test]
fn simulated_runs_pass_the_monitor() {
    let folder = Folder::with(SHOP);
    let log = folder.run("simulate a.ga --runs 7 --seed 3").exits(0).out;
    assert!(log.starts_with(r#"{"session": 1, "from": "Buyer", "to": "Shop", "label": "order", "#));
    folder.pipe("monitor a.ga", &log).exits(0).prints("14 messages in 7 runs: 7 finished");
    assert_eq!(folder.run("simulate a.ga --runs 7 --seed 3").out, log);
}

#[test]
fn simulate_says_what_its_runs_lack() {
    Folder::with(SHOP)
        .run("simulate a.ga --runs 1")
        .complains("no run takes `paid` from Shop to Buyer (a.ga:2)");
    Folder::with("rec t. A -> B : m. t")
        .run("simulate a.ga")
        .exits(0)
        .complains("a loop that has no end");
    Folder::with("A -> B : { x | x < x }")
        .run("simulate a.ga")
        .exits(1)
        .complains("stop at a.ga:1");
    Folder::with("A -> B : { x | x < }").run("simulate a.ga").exits(2).complains("error[syntax]");
}

#[test]
fn a_right_program_passes() {
    assert_eq!(
        test(&shop("-ge")).exits(0).out,
        "\
2 of 2 arms reached
  reached: `free` from Shop to Buyer (a.ga:2)
  reached: `paid` from Shop to Buyer (a.ga:2)
Shop passed 12 runs, with --seed 0
"
    );
}

#[test]
fn a_slip_shows_the_run_the_condition_and_the_seed() {
    let run = test(&format!("echo thinking >&2; {}", shop("-gt"))).exits(1);
    let (report, last) = run.out.trim_end().rsplit_once('\n').unwrap();
    assert_eq!(
        report,
        r#"breach: Shop broke `total < 5000`
  protocol: a.ga:2
  values: total = 5000
  note: this is the `else` arm, which is open only if no other guard holds
  run:
    Buyer -> Shop : order { total = 5000 }
  then the program printed: {"from": "Shop", "to": "Buyer", "label": "paid"}
  its standard error ends:
    thinking"#
    );
    assert!(last.starts_with("Shop failed in run ") && last.ends_with("with --seed 0"));
}

#[test]
fn a_program_that_crashes_or_prints_something_else_is_reported() {
    test("echo oops >&2; exit 7")
        .exits(1)
        .prints("exited with status 7, where it had to send")
        .prints("oops");
    test("kill -9 $$").exits(1).prints("was killed by signal 9");
    test("read -r line; echo hello")
        .exits(1)
        .prints("a line that is no message")
        .prints("printed: hello");
    test(&format!("{}; exit 3", shop("-ge"))).exits(1).prints("exited with status 3 after the run");
    test(&format!("{}; {FREE}", shop("-ge"))).exits(1).prints("after the protocol had ended");
}

/// A script that hangs, with a child which writes `alive` for as long as it lives.
const HANGS: &str = "(while :; do echo > alive; sleep 0.02; done) & sleep 600";

fn has_ended(folder: &Folder) -> bool {
    thread::sleep(Duration::from_millis(100));
    let _ = std::fs::remove_file(folder.path("alive"));
    thread::sleep(Duration::from_millis(200));
    !folder.path("alive").exists()
}

#[test]
fn a_program_that_stalls_is_ended_with_its_children() {
    let folder = folder(HANGS);
    let run = folder.run("test a.ga --role Shop --wait 200 -- sh shop.sh").exits(1);
    run.prints(
        "the program was silent for 0.2 s, where it had to send `free` to Buyer or `paid` to Buyer",
    );
    assert!(has_ended(&folder));
}

#[test]
fn an_interrupt_ends_the_program_too() {
    let folder = folder(HANGS);
    let mut command = folder.command("test a.ga --role Shop --wait 600000 -- sh shop.sh");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while !folder.path("alive").exists() {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(10));
    }
    // SAFETY: it takes plain numbers, and the process is our child.
    unsafe { libc::kill(child.id() as i32, libc::SIGTERM) };
    child.wait().unwrap();
    assert!(has_ended(&folder));
}

#[test]
fn what_cannot_be_tested_is_refused() {
    Folder::with(SHOP)
        .run("test a.ga --role Shop -- ./missing")
        .exits(2)
        .complains("cannot start ./missing");
    Folder::with(STUCK)
        .run("test a.ga --role B -- true")
        .exits(2)
        .complains("until its errors are mended");
    let blind = Folder::with("A -> B : (l: C -> B : x, r: C -> B : y)");
    blind.run("test a.ga --role C -- true").exits(2).complains("C has no view");
}
