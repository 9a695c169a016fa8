//! Cold checks on the command line.

use std::{fs, process::Command};

use crate::{
    generate,
    measure::{self, Target, check, ratio},
    shapes,
};

pub(crate) fn reference() {
    let script = tempfile::NamedTempFile::new().unwrap();
    fs::write(&script, shapes::chain_script(1000)).unwrap();
    let z3 = measure::cost(Command::new("z3").arg("-smt2").arg(script.path()), 0);
    let (small, large) = (check(&shapes::chain(1000), 0), check(&shapes::chain(10_000), 0));
    ratio(
        "a z3 script / gassert check, 1,000 messages",
        (z3.seconds, small.seconds),
        "ms",
        Target::AtLeast(20.0),
    );
    ratio(
        "10,000 / 1,000 messages, time",
        (large.seconds, small.seconds),
        "ms",
        Target::AtMost(12.0),
    );
    ratio(
        "10,000 / 1,000 messages, memory",
        (large.memory, small.memory),
        "MiB",
        Target::AtMost(12.0),
    );
}

pub(crate) fn other_shapes() {
    type Shape = (&'static str, fn(usize) -> String, i32);
    let all: [Shape; 6] = [
        ("a wide choice", shapes::wide_choice, 0),
        ("200 nested choices", shapes::deep_choices, 0),
        ("nested loops", shapes::nested_loops, 0),
        ("50 roles", shapes::fifty_roles, 0),
        ("coefficients other than 1", shapes::coefficients, 0),
        ("a violation on every tenth line", shapes::violations, 1),
    ];
    for (name, shape, status) in all {
        let chain = check(&shapes::chain(1000), 0).seconds;
        let [small, large] = [1000, 10_000].map(|steps| check(&shape(steps), status).seconds);
        ratio(&format!("{name} / the chain, 1,000 steps"), (small, chain), "ms", Target::None);
        ratio(&format!("{name}, 10,000 / 1,000 steps"), (large, small), "ms", Target::None);
    }

    let folder = tempfile::tempdir().unwrap();
    for seed in 0..1000 {
        fs::write(folder.path().join(format!("{seed}.ga")), generate::protocol(seed, false))
            .unwrap();
    }
    let time = |flags: &[&str]| measure::check_path(folder.path(), flags, 1).seconds;
    let (all, one_job, one_file) =
        (time(&[]), time(&["--jobs", "1"]), check(&shapes::chain(10), 0));
    ratio("1,000 random files / one small file", (all, one_file.seconds), "ms", Target::None);
    ratio("1,000 random files, one job / all cores", (one_job, all), "ms", Target::None);
}
