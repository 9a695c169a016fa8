use std::{fs, path::PathBuf, sync::LazyLock, time::Duration};

use ga_model::{Diagnostic, apply_edits};
use ga_repair::{Amendment, Kind, Menu};
use ga_smt::{Config, Session, Solver};
use ga_syntax::{Language, Source};

pub(crate) const GASSERT: &str = env!("CARGO_BIN_EXE_gassert");

/// With a time limit that a busy machine does not reach.
pub(crate) fn session() -> Session {
    static SOLVER: LazyLock<Solver> = LazyLock::new(|| {
        let config = Config { time_limit: Duration::from_secs(60), ..Config::default() };
        Solver::new(GASSERT.into(), config)
    });
    SOLVER.session()
}

pub(crate) fn parse(text: &str) -> Source {
    Source::parse(Language::Ga, text)
}

pub(crate) fn check(text: &str) -> Vec<Diagnostic> {
    ga_check::check(parse(text).file(), &session()).diagnostics
}

pub(crate) fn amend(text: &str, kinds: &[Kind]) -> Amendment {
    amend_in(&session(), text, kinds)
}

/// Each diagnostic that can have repairs, with its menu.
pub(crate) fn menus(text: &str) -> Vec<(Diagnostic, Menu)> {
    menus_in(&session(), text)
}

/// The same with the paper's judgement of loops.
pub(crate) mod written {
    use super::*;

    pub(crate) fn session() -> Session {
        super::session().with_invariants(ga_model::Invariants::Written)
    }

    pub(crate) fn check(text: &str) -> Vec<Diagnostic> {
        ga_check::check(parse(text).file(), &session()).diagnostics
    }

    pub(crate) fn amend(text: &str, kinds: &[Kind]) -> Amendment {
        amend_in(&session(), text, kinds)
    }

    pub(crate) fn menus(text: &str) -> Vec<(Diagnostic, Menu)> {
        menus_in(&session(), text)
    }
}

fn amend_in(session: &Session, text: &str, kinds: &[Kind]) -> Amendment {
    let amendment = ga_repair::amend(&parse(text), kinds, session, &|_| {});
    assert_eq!(apply_edits(text, &amendment.edits), amendment.source.text());
    amendment
}

fn menus_in(session: &Session, text: &str) -> Vec<(Diagnostic, Menu)> {
    let source = parse(text);
    let report = ga_check::check(source.file(), session);
    let repairable = report.diagnostics.iter().filter(|d| ga_repair::is_repairable(d.code));
    let menu = |d| ga_repair::repairs(&source, &report, d, &Kind::ALL, session);
    repairable.map(|diagnostic| (diagnostic.clone(), menu(diagnostic))).collect()
}

pub(crate) fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A file, by its path from the root of the project.
pub(crate) fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The names and texts of the `.ga` files in a folder, in order.
pub(crate) fn files(folder: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(root().join(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".ga")).collect();
    names.sort();
    assert!(!names.is_empty());
    names.into_iter().map(|name| (name.clone(), read(&format!("{folder}/{name}")))).collect()
}

pub(crate) fn cases() -> Vec<(String, String)> {
    [files("tests/cases/paper"), files("tests/cases/traps")].concat()
}

/// The lines of `new` that `old` does not have, without their markers.
pub(crate) fn new_lines(old: &str, new: &str) -> Vec<String> {
    let changed = new.lines().filter(|line| !old.lines().any(|own| own == *line));
    changed.map(|line| line.split("//~").next().unwrap().trim().to_string()).collect()
}

/// How many seeds a property test tries: `usual`, times `GASSERT_SCALE` if that is set.
pub(crate) fn rounds(usual: u64) -> u64 {
    usual * std::env::var("GASSERT_SCALE").map_or(1, |scale| scale.parse().unwrap())
}
