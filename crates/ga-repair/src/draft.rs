//! Writing proposals into the text, with the further steps that they need, up to the gate.

use std::rc::Rc;

use ga_check::Report;
use ga_model::{Code, Diagnostic, Expr, Site, TextEdit};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    Kind, Repair, budget,
    cost::Cost,
    edits,
    effect::Effect,
    gate::{self, Outcome, Refusal},
    lift::{Aim, Lift},
    propagate,
    proposal::{Proposal, Sequel, Summary},
    scene::{Facts, Scene},
    send,
    strengthen::Weak,
    tell,
};

/// The original text after some steps of one repair.
#[derive(Clone)]
pub(crate) struct Draft {
    pub source: Source,
    pub report: Rc<Report>,
    /// On the original.
    pub edits: Vec<TextEdit>,
    pub summary: Summary,
    /// Known once it has passed the gate.
    pub effect: Effect,
    steps: usize,
    sequel: Sequel,
}

impl Draft {
    pub(crate) fn cost(&self) -> Cost {
        Cost { narrowings: usize::from(self.effect.removal.is_some()), ..self.summary.cost() }
    }

    /// Without its price, which takes questions.
    pub(crate) fn repair(&self) -> Repair {
        let cut = (!self.summary.cut_off.is_empty()).then_some("it cuts off an arm");
        Repair {
            kind: self.summary.kind(),
            title: self.summary.title(),
            edits: self.edits.clone(),
            preferred: false,
            drastic: cut.or(self.cost().concern.map(|concern| concern.clause())).map(String::from),
            rules_out: Vec::new(),
            alternatives: Vec::new(),
        }
    }
}

/// One diagnostic to repair.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub source: &'a Source,
    pub report: &'a Report,
    pub target: &'a Diagnostic,
    pub kinds: &'a [Kind],
    pub session: &'a Session,
}

impl Job<'_> {
    /// Runs `work` on a site of the original or of a draft.
    pub(crate) fn at<T>(
        self,
        draft: Option<&Draft>,
        site: Site,
        work: impl FnOnce(&Scene) -> T,
    ) -> T {
        let (source, report) = draft.map_or((self.source, self.report), |d| (&d.source, &d.report));
        let done = draft.map_or(&[][..], |draft| &draft.edits);
        let line = |offset| self.source.file().lines.line(edits::offset_before(done, offset));
        let inferred = report.with_facts(source.file());
        let facts = Facts::new(&inferred.protocols[site.protocol]);
        let near = |node, about: &[&Expr]| facts.near(node, about, budget::SEARCH_FACTS);
        work(&Scene::new((source, report, &near), site, self.kinds, self.session, &line))
    }

    /// Takes a proposal for a protocol of the original, or of a draft, through the gate.
    pub(crate) fn finish(
        self,
        earlier: Option<&Draft>,
        protocol: usize,
        proposal: Proposal,
    ) -> Result<Draft, Refusal> {
        let mut draft = self.write(earlier, protocol, proposal)?;
        let (old, new) = ((self.source.file(), self.report), (draft.source.file(), &*draft.report));
        let adds_runs = draft.summary.adds_runs;
        match gate::examine(old, new, &draft.edits, (self.target, adds_runs), self.session) {
            Outcome::Refused(refusal) => Err(refusal),
            Outcome::Pass { cut_off, .. }
                if !cut_off.is_empty() && (adds_runs || draft.summary.kind() != Kind::Lift) =>
            {
                Err(Refusal::CutsOff(cut_off))
            }
            Outcome::Pass { .. } if adds_runs => Ok(draft),
            Outcome::Pass { mut cut_off, matchings } => {
                let files = [old.0, new.0, &new.1.with_facts(new.0)];
                let effect = Effect::of(files, protocol, &matchings[protocol], self.session);
                cut_off.dedup();
                draft.summary.cut_off = cut_off;
                draft.summary.pinned = effect.pinned.clone();
                draft.summary.harm = draft.summary.harm.with(effect.concern);
                Ok(Draft { effect, ..draft })
            }
            Outcome::Open { code, .. }
                if draft.steps >= budget::REPAIR_STEPS + self.target.sites.len() =>
            {
                Err(Refusal::Causes(code))
            }
            Outcome::Open { code, site, is_target } => {
                self.at(Some(&draft), site, |scene| self.go_on(&draft, scene, code, is_target))
            }
        }
    }

    fn write(
        self,
        earlier: Option<&Draft>,
        protocol: usize,
        proposal: Proposal,
    ) -> Result<Draft, Refusal> {
        if self.session.is_cancelled() {
            return Err(Refusal::Unproved);
        }
        let before = earlier.map_or(self.source, |draft| &draft.source);
        let new = before.edits(protocol, &proposal.changes).filter(|new| !new.is_empty());
        let new = new.ok_or(Refusal::Unwritable)?;
        let source = before.edited(&new);
        let report = Rc::new(ga_check::verdicts(source.file(), self.session));
        Ok(Draft {
            edits: edits::compose(earlier.map_or(&[], |draft| &draft.edits), &new, source.text()),
            summary: match earlier {
                Some(draft) => draft.summary.clone().then(proposal.summary),
                None => proposal.summary,
            },
            effect: Effect::default(),
            steps: earlier.map_or(0, |draft| draft.steps) + 1,
            sequel: earlier.map_or(proposal.sequel, |draft| draft.sequel),
            source,
            report,
        })
    }

    /// Mends what a draft has left open, in the first way that gets through the gate.
    fn go_on(
        self,
        draft: &Draft,
        scene: &Scene,
        code: Code,
        is_target: bool,
    ) -> Result<Draft, Refusal> {
        let mut result = Err(Refusal::Causes(code));
        let mut offer = |proposal| match self.finish(Some(draft), scene.site.protocol, proposal) {
            Ok(done) => {
                result = Ok(done);
                true
            }
            Err(_) => false,
        };
        let Summary { adds_runs, messages, .. } = draft.summary;
        // The target stays open where one piece of text is several steps, or needs several values.
        let is_target = is_target && !adds_runs;
        match code {
            Code::TemporalSatisfiability if is_target || draft.sequel == Sequel::Lift => {
                [Aim::Plain, Aim::OneCase, Aim::Weakest].into_iter().any(|aim| {
                    Lift::new(scene, aim, Sequel::Nothing).run(scene.site.node, 1, &mut offer)
                })
            }
            Code::HistorySensitivity if is_target && draft.summary.kind() == Kind::Strengthen => {
                Weak::at(scene).is_some_and(|weak| weak.weakest(&[]).into_iter().any(offer))
            }
            Code::HistorySensitivity if is_target || draft.sequel == Sequel::Tell => {
                propagate::propose(scene).is_some_and(&mut offer)
                    || send::values(scene).into_iter().any(offer)
            }
            Code::NotProjectable | Code::NeverTold if adds_runs || messages > 0 => {
                tell::outcome(scene).is_some_and(offer)
            }
            _ => false,
        };
        result
    }
}
