//! Timing processes, and printing ratios.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    time::Instant,
};

pub(crate) const GASSERT: &str = env!("CARGO_BIN_EXE_gassert");

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    pub seconds: f64,
    /// The peak of the process, or of the largest of its children, in KiB.
    pub memory: f64,
}

pub(crate) fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Runs a command that must exit with `status`.
#[expect(clippy::zombie_processes, reason = "wait4 reaps it, and also reports its memory")]
pub(crate) fn cost(command: &mut Command, status: i32) -> Cost {
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    // SAFETY: `rusage` is plain numbers, and the child is ours.
    let (exit, usage) = unsafe {
        let (mut exit, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
        libc::wait4(child.id() as i32, &mut exit, 0, &mut usage);
        (exit, usage)
    };
    assert_eq!(exit, status << 8, "{command:?}");
    Cost { seconds: start.elapsed().as_secs_f64(), memory: usage.ru_maxrss as f64 }
}

/// The median of five runs of `gassert check`.
pub(crate) fn check_path(path: &Path, flags: &[&str], status: i32) -> Cost {
    let run = |_| {
        cost(
            Command::new(GASSERT).args(["check", "--format", "json"]).args(flags).arg(path),
            status,
        )
    };
    let costs: Vec<_> = (0..5).map(run).collect();
    Cost {
        seconds: median(costs.iter().map(|c| c.seconds)),
        memory: median(costs.iter().map(|c| c.memory)),
    }
}

pub(crate) fn check(text: &str, status: i32) -> Cost {
    let file = tempfile::Builder::new().suffix(".ga").tempfile().unwrap();
    fs::write(&file, text).unwrap();
    check_path(file.path(), &[], status)
}

pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

/// Prints `a / b`, with both in milliseconds or in MiB.
pub(crate) fn ratio(what: &str, (a, b): (f64, f64), unit: &str, target: Target) {
    let (ratio, scale) = (a / b, if unit == "ms" { 1000.0 } else { 1.0 / 1024.0 });
    let judged =
        |met, words, bound| format!("{words} {bound}: {}", if met { "met" } else { "MISSED" });
    let verdict = match target {
        Target::AtLeast(bound) => judged(ratio >= bound, "at least", bound),
        Target::AtMost(bound) => judged(ratio <= bound, "at most", bound),
        Target::None => String::new(),
    };
    let both = format!("({:.2} / {:.2} {unit})", a * scale, b * scale);
    println!("  {what:<62} {ratio:>6.2}  {both:<26} {verdict}");
}
