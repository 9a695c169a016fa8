//! What `generate` refuses, and what it leaves alone. `tests/built` runs the code.

use crate::support::{Folder, SOUND, STUCK};

const RUST: &str = "generate a.ga --role B --target rust --out out";
/// No program can tell whether `n` has such a root without a search.
const SQUARE: &str = "A -> B : { n | exists root. n = root * root }\n";

#[test]
fn it_replaces_its_own_files_when_the_protocol_changes() {
    let folder = Folder::with(SOUND);
    folder.write("out/notes.txt", "mine");
    folder.run(RUST).exits(0).complains("wrote 11 files of a-b to out");
    folder.run(RUST).exits(0).complains("a-b in out is up to date");
    folder.write("a.ga", SOUND.replace("y > x", "y > x + 7"));
    folder.run(RUST).exits(0).complains("wrote 1 file of");
    assert!(folder.read("out/src/endpoint.rs").contains("y > &self.x + 7"));
    assert_eq!(folder.read("out/notes.txt"), "mine");
}

#[test]
fn a_file_of_the_users_stops_all_writing() {
    for name in ["out/src/lib.rs", "out/.gassert-generated"] {
        let folder = Folder::with(SOUND);
        folder.write(name, "mine");
        folder.run(RUST).exits(2).complains(name);
        assert_eq!(folder.read(name), "mine");
        assert!(!folder.path("out/Cargo.toml").exists());
    }
}

#[test]
fn an_edit_is_kept_but_other_line_ends_are_no_edit() {
    let folder = Folder::with(SOUND);
    folder.run(RUST).exits(0);
    let code = folder.read("out/src/endpoint.rs");
    folder.write("a.ga", SOUND.replace("y > x", "y >= x"));
    folder.write("out/src/endpoint.rs", format!("{code}// mine\n"));
    folder.run(RUST).exits(2).complains("someone else wrote or changed");
    assert!(folder.read("out/src/endpoint.rs").ends_with("// mine\n"));
    folder.write("out/src/endpoint.rs", code.replace('\n', "\r\n"));
    folder.run(RUST).exits(0);
}

#[cfg(unix)]
#[test]
fn it_does_not_write_through_a_link() {
    let folder = Folder::with(SOUND);
    folder.write("out/notes.txt", "");
    std::os::unix::fs::symlink("../elsewhere", folder.path("out/Cargo.toml")).unwrap();
    folder.run(RUST).exits(2).complains("out/Cargo.toml");
    assert!(!folder.path("elsewhere").exists());
}

#[test]
fn a_protocol_with_errors_is_refused() {
    for (text, code) in [(STUCK, "temporal-satisfiability"), ("A -> B : { x | x > }", "syntax")] {
        let folder = Folder::with(text);
        folder.run(RUST).exits(1).complains(code).complains("the protocol has errors");
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn a_role_that_cannot_follow_is_refused() {
    let folder = Folder::with("A -> C : ( l: B -> C : x, r: B -> C : y )\n");
    folder.run(RUST).exits(1).complains("not-projectable").complains("no code was written");
    folder.run("generate a.ga --role A --target typescript --out out").exits(0);
}

#[test]
fn a_guarantee_that_needs_a_solver_is_refused() {
    let run = Folder::with(SQUARE).run("generate a.ga --role A --target rust --out out");
    run.exits(1).complains("a.ga:1: `exists root. n = root * root` has a quantifier");
}

#[test]
fn a_reliance_that_needs_a_solver_is_not_shown_as_checked() {
    let folder = Folder::with(SQUARE);
    folder.run(RUST).exits(0).complains("does not check what B relies on at a.ga:1");
    assert!(folder.read("out/src/endpoint.rs").contains("Only a solver could check `exists root"));
}
