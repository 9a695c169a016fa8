//! Building a view: the steps that look alike to a role become one, and so on below them.
//!
//! Every node joins at most one way, so the work is linear.

use std::collections::VecDeque;

use ga_model::{NodeId, RoleId, Step, Type, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use super::{
    conflict::Conflicts,
    sight::{Leaf, Sight},
    view::{Action, View, Way, label, payload},
};
use ga_facts::Path;

pub(super) struct Merge<'a> {
    pub sight: Sight<'a>,
    pub session: &'a Session,
    pub view: View,
    pub conflicts: Conflicts,
    /// For the facts, once two predicates differ.
    pub path: Option<Path<'a>>,
    /// The point at which the body of each loop starts.
    bodies: FxHashMap<NodeId, usize>,
}

/// What a role can see of a step.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Look<'a> {
    Stop,
    Message {
        sender: RoleId,
        /// Empty for a message that the role receives: it does not see who else does.
        receivers: Vec<RoleId>,
        label: Option<&'a str>,
        types: Vec<(Type, Option<&'a str>)>,
    },
    LoopThatOpensWith(Box<Look<'a>>),
    Continue(usize),
}

impl<'a> Merge<'a> {
    pub fn run(sight: Sight<'a>, session: &'a Session) -> Merge<'a> {
        let (view, conflicts, bodies) = Default::default();
        let mut merge = Merge { sight, session, view, conflicts, path: None, bodies };
        // The ways whose next point is still to be built, and the points with several ways.
        let mut pending = VecDeque::from([None]);
        let mut forks = Vec::new();
        let mut unseen = Vec::new();
        while let Some(before) = pending.pop_front() {
            let mut leaves = Vec::new();
            match before.map(|way: usize| &merge.view.ways[way].nodes) {
                None => merge.sight.scan(None, &mut leaves, &mut unseen),
                Some(nodes) => nodes.iter().for_each(|&node| {
                    merge.sight.scan(Some(node), &mut leaves, &mut unseen);
                }),
            }
            let first = merge.view.ways.len();
            let members = merge.group(&leaves);
            for way in first..merge.view.ways.len() {
                if !matches!(merge.view.ways[way].action, Action::Stop | Action::Continue) {
                    pending.push_back(Some(way));
                    merge.view.ways[way].next = merge.view.points.len() + pending.len();
                }
                merge.unify(way);
            }
            if merge.view.ways.len() > first + 1 {
                forks.push(members);
            }
            merge.view.points.push(first..merge.view.ways.len());
        }
        (0..merge.view.ways.len()).for_each(|way| merge.check_alike(way));
        unseen.into_iter().for_each(|call| merge.check_unseen(call));
        merge.check_forks(forks);
        merge
    }

    /// Adds one way for each set of leaves that look alike, and says which way each leaf is in.
    fn group(&mut self, leaves: &[Leaf]) -> Vec<(Leaf, usize)> {
        let mut seen = FxHashMap::default();
        let mut members = Vec::with_capacity(leaves.len());
        for &leaf in leaves {
            let (action, next) = self.action(leaf);
            let looks = match action {
                _ if leaves.len() == 1 => Vec::new(),
                Action::Unknown => Vec::new(),
                Action::Stop => vec![Look::Stop],
                Action::Continue => vec![Look::Continue(next)],
                Action::Send | Action::Receive => self.look(leaf.node).into_iter().collect(),
                Action::Loop => (self.sight.openings(leaf.node).into_iter())
                    .filter_map(|id| Some(Look::LoopThatOpensWith(Box::new(self.look(id)?))))
                    .collect(),
            };
            let way = looks.iter().find_map(|look| seen.get(look).copied()).unwrap_or_else(|| {
                self.view.ways.push(Way { action, nodes: Vec::new(), next });
                self.view.ways.len() - 1
            });
            seen.extend(looks.into_iter().map(|look| (look, way)));
            self.view.ways[way].nodes.push(leaf.node);
            members.push((leaf, way));
        }
        members
    }

    fn action(&self, leaf: Leaf) -> (Action, usize) {
        match &self.sight.protocol[leaf.node].step {
            _ if leaf.stops => (Action::Stop, 0),
            _ if self.sight.is_unreadable(leaf.node) => (Action::Unknown, 0),
            Step::Loop(_) => (Action::Loop, 0),
            Step::Call(call) => (Action::Continue, self.bodies[&call.target]),
            _ if self.sight.acts(leaf.node) => (Action::Send, 0),
            _ => (Action::Receive, 0),
        }
    }

    fn look(&self, id: NodeId) -> Option<Look<'a>> {
        let protocol = self.sight.protocol;
        let message = protocol[id].message()?;
        let mut receivers = if self.sight.acts(id) { message.receivers.clone() } else { vec![] };
        receivers.sort();
        let types = payload(protocol, id).map(|var| (var.ty, protocol[var].type_name.as_deref()));
        let (sender, label) = (message.sender, label(protocol, id));
        Some(Look::Message { sender, receivers, label, types: types.collect() })
    }

    /// Lets the variables of a way's first step stand for those of the others.
    fn unify(&mut self, way: usize) {
        let (sight, View { ways, merged, kept, .. }) = (&self.sight, &mut self.view);
        let (protocol, Way { action, nodes, next }) = (sight.protocol, &ways[way]);
        let is_loop = *action == Action::Loop;
        let vars = |id: NodeId| -> Vec<Var> {
            payload(protocol, id).filter(|&var| !is_loop || sight.relies_on(var)).collect()
        };
        if matches!(action, Action::Loop | Action::Unknown) {
            self.bodies.extend(nodes.iter().map(|&node| (node, *next)));
        }
        if is_loop {
            let keeps = |&var: &Var| sight.relies_on(var) || (nodes.len() == 1 && sight.knows(var));
            kept.extend(nodes.iter().flat_map(|&node| payload(protocol, node)).filter(keeps));
        }
        if nodes.len() == 1 || !matches!(action, Action::Send | Action::Receive | Action::Loop) {
            return;
        }
        let first = vars(nodes[0]);
        let namesake = |var: Var| {
            let name = &protocol[var].name;
            first.iter().copied().find(|&own| !name.is_empty() && protocol[own].name == *name)
        };
        for &node in &nodes[1..] {
            // Logs give values by name, so the same names in another order pair by name.
            let own = vars(node);
            let by_name: Option<Vec<_>> = own.iter().map(|&var| namesake(var)).collect();
            let pairs = own.into_iter().zip(by_name.unwrap_or_else(|| first.clone()));
            merged.extend(pairs.filter(|(var, first)| var.ty == first.ty));
        }
    }
}
