//! Which nodes and variables of a repaired protocol are those of the original.

use ga_model::{Expr, Kind, NodeId, Protocol, Span, Step, Var};
use rustc_hash::FxHashMap;

pub(crate) struct Matching {
    nodes: Vec<NodeId>,
    vars: FxHashMap<Var, Var>,
}

impl Matching {
    /// `None` unless `new` has the steps of `old` in their places, and besides them only messages
    /// in `inserted` text, and more values and receivers.
    pub(crate) fn new(old: &Protocol, new: &Protocol, inserted: &[Span]) -> Option<Matching> {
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
            // A new variable may stand before old ones, so names count before positions.
            let namesake = |(position, &var): (usize, &Var)| {
                let is_named = |other: &&Var| new[**other].name == old[var].name;
                let found = is.get(position).filter(is_named).or(is.iter().find(is_named));
                found.filter(|other| other.ty == var.ty).map(|&other| (var, other))
            };
            let same = parent == old[before].parent.map(|id| nodes[id.0])
                && match (&old[before].step, &new[after].step) {
                    (Step::Message(a), Step::Message(b)) => {
                        let mut parties = b.parties().map(|role| &new[role].name);
                        a.label == b.label
                            && a.parties().all(|role| parties.next() == Some(&old[role].name))
                    }
                    (Step::Call(a), Step::Call(b)) => nodes[a.target.0] == b.target,
                    (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
                };
            if !same {
                return None;
            }
            vars.extend(was.iter().enumerate().map(namesake).collect::<Option<Vec<_>>>()?);
        }
        Some(Matching { nodes, vars })
    }

    pub(crate) fn node(&self, old: NodeId) -> NodeId {
        self.nodes[old.0]
    }

    pub(crate) fn var(&self, old: Var) -> Var {
        self.vars.get(&old).copied().unwrap_or(old)
    }

    /// The steps whose predicate differs, from the top: each in `old`, and in `new`. A join is not
    /// among them, since it only repeats its arms.
    pub(crate) fn changed(&self, old: &Protocol, new: &Protocol) -> Vec<(NodeId, NodeId)> {
        let differs = |&(before, after): &(NodeId, NodeId)| {
            !old[before].is_join()
                && self.expr(&old[before].predicate) != comparable(&new[after].predicate)
        };
        old.ids().map(|id| (id, self.node(id))).filter(differs).collect()
    }

    /// An expression of the original in the repaired protocol's variables, and [`comparable`].
    pub(crate) fn expr(&self, old: &Expr) -> Expr {
        renamed(old, &|var| self.var(var), &mut Vec::new())
    }
}

/// With quantified variables numbered by their depth, so that equal texts give equal expressions.
pub(crate) fn comparable(expr: &Expr) -> Expr {
    renamed(expr, &|var| var, &mut Vec::new())
}

fn renamed(expr: &Expr, free: &dyn Fn(Var) -> Var, bound: &mut Vec<Var>) -> Expr {
    let rename = |var: Var, bound: &[Var]| match bound.iter().rposition(|&other| other == var) {
        Some(depth) => Var { index: u32::MAX - depth as u32, ..var },
        None => free(var),
    };
    match expr.kind() {
        Kind::Var(var) => Expr::var(rename(*var, bound)),
        Kind::Broken(_) => Kind::Broken(Vec::new()).into(),
        Kind::Quantified(quantifier, vars, body) => {
            bound.extend(vars);
            let numbered = vars.iter().map(|&var| rename(var, bound)).collect();
            let body = renamed(body, free, bound);
            bound.truncate(bound.len() - vars.len());
            Kind::Quantified(*quantifier, numbered, body).into()
        }
        _ => expr.map(|child| renamed(child, free, bound)),
    }
}
