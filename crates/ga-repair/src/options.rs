//! The repairs of one diagnostic: which searches run, and which of their results are kept.
//!
//! A search runs only if what it finds could be of use. The order of the results is that of `cost`.

use ga_model::{Code, NodeId};

use crate::{
    Kind, budget,
    cost::{Concern, Cost},
    draft::{Draft, Job},
    gate::Refusal,
    lift::{Aim, Failure, Lift},
    propagate,
    proposal::{Proposal, Sequel},
    scene::Scene,
    send, shape,
    strengthen::Weak,
    tell,
};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// For a person to choose from.
    Menu,
    /// To be applied unasked: none that cuts off an arm.
    All,
    /// The first of those.
    Best,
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
    /// What counts against every repair of this diagnostic that removes runs.
    pub concern: Option<Concern>,
    /// The title and the cost of each proposal that went to the gate, and whether it was accepted.
    tried: Vec<(String, Cost, bool)>,
}

impl<'a> Options<'a> {
    pub(crate) fn of(job: Job<'a>, purpose: Purpose) -> Options<'a> {
        let (drafts, refusals, failure, concern, tried) = Default::default();
        let mut options =
            Options { job, purpose, drafts, refusals, failure, work: 1, concern, tried };
        if let Some(&site) = job.target.sites.first() {
            job.at(None, site, |scene| match job.target.code {
                Code::HistorySensitivity => options.history(scene),
                Code::TemporalSatisfiability => options.temporal(scene),
                Code::NotProjectable | Code::NeverTold => {
                    let waits = job.target.code == Code::NeverTold;
                    let service = tell::service(scene).filter(|_| waits);
                    for proposal in tell::outcome(scene).into_iter().chain(service) {
                        options.offer(scene, proposal);
                    }
                }
                _ => {}
            });
        }
        options.drafts.sort_by_key(Draft::cost);
        if let Some(best) = options.drafts.first().cloned() {
            let is_lift = best.cost().is_slight() && best.cost().places > 0;
            options.drafts.retain(|draft| {
                draft.cost().is_alternative_to(best.cost())
                    && !(is_lift && draft.effect.goes_beyond(&best.effect))
            });
        }
        options.drafts.truncate(budget::MENU);
        options
    }

    fn history(&mut self, scene: &Scene) {
        let mut stuck = Vec::new();
        for proposal in Weak::at(scene).map(|weak| weak.proposals()).unwrap_or_default() {
            let refusals = self.refusals.len();
            self.offer(scene, proposal.clone());
            if self.refusals.get(refusals) == Some(&Refusal::Causes(Code::TemporalSatisfiability)) {
                stuck.push(proposal);
            }
        }
        if let Some(proposal) = propagate::propose(scene) {
            self.offer(scene, proposal);
        }
        // A role that can do without the value needs no message, whatever else it is offered.
        let needs_value = !self.drafts.iter().any(|draft| draft.cost().is_slight());
        if needs_value && self.wants(Cost { messages: 1, ..Cost::default() }) {
            self.offer_one_message(scene, send::values(scene));
        }
        self.tried.clear();
        for mut proposal in stuck.into_iter().filter(|_| self.is_wanting()).collect::<Vec<_>>() {
            proposal.sequel = Sequel::Lift;
            proposal.summary.harm = proposal.summary.harm.with(Some(Concern::BendsOthers));
            self.offer(scene, proposal);
        }
    }

    fn temporal(&mut self, scene: &Scene) {
        let (protocol, site) = (scene.protocol, scene.site.node);
        let is_gap = scene.is_gap();
        self.concern = match is_gap {
            true => Some(Concern::BansCase),
            false => scene.report.is_unconfirmed(&scene.site).then_some(Concern::NoRun),
        };
        let arms = shape::arms(protocol, site);
        self.failure = self.lift(scene, site, Aim::Plain, Sequel::Nothing);
        for &arm in arms.iter().filter(|_| !is_gap).take(budget::MENU) {
            let mut search = Lift::new(scene, Aim::Plain, Sequel::Nothing);
            search.run_for_payload(arm, 1, &mut |proposal| self.offer(scene, proposal));
            self.failure.guard = self.failure.guard.take().or(search.failure.guard);
            self.work += search.steps;
        }
        let may_tell = scene.allows(Kind::Propagate) || scene.allows(Kind::Send);
        let tells = |options: &Self| may_tell && options.failure.lacked_value;
        if tells(self) && self.wants(Cost { disclosures: 1, ..Cost::default() }) {
            self.lift(scene, site, Aim::Plain, Sequel::Tell);
        }
        if self.is_wanting() && self.failure.was_choosy {
            let failure = self.drastic_lifts(scene, Sequel::Nothing);
            if failure.needed.is_some() {
                self.failure = Failure { guard: self.failure.guard.take(), ..failure };
            }
        }
        if tells(self)
            && self.drafts.iter().all(|draft| draft.cost().cut_off + draft.cost().clutter > 0)
        {
            self.drastic_lifts(scene, Sequel::Tell);
        }
        // The paper's lifts for a choice of two: each makes one guard true, and cuts off the other.
        let is_wanted = is_gap && arms.len() == 2 && self.purpose == Purpose::Menu;
        for &arm in arms.iter().filter(|_| is_wanted) {
            let before = self.drafts.len();
            let mut offer = |proposal| self.offer(scene, proposal) || self.drafts.len() > before;
            Lift::new(scene, Aim::Plain, Sequel::Nothing).run(arm, 1, &mut offer);
        }
    }

    /// Looks for the weakest lifts, and for stronger ones if those have new arithmetic.
    fn drastic_lifts(&mut self, scene: &Scene, sequel: Sequel) -> Failure {
        let before = self.tried.len();
        let failure = self.lift(scene, scene.site.node, Aim::Weakest, sequel);
        let is_readable = |draft: &Draft| {
            draft.summary.cut_off.is_empty()
                && draft.summary.new_arithmetic
                    <= usize::from(self.concern == Some(Concern::BansCase))
        };
        let found_any = self.tried[before..].iter().any(|&(.., accepted)| accepted);
        if (found_any || failure.exhausted) && !self.drafts.iter().any(is_readable) {
            self.lift(scene, scene.site.node, Aim::OneCase, sequel);
        }
        failure
    }

    fn lift(&mut self, scene: &Scene, node: NodeId, aim: Aim, sequel: Sequel) -> Failure {
        let wanted = match (aim, sequel) {
            (Aim::OneCase, _) | (_, Sequel::Tell) => 1,
            _ => budget::OF_A_SORT,
        };
        let mut search = Lift::new(scene, aim, sequel);
        if self.refusals.len() < budget::REFUSALS {
            search.run(node, wanted, &mut |proposal| self.offer(scene, proposal));
        }
        self.work += search.steps;
        search.failure
    }

    /// Whether every repair so far has something against it that another might not have.
    fn is_wanting(&self) -> bool {
        let is_sound = |cost: Cost| {
            cost.cut_off + cost.clutter == 0
                && (cost.concern.is_none() || cost.concern == self.concern)
        };
        !self.drafts.iter().map(Draft::cost).any(is_sound)
    }

    /// Whether a repair that costs at least `least` is of any use.
    fn wants(&self, least: Cost) -> bool {
        self.purpose != Purpose::Best || self.drafts.iter().all(|draft| least < draft.cost())
    }

    /// Keeps one of `proposals`: the first of the cheapest that add the fewest warnings.
    fn offer_one_message(&mut self, scene: &Scene, proposals: Vec<Proposal>) {
        let before = self.drafts.len();
        let findings = self.job.report.diagnostics.len();
        let rank = |draft: &Draft| (draft.cost(), draft.report.diagnostics.len());
        for proposal in proposals {
            self.offer(scene, proposal);
            let is_clean = |draft: &Draft| {
                let (cost, left) = rank(draft);
                (cost.self_checks, cost.messages) == (0, 1) && left < findings
            };
            if self.drafts[before..].iter().any(is_clean) {
                break;
            }
        }
        let best = self.drafts.drain(before..).min_by_key(rank);
        self.drafts.extend(best);
    }

    /// Returns whether the proposal gives a repair that keeps every arm, or need not be tried.
    fn offer(&mut self, scene: &Scene, proposal: Proposal) -> bool {
        let (title, least) = (proposal.summary.title(), proposal.summary.cost());
        if let Some(&(.., accepted)) =
            self.tried.iter().find(|old| old.0 == title && old.1 <= least)
        {
            return accepted;
        }
        if !self.wants(least) {
            return true;
        }
        if self.refusals.len() >= budget::REFUSALS {
            return false;
        }
        self.work += 1;
        let accepted = match self.job.finish(None, scene.site.protocol, proposal) {
            Ok(draft) => self.keep(scene, draft),
            Err(refusal) => {
                self.refusals.push(refusal);
                false
            }
        };
        self.tried.push((title, least, accepted));
        accepted
    }

    fn keep(&mut self, scene: &Scene, mut draft: Draft) -> bool {
        let keeps_arms = draft.summary.cut_off.is_empty();
        if !keeps_arms && self.purpose != Purpose::Menu {
            self.refusals.push(Refusal::CutsOff(draft.summary.cut_off));
            return false;
        }
        if draft.effect.removal.is_some() {
            draft.summary.harm = draft.summary.harm.with(self.concern);
        }
        let adds_nothing = |draft: &Draft| draft.summary.messages + draft.summary.told.len() == 0;
        let is_same = |other: &Draft| {
            other.source.text() == draft.source.text()
                || (!keeps_arms && other.summary.cut_off == draft.summary.cut_off)
                || (adds_nothing(other)
                    && adds_nothing(&draft)
                    && other.effect.is_like(&draft.effect, &scene.session))
        };
        match self.drafts.iter().position(is_same) {
            Some(index) if draft.cost() < self.drafts[index].cost() => self.drafts[index] = draft,
            Some(_) => {}
            None => self.drafts.push(draft),
        }
        keeps_arms
    }
}
