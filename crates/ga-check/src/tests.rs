//! `//~ CODE [VARIABLE]` marks each line that must get a diagnostic, and no other may get one.

use std::{sync::LazyLock, time::Duration};

use ga_model::{Code, Diagnostic};
use ga_smt::{Config, Solver};
use ga_syntax::{Language, Source};

/// Whether the roles can follow a protocol is tested with projection, and is left out here.
pub(crate) fn diagnostics(text: &str) -> Vec<Diagnostic> {
    static SOLVER: LazyLock<Solver> = LazyLock::new(|| {
        Solver::in_process(Config { time_limit: Duration::from_secs(60), ..Config::default() })
    });
    let mut found =
        crate::check(Source::parse(Language::Ga, text).file(), &SOLVER.session()).diagnostics;
    found.retain(|diagnostic| !matches!(diagnostic.code, Code::NotProjectable | Code::NeverTold));
    found
}

#[track_caller]
pub(crate) fn marked(text: &str) {
    let markers = text.lines().enumerate().flat_map(|(index, line)| {
        line.split("//~").skip(1).map(move |marker| (index, marker.trim().to_string()))
    });
    let found = diagnostics(text).into_iter().map(|diagnostic| {
        let variable = diagnostic.variable.filter(|_| diagnostic.code == Code::HistorySensitivity);
        let marker = format!("{} {}", diagnostic.code.name(), variable.unwrap_or_default());
        (text[..diagnostic.span.start].matches('\n').count(), marker.trim().to_string())
    });
    assert_eq!(found.collect::<Vec<_>>(), markers.collect::<Vec<_>>(), "{text}");
}
