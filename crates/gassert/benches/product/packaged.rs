//! The program of `make dist`, with its own Z3, beside a plain build with the system's.

use std::{fs, path::Path, process::Command};

use crate::{
    measure::{GASSERT, Target, cost, median, ratio},
    shapes,
};

/// Two runs of one program differ by about this much on a shared machine.
const NO_SLOWER: f64 = 1.05;
const RUNS: usize = 11;

pub(crate) fn run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let packages = fs::read_dir(root.join("dist")).into_iter().flatten().flatten();
    let Some(archive) =
        packages.map(|it| it.path()).find(|it| it.extension() == Some("gz".as_ref()))
    else {
        return println!("  Not measured: run `make dist` first.");
    };
    let folder = tempfile::tempdir().unwrap();
    let mut unpack = Command::new("tar");
    cost(unpack.arg("-xzf").arg(archive).arg("--strip-components=1").current_dir(&folder), 0);
    let packaged = folder.path().join("gassert");
    let chain = folder.path().join("chain.ga");
    fs::write(&chain, shapes::chain(1000)).unwrap();

    let work = [
        ("starting", vec!["--version"], 0),
        ("checking one example", vec!["check", "examples/payment.ga"], 1),
        ("checking 1,000 messages", vec!["check", chain.to_str().unwrap()], 0),
        ("checking 100 random protocols", vec!["check", "tests/generated"], 1),
        ("the same with repairs", vec!["check", "--fixes", "tests/generated"], 1),
    ];
    for (what, args, status) in work {
        let time = |program: &Path| {
            cost(Command::new(program).args(&args).current_dir(&root), status).seconds
        };
        let (ours, plain): (Vec<_>, Vec<_>) =
            (0..RUNS).map(|_| (time(&packaged), time(GASSERT.as_ref()))).unzip();
        let what = format!("packaged / plain, {what}");
        ratio(&what, (median(ours), median(plain)), "ms", Target::AtMost(NO_SLOWER));
    }
}
