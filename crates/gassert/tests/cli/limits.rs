//! Past a limit comes `limit-exceeded`, within 2 GiB and never as a stack overflow.

use crate::support::*;

const CAPPED: &str = "ulimit -v 2097152; \"$0\"";

#[track_caller]
fn is_refused(text: &str) {
    let folder = Folder::with(text);
    let run = folder.shell(&format!("{CAPPED} check a.ga")).exits(1);
    let run = run.prints("error[limit-exceeded]").prints("failed: 1 error in");
    assert!(run.out.len() < 2000, "{} bytes of output", run.out.len());
    folder.shell(&format!("{CAPPED} fmt a.ga")).exits(1);
    assert!(folder.read("a.ga") == text);
}

#[test]
fn nested_brackets() {
    let (open, close) = ("(".repeat(200_000), ")".repeat(200_000));
    is_refused(&format!("A -> B : {{ x | {open}x > 0{close} }}"));
}

#[test]
fn a_long_sum() {
    is_refused(&format!("A -> B : {{ x | x{} > 0 }}", " + x".repeat(200_000)));
}

#[test]
fn nested_choices() {
    is_refused(&format!("{}end{}", "A -> B : ( l: ".repeat(5000), ")".repeat(5000)));
}

#[test]
fn an_oversized_file() {
    is_refused(&format!("{SOUND}{}", " ".repeat(ga_syntax::MAX_BYTES)));
}

#[test]
fn endless_input_is_refused_and_never_printed_in_part() {
    let run = Folder::new().shell(&format!("yes '// →→→' | ({CAPPED} fix --stdout -)"));
    assert_eq!(run.exits(1).complains("error[limit-exceeded]").out.len(), 0);
}

#[test]
fn nesting_within_the_limit_is_checked_in_every_job() {
    let (open, close) = ("A -> B : ( l: ".repeat(250), ")".repeat(250));
    let predicate = format!("{}x < y && y < 9{}", "(".repeat(250), ")".repeat(250));
    let text = format!("A -> B : {{ x }}.\n{open}B -> A : {{ y | {predicate} }}{close}");
    let folder = Folder::with(&text);
    folder.write("b.ga", &text);
    let run = folder.shell(&format!("{CAPPED} check --format json --jobs 2 .")).exits(1);
    assert_eq!(run.each("code"), ["temporal-satisfiability"; 2]);
}

#[test]
fn many_jobs_fit_under_the_cap() {
    let folder = Folder::new();
    for index in 0..64 {
        folder.write(&format!("{index}.ga"), STUCK.replace('9', &format!("9{index}")));
    }
    folder.shell(&format!("{CAPPED} check --jobs 32 .")).prints("failed: 64 errors in 64 files");
}
