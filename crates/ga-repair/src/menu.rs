//! The menu of one diagnostic: its repairs with their prices, and its suggestions.

use ga_check::Report;
use ga_model::{Code, Diagnostic};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    Kind, Menu, Suggestion, budget,
    cost::Concern,
    draft::{Draft, Job},
    options::{Options, Purpose},
    suggest, why_not,
};

/// The verified repairs of `diagnostic`, which must be one of `report`.
pub fn repairs(
    source: &Source,
    report: &Report,
    diagnostic: &Diagnostic,
    kinds: &[Kind],
    session: &Session,
) -> Menu {
    let job = Job { source, report, target: diagnostic, kinds, session };
    let options = Options::of(job, Purpose::Menu);
    let repair = |(index, draft): (usize, &Draft)| {
        let mut repair = draft.repair();
        let is_harmless = draft.summary.told.is_empty() && draft.summary.cut_off.is_empty();
        repair.preferred = index == 0 && is_harmless && repair.drastic.is_none();
        if let Some(removal) = &draft.effect.removal {
            repair.rules_out = removal.values(draft.source.file(), session);
        }
        repair
    };
    let repairs: Vec<_> = options.drafts.iter().enumerate().map(repair).collect();
    let why_not = if repairs.is_empty() { why_not::notes(job, &options) } else { Vec::new() };
    let suggestions = suggestions(job, &options);
    let suggestions_first = !suggestions.is_empty()
        && (options.concern == Some(Concern::BansCase)
            || repairs.iter().all(|repair| repair.drastic.is_some()));
    Menu { repairs, why_not, suggestions, suggestions_first }
}

pub(crate) fn suggestions(job: Job, options: &Options) -> Vec<Suggestion> {
    let Some(&site) = job.target.sites.first() else { return Vec::new() };
    let guard = options.failure.guard.as_ref();
    let proposals = job.at(None, site, |scene| suggest::proposals(scene, job.target, guard));
    let drafts = proposals.into_iter().filter_map(|it| job.finish(None, site.protocol, it).ok());
    // The violation is gone, so the values that showed it now go on.
    let is_stuck = job.target.code == Code::TemporalSatisfiability;
    let allows = if is_stuck { &job.target.counterexample[..] } else { &[] };
    let suggestion = |draft: Draft| Suggestion {
        title: draft.summary.title(),
        edits: draft.edits,
        allows: allows.to_vec(),
    };
    drafts.take(budget::SUGGESTIONS).map(suggestion).collect()
}
