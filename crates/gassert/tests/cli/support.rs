//! A scratch folder to run `gassert` in, and a few protocols.

use std::{
    fs,
    io::{Seek, Write},
    path::PathBuf,
    process::{Command, Output},
};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const GASSERT: &str = env!("CARGO_BIN_EXE_gassert");

pub(crate) const SOUND: &str = "A -> B : { x | x > 0 }.\nB -> A : { y | y > x }\n";
/// B has no `y` once `x` is 8.
pub(crate) const STUCK: &str = "A -> B : { x | x > 0 }.\nB -> A : { y | x < y < 9 }\n";
pub(crate) const LIFTED: &str = "A -> B : { x | x > 0 && x < 8 }.\nB -> A : { y | x < y < 9 }\n";
/// C never sees `a`. Strengthen and propagate both apply.
pub(crate) const UNSEEN: &str =
    "A -> B : { a }.\nB -> C : { b | b >= a }.\nC -> A : { c | c > a }\n";
pub(crate) const HOPELESS: &str = "A -> B : { x | x < 7 && x > 7 }\n";
/// Whether every such number is a sum of three cubes is an open problem.
pub(crate) const HARD: &str =
    "A -> B : { n | n % 9 = 6 }.\nB -> A : { x, y, z | x * x * x + y * y * y + z * z * z = n }\n";

pub(crate) struct Folder(TempDir);

#[derive(Debug)]
pub(crate) struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub(crate) fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    /// A folder whose `a.ga` holds `content`.
    pub(crate) fn with(content: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::new();
        folder.write("a.ga", content);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `args` are split at spaces.
    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = Command::new(GASSERT);
        command.args(args.split_whitespace()).current_dir(&self.0);
        command
    }

    pub(crate) fn run(&self, args: &str) -> Run {
        self.pipe(args, "")
    }

    pub(crate) fn pipe(&self, args: &str, input: impl AsRef<[u8]>) -> Run {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).unwrap();
        stdin.rewind().unwrap();
        self.command(args).stdin(stdin).output().unwrap().into()
    }

    /// Runs a script in which `$0` is `gassert`.
    #[cfg(target_os = "linux")]
    pub(crate) fn shell(&self, script: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", script, GASSERT]).current_dir(&self.0).output().unwrap().into()
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Run { status: output.status.code().expect("it was killed by a signal"), out, err }
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, status, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Run {
        assert!(self.out.contains(text), "no {text:?} in:\n{}", self.out);
        self
    }

    #[track_caller]
    pub(crate) fn complains(self, text: &str) -> Run {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// One text field of each diagnostic in the JSON output.
    pub(crate) fn each(&self, field: &str) -> Vec<String> {
        let json = self.json();
        let diagnostics = json["diagnostics"].as_array().unwrap();
        diagnostics.iter().map(|it| it[field].as_str().unwrap().to_string()).collect()
    }
}
