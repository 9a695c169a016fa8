//! What amend all says of its result: the price of each step, and why a violation stays.

use std::rc::Rc;

use ga_model::{Diagnostic, Site};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    Kind, Repair, budget,
    draft::{Draft, Job},
    menu,
    options::{Options, Purpose},
    price::Removal,
    why_not,
};

/// A repair of a sequence, with what it takes to price it if the sequence is chosen.
pub(crate) struct Taken {
    pub repair: Repair,
    pub removal: Option<Removal>,
    /// The first site of the violation.
    pub site: Site,
}

/// Goes through the steps again, to say what each rules out and what might be done instead.
pub(crate) fn priced(
    original: &Source,
    steps: Vec<Rc<Taken>>,
    kinds: &[Kind],
    session: &Session,
) -> Vec<Repair> {
    let mut source = original.clone();
    let price = |taken: Rc<Taken>| {
        let mut repair = taken.repair.clone();
        if repair.drastic.is_some() {
            let report = ga_check::check(source.file(), session);
            let is_target = |d: &&Diagnostic| d.is_error() && d.sites.first() == Some(&taken.site);
            if let Some(target) = report.diagnostics.iter().find(is_target) {
                let job = Job { source: &source, report: &report, target, kinds, session };
                let suggestions = menu::suggestions(job, &Options::of(job, Purpose::Best));
                repair.alternatives = suggestions.into_iter().map(|it| it.title).collect();
            }
        }
        source = source.edited(&repair.edits);
        if let Some(removal) = &taken.removal {
            repair.rules_out = removal.values(source.file(), session);
        }
        repair
    };
    steps.into_iter().map(price).collect()
}

/// The diagnostics of `source`, each violation with notes on why it stays.
pub(crate) fn explained(source: &Source, kinds: &[Kind], session: &Session) -> Vec<Diagnostic> {
    let report = ga_check::check(source.file(), session);
    let mut remaining = report.diagnostics.clone();
    let violations = remaining.iter_mut().filter(|d| d.is_error() && crate::is_repairable(d.code));
    for diagnostic in violations.take(budget::EXPLAINED) {
        let job = Job { source, report: &report, target: diagnostic, kinds, session };
        let options = Options::of(job, Purpose::Best);
        let mut notes = match options.drafts.first().map(Draft::repair) {
            Some(Repair { title, drastic: Some(why), .. }) => {
                vec![format!("not applied, since {why}: {title}")]
            }
            _ => why_not::notes(job, &options),
        };
        let suggestions = menu::suggestions(job, &options).into_iter();
        notes.extend(suggestions.map(|it| format!("suggestion: {}", it.title)));
        diagnostic.notes.extend(notes);
    }
    for warning in remaining.iter_mut().filter(|d| !d.is_error() && crate::is_repairable(d.code)) {
        warning.notes.push(
            "a warning is not repaired unasked; use its quick fix or `fix --interactive`".into(),
        );
    }
    remaining
}
