//! What holds at a node.

use ga_model::{Cmp, Expr, Kind, NodeId, Protocol, Var};
use rustc_hash::FxHashMap;

/// One conjunct of a predicate above a node. That of a join stands for all of its arms.
#[derive(Clone, Debug)]
pub struct Fact {
    pub node: NodeId,
    pub expr: Expr,
}

/// Oldest first.
pub fn facts(protocol: &Protocol, node: NodeId) -> Vec<Fact> {
    let above: Vec<_> = protocol.ancestors(node).collect();
    above.into_iter().rev().flat_map(|node| facts_of(protocol, node)).collect()
}

/// What `node` adds to the facts of the nodes below it.
pub fn facts_of(protocol: &Protocol, node: NodeId) -> impl Iterator<Item = Fact> + use<> {
    protocol[node].predicate.conjuncts().into_iter().map(move |expr| Fact { node, expr })
}

/// The variables at or above `at` that equations of two variables tie to `var`, oldest first.
pub fn copies(protocol: &Protocol, at: NodeId, var: Var) -> Vec<Var> {
    let mut ties: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    for id in std::iter::once(at).chain(protocol.ancestors(at)) {
        for conjunct in protocol[id].predicate.conjuncts() {
            if let Kind::Cmp(Cmp::Eq, a, b) | Kind::Iff(a, b) = conjunct.kind()
                && let (Some(a), Some(b)) = (a.as_var(), b.as_var())
            {
                ties.entry(a).or_default().push(b);
                ties.entry(b).or_default().push(a);
            }
        }
    }
    let (mut found, mut next) = (Vec::new(), vec![var]);
    while let Some(reached) = next.pop() {
        if let Some(tied) = ties.remove(&reached) {
            found.extend((reached != var).then_some(reached));
            next.extend(tied);
        }
    }
    found.sort();
    found
}
