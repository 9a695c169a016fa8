//! What all arms of a choice give, as plain bounds.
//!
//! A solver is slow on a long chain of disjunctions, and quick on one of bounds. If one arm has
//! `x7 = x6 + 1` and the other `x7 = x6`, each equation gives two candidate bounds, and those that
//! hold in both arms are kept: `x7 <= x6 + 1` and `x7 >= x6`.

use ga_model::{Cmp, Expr, Kind, NodeId, Protocol, Type, Var};

/// Each candidate costs a question, so a join has at most this many.
const MAX_CANDIDATES: usize = 16;

/// What some arm says about the variables that are in scope after the join.
pub(crate) fn candidates(protocol: &Protocol, join: NodeId) -> Vec<Expr> {
    let is_local =
        |&var: &Var| protocol[var].node != join && !protocol.is_above(protocol[var].node, join);
    let mut found = Vec::new();
    for arrival in protocol.arrivals(join) {
        let established = protocol.established(join, arrival, &|id| protocol[id].predicate.clone());
        let locals: Vec<_> = established.free_vars().into_iter().filter(is_local).collect();
        let outside = ga_logic::eliminate(&Expr::exists(&locals, established));
        for bound in ga_logic::tidy(&outside, &[]).conjuncts().iter().flat_map(bounds) {
            if found.len() < MAX_CANDIDATES && !found.contains(&bound) {
                found.push(bound);
            }
        }
    }
    found
}

fn bounds(conjunct: &Expr) -> Vec<Expr> {
    match conjunct.kind() {
        _ if conjunct.is_broken() || conjunct.has_quantifier() => Vec::new(),
        Kind::Or(_) => Vec::new(),
        Kind::Cmp(Cmp::Eq, a, b) if matches!(a.ty(), Type::Int | Type::Real) => {
            [Cmp::Le, Cmp::Ge].map(|op| Expr::compare(op, a.clone(), b.clone())).into()
        }
        _ => vec![conjunct.clone()],
    }
}
