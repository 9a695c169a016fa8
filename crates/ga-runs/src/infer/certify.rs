//! The gate for inferred invariants. It writes them as a person would, and then checks what it wrote
//! by plain questions, taking nothing from the search: each holds on entry, and every call keeps it.

use ga_facts::Search;
use ga_model::{Cmp, Expr, Kind, NodeId, Protocol};
use ga_smt::Answer;

use super::{Conjuncts, frame::is_in_scope};
use crate::{
    flow::{Flow, strengthened},
    terms::assigned,
};

/// One predicate for each loop whose conjuncts pass.
pub(crate) fn certify(flow: &Flow, conjuncts: Conjuncts) -> Vec<(NodeId, Expr)> {
    let written = conjuncts.into_iter().map(|(id, conjuncts)| (id, plainly(flow, id, conjuncts)));
    let mut invariants: Vec<_> = written.filter(|(_, predicate)| !predicate.is(true)).collect();
    // One that fails may have carried the others, so those are checked again without it.
    while !invariants.is_empty() {
        let assumed = strengthened(flow.protocol, invariants.iter().cloned());
        let failed = failures(flow, &assumed, &invariants);
        if failed.is_empty() {
            break;
        }
        invariants.retain(|(id, _)| !failed.contains(id));
    }
    invariants
}

fn failures(flow: &Flow, assumed: &Protocol, invariants: &[(NodeId, Expr)]) -> Vec<NodeId> {
    let (mut failed, mut claims) = (Vec::new(), Vec::new());
    for (rec, predicate) in invariants {
        if !predicate.free_vars().into_iter().all(|var| is_in_scope(assumed, *rec, var)) {
            failed.push(*rec);
            continue;
        }
        // A run goes on only where the written invariant holds.
        let breaks = Expr::and([flow.protocol[*rec].predicate.clone(), predicate.negated()]);
        for &entry in [*rec].iter().chain(flow.calls(*rec)) {
            claims.push((entry, *rec, assigned(&breaks, &flow.arguments(entry).1)));
        }
    }
    claims.sort_by_key(|&(entry, ..)| entry);
    let mut search = Search::new(assumed, flow.session);
    claims.retain(|(entry, _, breaks)| search.find(*entry, breaks).answer != Answer::Unsat);
    failed.extend(claims.into_iter().map(|(_, rec, _)| rec));
    failed
}

fn plainly(flow: &Flow, id: NodeId, conjuncts: Vec<Expr>) -> Expr {
    let (protocol, parameters) = (flow.protocol, &flow.protocol[id].vars);
    // Tidying would put numbers for the author's constants, and cases for `min` and `max`.
    let is_authors =
        |e: &Expr| e.any(&|e| matches!(e.kind(), Kind::Named(..) | Kind::Apply(..) | Kind::If(..)));
    let (cases, simple): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|e| matches!(e.kind(), Kind::Or(_)));
    let (authors, ours): (Vec<_>, Vec<_>) = simple.into_iter().partition(is_authors);
    let mut parts = ga_logic::tidy(&Expr::and(ours), parameters).conjuncts();
    parts.extend(authors.iter().map(unplaced));
    let known = [&parts[..], std::slice::from_ref(flow.condition(id))].concat();
    for case in cases {
        parts.extend(
            flow.session.simplify(&known, &case, parameters).conjuncts().iter().map(implication),
        );
    }
    protocol.with_members(&unplaced(&Expr::and(parts)))
}

/// `a < 3 => b <= 5` for `a >= 3 || b <= 5`.
fn implication(expr: &Expr) -> Expr {
    let Kind::Or(parts) = expr.kind() else { return expr.clone() };
    let denied = |part: &Expr| match part.kind() {
        Kind::Cmp(Cmp::Eq, ..) => None,
        Kind::Cmp(op, a, b) => Some(Expr::compare(op.negated(), a.clone(), b.clone())),
        Kind::Not(inner) => Some(inner.clone()),
        _ => None,
    };
    let mut premises = parts.iter().enumerate().filter_map(|(at, part)| Some((at, denied(part)?)));
    let Some((at, premise)) = premises.next().filter(|_| parts.len() == 2) else {
        return expr.clone();
    };
    Kind::Implies(premise, parts[1 - at].clone()).into()
}

/// Without the places of the text that it was drawn from.
fn unplaced(expr: &Expr) -> Expr {
    expr.map(unplaced).kind().clone().into()
}
