//! A worker that fails costs one answer, and that is never taken for a pass.

use std::{
    fs,
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use serde_json::Value;
use tempfile::NamedTempFile;

use crate::support::{GASSERT, parse};

const HARD: &str = "A -> B : { x, y, z | x * x * x + y * y * y + z * z * z = 114 }.\n";
const STUCK: &str = "A -> B : { a }.\nB -> A : { b | 0 < b < a }\n";

fn start(text: &str, time_limit: &str) -> (Child, NamedTempFile) {
    let file = tempfile::Builder::new().suffix(".ga").tempfile().unwrap();
    fs::write(&file, text).unwrap();
    let mut command = Command::new(GASSERT);
    command
        .args(["check", "--format", "json", "--jobs", "1", "--timeout", time_limit])
        .arg(file.path());
    (command.stdout(Stdio::piped()).spawn().unwrap(), file)
}

fn outcome(check: Child) -> (Option<i32>, Vec<String>) {
    let output = check.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let place = |d: &Value| format!("{} {}", d["line"], d["code"].as_str().unwrap());
    (output.status.code(), report["diagnostics"].as_array().unwrap().iter().map(place).collect())
}

fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        thread::sleep(Duration::from_millis(10));
    }
}

/// The fields of `/proc/PID/stat` after the name.
fn stat(process: &Path) -> Option<Vec<String>> {
    let stat = fs::read_to_string(process.join("stat")).ok()?;
    Some(stat.rsplit_once(") ")?.1.split(' ').map(String::from).collect())
}

/// A child of `parent` that has worked for so long that it must be at a hard question.
fn busy_worker(parent: u32) -> i32 {
    eventually(|| {
        fs::read_dir("/proc").unwrap().flatten().find_map(|entry| {
            let stat = stat(&entry.path())?;
            let busy = stat[1] == parent.to_string() && stat[11].parse::<u32>().ok()? >= 25;
            entry.file_name().to_str()?.parse().ok().filter(|_| busy)
        })
    })
}

fn signal(process: i32, signal: i32) {
    // SAFETY: the process is one that this test started.
    assert_eq!(unsafe { libc::kill(process, signal) }, 0);
}

fn one_undecided() -> (Option<i32>, Vec<String>) {
    (Some(1), vec!["1 undecided".into(), "3 temporal-satisfiability".into()])
}

#[test]
fn a_hard_predicate_is_undecided_and_the_rest_is_judged() {
    let (check, _file) = start(&format!("{HARD}{STUCK}"), "1500");
    assert_eq!(outcome(check), one_undecided());
    let (check, _file) = start(HARD, "200");
    assert_eq!(outcome(check), (Some(3), vec!["1 undecided".into()]));
}

#[test]
fn a_killed_worker_is_replaced() {
    let (check, _file) = start(&format!("{HARD}{STUCK}"), "600000");
    signal(busy_worker(check.id()), libc::SIGKILL);
    assert_eq!(outcome(check), one_undecided());
}

#[test]
fn a_worker_that_hangs_is_killed() {
    let (check, _file) = start(&format!("{HARD}{STUCK}"), "5000");
    let worker = busy_worker(check.id());
    signal(worker, libc::SIGSTOP);
    assert_eq!(outcome(check), one_undecided());
    assert!(!Path::new(&format!("/proc/{worker}")).exists());
}

#[test]
fn a_worker_that_passes_its_memory_cap_is_replaced() {
    let (check, _file) = start(&format!("{HARD}{STUCK}"), "60000");
    let worker = busy_worker(check.id());
    let limits = fs::read_to_string(format!("/proc/{worker}/limits")).unwrap();
    assert!(limits.lines().any(|line| line.contains("data size") && line.contains("1073741824")));
    let cap = libc::rlimit { rlim_cur: 1 << 20, rlim_max: 1 << 20 };
    // SAFETY: it reads `cap`, and the process is one that this test started.
    assert_eq!(unsafe { libc::prlimit(worker, libc::RLIMIT_DATA, &cap, std::ptr::null_mut()) }, 0);
    assert_eq!(outcome(check), one_undecided());
}

#[test]
fn not_even_a_stopped_worker_outlives_its_parent() {
    let (mut check, _file) = start(HARD, "600000");
    let worker = busy_worker(check.id());
    signal(worker, libc::SIGSTOP);
    check.kill().unwrap();
    check.wait().unwrap();
    let process = format!("/proc/{worker}");
    eventually(|| stat(Path::new(&process)).is_none_or(|stat| stat[0] == "Z").then_some(()));
}

#[test]
fn undecided_is_not_cached() {
    let config = ga_smt::Config { time_limit: Duration::from_millis(50), ..Default::default() };
    let solver = ga_smt::Solver::new(GASSERT.into(), config);
    for asked in 1..=2 {
        let report = ga_check::check(parse(HARD).file(), &solver.session());
        assert_eq!(report.diagnostics[0].code.name(), "undecided");
        assert_eq!(solver.stats().questions, asked);
    }
}

#[test]
fn a_worker_that_cannot_start_leaves_questions_undecided() {
    let solver = ga_smt::Solver::new("/nonexistent/gassert".into(), Default::default());
    let report = ga_check::check(parse(STUCK).file(), &solver.session());
    let [diagnostic] = &report.diagnostics[..] else { panic!("{:#?}", report.diagnostics) };
    assert!(diagnostic.label.as_ref().unwrap().contains("no worker process could be started"));
}
