//! Bounded model checking: all runs with a few rounds, as one formula.
//!
//! Rounds are counted back from the target. Layer 0 has the steps of the last round, with the
//! protocol's own variables. Layer 1 has a copy of each cycle for the round before, and so on. Each
//! copy of a step has a flag, which implies its condition and that some step before it was taken:
//!
//! ```text
//! rec L<0>{ n }.                 rec₀  => n₀ = 0 || (call₁ && n₀ = n₁ + 1)
//! A -> B : { x | n <= x < 1 }.   rec₁  => n₁ = 0
//! L<n + 1>                       send₁ => rec₁ && n₁ <= x₁ < 1        call₁ => send₁
//! ```
//!
//! The target is `rec₀ && n₀ >= 1`, and a model is read by following true flags back to the top.
//! Each cycle has its own layers, so loops in a row cost the sum of their sizes.

use ga_model::{Cmp, Expr, Kind, NodeId, Type, Value, Var};
use ga_smt::Model;
use rustc_hash::{FxHashMap, FxHashSet};

use super::leap::{Leap, Outline, Strides};
use crate::{
    flow::Flow,
    machine::{Pass, Target, count_messages},
    terms::{distinct, equal, literal, minus, plus, times, widened},
};

/// A formula has at most this many copies of steps. A solver would not finish a larger one in time.
const MAX_PLACES: usize = 12_000;

/// Which runs a formula describes.
#[derive(Clone, Copy)]
pub(crate) struct Extent<'a> {
    /// The calls in each cycle. Any number of rounds that take one stride count as two.
    pub depth: usize,
    /// Cycles are unrolled, the nearest first, until they have this many steps.
    pub steps: usize,
    pub strides: &'a Strides,
}

/// A step in a layer.
type Place = (NodeId, usize);

/// How a run may come to a place.
struct Way {
    condition: Expr,
    /// `None` at the top.
    from: Option<Place>,
    /// Whether rounds are left out between the two.
    leaps: bool,
}

pub(super) struct Unrolling<'a> {
    flow: &'a Flow<'a>,
    last: Option<Place>,
    /// The steps that every run to the target passes exactly once. They need no flag.
    sure: FxHashSet<NodeId>,
    ways: FxHashMap<Place, Vec<Way>>,
    pub facts: Vec<Expr>,
    /// How many messages the run has, at least.
    pub messages: Expr,
}

impl<'a> Unrolling<'a> {
    pub(super) fn new(
        flow: &'a Flow<'a>,
        target: &Target,
        extent: Extent,
    ) -> Option<Unrolling<'a>> {
        let (protocol, Extent { depth, steps, strides }) = (flow.protocol, extent);
        let mut places: Vec<Place> = protocol.past(target.node).map(|id| (id, 0)).collect();
        let mut members = Vec::new();
        for first in distinct(places.iter().filter_map(|&(id, _)| flow.cycle(id))) {
            if members.len() < steps {
                members.extend(flow.members(first).iter().copied());
            }
        }
        places.reverse();
        if places.len() + depth * members.len() > MAX_PLACES {
            return None;
        }
        places.extend((1..=depth).flat_map(|layer| members.iter().map(move |&id| (id, layer))));

        let sure = protocol.ancestors(target.node).filter(|&id| flow.cycle(id).is_none()).collect();
        let last = protocol[target.node].parent.map(|parent| (parent, 0));
        let (ways, facts, messages) = (FxHashMap::default(), Vec::new(), Expr::int(0));
        let mut unrolling = Unrolling { flow, last, sure, ways, facts, messages };
        let mut lengths = vec![Expr::int(0), Expr::int(0)];
        let layered: FxHashSet<_> = members.into_iter().collect();
        for place in places {
            let depth = if layered.contains(&place.0) { depth } else { 0 };
            lengths.extend(unrolling.add(place, depth, strides));
        }
        unrolling.facts.extend([unrolling.flag(last), target.condition.clone()]);
        unrolling.messages = Kind::Sum(lengths).into();
        Some(unrolling)
    }

    /// Adds the fact of one place, and returns how many messages it stands for.
    fn add(&mut self, place: Place, depth: usize, strides: &Strides) -> Option<Expr> {
        let (flow, (id, layer)) = (self.flow, place);
        let taken = self.flag(Some(place));
        if !flow.is_clear(id) {
            self.facts.push(taken.negated());
            return None;
        }
        let from =
            |before: NodeId| (before, if flow.cycle(before) == flow.cycle(id) { layer } else { 0 });
        let mut ways: Vec<_> = match flow.protocol.arrivals(id) {
            [] => vec![self.way(flow.protocol[id].parent.map(from), place)],
            arrivals => arrivals.iter().map(|a| self.way(Some(from(a.last)), place)).collect(),
        };
        let calls = flow.calls(id).iter().filter(|_| layer < depth);
        ways.extend(calls.clone().map(|&call| self.way(Some((call, layer + 1)), place)));

        let mut lengths = Vec::new();
        for &call in calls.filter(|_| layer > 0) {
            for stride in strides.of(call) {
                ways.push(self.leap(call, stride, place));
                let round = flow.protocol.ancestors(call).take_while(|&above| above != id);
                lengths.push(count_messages(flow, round).max(1));
            }
        }
        let comes = Expr::or(ways.iter().map(|way| way.condition.clone()));
        self.facts.push(taken.implies(&Expr::and([self.at(place, flow.condition(id)), comes])));
        self.ways.insert(place, ways);
        if let Some(&length) = lengths.iter().min() {
            let skipped = Expr::var(self.skipped(place));
            self.facts.push(Expr::compare(Cmp::Ge, skipped.clone(), Expr::int(0)));
            return Some(times(Expr::int(length), skipped));
        }
        // The solver is slow to see that one of two arms must be paid for, so their choice is. And
        // it is told that a join comes after its choice.
        let protocol = flow.protocol;
        if let Some(choice) = protocol[id].parent.filter(|_| protocol[id].is_join())
            && (choice.0..id.0).all(|step| flow.calls(NodeId(step)).is_empty())
        {
            self.facts.push(taken.implies(&self.flag(Some(from(choice)))));
        }
        let is_message = |id: NodeId| protocol[id].message().is_some();
        let sends = |choice: NodeId| {
            protocol[choice].is_choice() && protocol.children(choice).all(is_message)
        };
        let counts = sends(id) || is_message(id) && !protocol.choice_of(id).is_some_and(sends);
        counts.then(|| Kind::If(taken, [Expr::int(1), Expr::int(0)]).into())
    }

    fn way(&self, from: Option<Place>, place: Place) -> Way {
        let assignments = self.flow.assignments(from.map(|(id, _)| id), place.0).into_iter();
        let ties = assignments.map(|(var, value)| {
            equal(self.at(place, &Expr::var(var)), self.at(from.unwrap_or(place), &value))
        });
        let kept = from.filter(|from| from.0 > place.0).map(|_| self.kept(place));
        let condition = Expr::and([self.flag(from)].into_iter().chain(ties).chain(kept));
        Way { condition, from, leaps: false }
    }

    /// That the round before this one and this one both end in `call` and change the parameters by
    /// `stride`, as do the skipped rounds between them.
    fn leap(&self, call: NodeId, stride: &[Option<ga_model::RBig>], place: Place) -> Way {
        let (rec, layer) = place;
        let (before, skipped) = ((call, layer + 1), Expr::var(self.skipped(place)));
        let mut parts = vec![
            self.flag(Some(before)),
            self.flag(Some((call, layer))),
            self.kept(place),
            Expr::compare(Cmp::Gt, skipped.clone(), Expr::int(0)),
        ];
        for ((var, value), step) in self.flow.assignments(Some(call), rec).into_iter().zip(stride) {
            let [old, new] = [before, place].map(|at| self.at(at, &Expr::var(var)));
            let [after_old, after_new] = [before, place].map(|at| self.at(at, &value));
            parts.extend(match step.clone().map(|step| literal(step, var.ty)) {
                Some(step) => [
                    equal(minus(after_old.clone(), old), step.clone()),
                    equal(minus(after_new, new.clone()), step.clone()),
                    equal(new, plus(after_old, times(step, widened(skipped.clone(), var.ty)))),
                ],
                None => {
                    [equal(after_old, old.clone()), equal(after_new, new.clone()), equal(new, old)]
                }
            });
        }
        Way { condition: Expr::and(parts), from: Some(before), leaps: true }
    }

    /// That a call of this loop keeps the variables of its cycle that are above the loop.
    fn kept(&self, (rec, layer): Place) -> Expr {
        let (flow, protocol) = (self.flow, self.flow.protocol);
        let above = protocol.ancestors(rec).take_while(|&id| flow.cycle(id) == flow.cycle(rec));
        let vars = above.flat_map(|id| &protocol[id].vars).filter(|var| var.ty != Type::Unit);
        Expr::and(vars.map(|&var| {
            let [new, old] = [layer, layer + 1].map(|at| Expr::var(self.copy((rec, at), var)));
            equal(new, old)
        }))
    }

    /// Each layer has a range of indices: for its variables, its flags and its skipped rounds.
    fn index(&self, layer: usize, offset: usize) -> u32 {
        let protocol = self.flow.protocol;
        (layer * (protocol.variables.len() + 2 * protocol.nodes.len()) + offset) as u32
    }

    fn copy(&self, (id, layer): Place, var: Var) -> Var {
        let is_local = self.flow.cycle(self.flow.protocol[var].node) == self.flow.cycle(id);
        Var { index: self.index(if is_local { layer } else { 0 }, var.index as usize), ..var }
    }

    fn flag(&self, place: Option<Place>) -> Expr {
        let Some((id, layer)) = place.filter(|(id, _)| !self.sure.contains(id)) else {
            return Expr::bool(true);
        };
        let index = self.index(layer, self.flow.protocol.variables.len() + 2 * id.0);
        Expr::var(Var { index, ty: Type::Bool })
    }

    fn skipped(&self, (id, layer): Place) -> Var {
        let index = self.index(layer, self.flow.protocol.variables.len() + 2 * id.0 + 1);
        Var { index, ty: Type::Int }
    }

    fn at(&self, place: Place, expr: &Expr) -> Expr {
        expr.substitute(&|var| Some(Expr::var(self.copy(place, var))))
    }

    /// The steps of the run that `model` describes.
    pub(super) fn read(&self, model: &Model) -> Option<Outline> {
        let value = |var| model.spelled(var);
        let (mut passes, mut leaps) = (Vec::new(), Vec::new());
        let mut next = self.last;
        while let Some(place) = next {
            passes.push(Pass::of(self.flow, place.0, |var| value(self.copy(place, var))));
            let ways = self.ways.get(&place)?;
            let way = ways.iter().find(|way| way.condition.holds(&value) == Some(true))?;
            if let (true, Some(Value::Int(rounds))) = (way.leaps, value(self.skipped(place))) {
                leaps.push((passes.len(), usize::try_from(rounds).ok()?));
            }
            next = way.from;
        }
        passes.reverse();
        let leap = |(left, rounds)| Leap { before: passes.len() - left, rounds };
        Some(Outline { leaps: leaps.into_iter().map(leap).collect(), passes })
    }
}
