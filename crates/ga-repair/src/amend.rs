//! Amend all: a sequence of repairs that leaves no violation.
//!
//! The search first takes the best repair of each violation in turn. If that leaves one, is
//! drastic or discloses a value, it goes back and departs from that sequence in one place, then in
//! two, for a bounded number of steps.

use std::{collections::VecDeque, rc::Rc};

use ga_check::Report;
use ga_model::{Code, Diagnostic, TextEdit};
use ga_smt::Session;
use ga_syntax::Source;
use rustc_hash::FxHashSet;

use crate::{
    Kind, Repair,
    account::{Taken, explained, priced},
    budget,
    cost::Cost,
    draft::{Draft, Job},
    edits,
    options::{Options, Purpose},
};

pub struct Amendment {
    /// The amended text.
    pub source: Source,
    /// On the original text.
    pub edits: Vec<TextEdit>,
    /// Each on the text that the ones before it left.
    pub steps: Vec<Repair>,
    /// The diagnostics of the amended text. The notes of a violation say why it stays.
    pub remaining: Vec<Diagnostic>,
}

/// `progress` is told how many violations the best result so far leaves.
pub fn amend(
    source: &Source,
    kinds: &[Kind],
    session: &Session,
    progress: &dyn Fn(usize),
) -> Amendment {
    search(source, kinds, session, progress, false)
}

/// [`amend`] without drastic repairs. The notes of a violation that stays name those left out.
pub fn amend_cautiously(
    source: &Source,
    kinds: &[Kind],
    session: &Session,
    progress: &dyn Fn(usize),
) -> Amendment {
    search(source, kinds, session, progress, true)
}

fn search(
    source: &Source,
    kinds: &[Kind],
    session: &Session,
    progress: &dyn Fn(usize),
    is_cautious: bool,
) -> Amendment {
    let report = Rc::new(ga_check::verdicts(source.file(), session));
    let (edits, steps) = Default::default();
    let start = State {
        source: source.clone(),
        report,
        edits,
        steps,
        cost: Cost::default(),
        passed: 0,
        retry: false,
    };
    let mut search = Search {
        kinds,
        session,
        progress,
        is_cautious,
        best: start.clone(),
        forks: VecDeque::new(),
        seen: FxHashSet::default(),
        work: 0,
    };
    search.follow(start, false);
    search.work = 0;
    while let Some(fork) = search.forks.pop_front().filter(|_| !search.must_stop()) {
        search.depart(fork);
    }
    let State { source: amended, edits, steps, .. } = search.best;
    let steps = priced(source, steps, kinds, session);
    let remaining = explained(&amended, kinds, session);
    Amendment { source: amended, edits, steps, remaining }
}

#[derive(Clone)]
struct State {
    source: Source,
    report: Rc<Report>,
    edits: Vec<TextEdit>,
    steps: Vec<Rc<Taken>>,
    cost: Cost,
    /// How many of the violations have been passed over.
    passed: usize,
    /// Whether a repair was made after one was passed over, which may have made room for it.
    retry: bool,
}

impl State {
    /// History sensitivity comes first, since a lift can build on its repairs.
    fn violations(&self) -> Vec<&Diagnostic> {
        let of = |code| self.report.diagnostics.iter().filter(move |d| d.code == code);
        of(Code::HistorySensitivity).chain(of(Code::TemporalSatisfiability)).collect()
    }

    fn score(&self) -> (usize, Cost) {
        (self.violations().len(), self.cost)
    }

    fn after(&self, draft: Draft) -> State {
        let site = self.violations()[self.passed].sites[0];
        let taken = Taken { repair: draft.repair(), removal: draft.effect.removal.clone(), site };
        State {
            edits: edits::compose(&self.edits, &draft.edits, draft.source.text()),
            steps: self.steps.iter().cloned().chain([Rc::new(taken)]).collect(),
            cost: self.cost + draft.cost(),
            passed: self.passed,
            retry: self.passed > 0,
            source: draft.source,
            report: draft.report,
        }
    }
}

struct Search<'a> {
    kinds: &'a [Kind],
    session: &'a Session,
    progress: &'a dyn Fn(usize),
    is_cautious: bool,
    best: State,
    /// States in which only the best repair has been tried.
    forks: VecDeque<State>,
    seen: FxHashSet<(String, usize)>,
    work: usize,
}

impl Search<'_> {
    /// Takes the best repair of each violation in turn.
    fn follow(&mut self, mut state: State, is_bounded: bool) {
        loop {
            if state.score() < self.best.score() {
                self.best = state.clone();
            }
            (self.progress)(self.best.score().0);
            if state.passed >= state.violations().len() && state.retry {
                (state.passed, state.retry) = (0, false);
            }
            if state.passed >= state.violations().len()
                || !self.is_promising(&state)
                || (is_bounded && self.must_stop())
            {
                return;
            }
            match self.options(&state, Purpose::Best).into_iter().next() {
                Some(draft) => {
                    let next = state.after(draft);
                    // The best repair of a lone violation cannot be bettered.
                    if state.violations().len() > 1 && self.forks.len() < budget::FORKS {
                        self.forks.push_back(state);
                    }
                    state = next;
                }
                None => state.passed += 1,
            }
        }
    }

    /// Tries the other repairs at a fork, and then leaving its violation for later.
    fn depart(&mut self, fork: State) {
        let later = State { passed: fork.passed + 1, ..fork.clone() };
        let drafts =
            if self.is_promising(&fork) { self.options(&fork, Purpose::All) } else { Vec::new() };
        let others: Vec<_> = drafts.into_iter().skip(1).map(|draft| fork.after(draft)).collect();
        for state in others.into_iter().chain([later]) {
            if !self.must_stop() && self.seen.insert((state.source.text().into(), state.passed)) {
                self.follow(state, true);
            }
        }
    }

    fn options(&mut self, state: &State, purpose: Purpose) -> Vec<Draft> {
        let (source, target) = (&state.source, state.violations()[state.passed]);
        let job =
            Job { source, report: &state.report, target, kinds: self.kinds, session: self.session };
        let options = Options::of(job, purpose);
        self.work += options.work;
        options.drafts.into_iter().filter(|d| !(self.is_cautious && d.cost().drastic > 0)).collect()
    }

    fn is_promising(&self, state: &State) -> bool {
        (0, state.cost) < self.best.score() && !self.session.is_cancelled()
    }

    fn must_stop(&self) -> bool {
        let bound = match self.best.score() {
            (0, cost) if cost.is_slight() => 0,
            (0, _) => budget::WORK_TO_IMPROVE,
            _ => budget::WORK_TO_COMPLETE,
        };
        self.work >= bound || self.session.is_cancelled()
    }
}
