//! Builds and runs generated code: the endpoint of each role of each correct protocol, in both
//! languages. It needs clippy, Node.js and the registries, so only `make test-generated` runs it.
//!
//! To save time, all endpoints go into one build and share one copy of the runtime.

mod endpoints;
mod logs;
mod rust;
mod typescript;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const GASSERT: &str = env!("CARGO_BIN_EXE_gassert");

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Leaves a file that is right alone, so that it is not built again.
fn write(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

/// The standard output of a command that must succeed.
#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{command:?}\n{out:.20000}\n{err:.20000}");
    out
}
