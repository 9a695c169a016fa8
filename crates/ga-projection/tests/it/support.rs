use std::sync::LazyLock;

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
