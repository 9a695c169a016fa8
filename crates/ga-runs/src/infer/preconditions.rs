//! Candidates from weakest preconditions: what must hold at the start of a round so that the target
//! is not met in this round, the next, the one after, and so on. A bounded counter ends the row.
//! With `{ attempt < 3 }`, `delay <= 2000` and `Try<attempt + 1, 2 * delay>` it goes:
//!
//! ```text
//! attempt >= 3 || delay <= 2000        attempt >= 2 || delay <= 1000        attempt >= 1 || …
//! ```
//!
//! The strongest postcondition of each call is a candidate too.

use std::collections::VecDeque;

use ga_model::{Expr, NodeId, Var};

use super::frame::is_in_scope;
use crate::{
    flow::{Flow, has_state, loops_before},
    machine::Target,
    terms::{assigned, atoms, equal},
};

/// For one target. It is enough for a counter of twenty tries with two calls.
const MAX_CANDIDATES: usize = 48;
/// The row ends after this many that multiply variables, as each makes the questions much harder.
const MAX_NONLINEAR: usize = 2;
/// A candidate with more comparisons could not be read.
const MAX_ATOMS: usize = 8;
/// A precondition takes the conditions of this many steps above into account.
const MAX_STEPS: usize = 32;
/// Postconditions are taken at this many calls, of the nearest loops.
const MAX_CALLS: usize = 8;

pub(super) fn propose(flow: &Flow, target: &Target) -> Vec<(NodeId, Expr)> {
    let calls = loops_before(flow.protocol, target.node).flat_map(|rec| flow.calls(rec));
    let after: Vec<_> = calls.take(MAX_CALLS).flat_map(|&call| postcondition(flow, call)).collect();
    let mut found: Vec<(NodeId, Expr)> = Vec::new();
    let mut waiting = VecDeque::from([(target.node, target.condition.negated())]);
    while let Some((node, wanted)) = waiting.pop_front() {
        let nonlinear = found.iter().filter(|(_, clause)| !ga_logic::is_linear(clause)).count();
        if found.len() >= MAX_CANDIDATES
            || nonlinear >= MAX_NONLINEAR
            || flow.session.is_cancelled()
        {
            break;
        }
        let Some(rec) = flow.protocol.ancestors(node).find(|&id| has_state(flow.protocol, id))
        else {
            continue;
        };
        let holds = way(flow, rec, node).implies(&wanted);
        let before = Expr::forall(&locals(flow, rec, &holds), holds.clone());
        for clause in clauses(flow, rec, &before) {
            let clause = beyond(flow, rec, &found, clause);
            if !clause.is(true) && !found.contains(&(rec, clause.clone())) {
                for &entry in [rec].iter().chain(flow.calls(rec)) {
                    waiting.push_back((entry, assigned(&clause, &flow.arguments(entry).1)));
                }
                found.push((rec, clause));
            }
        }
    }
    [after, found].concat()
}

/// What `clause` adds to the candidates before it. Each round would otherwise repeat, as a premise,
/// that the rounds before it were not stuck.
fn beyond(flow: &Flow, rec: NodeId, found: &[(NodeId, Expr)], clause: Expr) -> Expr {
    if atoms(&clause).len() <= 2 || !ga_logic::is_linear(&clause) {
        return clause;
    }
    let known = found.iter().filter(|(id, _)| *id == rec).map(|(_, known)| known.clone());
    let known: Vec<_> = known.filter(ga_logic::is_linear).collect();
    flow.session.simplify(&known, &clause, &flow.protocol[rec].vars)
}

/// What holds of the parameters right after a call, whatever they were before.
fn postcondition(flow: &Flow, call: NodeId) -> Vec<(NodeId, Expr)> {
    let (rec, arguments) = flow.arguments(call);
    let offset = flow.protocol.variables.len() as u32;
    let renamed = |var: Var| Var { index: offset + var.index, ..var };
    let ties = arguments.iter().map(|(var, value)| equal(Expr::var(renamed(*var)), value.clone()));
    let holds =
        Expr::and([flow.condition(rec).clone(), way(flow, rec, call)].into_iter().chain(ties));
    let mut old = locals(flow, rec, &holds);
    old.retain(|var| var.index < offset);
    old.extend(&flow.protocol[rec].vars);
    let after = ga_logic::eliminate(&Expr::exists(&old, holds));
    if after.has_quantifier() {
        return Vec::new();
    }
    let back: Vec<_> = arguments.iter().map(|&(var, _)| (renamed(var), Expr::var(var))).collect();
    let start = flow.start(rec);
    let clauses = clauses(flow, rec, &assigned(&after, &back));
    // What a call leaves need not hold in the first round.
    let or_first = clauses.iter().map(|clause| Expr::or([start.clone(), clause.clone()]));
    clauses.iter().cloned().chain(or_first).map(|clause| (rec, clause)).collect()
}

/// What a run meets between the start of a round and `node`, as far as it is linear.
fn way(flow: &Flow, rec: NodeId, node: NodeId) -> Expr {
    let steps = flow.protocol.ancestors(node).take_while(|&id| id != rec).take(MAX_STEPS);
    let facts = steps.flat_map(|id| flow.protocol[id].predicate.conjuncts());
    Expr::and(facts.filter(ga_logic::is_linear))
}

fn locals(flow: &Flow, rec: NodeId, expr: &Expr) -> Vec<Var> {
    expr.free_vars().into_iter().filter(|&var| !is_in_scope(flow.protocol, rec, var)).collect()
}

/// The readable conjuncts of `expr`, with a conjunction inside a disjunction multiplied out.
fn clauses(flow: &Flow, rec: NodeId, expr: &Expr) -> Vec<Expr> {
    let tidy = |expr: &Expr| ga_logic::tidy(expr, &flow.protocol[rec].vars);
    let split = |conjunct: Expr| {
        let ga_model::Kind::Or(parts) = conjunct.kind() else { return vec![conjunct] };
        let (wide, narrow): (Vec<_>, Vec<_>) =
            parts.iter().partition(|part| part.conjuncts().len() > 1);
        let [wide] = wide[..] else { return vec![conjunct] };
        let with = |part| tidy(&Expr::or(narrow.iter().copied().cloned().chain([part])));
        wide.conjuncts().into_iter().map(with).collect()
    };
    let all = tidy(&ga_logic::eliminate(expr)).conjuncts().into_iter().flat_map(split);
    all.filter(|e| !e.has_quantifier() && (1..=MAX_ATOMS).contains(&atoms(e).len())).collect()
}
