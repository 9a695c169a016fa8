//! A role's [`Machine`] as points and ways, in the steps of the protocol.

use std::{collections::VecDeque, ops::Range};

use ga_model::{Diagnostic, Expr, File, NodeId, Protocol, RoleId, Var};
use ga_projection::{Direction, Machine, State, StateId, Transition, Update};
use ga_smt::Session;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Knowledge;

/// The points at which a role stands, and the ways that lead on from each. It says less than a
/// [`Machine`], which also has what each message must meet.
#[derive(Default)]
pub struct View {
    /// For each point, its part of `ways`. The role starts at point 0.
    pub points: Vec<Range<usize>>,
    /// A way comes after the first way that leads to its point.
    pub ways: Vec<Way>,
    /// Why the role cannot follow the protocol, or what is undecided of that.
    pub diagnostics: Vec<Diagnostic>,
    /// For a variable of a merged message, the one that stands for it.
    merged: FxHashMap<Var, Var>,
    /// The variables that the role computes.
    kept: FxHashSet<Var>,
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

/// The ways of one transition, and the state that they lead to.
type Chain = (VecDeque<(Action, Vec<NodeId>)>, Option<StateId>);

impl View {
    /// The view of `role`, or without one the view of an observer who sees every message. A role
    /// that cannot follow the protocol has one point and no way.
    pub fn of(
        file: &File,
        index: usize,
        _knowledge: &Knowledge,
        role: Option<RoleId>,
        session: &Session,
    ) -> View {
        match crate::machine(file, index, role, session) {
            Ok(machine) => View::from_machine(machine),
            Err(diagnostics) => {
                View { points: vec![Range::default()], diagnostics, ..View::default() }
            }
        }
    }

    fn from_machine(machine: Machine) -> View {
        let (protocol, mut view) = (machine.protocol, View::default());
        let start: Chain = (view.entries(protocol, &machine.setup), Some(Machine::START));
        let mut points = FxHashMap::from_iter(start.0.is_empty().then_some((Machine::START, 0)));
        // For each point that is still to come, the rest of the chain that leads through it.
        let mut pending = VecDeque::from([start]);
        while let Some(rest) = pending.pop_front() {
            let chains = match rest {
                (ways, Some(state)) if ways.is_empty() => view.chains(protocol, &machine[state]),
                rest => vec![rest],
            };
            let first = view.ways.len();
            for (mut ways, target) in chains {
                let Some((action, nodes)) = ways.pop_front() else { continue };
                let new = view.points.len() + 1 + pending.len();
                let next = match target {
                    Some(state) if ways.is_empty() => *points.entry(state).or_insert(new),
                    Some(_) => new,
                    None => 0,
                };
                pending.extend((next == new).then_some((ways, target)));
                view.ways.push(Way { action, nodes, next });
            }
            view.points.push(first..view.ways.len());
        }
        View { diagnostics: machine.undecided, ..view }
    }

    fn chains(&mut self, protocol: &Protocol, state: &State) -> Vec<Chain> {
        let single = |action, nodes| VecDeque::from([(action, nodes)]);
        let transitions = state.transitions.iter();
        let mut chains: Vec<_> = transitions.map(|next| self.chain(protocol, next)).collect();
        for &(node, next) in &state.unreadable {
            chains.push((single(Action::Unknown, vec![node]), Some(next)));
        }
        if !state.may_end.is(false) {
            let last = protocol.ids().next_back();
            let nodes =
                if state.nodes.is_empty() { Vec::from_iter(last) } else { state.nodes.clone() };
            chains.push((single(Action::Stop, nodes), None));
        }
        chains
    }

    fn chain(&mut self, protocol: &Protocol, transition: &Transition) -> Chain {
        for &node in &transition.nodes[1..] {
            let pairs = protocol[node].vars.iter().zip(&protocol[transition.nodes[0]].vars);
            self.merged.extend(pairs.filter(|(var, first)| var.ty == first.ty));
        }
        let action = match transition.direction {
            Direction::Send => Action::Send,
            Direction::Receive => Action::Receive,
        };
        let mut ways = self.entries(protocol, &transition.before);
        ways.push_back((action, transition.nodes.clone()));
        ways.extend(self.entries(protocol, &transition.after));
        (ways, Some(transition.target))
    }

    /// The ways into the loops that these updates enter.
    fn entries(
        &mut self,
        protocol: &Protocol,
        updates: &[Update],
    ) -> VecDeque<(Action, Vec<NodeId>)> {
        self.kept.extend(updates.iter().flat_map(|update| &update.assignments).map(|set| set.0));
        let way = |id: NodeId| {
            let (head, _) = protocol.entry(id)?;
            Some((if head == id { Action::Loop } else { Action::Continue }, vec![id]))
        };
        updates.iter().filter_map(|update| way(update.node?)).collect()
    }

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
