use std::sync::LazyLock;

use ga_endpoint::{Monitor, Report, Summary};
use ga_model::{Protocol, RoleId};
use ga_smt::{Config, Session, Solver};
use ga_syntax::{Language, Source};

pub(crate) fn session() -> Session {
    static SOLVER: LazyLock<Solver> = LazyLock::new(|| Solver::in_process(Config::default()));
    SOLVER.session()
}

pub(crate) fn parse(text: &str) -> Source {
    let is_scribble = text.contains("global protocol");
    Source::parse(if is_scribble { Language::Scribble } else { Language::Ga }, text)
}

/// [`parse`], for a text without errors.
#[track_caller]
pub(crate) fn read(text: &str) -> Source {
    let source = parse(text);
    assert_eq!(source.file().diagnostics, [], "{text}");
    source
}

pub(crate) fn role(protocol: &Protocol, name: &str) -> RoleId {
    protocol.role_ids().find(|&role| protocol[role].name == name).unwrap()
}

/// Monitors the whole protocol, or the role of this name.
pub(crate) fn watch(source: &Source, name: Option<&str>, log: &[String]) -> (Vec<Report>, Summary) {
    let role = name.map(|name| role(&source.file().protocols[0], name));
    let mut monitor = Monitor::new(source.file(), 0, role, &session()).unwrap();
    let mut reports: Vec<_> = log.iter().flat_map(|line| monitor.read(line.as_bytes())).collect();
    let (unfinished, summary) = monitor.finish();
    reports.extend(unfinished);
    (reports, summary)
}
