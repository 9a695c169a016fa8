//! The solver's processes, as the system sees them.

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::{
    STUCK, URI,
    client::{Client, eventually},
    hard, summary,
};

/// The state and the parent of a process.
fn process(pid: u32) -> Option<(String, u32)> {
    let stat = fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.into(), fields.next()?.parse().ok()?))
}

fn is_alive(pid: u32) -> bool {
    process(pid).is_some_and(|(state, _)| state != "Z")
}

fn workers(client: &Client) -> Vec<u32> {
    let all =
        fs::read_dir("/proc").unwrap().filter_map(|e| e.ok()?.file_name().to_str()?.parse().ok());
    let own = |&pid: &u32| process(pid).is_some_and(|(_, parent)| parent == client.server.id());
    all.filter(own).filter(|&pid| is_alive(pid)).collect()
}

/// A server with a worker deep in a question.
fn busy() -> (Client, Vec<u32>) {
    let mut client = Client::with_settings(json!({ "timeLimit": 600_000 }));
    client.open(URI, &hard());
    client.wait_for(|m| m["method"] == "$/progress");
    let workers =
        eventually("a worker runs", || Some(workers(&client)).filter(|all| !all.is_empty()));
    (client, workers)
}

fn assert_gone(workers: &[u32]) {
    eventually("the workers are gone", || {
        (!workers.iter().any(|&pid| is_alive(pid))).then_some(())
    });
}

#[test]
fn no_worker_outlives_a_killed_server() {
    let (mut client, workers) = busy();
    client.server.kill().unwrap();
    assert_gone(&workers);
}

#[test]
fn no_worker_outlives_an_exit() {
    let (mut client, workers) = busy();
    client.notify("exit", Value::Null);
    assert_gone(&workers);
}

#[test]
fn a_worker_that_is_killed_or_hangs_is_replaced() {
    let mut client = Client::with_settings(json!({ "timeLimit": 10_000, "workers": 1 }));
    client.open(URI, STUCK);
    client.status(URI);
    for (signal, bound) in [(libc::SIGKILL, "price < 11"), (libc::SIGSTOP, "price < 12")] {
        let before =
            eventually("a worker runs", || Some(workers(&client)).filter(|all| !all.is_empty()));
        for &pid in &before {
            // SAFETY: sending a signal touches no memory, and the process is our server's.
            unsafe { libc::kill(pid as i32, signal) };
        }
        client.change(URI, vec![json!({ "text": STUCK.replace("price < 10", bound) })]);
        assert_eq!(summary(&client.diagnostics(URI)), ["3 temporal-satisfiability"]);
        assert_gone(&before);
    }
}

#[test]
fn workers_still_start_after_an_upgrade_has_deleted_the_program_and_its_z3() {
    let mut installed = Client::start();
    installed.request("gassert/stats", Value::Null);
    let maps = fs::read_to_string(format!("/proc/{}/maps", installed.server.id())).unwrap();
    let z3 = maps
        .lines()
        .filter_map(|line| line.find('/').map(|start| &line[start..]))
        .find(|path| path.contains("libz3"));
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let program = folder.path().join("gassert");
    // A copy made here could still be open in another test's child, and so refuse to run.
    let copy = Command::new("cp").arg(env!("CARGO_BIN_EXE_gassert")).arg(&program).status();
    assert!(copy.unwrap().success());
    let mut command = Command::new(&program);
    if let Some(z3) = z3 {
        fs::copy(z3, folder.path().join("z3.so")).unwrap();
        command.env("GASSERT_Z3", folder.path().join("z3.so"));
    }

    let mut client = Client::spawn_from(command);
    assert_eq!(client.error("gassert/stats", Value::Null)["code"], -32002);
    folder.close().unwrap();
    client.request("initialize", json!({ "capabilities": {} }));
    client.open(URI, STUCK);
    assert_eq!(summary(&client.diagnostics(URI)), ["3 temporal-satisfiability"]);
    assert_ne!(client.request("gassert/stats", Value::Null)["questions"], 0);
}
