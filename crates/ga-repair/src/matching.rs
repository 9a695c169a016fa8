//! Which nodes and variables of a repaired protocol are those of the original.

use ga_model::{Expr, Kind, NodeId, Protocol, Span, Step, Var};
use rustc_hash::FxHashMap;

pub(crate) struct Matching {
    nodes: Vec<NodeId>,
    vars: FxHashMap<Var, Var>,
}

impl Matching {
    /// `None` unless `new` has the steps of `old` in their places, and besides them only messages
    /// in `inserted` text.
    pub fn new(old: &Protocol, new: &Protocol, inserted: &[Span]) -> Option<Matching> {
        let is_added = |id: NodeId| {
            new.nodes.len() > old.nodes.len()
                && new[id].message().is_some()
                && inserted.iter().any(|span| span.contains(new[id].span))
        };
        let nodes: Vec<_> = new.ids().filter(|&id| !is_added(id)).collect();
        if nodes.len() != old.nodes.len() {
            return None;
        }
        let mut vars = FxHashMap::default();
        for (before, &after) in old.ids().zip(&nodes) {
            let parent = new.ancestors(after).find(|&id| !is_added(id));
            let (was, is) = (&old[before].vars, &new[after].vars);
            let same = parent == old[before].parent.map(|id| nodes[id.0])
                && is.len() >= was.len()
                && was.iter().zip(is).all(|(a, b)| a.ty == b.ty)
                && match (&old[before].step, &new[after].step) {
                    (Step::Message(a), Step::Message(b)) => {
                        let (from, to) =
                            (a.parties().map(|r| &old[r].name), b.parties().map(|r| &new[r].name));
                        a.label == b.label && from.eq(to)
                    }
                    (Step::Call(a), Step::Call(b)) => nodes[a.target.0] == b.target,
                    (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
                };
            if !same {
                return None;
            }
            vars.extend(was.iter().copied().zip(is.iter().copied()));
        }
        Some(Matching { nodes, vars })
    }

    pub fn node(&self, old: NodeId) -> NodeId {
        self.nodes[old.0]
    }

    pub fn var(&self, old: Var) -> Var {
        self.vars.get(&old).copied().unwrap_or(old)
    }

    /// An expression of the original in the repaired protocol's variables, and [`comparable`].
    pub fn expr(&self, old: &Expr) -> Expr {
        renamed(old, &|var| self.var(var), &mut Vec::new())
    }
}

/// With quantified variables numbered by their depth, so that equal texts give equal expressions.
pub(crate) fn comparable(expr: &Expr) -> Expr {
    renamed(expr, &|var| var, &mut Vec::new())
}

fn renamed(expr: &Expr, free: &dyn Fn(Var) -> Var, bound: &mut Vec<Var>) -> Expr {
    let rename = |var: Var, bound: &[Var]| match bound.iter().rposition(|own| *own == var) {
        Some(depth) => Var { index: u32::MAX - depth as u32, ..var },
        None => free(var),
    };
    match expr.kind() {
        Kind::Var(var) => Expr::var(rename(*var, bound)),
        Kind::Broken(_) => Kind::Broken(Vec::new()).into(),
        Kind::Quantified(quantifier, vars, body) => {
            bound.extend(vars);
            let own = vars.iter().map(|&var| rename(var, bound)).collect();
            let body = renamed(body, free, bound);
            bound.truncate(bound.len() - vars.len());
            Kind::Quantified(*quantifier, own, body).into()
        }
        _ => expr.map(|child| renamed(child, free, bound)),
    }
}
