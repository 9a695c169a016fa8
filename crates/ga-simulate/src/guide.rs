//! Choosing each message of a run: on the route to its goal, then freely, then towards an end.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::{
    chart::{Chart, TransitionId},
    goal::{Aim, Goals},
    oracle::Decided,
    plan::{Leg, Route, Search, Stages},
    values::{Picker, draw, shuffle},
    walk::{Move, Walk},
};

/// After its goal, a run goes round loops at most this often before it makes for an end.
const FREE_ROUNDS: usize = 6;
/// How often a run that has left its route looks for another.
const DETOURS: usize = 8;
/// How many stages a search may work out, beyond a few for each transition. An arm or an end is
/// worth a few thousand rounds of a loop.
const FUEL: usize = 10_000;
const EDGE_FUEL: usize = 300;

/// A run that has met its goal looks for more among this many of the messages after the next, and
/// tries for this many.
const GLANCED: usize = 64;
const TRIED: usize = 4;

/// What the searches of all runs share.
pub(crate) struct Planner {
    stages: Stages,
    ends: Search,
}

impl Planner {
    pub(crate) fn new(chart: &Chart) -> Planner {
        Planner { stages: Stages::default(), ends: Search::for_end(chart, FUEL + 4 * chart.size) }
    }

    fn route_to_end(&mut self, chart: &Chart, walk: &Walk) -> Option<Route> {
        self.ends.route(chart, &mut self.stages, (walk.state, &walk.store))
    }
}

pub(crate) struct Guide<'a, 'c> {
    chart: &'c Chart<'a>,
    goals: &'c Goals,
    picker: Picker<'c>,
    route: Route,
    /// The goal, until it is met or out of reach.
    goal: Option<(usize, Search)>,
    detours: usize,
    /// The kind of its goal. It also takes the others of that kind that it passes, once each.
    gathers: Option<Aim>,
    tried: FxHashSet<usize>,
    free_rounds: usize,
    /// How many calls the run had made when it left its route.
    calls_on_route: usize,
    /// After how many rounds too many it next looks for a route to an end.
    patience: usize,
    /// Whether the run has come to where no values lead to an end.
    is_lost: bool,
}

impl<'a, 'c> Guide<'a, 'c> {
    /// Without `rng`, the run is as short and as plain as can be.
    pub(crate) fn new(chart: &'c Chart<'a>, goals: &'c Goals, mut rng: Option<Rng>) -> Self {
        Guide {
            chart,
            goals,
            free_rounds: rng.as_mut().map_or(0, |rng| draw(rng, FREE_ROUNDS + 1)),
            picker: Picker { session: chart.session, rng },
            route: Route::new(),
            goal: None,
            detours: DETOURS,
            gathers: None,
            tried: FxHashSet::default(),
            calls_on_route: 0,
            patience: 1,
            is_lost: false,
        }
    }

    /// Plans a route to a goal. If it must be `sure`, only one from which an end is known.
    /// Fails with the fuel that was spent if there is none.
    pub(crate) fn aim(
        &mut self,
        planner: &mut Planner,
        walk: &Walk,
        goal: usize,
        is_sure: bool,
    ) -> Result<(), usize> {
        let (chart, target) = (self.chart, &self.goals.all[goal]);
        let fuel = if target.aim == Aim::Arm { FUEL } else { EDGE_FUEL } + 4 * chart.size;
        let Planner { stages, ends } = planner;
        let mut search = Search::for_goal(chart, stages, target, is_sure.then_some(ends), fuel);
        let route = search.route(chart, stages, (walk.state, &walk.store));
        self.route = route.ok_or(fuel - search.fuel)?;
        self.gathers = Some(target.aim).filter(|_| self.picker.rng.is_some() && !is_sure);
        self.goal = Some((goal, search));
        Ok(())
    }

    /// Makes the run follow a known route to an end, as soon as it has no goal.
    pub(crate) fn hurry(&mut self, planner: &mut Planner, walk: &Walk) {
        planner.route_to_end(self.chart, walk);
        (self.free_rounds, self.patience) = (0, 0);
    }

    /// How many rounds the run has gone beyond those that it was free to.
    pub(crate) fn overtime(&self, walk: &Walk) -> Option<usize> {
        let free = self.calls_on_route + self.free_rounds;
        walk.calls.checked_sub(free).filter(|_| self.goal.is_none())
    }

    /// Whether the run is sure to have no end.
    pub(crate) fn is_lost(&self, walk: &Walk) -> bool {
        self.is_lost || self.chart.to_end[walk.state.0].is_none()
    }

    /// Notes the last move of the walk, whoever made it.
    pub(crate) fn follow(&mut self, walk: &Walk) {
        let planned = self.route.pop_front().map(|leg| leg.id);
        if planned != walk.moves.last().map(|last| last.id) {
            self.route.clear();
        }
        if self.goal.is_some() {
            // A program under test may go round a loop alone, and never towards the goal.
            let strays = self.route.is_empty() && walk.calls > self.calls_on_route;
            self.detours = self.detours.saturating_sub(strays.into());
            self.calls_on_route = walk.calls;
            self.goal.take_if(|(goal, _)| walk.met.contains(goal) || (strays && self.detours == 0));
        }
    }

    /// Sends the next message. Returns whether one could be sent.
    pub(crate) fn send(&mut self, planner: &mut Planner, walk: &mut Walk) -> Decided<bool> {
        let mut is_sent = self.on_route(walk)?;
        if !is_sent {
            self.route = self.new_route(planner, walk).unwrap_or_default();
            is_sent = self.on_route(walk)? || self.freely(walk)?;
        }
        if is_sent {
            self.follow(walk);
        }
        Ok(is_sent)
    }

    /// Sends a move of an earlier run again, with values as near to its as will do.
    pub(crate) fn repeat(&mut self, walk: &mut Walk, step: &Move) -> Decided<bool> {
        walk.send(&Leg::new(self.chart, step.id, &[], None), &mut self.picker, &step.parts)
    }

    fn on_route(&mut self, walk: &mut Walk) -> Decided<bool> {
        match self.route.front().cloned() {
            Some(leg) => self.send_leg(walk, &leg),
            None => Ok(false),
        }
    }

    fn new_route(&mut self, planner: &mut Planner, walk: &Walk) -> Option<Route> {
        if let Some((_, search)) = self.goal.as_mut().filter(|_| self.detours > 0) {
            self.detours -= 1;
            let route = search.route(self.chart, &mut planner.stages, (walk.state, &walk.store));
            if route.is_some() {
                return route;
            }
        }
        self.goal = None;
        if let Some(route) = self.route_to_near_goal(planner, walk) {
            return Some(route);
        }
        // Looking is dear in a long loop, so the gaps between two looks double.
        let overtime = self.overtime(walk).filter(|&overtime| overtime >= self.patience)?;
        self.patience = (2 * overtime).max(1);
        let route = planner.route_to_end(self.chart, walk);
        self.is_lost = route.is_none() && planner.ends.is_complete(&planner.stages);
        route
    }

    /// A guard is mostly about the message before it, so a run that looks one message ahead covers
    /// a whole row of choices.
    fn route_to_near_goal(&mut self, planner: &mut Planner, walk: &Walk) -> Option<Route> {
        let (chart, goals, gathered) = (self.chart, self.goals, self.gathers?);
        let ahead = chart.exits(walk.state).flat_map(|id| chart.exits(chart.transition(id).target));
        let is_wanted = |goal: &usize| {
            (goals.all[*goal].aim == Aim::Arm) == (gathered == Aim::Arm)
                && !walk.met.contains(goal)
                && self.tried.insert(*goal)
        };
        let wanted = ahead.take(GLANCED).flat_map(|id| goals.sought(id)).filter(is_wanted);
        wanted.take(TRIED).find_map(|goal| {
            let stages = &mut planner.stages;
            let mut search = Search::for_goal(chart, stages, &goals.all[goal], None, 0);
            search.fuel = 1;
            search.route(chart, stages, (walk.state, &walk.store))
        })
    }

    /// Takes an arm that no run has taken, if one is open. Otherwise any, or in overtime one that
    /// leads nearer to an end.
    fn freely(&mut self, walk: &mut Walk) -> Decided<bool> {
        let (chart, goals, here) = (self.chart, self.goals, self.chart.to_end[walk.state.0]);
        let mut exits: Vec<_> = chart.exits(walk.state).collect();
        let is_varied = self.picker.rng.as_mut().map(|rng| shuffle(rng, &mut exits)).is_some();
        let is_late = self.overtime(walk).is_some() && (walk.calls > 0 || !is_varied);
        exits.sort_by_cached_key(|&id| {
            let distance = chart.to_end[chart.transition(id).target.0];
            let is_new = |goal: usize| goals.all[goal].aim == Aim::Arm && !walk.met.contains(&goal);
            let is_new = is_varied && self.patience > 0 && goals.sought(id).any(is_new);
            let is_nearer = is_late && distance < here;
            (distance.is_none(), !is_new, !is_nearer)
        });
        for id in exits {
            if self.send_leg(walk, &Leg::new(chart, id, &[], None))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn send_leg(&mut self, walk: &mut Walk, leg: &Leg) -> Decided<bool> {
        for goal in self.edges_at(walk, leg.id) {
            let conditions = leg.conditions.iter().chain([&self.goals.all[goal].condition]);
            let at_edge = Leg { id: leg.id, conditions: conditions.cloned().collect() };
            if walk.send(&at_edge, &mut self.picker, &[])? {
                return Ok(true);
            }
        }
        walk.send(leg, &mut self.picker, &[])
    }

    fn edges_at(&self, walk: &Walk, id: TransitionId) -> Vec<usize> {
        let sought =
            (self.gathers > Some(Aim::Arm)).then(|| self.goals.sought(id)).into_iter().flatten();
        sought.filter(|&i| self.goals.all[i].aim != Aim::Arm && !walk.met.contains(&i)).collect()
    }
}

/// How much fuel one run may spend on goals that turn out to be out of reach, before it goes
/// without one. This keeps the cost of a run linear in the protocol.
pub(crate) fn spare_fuel(chart: &Chart) -> usize {
    FUEL + 8 * chart.size
}
