//! A closed pipe or a full disk gives no panic and loses nothing.

use std::{fs, io};

use crate::support::*;

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_work() {
    let folder = Folder::with(STUCK);
    for (args, status) in [
        ("check a.ga", 1),
        ("check --format sarif a.ga", 1),
        ("check missing.ga", 2),
        ("knows a.ga", 0),
        ("explain syntax", 0),
        ("completions zsh", 0),
        ("--help", 0),
        ("fix --write a.ga", 0),
    ] {
        let (_, pipe) = io::pipe().unwrap();
        let mut command = folder.command(args);
        command.stdout(pipe.try_clone().unwrap()).stderr(pipe);
        assert_eq!(command.status().unwrap().code(), Some(status), "{args}");
    }
    assert_eq!(folder.read("a.ga"), LIFTED);
}

#[test]
fn output_to_a_full_disk_is_a_failure() {
    let folder = Folder::with(SOUND);
    for args in ["check a.ga", "check --format json a.ga", "fix --stdout a.ga", "fmt - < a.ga"] {
        let run = folder.shell(&format!("\"$0\" {args} > /dev/full"));
        run.exits(2).complains("cannot write the output: no space left on device");
    }
}

#[test]
fn a_write_that_fails_halfway_leaves_the_file_and_no_litter() {
    let text = format!("// {}\n{}", "long ".repeat(1000), STUCK.replace(" : ", ":"));
    let folder = Folder::with(&text);
    for args in ["fix --write", "fmt"] {
        let run = folder.shell(&format!("ulimit -f 1; \"$0\" {args} a.ga"));
        run.exits(2).complains("cannot write a.ga: file too large");
        assert_eq!(folder.read("a.ga"), text);
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
    }
}
