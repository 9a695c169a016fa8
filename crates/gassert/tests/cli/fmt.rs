//! `fmt`.

use crate::support::*;

const UNTIDY: &str = "A->B:{x|x>0}. B->A:{y|y>x}";

#[test]
fn it_formats_the_ga_files_of_a_folder_in_place() {
    let folder = Folder::with(UNTIDY);
    folder.write("b.ga", SOUND);
    folder.write("c.scr", "module C;");
    assert_eq!(folder.run("fmt .").exits(0).out, "formatted a.ga\n");
    assert_eq!(folder.read("a.ga"), SOUND);
    folder.run("fmt c.scr").exits(2).complains("only .ga files");
}

#[test]
fn check_only_reports() {
    let folder = Folder::with(UNTIDY);
    folder.run("fmt --check a.ga").exits(1).prints("+A -> B : { x | x > 0 }.\n");
    assert_eq!(folder.read("a.ga"), UNTIDY);
    assert_eq!(folder.pipe("fmt --check -", SOUND).exits(0).out, "");
}

#[test]
fn it_filters_standard_input() {
    assert_eq!(Folder::new().pipe("fmt -", UNTIDY).exits(0).out, SOUND);
    assert_eq!(Folder::new().pipe("fmt -", SOUND).exits(0).out, SOUND);
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone() {
    let folder = Folder::with("A->B:{x|x>}");
    folder.run("fmt a.ga").exits(1).complains("error[syntax]");
    assert_eq!(folder.read("a.ga"), "A->B:{x|x>}");
}
