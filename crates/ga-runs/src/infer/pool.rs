//! The candidates of one loop that no state has refuted, and those of them that are in use.

use ga_model::{Cmp, Expr, Value, Var};
use ga_smt::Model;
use rustc_hash::FxHashSet;

use super::{equalities::Hull, frame::Frame, guesses};
use crate::terms::{atoms, distinct, literal, number};

#[derive(Clone)]
pub(super) struct Pool {
    /// The plainest first.
    live: Vec<Expr>,
    /// In the order of `live`.
    used: Vec<Expr>,
    /// Where the equations stand in `live`, at the latest.
    equations_at: usize,
    /// Each for the states that meet a condition. The first is for all.
    hulls: Vec<(Expr, Hull)>,
    /// The hulls' guesses that have been in `live`. One that was dropped does not come back.
    offered: FxHashSet<Expr>,
    vars: Vec<Var>,
    /// Goes up whenever `used` changes.
    pub version: usize,
}

impl Pool {
    /// `states` are real ones, and `proved` is known to hold. `is_wide` adds the guesses that are
    /// many and seldom needed.
    pub(super) fn new(
        frame: &Frame,
        proposed: &[Expr],
        states: &[Vec<(Var, Value)>],
        proved: Vec<Expr>,
        is_wide: bool,
    ) -> Pool {
        let fits =
            |guess: &Expr| states.iter().all(|state| guess.holds(&lookup(state)) != Some(false));
        let mut live = distinct(guesses::plain(frame).into_iter().filter(fits));
        let equations_at = live.len();
        let proposed = proposed.iter().filter(|guess| frame.admits(guess));
        let parts = distinct(proposed.clone().flat_map(atoms).filter(|atom| frame.admits(atom)));
        let parts = parts.iter().flat_map(|atom| guesses::variants(frame, atom));
        let (simple, compound): (Vec<_>, Vec<_>) = guesses::derived(frame)
            .into_iter()
            .chain(extremes(frame, states))
            .chain(parts)
            .chain(if is_wide { guesses::rates(frame) } else { Vec::new() })
            .chain(proposed.cloned())
            .filter(fits)
            .partition(|guess| atoms(guess).len() == 1);
        live = distinct(live.into_iter().chain(simple).chain(compound).chain(proved.clone()));

        let vars = frame.state.iter().copied().chain(live.iter().flat_map(Expr::free_vars));
        let (vars, offered, hull) = (distinct(vars), FxHashSet::default(), Hull::new(frame, false));
        let cases = if is_wide { guesses::cases(frame) } else { Vec::new() };
        let hulls = [Expr::bool(true)].into_iter().chain(cases).map(|case| (case, hull.clone()));
        let squares = is_wide.then(|| (Expr::bool(true), Hull::new(frame, true)));
        let (hulls, used) = (hulls.chain(squares).collect(), Vec::new());
        let mut pool = Pool { live, used, equations_at, hulls, offered, vars, version: 0 };
        states.iter().for_each(|state| pool.span(&lookup(state)));
        pool.offer_equations();
        proved.into_iter().for_each(|proved| pool.use_candidate(proved));
        pool
    }

    fn span(&mut self, state: &impl Fn(Var) -> Option<Value>) {
        let hulls = self.hulls.iter_mut().filter(|(case, _)| case.holds(state) == Some(true));
        hulls.for_each(|(_, hull)| hull.add(state));
    }

    fn offer_equations(&mut self) {
        for (index, (case, hull)) in self.hulls.iter().enumerate() {
            for guess in hull.guesses().iter().map(|guess| case.implies(guess)) {
                if self.offered.insert(guess.clone()) && !self.live.contains(&guess) {
                    let is_plain = index == 0 && !guess.is(false);
                    let at = if is_plain { self.equations_at } else { usize::MAX };
                    self.live.insert(at.min(self.live.len()), guess);
                }
            }
        }
    }

    /// The variables that a candidate may mention.
    pub(super) fn vars(&self) -> Vec<Var> {
        self.vars.clone()
    }

    pub(super) fn used(&self) -> &[Expr] {
        &self.used
    }

    pub(super) fn spare_against(&self, model: &Model) -> Option<Expr> {
        let is_false = |guess: &Expr| guess.holds(&|var| model.spelled(var)) == Some(false);
        self.live.iter().find(|guess| is_false(guess) && !self.used.contains(guess)).cloned()
    }

    pub(super) fn use_candidate(&mut self, candidate: Expr) {
        self.used.push(candidate);
        self.used.sort_by_cached_key(|used| self.live.iter().position(|live| live == used));
        self.version += 1;
    }

    /// Takes `state` as possible. It breaks some candidate in use.
    pub(super) fn admit(&mut self, state: &impl Fn(Var) -> Option<Value>) {
        if !self.keep(|guess, _| guess.holds(state) != Some(false)) {
            self.drop_hard();
        }
        self.span(state);
        self.offer_equations();
    }

    /// After an answer that does not say which candidate in use is at fault.
    pub(super) fn drop_hard(&mut self) {
        if !self.keep(|guess, _| ga_logic::is_linear(guess)) {
            self.keep(|_, is_used| !is_used);
        }
    }

    /// Whether the candidate was in use.
    pub(super) fn give_up(&mut self, candidate: &Expr) -> bool {
        self.keep(|guess, _| guess != candidate)
    }

    /// Drops the candidates that fail `test`, and says whether one of them was in use.
    fn keep(&mut self, test: impl Fn(&Expr, bool) -> bool) -> bool {
        let before = self.used.len();
        self.live.retain(|guess| test(guess, self.used.contains(guess)));
        self.used.retain(|guess| self.live.contains(guess));
        self.version += before - self.used.len();
        self.used.len() < before
    }
}

fn lookup(state: &[(Var, Value)]) -> impl Fn(Var) -> Option<Value> {
    |var| state.iter().find(|(known, _)| *known == var).map(|(_, value)| value.clone())
}

/// That each parameter stays between the least and the largest value that it was seen to have.
fn extremes(frame: &Frame, states: &[Vec<(Var, Value)>]) -> Vec<Expr> {
    let mut found = Vec::new();
    for term in frame.parameters().iter().filter_map(|&var| frame.measure(var)) {
        let seen = states.iter().filter_map(|state| number(term.evaluate(&lookup(state))?));
        let bounds = [(Cmp::Ge, seen.clone().min()), (Cmp::Le, seen.max())];
        let bound = |(op, bound): (Cmp, Option<_>)| {
            Some(Expr::compare(op, term.clone(), literal(bound?, term.ty())))
        };
        found.extend(bounds.into_iter().filter_map(bound));
    }
    found
}
