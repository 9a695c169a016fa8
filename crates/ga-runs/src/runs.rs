//! What the checks ask about the runs of one protocol.

use ga_facts::requirement_with;
use ga_model::{Expr, File, NodeId, Run, Value, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::{
    blame::{Cause, causes},
    decide::{Outcome, brief, decide},
    find::{self, Samples, Walks},
    flow::{Flow, follows_loop, loops_before},
    machine::{Target, Trace},
    plain::{shortened, shrunk},
    telling::tell,
};

pub struct Runs<'a> {
    flow: Flow<'a>,
    index: usize,
    /// The steps after a loop at which a run is known to be stuck, with that run if it was kept.
    stuck: FxHashMap<NodeId, Option<Trace>>,
}

/// What the written invariants leave possible. A condition may mention the variables of its step.
#[derive(Default)]
pub struct Questions {
    /// The steps that may be stuck.
    pub stuck: Vec<NodeId>,
    /// The conditions that have a warning, unless it is proved that no run meets them.
    pub risks: Vec<(NodeId, Expr)>,
    /// Those that get a diagnostic only if that is proved. They get little effort.
    pub doubts: Vec<(NodeId, Expr)>,
}

/// A shortest run to a stuck step, with plain values.
pub struct Example {
    /// `None` if a log cannot hold one of its values.
    pub run: Option<Run>,
    /// A minimal part of the step's predicate, or of the invariant, that cannot be met.
    pub conflict: Vec<Expr>,
    /// The values that the conflict depends on, oldest variable first.
    pub values: Vec<(Var, Value)>,
    pub causes: Vec<Cause>,
}

impl<'a> Runs<'a> {
    pub fn new(file: &'a File, index: usize, session: &'a Session) -> Runs<'a> {
        Runs { flow: Flow::new(file, index, session), index, stuck: FxHashMap::default() }
    }

    /// Whether text with an error may hide a call or a guard. Nothing is inferred then.
    pub fn is_in_doubt(&self) -> bool {
        !self.flow.protocol.ids().all(|id| self.flow.is_clear(id))
    }

    /// For each of these conditions, whether a few walks with no solver find a run that meets it.
    pub fn met(&self, conditions: &[(NodeId, Expr)]) -> Vec<bool> {
        let targets: Vec<_> = conditions.iter().map(target).collect();
        let targets: Vec<_> = targets.iter().collect();
        let mut met = vec![false; targets.len()];
        let mut found = |index, _: &dyn Fn() -> Trace| met[index] = true;
        find::walk(&self.flow, &targets, Walks::SHORT, &mut Samples::default(), &mut found);
        met
    }

    /// Looks for a proof or a run for each question. Returns what the proofs need of each loop,
    /// checked again.
    pub fn infer(&mut self, questions: &Questions) -> Vec<(NodeId, Expr)> {
        let stuck = questions.stuck.iter().map(|&node| self.stuck_at(node));
        let others = questions.risks.iter().chain(&questions.doubts).map(target);
        let targets: Vec<_> = stuck.chain(others).collect();
        if targets.is_empty() {
            return Vec::new();
        }
        let pressing = questions.stuck.len() + questions.risks.len();
        let (outcomes, invariants) = decide(&self.flow, &targets, pressing, !self.is_in_doubt());
        for (&node, outcome) in questions.stuck.iter().zip(outcomes) {
            if let Outcome::Met(trace) = outcome {
                self.stuck.insert(node, trace);
            }
        }
        invariants
    }

    fn stuck_at(&self, node: NodeId) -> Target {
        Target { node, condition: self.flow.stuck(node) }
    }

    /// Whether [`Runs::infer`] has found a run that is stuck at `node`.
    pub fn is_stuck(&self, node: NodeId) -> bool {
        self.stuck.contains_key(&node)
    }

    /// For a step that is stuck, and after a loop is known to be.
    pub fn example(&self, node: NodeId) -> Option<Example> {
        let (flow, protocol) = (&self.flow, self.flow.protocol);
        let target = self.stuck_at(node);
        let known =
            if follows_loop(protocol, node) { self.stuck.get(&node)?.clone() } else { None };
        let trace = known.or_else(|| self.in_first_round(&target))?;
        let owner = protocol.entry(node).map_or(node, |(rec, _)| rec);
        let (conjuncts, is_choice) =
            (protocol[owner].predicate.conjuncts(), protocol[node].is_choice());
        let stuck = |parts: &[Expr]| match is_choice {
            true => target.condition.clone(),
            false => requirement_with(protocol, node, &|_| Expr::and(parts.to_vec())).negated(),
        };
        let trace = shortened(flow, &target, trace);
        let plain = shrunk(flow, &target, &trace, conjuncts.clone(), &stuck);
        let (trace, conflict) = plain.unwrap_or((trace, conjuncts));
        let values = self.last_values(&trace, &stuck(&conflict));
        let vars: Vec<_> = values.iter().map(|(var, _)| *var).collect();
        let (run, causes) = (tell(flow, self.index, &trace, node), causes(flow, &trace, &vars));
        Some(Example { run, conflict, values, causes })
    }

    fn in_first_round(&self, target: &Target) -> Option<Trace> {
        let whole = || find::within(&self.flow, &brief(self.flow.session), target, 0);
        find::first_round(&self.flow, target).or_else(whole)
    }

    /// The plainest values that `condition` depends on, in a shortest run that comes to `node` with it
    /// true. It may mention the variables above `node`.
    pub fn reaching(&self, node: NodeId, condition: &Expr) -> Option<Vec<(Var, Value)>> {
        let (flow, target) = (&self.flow, target(&(node, condition.clone())));
        let in_later_round = || {
            loops_before(flow.protocol, node).next()?;
            match decide(flow, std::slice::from_ref(&target), 1, true).0.pop()? {
                Outcome::Met(trace) => Some(shortened(flow, &target, trace?)),
                _ => None,
            }
        };
        let trace = find::first_round(flow, &target).or_else(in_later_round)?;
        let plain = shrunk(flow, &target, &trace, Vec::new(), &|_| target.condition.clone());
        Some(self.last_values(&plain.map_or(trace, |(trace, _)| trace), &target.condition))
    }

    fn last_values(&self, trace: &Trace, condition: &Expr) -> Vec<(Var, Value)> {
        let protocol = self.flow.protocol;
        let mut vars = ga_logic::eliminate(condition).free_vars();
        vars.sort();
        let last = |var: Var| {
            let pass = trace.iter().rfind(|pass| pass.node == protocol[var].node)?;
            let position = protocol[pass.node].vars.iter().position(|&other| other == var)?;
            Some((var, pass.values[position].clone()))
        };
        vars.into_iter().filter_map(last).collect()
    }
}

fn target((node, condition): &(NodeId, Expr)) -> Target {
    Target { node: *node, condition: ga_logic::eliminate(condition) }
}
