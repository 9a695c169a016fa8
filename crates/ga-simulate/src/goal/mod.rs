//! What the runs should cover: each arm, and then each edge of a bound or a guard.

mod edge;
mod later;

use std::collections::{BTreeMap, BTreeSet};

use ga_endpoint::Store;
use ga_model::{Cmp, Expr, Kind, RoleId};
use ga_projection::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use self::{edge::Edge, later::Parameters};
use crate::{
    chart::{Chart, TransitionId, assigned, new_vars, through},
    oracle::plainly_satisfiable,
};

/// The far side of a guard's edge is sought in this many of the arms around it.
const NEIGHBOURS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Aim {
    Arm,
    /// An edge at which the program under test must decide.
    Decision,
    Edge,
}

pub(crate) struct Goal {
    pub aim: Aim,
    /// It is met by taking one of these, all from one state.
    pub transitions: Vec<TransitionId>,
    /// What must hold then, with the message's values.
    pub condition: Expr,
    is_met: bool,
    tries: usize,
}

pub(crate) struct Goals {
    pub all: Vec<Goal>,
    /// The goals that are neither met nor given up: the least tried first, then by their aim.
    open: BTreeSet<(usize, Aim, usize)>,
    at: FxHashMap<TransitionId, Vec<usize>>,
}

/// An arm of a choice, and whether a run has taken it.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub line: usize,
    /// As in "`ok` from Shop to Buyer".
    pub message: String,
    pub is_reached: bool,
}

impl Goals {
    /// Nobody can steer the values that the role under test picks, so their edges are left out.
    pub(crate) fn new(chart: &Chart, tested: Option<RoleId>) -> Goals {
        let mut goals = Goals { all: Vec::new(), open: BTreeSet::new(), at: FxHashMap::default() };
        let parameters = Parameters::new(chart);
        for id in chart.states().flat_map(|state| chart.exits(state)) {
            let transition = chart.transition(id);
            if chart.machine[id.0].transitions.len() > 1 {
                goals.add(Aim::Arm, vec![id], Expr::bool(true));
            }
            let (new, is_tested) = (new_vars(transition), Some(transition.sender) == tested);
            let aim = if is_tested { Aim::Decision } else { Aim::Edge };
            let mut seen = FxHashSet::default();
            for (transitions, edge) in edges(chart, id) {
                if is_tested && new.iter().any(|&var| edge.atom.mentions(var)) {
                    continue;
                }
                let later = parameters.later(&edge).into_iter();
                let later = later.filter(|later| plainly_satisfiable(later) != Some(false));
                for condition in [edge.condition].into_iter().chain(later) {
                    if seen.insert((transitions.clone(), condition.clone())) {
                        goals.add(aim, transitions.clone(), condition);
                    }
                }
            }
        }
        goals
    }

    fn add(&mut self, aim: Aim, transitions: Vec<TransitionId>, condition: Expr) {
        let index = self.all.len();
        transitions.iter().for_each(|&id| self.at.entry(id).or_default().push(index));
        self.open.insert((0, aim, index));
        self.all.push(Goal { aim, transitions, condition, is_met: false, tries: 0 });
    }

    /// The goal to aim at next. It is given up once it has had this many tries.
    pub(crate) fn next(&mut self, max_tries: usize) -> Option<usize> {
        let (tries, aim, index) = self.open.pop_first()?;
        self.all[index].tries = tries + 1;
        self.open.extend((tries + 1 < max_tries).then_some((tries + 1, aim, index)));
        Some(index)
    }

    pub(crate) fn give_up(&mut self, index: usize) {
        self.open.remove(&(self.all[index].tries, self.all[index].aim, index));
    }

    pub(crate) fn meet(&mut self, met: impl IntoIterator<Item = usize>) {
        for index in met {
            self.all[index].is_met = true;
            self.give_up(index);
        }
    }

    /// The goals at a transition that are still sought.
    pub(crate) fn sought(&self, id: TransitionId) -> impl Iterator<Item = usize> {
        let is_open = |&i: &usize| self.open.contains(&(self.all[i].tries, self.all[i].aim, i));
        self.at(id).filter(is_open)
    }

    /// The goals that taking a transition with these values meets.
    pub(crate) fn met_by(&self, id: TransitionId, store: &Store) -> impl Iterator<Item = usize> {
        self.at(id).filter(|&i| self.all[i].condition.holds(&|var| store.value(var)) == Some(true))
    }

    fn at(&self, id: TransitionId) -> impl Iterator<Item = usize> {
        self.at.get(&id).into_iter().flatten().copied()
    }

    pub(crate) fn has_untried(&self) -> bool {
        self.open.first().is_some_and(|(tries, ..)| *tries == 0)
    }

    /// In the order of the text.
    pub(crate) fn arms(&self, chart: &Chart) -> Vec<Arm> {
        // Text that is used twice, such as a Scribble protocol that is called twice, is one arm.
        let (protocol, mut arms) = (chart.machine.protocol, BTreeMap::new());
        for goal in self.all.iter().filter(|goal| goal.aim == Aim::Arm) {
            let transition = chart.transition(goal.transitions[0]);
            let span = protocol[transition.nodes[0]].span;
            let message = chart.describe(goal.transitions[0], true);
            let arm = Arm { line: chart.file.line(span), message, is_reached: false };
            arms.entry(span).or_insert(arm).is_reached |= goal.is_met;
        }
        arms.into_values().collect()
    }
}

/// The edges at a transition, each with the transitions in which it is sought.
fn edges(chart: &Chart, id: TransitionId) -> Vec<(Vec<TransitionId>, Edge)> {
    let transition = chart.transition(id);
    let conjuncts: Vec<_> = transition.conjuncts.iter().map(ga_logic::eliminate).collect();
    let mut inside: Vec<_> = conjuncts.iter().flat_map(within).collect();
    inside.extend(through(&transition.after, Vec::new()).iter().flat_map(within));
    for (index, update) in transition.after.iter().enumerate() {
        let before =
            |expr: Expr| transition.after[..index].iter().rfold(expr, |e, u| assigned(u, &e));
        let edges = update.assignments.iter().flat_map(|(_, value)| edge::edges(value));
        inside.extend(edges.map(|e| Edge {
            atom: before(e.atom),
            condition: before(e.condition),
            decisive: before(e.decisive),
            ..e
        }));
    }
    let mut found: Vec<_> = inside.into_iter().map(|edge| (vec![id], edge)).collect();

    // Just outside its guard, the run must take another arm.
    let (new, others) = (new_vars(transition), neighbours(chart, id));
    let is_old = |part: &Expr| new.iter().all(|&var| !part.mentions(var));
    let guard = Expr::and(conjuncts.into_iter().filter(is_old));
    if !others.is_empty() && transition.before.is_empty() {
        found.extend(within(&guard.negated()).into_iter().map(|edge| (others.clone(), edge)));
    }
    found
}

/// The edges at which `predicate` only just holds.
fn within(predicate: &Expr) -> Vec<Edge> {
    let is_equation = matches!(predicate.kind(), Kind::Cmp(Cmp::Eq, ..));
    let mut found = Vec::<Edge>::new();
    for edge in edge::edges(predicate) {
        // If the sides of a comparison can be level, a step inside it is no edge.
        let is_inside = |level: &Edge| level.is_level && level.atom == edge.atom;
        let is_comparison = matches!(edge.atom.kind(), Kind::Cmp(..));
        if (is_equation && edge.atom == *predicate)
            || (is_comparison && found.iter().any(is_inside))
        {
            continue;
        }
        let condition = ga_logic::tidy(&Expr::and([edge.condition, predicate.clone()]), &[]);
        if plainly_satisfiable(&condition) != Some(false) {
            let decisive = Expr::and([edge.decisive, predicate.clone()]);
            found.push(Edge { condition, decisive, ..edge });
        }
    }
    found
}

fn neighbours(chart: &Chart, (state, index): (StateId, usize)) -> Vec<TransitionId> {
    let around = chart.exits(state).skip(index.saturating_sub(NEIGHBOURS / 2));
    around.filter(|id| id.1 != index).take(NEIGHBOURS).collect()
}
