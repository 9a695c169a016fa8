use std::{fs, path::Path, sync::LazyLock};

use ga_endpoint::{Monitor, Report, Summary};
use ga_model::{RoleId, Sent};
use ga_simulate::{Simulated, Simulator};
use ga_smt::{Config, Session, Solver};
use ga_syntax::{Language, Source};

pub(crate) fn session() -> Session {
    static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::in_process(Config::default()));
    SOLVER.session()
}

#[track_caller]
pub(crate) fn read(text: &str) -> Source {
    let is_scribble = text.contains("global protocol");
    let source = Source::parse(if is_scribble { Language::Scribble } else { Language::Ga }, text);
    assert!(!source.file().diagnostics.iter().any(|found| found.is_error()), "{text}");
    source
}

/// Every example, addition and everyday protocol that has no error, with its path.
pub(crate) fn shipped() -> Vec<(String, Source)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let inside = |folder: &str| fs::read_dir(root.join(folder)).unwrap().map(|e| e.unwrap().path());
    let everyday = inside("tests/everyday").map(|folder| folder.join("correct.ga"));
    let paths = inside("examples").chain(inside("tests/additions")).chain(everyday);
    let paths = paths.filter(|path| path.is_file() && path.extension().is_some_and(|e| e == "ga"));
    let texts = paths.map(|path| (path.display().to_string(), fs::read_to_string(path).unwrap()));
    let mut all: Vec<_> = texts.filter(|(_, text)| !text.contains("//~")).collect();
    all.sort();
    all.into_iter().map(|(path, text)| (path, read(&text))).collect()
}

/// The first runs, and the arms that they miss.
pub(crate) fn simulate(source: &Source, seed: u64, runs: usize) -> (Vec<Simulated>, Vec<String>) {
    let session = session();
    let mut simulator = Simulator::new(source.file(), 0, seed, &session).unwrap();
    let runs = (0..runs).map(|_| simulator.next_run().unwrap()).collect();
    let missed = simulator.arms().into_iter().filter(|arm| !arm.is_reached);
    (runs, missed.map(|arm| arm.message).collect())
}

pub(crate) fn line(session: usize, sent: &Sent) -> String {
    sent.to_json().replacen('{', &format!("{{\"session\": {session}, "), 1)
}

pub(crate) fn log(runs: &[Simulated]) -> Vec<String> {
    let lines =
        runs.iter().enumerate().map(|(i, it)| it.run.messages.iter().map(move |m| line(i, m)));
    lines.flatten().collect()
}

/// `None` if the role has no view.
pub(crate) fn watch(
    source: &Source,
    role: Option<RoleId>,
    log: &[String],
) -> Option<(Vec<Report>, Summary)> {
    let mut monitor = Monitor::new(source.file(), 0, role, &session()).ok()?;
    let mut reports: Vec<_> = log.iter().flat_map(|line| monitor.read(line.as_bytes())).collect();
    let (last, summary) = monitor.finish();
    reports.extend(last);
    Some((reports, summary))
}
