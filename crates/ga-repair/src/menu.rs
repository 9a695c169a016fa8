//! The repairs of one diagnostic: which kinds are tried, and in what order they are shown.

use ga_check::Report;
use ga_model::{Code, Diagnostic, Expr};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    Kind, Menu,
    draft::{Draft, Job},
    gate::Refusal,
    lift::{self, Aim, Failure, Lift},
    propagate,
    proposal::{Proposal, Sequel},
    scene::Scene,
    send,
    strengthen::Weak,
    tell, why_not, wording,
};

const MENU: usize = 5;
/// Of one kind, so that there is room for the others.
const SUBSTITUTIONS: usize = 3;
const LIFTS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// For a person to choose from.
    Menu,
    /// To be applied unasked: none that cuts off an arm, and the weakest first.
    All,
    /// The first of those.
    Best,
}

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
    let is_harmless =
        |draft: &Draft| draft.summary.told.is_empty() && draft.summary.cut_off.is_empty();
    let repairs = options
        .drafts
        .iter()
        .enumerate()
        .map(|(i, draft)| draft.repair(i == 0 && is_harmless(draft)));
    let why_not =
        if options.drafts.is_empty() { why_not::notes(job, &options) } else { Vec::new() };
    Menu { repairs: repairs.collect(), why_not, ..Menu::default() }
}

pub(crate) struct Options<'a> {
    job: Job<'a>,
    purpose: Purpose,
    /// Best first.
    pub drafts: Vec<Draft>,
    pub refusals: Vec<Refusal>,
    pub failure: Failure,
    /// How many goals were worked out and proposals checked.
    pub work: usize,
}

impl<'a> Options<'a> {
    pub fn of(job: Job<'a>, purpose: Purpose) -> Options<'a> {
        let (drafts, refusals, failure) = Default::default();
        let mut options = Options { job, purpose, drafts, refusals, failure, work: 1 };
        if let Some(&site) = job.target.sites.first() {
            job.at(None, site, |scene| match job.target.code {
                Code::HistorySensitivity => options.history(scene),
                Code::TemporalSatisfiability => options.temporal(scene),
                Code::NotProjectable => drop(options.offer_all(scene, tell::outcome(scene))),
                _ => {}
            });
        }
        options.drafts.sort_by_key(|draft @ Draft { summary, steps, .. }| {
            let steps = if purpose == Purpose::Menu { *steps } else { 0 };
            (
                !summary.cut_off.is_empty(),
                draft.is_drastic(),
                summary.messages,
                summary.told.len(),
                wording::excess(&summary.conditions),
                steps,
            )
        });
        options.drafts.truncate(MENU);
        options
    }

    fn history(&mut self, scene: &Scene) {
        if let Some(weak) = Weak::at(scene) {
            let mut known = weak.substitutes();
            known.truncate(SUBSTITUTIONS);
            // With one kind, amending is the paper's algorithm, which substitutes.
            let weakest_first = self.purpose != Purpose::Menu && scene.kinds.len() > 1;
            if weakest_first {
                self.offer_all(scene, weak.weakest(&known));
            }
            known.retain(|&var| self.offer_all(scene, [weak.substitution(var)]));
            if !weakest_first && !self.has_enough() {
                self.offer_all(scene, weak.weakest(&known));
            }
        }
        if !self.offer_all(scene, propagate::propose(scene)) && self.wants_costly() {
            self.offer_fewest_messages(scene, send::values(scene));
        }
    }

    fn temporal(&mut self, scene: &Scene) {
        let goals = lift::goals(scene);
        let (found, failure) = self.lift(scene, &goals[0], Sequel::Nothing);
        self.failure = failure;
        let may_tell = scene.allows(Kind::Propagate) || scene.allows(Kind::Send);
        if may_tell && self.failure.lacked_value && (!found || self.wants_costly()) {
            self.lift(scene, &goals[0], Sequel::Tell);
        }
        let guards = if self.purpose == Purpose::Menu { MENU } else { 0 };
        for guard in goals.iter().skip(1).take(guards) {
            let before = self.drafts.len();
            let mut offer = |proposal| self.offer(scene, proposal) || self.drafts.len() > before;
            Lift::new(scene, Aim::Weakest, Sequel::Nothing).run(guard, 1, &mut offer);
        }
    }

    /// Looks for the weakest lifts, and for plainer ones if none of those is easy to read.
    fn lift(&mut self, scene: &Scene, goal: &Expr, sequel: Sequel) -> (bool, Failure) {
        let wanted = if sequel == Sequel::Tell { 1 } else { LIFTS };
        let mut search = Lift::new(scene, Aim::Weakest, sequel);
        let before = self.drafts.len();
        let mut found = search.run(goal, wanted, &mut |proposal| self.offer(scene, proposal));
        if !self.drafts[before..].iter().any(is_plain) && (found || search.failure.exhausted) {
            let mut search = Lift::new(scene, Aim::Plain, sequel);
            found |= search.run(goal, 1, &mut |proposal| self.offer(scene, proposal));
            self.work += search.steps;
        }
        self.work += search.steps;
        (found, search.failure)
    }

    fn has_enough(&self) -> bool {
        self.purpose == Purpose::Best && self.drafts.iter().any(is_plain)
    }

    /// Whether a repair that ranks after those found so far is of any use.
    fn wants_costly(&self) -> bool {
        self.purpose != Purpose::Best || self.drafts.iter().all(Draft::is_drastic)
    }

    /// Returns whether any of `proposals` gives a repair.
    fn offer_all(&mut self, scene: &Scene, proposals: impl IntoIterator<Item = Proposal>) -> bool {
        let offered = proposals.into_iter().map(|p| !self.has_enough() && self.offer(scene, p));
        offered.filter(|&accepted| accepted).count() > 0
    }

    /// Keeps one of `proposals`: the first that adds the fewest messages and warnings.
    fn offer_fewest_messages(&mut self, scene: &Scene, proposals: Vec<Proposal>) {
        let before = self.drafts.len();
        let findings = self.job.report.diagnostics.len();
        let cost = |draft: &Draft| (draft.summary.messages, draft.report.diagnostics.len());
        for proposal in proposals {
            if self.offer(scene, proposal)
                && self.drafts.last().is_some_and(|new| cost(new) < (1, findings))
            {
                break;
            }
        }
        let best = self.drafts.drain(before..).min_by_key(cost);
        self.drafts.extend(best);
    }

    /// Returns whether the proposal gives a repair that keeps every arm.
    fn offer(&mut self, scene: &Scene, proposal: Proposal) -> bool {
        self.work += 1;
        match self.job.finish(None, scene.site.protocol, proposal) {
            Ok(draft) => {
                let keeps_arms = draft.summary.cut_off.is_empty();
                let is_same = |other: &Draft| other.source.text() == draft.source.text();
                let loses_same =
                    |other: &Draft| !keeps_arms && other.summary.cut_off == draft.summary.cut_off;
                if !keeps_arms && self.purpose != Purpose::Menu {
                    self.refusals.push(Refusal::CutsOff(draft.summary.cut_off));
                } else if !self.drafts.iter().any(|other| is_same(other) || loses_same(other)) {
                    self.drafts.push(draft);
                }
                keeps_arms
            }
            Err(refusal) => {
                self.refusals.push(refusal);
                false
            }
        }
    }
}

fn is_plain(draft: &Draft) -> bool {
    draft.summary.cut_off.is_empty()
        && !draft.is_drastic()
        && wording::excess(&draft.summary.conditions) == 0
}
