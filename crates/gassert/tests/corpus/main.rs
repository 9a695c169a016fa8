//! Scribble files through the whole program: our own, and other people's if they are at hand.

mod own;
mod peers;
mod sprout;

use std::{
    collections::BTreeSet,
    env, fs,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

use libtest_mimic::{Arguments, Trial};
use tempfile::TempDir;

/// The standard harness cannot decide at run time that a test is ignored.
fn main() -> ExitCode {
    let mut trials =
        vec![trial("own::verdicts_repairs_and_conversions", own::verdicts_repairs_and_conversions)];
    match env::var_os("GASSERT_CORPUS").map(PathBuf::from) {
        Some(folder) => {
            trials.extend(peers::trials(&folder));
            trials.extend(sprout::trials(&folder.join("sprout")));
        }
        None => {
            let peers = trial("peers", || panic!("GASSERT_CORPUS is not set"));
            trials.push(peers.with_ignored_flag(true));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// A test that fails by panicking.
fn trial(name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn gassert(args: &[&str], file: &Path) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_gassert")).args(args).arg(file).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    let status = output.status.code().unwrap();
    assert!(matches!(status, 0 | 1), "{args:?} {}: {out}{err}", file.display());
    Run { status, out, err }
}

/// The line and the code of each diagnostic.
fn check(file: &Path) -> Vec<(usize, String)> {
    let run = gassert(&["check", "--format", "json", "--timeout", "30000"], file);
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let place = |found: &serde_json::Value| {
        (found["line"].as_u64().unwrap() as usize, found["code"].as_str().unwrap().into())
    };
    json["diagnostics"].as_array().unwrap().iter().map(place).collect()
}

fn codes(file: &Path) -> BTreeSet<String> {
    check(file).into_iter().map(|(_, code)| code).collect()
}

fn codes_of_text(name: &str, text: &str) -> BTreeSet<String> {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    codes(&folder.path().join(name))
}

/// Converts a file whose diagnostics have these codes, and checks that `.ga` gets the same.
/// Otherwise it returns the complaint.
fn convert(file: &Path, expected: &BTreeSet<String>) -> Result<String, String> {
    let run = gassert(&["convert", "--timeout", "30000"], file);
    if run.status != 0 {
        assert_eq!(run.out, "");
        return Err(run.err);
    }
    assert_eq!(&codes_of_text("a.ga", &run.out), expected, "{}:\n{}", file.display(), run.out);
    Ok(run.out)
}

/// The text after `fix`, if that leaves no error. It then checks no worse than before.
fn fix(file: &Path, before: &BTreeSet<String>) -> Option<String> {
    let run = gassert(&["fix", "--stdout", "--timeout", "30000"], file);
    let after = codes_of_text("a.scr", &run.out);
    assert!(after.is_subset(before), "{}: {after:?}\n{}", file.display(), run.out);
    assert_eq!(run.status == 0, !after.iter().any(|code| is_violation(code)), "{}", file.display());
    (run.status == 0).then_some(run.out)
}

fn is_violation(code: &str) -> bool {
    matches!(code, "history-sensitivity" | "temporal-satisfiability")
}
