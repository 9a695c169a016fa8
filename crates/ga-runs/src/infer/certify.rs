//! The gate for inferred invariants. It writes them as a person would, and then checks what it wrote
//! by plain questions, taking nothing from the search: each holds on entry, and every call keeps it.

use ga_facts::Search;
use ga_model::{Expr, NodeId, Protocol};
use ga_smt::Answer;

use super::{Conjuncts, frame::is_in_scope, wording::plainly};
use crate::{
    flow::{Flow, strengthened},
    terms::assigned,
};

/// A call counts as never reached if one of this many steps above it cannot be passed.
const MAX_STEPS: usize = 64;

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
    claims.retain(|(entry, _, breaks)| {
        search.find(*entry, breaks).answer != Answer::Unsat
            && !is_never_reached(assumed, &mut search, *entry)
    });
    failed.extend(claims.into_iter().map(|(_, rec, _)| rec));
    failed
}

/// Whether some step above `id` can never be passed. A search takes only the facts that are connected
/// to its goal, so it does not see that.
fn is_never_reached(protocol: &Protocol, search: &mut Search, id: NodeId) -> bool {
    let mut above =
        protocol.ancestors(id).take(MAX_STEPS).filter(|&id| !protocol[id].predicate.is(true));
    above.any(|id| search.find(id, &protocol[id].predicate).answer == Answer::Unsat)
}
