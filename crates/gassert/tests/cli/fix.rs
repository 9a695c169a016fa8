//! `fix`, without questions.

use std::fs;

use crate::support::*;

#[test]
fn it_prints_a_diff_and_changes_nothing() {
    let folder = Folder::with(STUCK);
    let diff = "\
--- a.ga
+++ a.ga
@@ -1,2 +1,2 @@
-A -> B : { x | x > 0 }.
+A -> B : { x | x > 0 && x < 8 }.
 B -> A : { y | x < y < 9 }

a.ga: fix: Lift ";
    folder.run("fix a.ga").exits(0).prints(diff).prints("after 1 repair, not written");
    assert_eq!(folder.read("a.ga"), STUCK);
}

#[test]
fn stdout_has_the_amended_text_alone() {
    let folder = Folder::with(STUCK);
    assert_eq!(folder.run("fix --stdout a.ga").exits(0).complains("fix: Lift").out, LIFTED);
    assert_eq!(folder.pipe("fix --stdout -", SOUND).exits(0).out, SOUND);
    assert_eq!(folder.pipe("fix --stdout -", HOPELESS).exits(1).out, HOPELESS);
    assert_eq!(folder.read("a.ga"), STUCK);
}

#[test]
fn write_amends_a_folder_and_leaves_sound_files_untouched() {
    let folder = Folder::with(STUCK);
    folder.write("b.ga", SOUND);
    folder.write("c.ga", UNSEEN);
    let modified = || fs::metadata(folder.path("b.ga")).unwrap().modified().unwrap();
    let before = modified();
    folder.run("fix --write .").exits(0).prints("after 2 repairs, written");
    assert_eq!(folder.read("a.ga"), LIFTED);
    assert_eq!(modified(), before);
    folder.run("check .").exits(0);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn only_limits_the_kinds() {
    let folder = Folder::with(UNSEEN);
    folder.run("fix --stdout --only strengthen a.ga").exits(0).prints("c > b");
    folder.run("fix --stdout --only lift,propagate a.ga").exits(0).prints("{ b, a |");
    assert_eq!(folder.run("fix --stdout --only lift a.ga").exits(1).out, UNSEEN);
}

#[test]
fn what_remains_is_shown_with_why() {
    let folder = Folder::with(format!("protocol P {{\n{STUCK}}}\nprotocol Q {{\n{HOPELESS}}}\n"));
    let run = folder.run("fix --write a.ga").exits(1).prints("--> a.ga:6:16").prints("= note: ");
    run.prints("failed: 1 error after 1 repair, written");
    assert!(folder.read("a.ga").contains(LIFTED));
}

#[test]
fn flags_that_cannot_work_together_are_refused() {
    let folder = Folder::with(STUCK);
    folder.write("b.ga", STUCK);
    for args in ["--stdout .", "--write --stdout a.ga", "--write -", "--interactive -"] {
        assert_eq!(folder.pipe(&format!("fix {args}"), STUCK).exits(2).out, "");
    }
}
