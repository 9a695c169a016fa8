//! Candidates from Z3's engine for Horn clauses. Each loop is a relation, and each obligation a clause.

use ga_facts::Path;
use ga_model::{Expr, Kind, NodeId, Type, Var};
use ga_smt::{Clause, Relation};

use super::{
    frame::state_of,
    obligation::{Claim, Obligation},
};
use crate::{flow::Flow, machine::Target, terms::assigned};

/// A system has at most this many relations. Of further loops, only the written invariant counts.
const MAX_LOOPS: usize = 6;

pub(super) fn propose(flow: &Flow, target: &Target) -> Vec<(NodeId, Expr)> {
    let protocol = flow.protocol;
    let mut path = Path::new(protocol);
    let (mut loops, mut terms, mut clauses) = (Vec::new(), Vec::<Vec<_>>::new(), Vec::new());
    let mut waiting = vec![(target.node, Claim::Never(target.condition.clone()))];
    while let Some(claim) = waiting.pop() {
        let obligation = Obligation::new(flow, &mut path, claim, &mut |id| state_of(flow, id));
        let mut given = Vec::new();
        for &id in obligation.loops.iter().filter(|&&id| protocol.is_above(id, obligation.node)) {
            if !loops.contains(&id) && loops.len() < MAX_LOOPS {
                loops.push(id);
                terms.push(state_of(flow, id).into_iter().filter_map(term).collect());
                let entries = std::iter::once(id).chain(flow.calls(id).iter().copied());
                waiting.extend(entries.map(|entry| (entry, Claim::keeps(flow, entry))));
            }
            let index = loops.iter().position(|&known| known == id);
            given.extend(index.map(|index| Relation { index, args: terms[index].clone() }));
        }
        let mut facts: Vec<_> = obligation.facts.iter().map(ga_logic::eliminate).collect();
        let then = match &obligation.claim {
            Claim::Never(condition) => {
                facts.push(condition.clone());
                None
            }
            Claim::Keeps { rec, arguments } => loops.iter().position(|id| id == rec).map(|index| {
                let args = terms[index].iter().map(|term| assigned(term, arguments)).collect();
                Relation { index, args }
            }),
        };
        // The engine gives up on anything else.
        let is_plain = |fact: &Expr| ga_logic::is_linear(fact) && !fact.has_quantifier();
        let facts = facts.iter().flat_map(Expr::conjuncts).filter(is_plain).collect();
        clauses.push(Clause { given, facts, then });
    }
    let answer = flow.session.propose(&terms, &clauses).unwrap_or_default();
    let conjuncts = |(id, predicate): (NodeId, Expr)| {
        let conjuncts = predicate.conjuncts().into_iter();
        conjuncts.map(move |conjunct| (id, ga_logic::tidy(&conjunct, &protocol[id].vars)))
    };
    loops.into_iter().zip(answer).flat_map(conjuncts).collect()
}

/// What a relation is told of a variable.
fn term(var: Var) -> Option<Expr> {
    match var.ty {
        Type::Int | Type::Real | Type::Bool => Some(Expr::var(var)),
        Type::String => Some(Kind::Len(Expr::var(var)).into()),
        Type::Unit | Type::Opaque => None,
    }
}
