//! Finding a route to a goal: weakest preconditions, searched backwards with A*.
//!
//! ```text
//! A -> B : { a | a > 0 }.
//! B -> C : { b | b = 3 * a }.
//! C -> A : ( { b = 21 } hit: …
//! ```
//!
//! To take `hit`, the run needs `b = 21`. One message earlier it needs `exists b. b = 3 * a && b =
//! 21`, which elimination makes `a = 7`. The first message can give that, so the search is done, and
//! each need joins the predicate of the message before it. Loops are unrolled as far as the fuel goes.
//! No solver is asked, and work is counted in steps, so every machine finds the same route.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
    rc::Rc,
};

use ga_endpoint::Store;
use ga_model::{Expr, Var};
use ga_projection::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    chart::{Chart, TransitionId, new_vars, through},
    goal::Goal,
    oracle::{plainly_satisfiable, with_values},
};

/// A need of more terms than this is dropped, with the routes behind it.
const MAX_NEED: usize = 600;
/// A new need is compared with this many older ones at its state, in case one is weaker.
const COMPARED: usize = 16;
/// How many stages are remembered from one search to the next.
const REMEMBERED: usize = 100_000;
/// Where the variables of quantifiers that stay are numbered from, beyond any protocol's.
const FIRST_FRESH: u32 = 1 << 29;

type Need = Rc<[Expr]>;

/// A message to send, and what its values must meet.
#[derive(Clone)]
pub(crate) struct Leg {
    pub id: TransitionId,
    pub conditions: Rc<[Expr]>,
}

pub(crate) type Route = VecDeque<Leg>;

/// Works out stages: a leg, and what it needs of the state before it.
#[derive(Default)]
pub(crate) struct Stages {
    known: FxHashMap<(TransitionId, Need), Option<(Leg, Need)>>,
    fresh: u32,
    /// Whether a need was too large, so that a search may have missed a route.
    has_dropped: bool,
}

impl Stages {
    /// The stage after which `later` holds. `None` if there is none.
    fn before(&mut self, chart: &Chart, id: TransitionId, later: &Need) -> Option<(Leg, Need)> {
        if let Some(known) = self.known.get(&(id, later.clone())) {
            return known.clone();
        }
        if self.known.len() == REMEMBERED {
            self.known.clear();
        }
        let stage = self.stage(chart, id, later, None);
        self.known.insert((id, later.clone()), stage.clone());
        stage
    }

    /// `also` must hold with the message's values.
    fn stage(
        &mut self,
        chart: &Chart,
        id: TransitionId,
        later: &Need,
        also: Option<&Expr>,
    ) -> Option<(Leg, Need)> {
        let (transition, leg) = (chart.transition(id), Leg::new(chart, id, later, also));
        let new = new_vars(transition);
        let (picked, mut need): (Vec<_>, Vec<_>) =
            leg.conditions.iter().cloned().partition(|part| new.iter().any(|&v| part.mentions(v)));
        need.push(self.possible(&new, &Expr::and(picked)));
        let need = through(&transition.before, need).into_iter().chain([transition.guard.clone()]);
        let mut need = Expr::and(need).conjuncts();
        if need[..] != later[..] {
            let all = ga_logic::tidy(&Expr::and(need), &[]);
            let mut size = 0;
            all.walk(&mut |_| size += 1);
            self.has_dropped |= size > MAX_NEED;
            if size > MAX_NEED || plainly_satisfiable(&all) == Some(false) {
                return None;
            }
            need = all.conjuncts();
            need.sort();
        }
        Some((leg, need.into()))
    }

    /// `exists vars. body`. In a loop the same variables come again, so any that stay are renamed.
    fn possible(&mut self, vars: &[Var], body: &Expr) -> Expr {
        let eliminated = ga_logic::eliminate(&Expr::exists(vars, body.clone()));
        if !eliminated.has_quantifier() {
            return eliminated;
        }
        let first = FIRST_FRESH + self.fresh;
        self.fresh = (self.fresh + vars.len() as u32) % FIRST_FRESH;
        let fresh: Vec<_> = (first..).zip(vars).map(|(index, &var)| Var { index, ..var }).collect();
        let renamed = |var| vars.iter().position(|&old| old == var).map(|i| Expr::var(fresh[i]));
        ga_logic::eliminate(&Expr::exists(&fresh, body.substitute(&renamed)))
    }
}

impl Leg {
    /// After it `later` holds, and `also` does with its values.
    pub(crate) fn new(chart: &Chart, id: TransitionId, later: &[Expr], also: Option<&Expr>) -> Leg {
        let transition = chart.transition(id);
        let parts = transition.conjuncts.iter().chain(also).cloned();
        let parts = parts.chain(through(&transition.after, later.to_vec()));
        Leg { id, conditions: parts.flat_map(|part| part.conjuncts()).collect() }
    }
}

/// A search that goes on each time that it is asked for a route which it does not have yet.
pub(crate) struct Search {
    points: Vec<Point>,
    at: FxHashMap<StateId, Vec<usize>>,
    seen: FxHashSet<(StateId, Need)>,
    /// The least estimate first, and of those the newest.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    /// How many more stages may be worked out.
    pub fuel: usize,
}

/// From `state`, values that meet `need` can reach the goal in `distance` messages.
struct Point {
    state: StateId,
    need: Need,
    distance: usize,
    leg: Option<Leg>,
    next: Option<usize>,
}

impl Search {
    fn new(fuel: usize) -> Search {
        let (points, at, seen, queue) = Default::default();
        Search { points, at, seen, queue, fuel }
    }

    pub(crate) fn for_end(chart: &Chart, fuel: usize) -> Search {
        let mut search = Search::new(fuel);
        for state in chart.states().filter(|state| chart.to_end[state.0] == Some(0)) {
            let need = Need::default();
            search.add(chart, Point { state, need, distance: 0, leg: None, next: None });
        }
        search
    }

    /// With `ends`, only for those ways to the goal from which that search knows how to go on.
    pub(crate) fn for_goal(
        chart: &Chart,
        stages: &mut Stages,
        goal: &Goal,
        ends: Option<&Search>,
        fuel: usize,
    ) -> Search {
        let mut search = Search::new(fuel);
        for &id in &goal.transitions {
            let laters = match ends {
                Some(ends) => ends.needs(chart.transition(id).target).take(COMPARED).collect(),
                None => vec![Need::default()],
            };
            for later in laters {
                search.fuel = search.fuel.saturating_sub(1);
                if let Some((leg, need)) = stages.stage(chart, id, &later, Some(&goal.condition)) {
                    let leg = Some(leg);
                    search.add(chart, Point { state: id.0, need, distance: 1, leg, next: None });
                }
            }
        }
        search
    }

    /// Whether it knows every route that there is.
    pub(crate) fn is_complete(&self, stages: &Stages) -> bool {
        self.queue.is_empty() && !stages.has_dropped
    }

    fn needs(&self, state: StateId) -> impl Iterator<Item = Need> {
        self.at.get(&state).into_iter().flatten().map(|&point| self.points[point].need.clone())
    }

    /// A route from `state` with these values, if one is found.
    pub(crate) fn route(
        &mut self,
        chart: &Chart,
        stages: &mut Stages,
        (state, store): (StateId, &Store),
    ) -> Option<Route> {
        let mut tried = 0;
        loop {
            let here = self.at.get(&state).map_or(&[][..], |here| &here[tried..]);
            if let Some(&first) = here.iter().find(|&&i| may_hold(&self.points[i].need, store)) {
                let points = std::iter::successors(Some(first), |&point| self.points[point].next);
                return Some(points.filter_map(|point| self.points[point].leg.clone()).collect());
            }
            tried += here.len();
            if self.fuel == 0 || chart.session.is_cancelled() {
                return None;
            }
            let (_, next) = self.queue.pop()?;
            for &id in &chart.entries[self.points[next].state.0] {
                self.fuel = self.fuel.saturating_sub(1);
                if let Some((leg, need)) = stages.before(chart, id, &self.points[next].need) {
                    let (distance, leg) = (self.points[next].distance + 1, Some(leg));
                    self.add(chart, Point { state: id.0, need, distance, leg, next: Some(next) });
                }
            }
        }
    }

    fn add(&mut self, chart: &Chart, point: Point) {
        let is_weaker = |need: Need| need.iter().all(|part| point.need.contains(part));
        if self.needs(point.state).take(COMPARED).any(is_weaker)
            || !self.seen.insert((point.state, point.need.clone()))
        {
            return;
        }
        let estimate = point.distance + chart.from_start[point.state.0].unwrap_or(0);
        self.queue.push((Reverse(estimate), self.points.len()));
        self.at.entry(point.state).or_default().push(self.points.len());
        self.points.push(point);
    }
}

fn may_hold(need: &[Expr], store: &Store) -> bool {
    let value = |var| store.value(var);
    need.iter().all(|part| {
        part.holds(&value).or_else(|| plainly_satisfiable(&with_values(part, &value)))
            != Some(false)
    })
}
