//! Seeded walks with values at the bounds. They need no solver, show that most arms can be taken,
//! and give the states against which guessed invariants are tried first.

use dashu_base::BitTest;
use fastrand::Rng;
use ga_model::{Expr, NodeId, Value, Var};
use rustc_hash::FxHashMap;

use crate::{
    flow::{Flow, has_state},
    machine::{Machine, Store, Target, Trace},
    terms::{atoms, number},
};

/// A value is chosen with an eye to at most this many later comparisons.
const MAX_HINTS: usize = 8;
/// A walk stops at a number with more bits. A loop that squares would fill the memory.
const MAX_BITS: usize = 1024;

/// For each walk, how often it may pass one step. The first takes the plainest values.
#[derive(Clone, Copy)]
pub(crate) struct Walks(&'static [usize]);

impl Walks {
    /// The first is enough for a counter of ten tries.
    pub(crate) const SHORT: Walks = Walks(&[12, 6, 6, 6, 6]);
    /// Enough for two nested counters of sixty rounds.
    pub(crate) const LONG: Walks = Walks(&[4_000, 500]);
    /// A walk takes at most this many steps, or else a short walk's visits to every step.
    const MAX_STEPS: usize = 30_000;
}

/// For each loop, the values of some variables whenever a walk started its body.
#[derive(Default)]
pub(crate) struct Samples {
    pub vars: FxHashMap<NodeId, Vec<Var>>,
    pub states: FxHashMap<NodeId, Vec<Vec<(Var, Value)>>>,
}

/// Looks for a run to each target, and calls `found` with it. A condition may mention the variables
/// of the target's own node, which is then passed too.
pub(crate) fn walk(
    flow: &Flow,
    targets: &[&Target],
    walks: Walks,
    samples: &mut Samples,
    found: &mut dyn FnMut(usize, &dyn Fn() -> Trace),
) {
    let mut open: FxHashMap<NodeId, Vec<usize>> = FxHashMap::default();
    for (index, target) in targets.iter().enumerate() {
        open.entry(target.node).or_default().push(index);
    }
    let hints = hints(flow, targets);
    let last = targets.iter().map(|target| target.node).max();
    let mut walker = Walker { flow, targets, open, hints, last, samples, found };
    for (seed, &visits) in walks.0.iter().enumerate() {
        walker.walk(Rng::with_seed(seed as u64), seed == 0, visits);
    }
}

struct Walker<'a> {
    flow: &'a Flow<'a>,
    targets: &'a [&'a Target],
    open: FxHashMap<NodeId, Vec<usize>>,
    /// For each variable, the comparisons whose turning points are worth trying.
    hints: FxHashMap<Var, Vec<Expr>>,
    /// Beyond this node, only a cycle leads to a target.
    last: Option<NodeId>,
    samples: &'a mut Samples,
    found: &'a mut dyn FnMut(usize, &dyn Fn() -> Trace),
}

impl Walker<'_> {
    /// Depth first, with one try at the values of each message, and every arm in turn.
    fn walk(&mut self, mut random: Rng, is_plain: bool, max_visits: usize) {
        let (flow, protocol) = (self.flow, self.flow.protocol);
        let mut machine = Machine::new(flow);
        let mut visits = vec![0; protocol.nodes.len()];
        let mut waiting: Vec<_> = flow.successors(None).into_iter().map(|id| (0, id)).collect();
        let mut steps = Walks::MAX_STEPS.max(Walks::SHORT.0[0] * protocol.nodes.len());
        while let Some((length, id)) = waiting.pop() {
            if self.open.is_empty() || steps == 0 || flow.session.is_cancelled() {
                return;
            }
            if visits[id.0] == max_visits || Some(id) > self.last && flow.cycle(id).is_none() {
                continue;
            }
            steps -= 1;
            machine.back_to(length);
            let is_called = machine.last().is_some_and(|last| last > id);
            if !is_called {
                self.look(id, &machine, false);
            }
            let condition = flow.condition(id);
            let passes = machine.pass(id, |var, store| {
                let start = if is_plain { 0 } else { random.usize(..) };
                pick(var, condition, self.hints.get(&var).map_or(&[], Vec::as_slice), store, start)
            });
            if !passes || machine.trace()[length].values.iter().any(is_huge) {
                continue;
            }
            visits[id.0] += 1;
            self.look(id, &machine, true);
            if let Some(vars) = self.samples.vars.get(&id) {
                let state = vars.iter().filter_map(|&var| Some((var, machine.value(var)?)));
                self.samples.states.entry(id).or_default().push(state.collect());
            }
            let mut next = flow.successors(Some(id));
            random.shuffle(&mut next);
            // A loop with no parameters starts each round as it did the first.
            next.retain(|&next| next > id || flow.cycle(id).is_some() || has_state(protocol, next));
            waiting.extend(next.into_iter().map(|next| (length + 1, next)));
        }
    }

    /// Reports the targets at `id` that the machine meets, before that step or after it.
    fn look(&mut self, id: NodeId, machine: &Machine, is_passed: bool) {
        let Some(open) = self.open.get_mut(&id) else { return };
        let vars = &self.flow.protocol[id].vars;
        open.retain(|&index| {
            let condition = &self.targets[index].condition;
            let is_met = is_passed == vars.iter().any(|&var| condition.mentions(var))
                && condition.holds(&|var| machine.value(var)) == Some(true);
            if is_met {
                (self.found)(index, &|| machine.trace().to_vec());
            }
            !is_met
        });
        if open.is_empty() {
            self.open.remove(&id);
        }
    }
}

fn hints(flow: &Flow, targets: &[&Target]) -> FxHashMap<Var, Vec<Expr>> {
    let protocol = flow.protocol;
    let arms = protocol.ids().filter(|&id| protocol.choice_of(id).is_some());
    let conditions = targets.iter().map(|target| &target.condition);
    let mut hints: FxHashMap<Var, Vec<Expr>> = FxHashMap::default();
    for atom in conditions.chain(arms.map(|arm| flow.condition(arm))).flat_map(atoms) {
        for var in atom.free_vars() {
            let about = hints.entry(var).or_default();
            if about.len() < MAX_HINTS && !about.contains(&atom) {
                about.push(atom.clone());
            }
        }
    }
    hints
}

/// A value for `var` that does not make `condition` false: the first such candidate from `start` on.
pub(super) fn pick(
    var: Var,
    condition: &Expr,
    hints: &[Expr],
    store: &Store,
    start: usize,
) -> Option<Value> {
    let fits = |value: &Value| {
        let with = |asked: Var| match asked == var {
            true => Some(value.clone()),
            false => store[asked.index as usize].clone(),
        };
        condition.holds(&with) != Some(false)
    };
    let comparisons = [&atoms(condition)[..], hints].concat();
    let mut candidates = ga_facts::candidates(var, &comparisons, store);
    if start == 0 {
        return candidates.find(fits);
    }
    let mut candidates: Vec<_> = candidates.collect();
    let start = start % candidates.len().max(1);
    candidates.rotate_left(start);
    candidates.into_iter().find(fits)
}

fn is_huge(value: &Value) -> bool {
    number(value.clone())
        .is_some_and(|n| n.numerator().bit_len() + n.denominator().bit_len() > MAX_BITS)
}
