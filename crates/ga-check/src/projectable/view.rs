//! A protocol as one role goes through it, with the arms that it is not told about merged.

use std::ops::Range;

use ga_model::{Diagnostic, Expr, NodeId, Protocol, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// A tree of points at which the role stands, and of the ways that lead on from each.
#[derive(Default)]
pub struct View {
    /// For each point, its part of `ways`. The role starts at point 0.
    pub points: Vec<Range<usize>>,
    /// A way comes after the way that leads to its point.
    pub ways: Vec<Way>,
    /// Why the merge fails or is undecided. Unless this is empty, the role may not be able to
    /// follow the view.
    pub diagnostics: Vec<Diagnostic>,
    /// For a variable of a merged step, the one that stands for it.
    pub(super) merged: FxHashMap<Var, Var>,
    /// The loop parameters whose value the role can keep, if it can keep those in their arguments.
    pub(super) kept: FxHashSet<Var>,
}

pub struct Way {
    pub action: Action,
    /// The steps of the protocol that look alike to the role, in order.
    pub nodes: Vec<NodeId>,
    /// The point that it leads to. It means nothing after [`Action::Stop`].
    pub next: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Send,
    Receive,
    /// Enter a loop.
    Loop,
    /// Go back to the start of a loop.
    Continue,
    Stop,
    /// Unreadable text, which could be anything.
    Unknown,
}

/// A message or a stop, and the loops and calls that the role passes to get there.
pub struct Route {
    pub through: Vec<usize>,
    pub way: usize,
}

impl View {
    /// The routes that start with `way`.
    pub fn routes(&self, way: usize) -> Vec<Route> {
        let (mut routes, mut through) = (Vec::new(), Vec::new());
        let mut visited = FxHashSet::default();
        let mut pending = vec![(way, 0)];
        while let Some((way, depth)) = pending.pop() {
            through.truncate(depth);
            let Way { action, next, .. } = self.ways[way];
            if !matches!(action, Action::Loop | Action::Continue) {
                routes.push(Route { through: through.clone(), way });
            } else if visited.insert(next) {
                through.push(way);
                pending.extend(self.points[next].clone().rev().map(|way| (way, depth + 1)));
            }
        }
        routes
    }

    /// The variable that stands for `var` in the view.
    pub fn variable(&self, var: Var) -> Var {
        self.merged.get(&var).copied().unwrap_or(var)
    }

    /// `expr` in the variables of the view.
    pub fn localize(&self, expr: &Expr) -> Expr {
        if self.merged.is_empty() {
            return expr.clone();
        }
        expr.substitute(&|var| self.merged.get(&var).copied().map(Expr::var))
    }

    /// The loop parameters whose values the role cannot compute as it goes. It may know one in the
    /// sense of history sensitivity, and yet miss the turns of the loop that change it.
    pub fn lost_parameters(&self, protocol: &Protocol) -> FxHashSet<Var> {
        let (mut pending, mut feeds) = (Vec::new(), FxHashMap::<Var, Vec<Var>>::default());
        for (target, args) in protocol.ids().filter_map(|id| protocol.entry(id)) {
            for (&param, arg) in protocol[target].vars.iter().zip(args) {
                pending.extend((!self.kept.contains(&param)).then_some(param));
                arg.free_vars().into_iter().for_each(|v| feeds.entry(v).or_default().push(param));
            }
        }
        let mut lost = FxHashSet::default();
        while let Some(param) = pending.pop() {
            lost.insert(param);
            pending.extend(feeds.remove(&param).unwrap_or_default());
        }
        lost
    }
}

/// The variables of a message that have a value to send.
pub(super) fn payload(protocol: &Protocol, id: NodeId) -> impl Iterator<Item = Var> {
    protocol[id].vars.iter().copied().filter(|var| var.ty != Type::Unit)
}

pub(super) fn label(protocol: &Protocol, id: NodeId) -> Option<&str> {
    protocol[id].message()?.label.as_deref().filter(|label| !label.is_empty())
}
