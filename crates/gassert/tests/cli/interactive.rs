//! `fix --interactive`.

use std::{
    io::{BufRead, BufReader, Write},
    process::Stdio,
};

use crate::support::*;

/// `UNSEEN` and then `STUCK`, in one protocol.
fn both() -> String {
    format!("{}.\n{STUCK}", UNSEEN.trim_end())
}

/// The file after a dialogue that ends with `status`.
#[track_caller]
fn after(answers: &str, status: i32) -> String {
    let folder = Folder::with(both());
    folder.pipe("fix --interactive --write a.ga", answers).exits(status);
    folder.read("a.ga")
}

#[test]
fn each_violation_comes_with_numbered_repairs_and_their_lines() {
    Folder::with(both())
        .pipe("fix --interactive a.ga", "1\n1\n")
        .prints("error[history-sensitivity]")
        .prints("  1) Strengthen")
        .prints("3 | C -> A : { c | c > b }.")
        .prints("  2) Propagate")
        .prints("error[temporal-satisfiability]")
        .prints("  1) Lift");
}

#[test]
fn the_picked_repairs_are_made() {
    assert_eq!(after("1\n1\n", 0), both().replace("c > a", "c > b").replace(STUCK, LIFTED));
    assert!(after("2\n1\n", 0).contains("{ b, a |"));
}

#[test]
fn a_skipped_violation_is_not_asked_again() {
    assert_eq!(after("s\n1\n1\n", 1), both().replace(STUCK, LIFTED));
}

#[test]
fn undo_takes_back_the_last_answer() {
    assert_eq!(after("2\nu\n1\n1\n", 0), after("1\n1\n", 0));
}

#[test]
fn amend_all_keeps_what_was_picked() {
    assert_eq!(after("2\na\n", 0), after("2\n1\n", 0));
}

#[test]
fn quitting_keeps_what_was_picked_and_nonsense_is_asked_again() {
    for answers in ["0\n9\nwhat\n\nu\n1\nq\n1\n", "1"] {
        assert_eq!(after(answers, 1), both().replace("c > a", "c > b"));
    }
}

#[test]
fn without_write_it_asks_before_writing() {
    for (answers, result) in [("1\ny\n", LIFTED), ("1\nn\n", STUCK), ("1\n", STUCK)] {
        let folder = Folder::with(STUCK);
        folder.pipe("fix --interactive a.ga", answers).exits(0).prints("Write a.ga?");
        assert_eq!(folder.read("a.ga"), result);
    }
}

#[test]
fn a_violation_with_no_repair_is_explained_and_not_asked_about() {
    let run = Folder::with("A -> B : { x | x != x }")
        .run("fix --interactive a.ga")
        .exits(1)
        .prints("= note: ");
    assert!(!run.out.contains("[q]uit"));
}

#[test]
fn a_file_that_changed_meanwhile_is_not_overwritten() {
    let folder = Folder::with(STUCK);
    let mut command = folder.command("fix --interactive --write a.ga");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let edited = STUCK.replace('9', "7");
    folder.write("a.ga", &edited);
    child.stdin.as_mut().unwrap().write_all(b"1\n").unwrap();

    let run = Run::from(child.wait_with_output().unwrap());
    run.exits(2).complains("cannot write a.ga: it changed after it was read");
    assert_eq!(folder.read("a.ga"), edited);
}
