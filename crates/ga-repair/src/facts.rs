//! The facts that bear on some variables at a node.

use ga_model::{Expr, NodeId, Protocol, Var};
use rustc_hash::FxHashMap;

/// A conjunct of a node's predicate.
pub(crate) type Fact = (NodeId, Expr);

pub(crate) struct Facts<'a> {
    protocol: &'a Protocol,
    mentions: FxHashMap<Var, Vec<Fact>>,
}

impl<'a> Facts<'a> {
    pub fn new(protocol: &'a Protocol) -> Facts<'a> {
        let mut mentions: FxHashMap<Var, Vec<Fact>> = FxHashMap::default();
        for id in protocol.ids() {
            for conjunct in protocol[id].predicate.conjuncts() {
                for var in conjunct.free_vars().into_iter().filter(|_| !conjunct.is_broken()) {
                    mentions.entry(var).or_default().push((id, conjunct.clone()));
                }
            }
        }
        Facts { protocol, mentions }
    }

    /// The first `limit` facts at `node` that are connected to `about`, breadth first.
    /// Those in `added` count as if they were written.
    pub fn near(&self, node: NodeId, about: &[&Expr], added: &[Fact], limit: usize) -> Vec<Expr> {
        let mut vars = Expr::and(about.iter().map(|&expr| expr.clone())).free_vars();
        let mut found: Vec<&Fact> = Vec::new();
        let mut next = 0;
        while let Some(&var) = vars.get(next).filter(|_| found.len() < limit) {
            next += 1;
            let written = self.mentions.get(&var).into_iter().flatten();
            for fact in added.iter().filter(|(_, expr)| expr.mentions(var)).chain(written) {
                if found.len() < limit
                    && self.protocol.is_above(fact.0, node)
                    && !found.contains(&fact)
                {
                    let new: Vec<_> =
                        fact.1.free_vars().into_iter().filter(|v| !vars.contains(v)).collect();
                    vars.extend(new);
                    found.push(fact);
                }
            }
        }
        found.sort_by_key(|(node, _)| *node);
        found.into_iter().map(|(_, expr)| expr.clone()).collect()
    }
}
