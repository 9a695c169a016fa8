//! Which steps of a run are the cause of its end: a backward slice from the stuck step.
//!
//! A value that someone chose freely is a cause. One that is forced, as by `pickup = at`, by a
//! `let` or by a call, is followed back to the values that force it. So is a bound that a chosen
//! value only just meets: `award = 2` under `award <= claim` needs `claim = 2`.

use std::collections::VecDeque;

use ga_model::{Cmp, Expr, Kind, NodeId, RBig, Step, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    flow::Flow,
    machine::Pass,
    terms::{forcing, number, of_type},
};

/// Bounds are followed until this many values are marked, and this many arms are. More would bury
/// the ones that matter.
const MAX_VALUES: usize = 5;
const MAX_ARMS: usize = 3;

#[derive(Clone, Debug)]
pub struct Cause {
    pub node: NodeId,
    /// An index into the run's rounds.
    pub round: Option<usize>,
    pub what: What,
}

#[derive(Clone, Debug)]
pub enum What {
    /// The sender could have sent another value.
    Chosen(Var, Value),
    /// The predicate allows only this value, whatever came before.
    Fixed(Var, Value),
    Parameter(Var, Value),
    /// The run takes this arm.
    Arm,
}

/// The causes, oldest step first, of what the run's end says about `vars`.
pub(crate) fn causes(flow: &Flow, trace: &[Pass], vars: &[Var]) -> Vec<Cause> {
    let mut passes: FxHashMap<NodeId, Vec<usize>> = FxHashMap::default();
    for (at, pass) in trace.iter().enumerate() {
        passes.entry(pass.node).or_default().push(at);
    }
    let (seen, marked, found, calls) = Default::default();
    let mut slice = Slice { flow, trace, passes, seen, marked, found, calls };
    let mut waiting: VecDeque<_> = vars.iter().map(|&var| (trace.len(), var)).collect();
    while let Some((before, var)) = waiting.pop_front() {
        if let Some(at) = slice.source(before, var).filter(|&at| slice.seen.insert((at, var))) {
            waiting.extend(slice.follow(at, var));
        }
    }
    slice.mark_arms();

    let starts = (0..trace.len()).filter(|&at| !flow.calls(trace[at].node).is_empty());
    let starts: Vec<_> = starts.collect();
    let round = |at: usize| starts.partition_point(|&start| start <= at).checked_sub(1);
    let cause = |(at, what): (usize, What)| Cause { node: trace[at].node, round: round(at), what };
    slice.found.sort_by_key(|(at, what)| match what {
        What::Chosen(var, _) | What::Fixed(var, _) | What::Parameter(var, _) => (*at, Some(*var)),
        What::Arm => (*at, None),
    });
    slice.found.into_iter().map(cause).collect()
}

struct Slice<'a> {
    flow: &'a Flow<'a>,
    trace: &'a [Pass],
    /// For each node, where the run passes it.
    passes: FxHashMap<NodeId, Vec<usize>>,
    seen: FxHashSet<(usize, Var)>,
    /// A variable is marked once, with its value nearest to the end.
    marked: FxHashSet<Var>,
    found: Vec<(usize, What)>,
    /// The calls that change a parameter of the slice.
    calls: Vec<usize>,
}

impl Slice<'_> {
    /// The pass that last gave `var` a value, among the first `before`.
    fn source(&self, before: usize, var: Var) -> Option<usize> {
        let passes = self.passes.get(&self.flow.protocol[var].node)?;
        passes[..passes.partition_point(|&at| at < before)].last().copied()
    }

    fn value(&self, before: usize, var: Var) -> Option<Value> {
        let pass = &self.trace[self.source(before, var)?];
        let position = self.flow.protocol[pass.node].vars.iter().position(|&other| other == var)?;
        Some(pass.values[position].clone())
    }

    /// Marks `var` if it is a cause, and returns the values that it comes from.
    fn follow(&mut self, at: usize, var: Var) -> Vec<(usize, Var)> {
        let (flow, id) = (self.flow, self.trace[at].node);
        let from = at.checked_sub(1).map(|before| self.trace[before].node);
        let assigned = flow.assignments(from, id).into_iter().find(|pair| pair.0 == var);
        let is_loop = matches!(flow.protocol[id].step, Step::Loop(_));
        if is_loop {
            self.mark(at, var, What::Parameter);
        }
        if let Some((_, value)) = assigned {
            if from > Some(id) && value.as_var() != Some(var) {
                self.calls.push(at);
            }
            return value.free_vars().into_iter().map(|source| (at, source)).collect();
        }
        let predicate = flow.condition(id);
        let mut sources = match forcing(predicate, var) {
            Some(equation) if equation.free_vars().len() > 1 => equation.free_vars(),
            Some(_) => {
                self.mark(at, var, What::Fixed);
                Vec::new()
            }
            None => {
                self.mark(at, var, What::Chosen);
                let conjuncts = predicate.conjuncts().into_iter();
                let bounds =
                    conjuncts.filter(|bound| bound.mentions(var) && self.marked.len() < MAX_VALUES);
                bounds.flat_map(|bound| self.tight(at + 1, &bound)).collect()
            }
        };
        sources.retain(|&source| source != var);
        sources.into_iter().map(|source| (at + 1, source)).collect()
    }

    fn mark(&mut self, at: usize, var: Var, what: fn(Var, Value) -> What) {
        if self.marked.len() < 2 * MAX_VALUES
            && self.marked.insert(var)
            && let Some(value) = self.value(at + 1, var)
        {
            self.found.push((at, what(var, value)));
        }
    }

    /// The variables of `bound` that could not be a little more or less.
    fn tight(&self, before: usize, bound: &Expr) -> Vec<Var> {
        let breaks = |var: Var, step: i32| {
            let value = |asked| {
                let value = self.value(before, asked)?;
                if asked != var {
                    Some(value)
                } else {
                    Some(of_type(number(value)? + RBig::from(step), var.ty))
                }
            };
            bound.holds(&value) == Some(false)
        };
        let mut vars = bound.free_vars();
        vars.retain(|&var| {
            !matches!(bound.kind(), Kind::Cmp(Cmp::Ne, ..)) && (breaks(var, 1) || breaks(var, -1))
        });
        vars
    }

    /// The last arm, the arms whose guards let a value of the slice through, and those that lead to
    /// a call which changes one.
    fn mark_arms(&mut self) {
        let (protocol, trace) = (self.flow.protocol, self.trace);
        let is_arm = |at: &usize| {
            protocol.choice_of(trace[*at].node).is_some()
                && protocol[trace[*at].node].message().is_some()
        };
        let (mut arms, mut is_next_wanted) = (Vec::<NodeId>::new(), true);
        let calls: FxHashSet<_> = self.calls.iter().copied().collect();
        for at in (0..trace.len()).rev() {
            let id = trace[at].node;
            // An arm before a join, or in an earlier round, does not lead here by itself.
            if protocol[id].is_join() || at > 0 && trace[at - 1].node > id {
                is_next_wanted = calls.contains(&at);
            }
            if !is_arm(&at) {
                continue;
            }
            let is_sliced = |&var: &Var| {
                self.source(at + 1, var).is_some_and(|source| self.seen.contains(&(source, var)))
            };
            let vars = protocol[id].predicate.free_vars();
            let matters = std::mem::take(&mut is_next_wanted) || vars.iter().any(is_sliced);
            if matters && arms.len() < MAX_ARMS && !arms.contains(&id) {
                arms.push(id);
                self.found.push((at, What::Arm));
            }
        }
    }
}
