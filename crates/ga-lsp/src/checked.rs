//! The finished check of one text, with the repairs that have been worked out for it.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use ga_check::Report;
use ga_ide::Snapshot;
use ga_model::Diagnostic;
use ga_repair::{Kind, Menu};
use ga_smt::Session;
use ga_syntax::Source;
use tokio::sync::Notify;

pub(crate) struct Checked {
    pub report: Arc<Report>,
    /// Told when a diagnostic turns out to have no repair, and so has more to say.
    pub explained: Notify,
    /// One for each diagnostic.
    menus: Vec<OnceLock<Menu>>,
    informed: OnceLock<Option<Snapshot>>,
}

impl Checked {
    pub(crate) fn new(report: Arc<Report>) -> Checked {
        let menus = report.diagnostics.iter().map(|_| OnceLock::new()).collect();
        Checked { report, menus, explained: Notify::new(), informed: OnceLock::new() }
    }

    /// The text's `snapshot`, with the inferred invariants among its facts.
    pub(crate) fn informed<'a>(&'a self, snapshot: &'a Snapshot) -> &'a Snapshot {
        let inform = || match self.report.with_facts(snapshot.file()) {
            Cow::Owned(file) => Some(snapshot.with_file(file)),
            Cow::Borrowed(_) => None,
        };
        self.informed.get_or_init(inform).as_ref().unwrap_or(snapshot)
    }

    /// The diagnostics that can have repairs, each with its index.
    pub(crate) fn repairable(&self) -> impl Iterator<Item = (usize, &Diagnostic)> {
        self.report.diagnostics.iter().enumerate().filter(|(_, d)| ga_repair::is_repairable(d.code))
    }

    /// Blocks the first time.
    pub(crate) fn menu(&self, index: usize, source: &Source, session: &Session) -> &Menu {
        let mut fresh = false;
        let menu = self.menus[index].get_or_init(|| {
            fresh = true;
            let (diagnostic, session) =
                (&self.report.diagnostics[index], session.clone().background());
            ga_repair::repairs(source, &self.report, diagnostic, &Kind::ALL, &session)
        });
        if fresh && !menu.why_not.is_empty() {
            self.explained.notify_one();
        }
        menu
    }

    /// The report's diagnostics, with the reasons known so far why some have no repair.
    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.report.diagnostics.clone();
        for (diagnostic, menu) in diagnostics.iter_mut().zip(&self.menus) {
            diagnostic.notes.extend(menu.get().into_iter().flat_map(|menu| menu.why_not.clone()));
        }
        diagnostics
    }
}
