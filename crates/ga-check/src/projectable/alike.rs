//! Merged steps must ask the same of the role: equivalent guarantees, and equal loop arguments.

use ga_model::{Cmp, Expr, Kind, NodeId, Notation, Type, Var};
use rustc_hash::FxHashMap;

use super::{
    conflict::{Duty, Side},
    merge::Merge,
    view::Action,
};
use ga_facts::Path;

impl<'a> Merge<'a> {
    pub(super) fn check_alike(&mut self, way: usize) {
        let protocol = self.sight.protocol;
        let way = &self.view.ways[way];
        if way.nodes.len() == 1 {
            return;
        }
        let nodes = way.nodes.clone();
        match way.action {
            Action::Send => {
                let side = |node| (Side::at(node, Duty::Guarantee), &protocol[node].predicate);
                nodes[1..].iter().for_each(|&other| self.compare(side(nodes[0]), side(other)));
            }
            Action::Loop | Action::Continue => {
                let mut firsts = FxHashMap::default();
                for node in nodes {
                    for (param, arg) in self.passed(node) {
                        let own = (Side::at(node, Duty::Pass(param)), arg);
                        let first = *firsts.entry(self.view.variable(param)).or_insert(own);
                        if self.sight.relies_on(param) {
                            self.compare(first, own);
                        } else if !self.written_alike(first.1, arg) {
                            self.view.kept.remove(&param);
                        }
                    }
                }
            }
            _ => {}
        }
    }

    /// A turn of a loop that the role does not notice must leave its parameters as they are.
    pub(super) fn check_unseen(&mut self, call: NodeId) {
        for param in self.changed(call) {
            self.lose(param, |merge| {
                let target = merge.sight.protocol[param].node;
                let other = merge.sight.openings(target).first().copied();
                let outer =
                    || merge.sight.protocol.below(target).find(|&id| merge.leaves(id, target));
                let other = other.or_else(outer)?;
                Some([Side::at(call, Duty::Pass(param)), Side::at(other, Duty::Step)])
            });
        }
    }

    /// Whether `id` is a call of a loop above `inner`.
    fn leaves(&self, id: NodeId, inner: NodeId) -> bool {
        self.sight.protocol.entry(id).is_some_and(|(target, _)| target < inner)
    }

    /// Notes that the role cannot keep track of `param`: a conflict if it relies on it.
    pub(super) fn lose(&mut self, param: Var, sides: impl Fn(&Self) -> Option<[Side; 2]>) {
        if !self.sight.relies_on(param) {
            self.view.kept.remove(&param);
        } else if let Some(sides) = sides(self) {
            self.conflicts.add(self.sight.protocol, sides, true);
        }
    }

    /// The parameters that a `rec` or a call gives a new value.
    pub(super) fn changed(&self, id: NodeId) -> Vec<Var> {
        let changes =
            |(param, arg): &(Var, &Expr)| arg.as_var() != Some(*param) && !arg.is_broken();
        self.passed(id).into_iter().filter(changes).map(|(param, _)| param).collect()
    }

    fn compare(&mut self, (a, left): (Side, &Expr), (b, right): (Side, &Expr)) {
        let protocol = self.sight.protocol;
        if left.is_broken()
            || right.is_broken()
            || self.written_alike(left, right)
            || self.conflicts.covers(protocol, [a, b])
        {
            return;
        }
        let (left, right) = (self.view.localize(left), self.view.localize(right));
        let goal = match left.ty() {
            Type::Bool => Kind::Iff(left, right).into(),
            _ => Expr::compare(Cmp::Eq, left, right),
        };
        if self.session.implies(&[], &goal) == Some(true) {
            return;
        }
        let mut decided = true;
        for side in [a, b] {
            match self.holds_at(side.node, &goal) {
                Some(true) => {}
                Some(false) => return self.conflicts.add(protocol, [a, b], true),
                None => decided = false,
            }
        }
        if !decided {
            self.conflicts.add(protocol, [a, b], false);
        }
    }

    /// Whether the facts at a node give `goal`, or broken text among them might.
    fn holds_at(&mut self, node: NodeId, goal: &Expr) -> Option<bool> {
        let mut vars = goal.free_vars();
        let merged = self.view.merged.iter().filter(|(_, stand_in)| goal.mentions(**stand_in));
        vars.extend(merged.map(|(var, _)| *var));
        let path = self.path.get_or_insert_with(|| Path::new(self.sight.protocol));
        path.go_to(node);
        if path.is_in_doubt(&vars) {
            return Some(true);
        }
        let facts = path.slice(&vars, usize::MAX, usize::MAX).facts;
        let facts: Vec<_> = facts.iter().map(|fact| self.view.localize(fact)).collect();
        self.session.implies(&facts, goal)
    }

    /// Whether two expressions differ only in the names of merged and quantified variables.
    fn written_alike(&self, left: &Expr, right: &Expr) -> bool {
        let (left, right) = (self.view.localize(left), self.view.localize(right));
        let text = |expr: &Expr| {
            let free = expr.free_vars();
            Notation::ASCII.print(expr, &|v| free.contains(&v).then(|| format!("v{}", v.index)))
        };
        left == right || (left.has_quantifier() && text(&left) == text(&right))
    }

    /// The parameters that the role knows, with the values that a `rec` or a call gives them.
    fn passed(&self, id: NodeId) -> Vec<(Var, &'a Expr)> {
        let protocol = self.sight.protocol;
        let Some((target, args)) = protocol.entry(id) else { return Vec::new() };
        let pairs = protocol[target].vars.iter().copied().zip(args);
        pairs.filter(|&(param, _)| self.sight.knows(param)).collect()
    }
}
