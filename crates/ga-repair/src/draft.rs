//! Writing proposals into the text, with the further steps that they need, up to the gate.

use std::rc::Rc;

use ga_check::Report;
use ga_model::{Code, Diagnostic, Site, TextEdit};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    Kind, Repair, edits,
    gate::{self, Refusal, Verdict},
    lift::{self, Aim, Lift},
    propagate,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
    send,
    strengthen::Weak,
    tell,
};

/// How many steps a repair may have, besides one for each copy of its text.
const STEPS: usize = 6;

/// The original text after some steps of one repair.
#[derive(Clone)]
pub(crate) struct Draft {
    pub source: Source,
    pub report: Rc<Report>,
    /// On the original.
    pub edits: Vec<TextEdit>,
    pub summary: Summary,
    pub steps: usize,
    sequel: Sequel,
}

impl Draft {
    /// Whether it takes so much from the protocol that a disclosure is the smaller price.
    pub fn is_drastic(&self) -> bool {
        let lifts = self.summary.clauses.iter().any(|(kind, _)| *kind != Kind::Strengthen);
        self.summary.pinned.is_some() || (self.sequel == Sequel::LastResort && lifts)
    }

    pub fn repair(&self, preferred: bool) -> Repair {
        let (kind, title) = (self.summary.kind(), self.summary.title());
        let drastic = self.is_drastic().then(|| "it takes a choice from a role".into());
        let (rules_out, alternatives) = Default::default();
        Repair {
            kind,
            title,
            edits: self.edits.clone(),
            preferred,
            drastic,
            rules_out,
            alternatives,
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
    pub fn at<T>(self, draft: Option<&Draft>, site: Site, work: impl FnOnce(&Scene) -> T) -> T {
        let (source, report) = draft.map_or((self.source, self.report), |d| (&d.source, &d.report));
        let done = draft.map_or(&[][..], |draft| &draft.edits);
        let line = |offset| self.source.file().lines.line(edits::offset_before(done, offset));

        work(&Scene::new((source.file(), report), site, self.kinds, self.session, &line))
    }

    /// Takes a proposal for a protocol of the original, or of a draft, through the gate.
    pub fn finish(
        self,
        earlier: Option<&Draft>,
        protocol: usize,
        proposal: Proposal,
    ) -> Result<Draft, Refusal> {
        let mut draft = self.write(earlier, protocol, proposal)?;
        let (old, new) = ((self.source.file(), self.report), (draft.source.file(), &*draft.report));
        match gate::examine(old, new, &draft.edits, self.target, self.session) {
            Verdict::Refused(refusal) => Err(refusal),
            Verdict::Pass { cut_off, .. }
                if !cut_off.is_empty() && draft.summary.kind() != Kind::Lift =>
            {
                Err(Refusal::CutsOff(cut_off))
            }
            Verdict::Pass { mut cut_off, pinned } => {
                draft.summary.pinned = pinned;
                cut_off.dedup();
                draft.summary.cut_off = cut_off;
                Ok(draft)
            }
            Verdict::Open { code, .. } if draft.steps >= STEPS + self.target.sites.len() => {
                Err(Refusal::Causes(code))
            }
            Verdict::Open { code, site, is_target } => {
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
            summary: earlier
                .map(|draft| draft.summary.clone())
                .unwrap_or_default()
                .then(proposal.summary),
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
        let mut offer = |proposal| {
            let next = self.finish(Some(draft), scene.site.protocol, proposal);
            next.map(|done| result = Ok(done)).is_ok()
        };
        let is_strengthening = matches!(draft.sequel, Sequel::Lift | Sequel::LastResort);
        let adds_messages = draft.summary.messages > 0;
        match code {
            Code::TemporalSatisfiability if is_target || is_strengthening => {
                let goal = &lift::goals(scene)[0];
                [Aim::Plain, Aim::Weakest]
                    .into_iter()
                    .any(|aim| Lift::new(scene, aim, Sequel::Nothing).run(goal, 1, &mut offer))
            }
            Code::HistorySensitivity if is_target && is_strengthening => {
                Weak::at(scene).is_some_and(|weak| weak.weakest(&[]).into_iter().any(offer))
            }
            Code::HistorySensitivity if is_target || draft.sequel == Sequel::Tell => {
                propagate::propose(scene).is_some_and(&mut offer)
                    || send::values(scene).into_iter().any(offer)
            }
            Code::NotProjectable if adds_messages => tell::outcome(scene).is_some_and(offer),
            _ => false,
        };
        result
    }
}
