//! Which steps of a protocol one role notices, and which variables matter to it.

use ga_model::{Code, Expr, File, NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Knowledge;

pub(super) struct Sight<'a> {
    pub protocol: &'a Protocol,
    knowledge: &'a Knowledge,
    /// `None` stands for an observer of every message.
    pub role: Option<RoleId>,
    /// Where the syntax errors start, in order.
    slips: Vec<usize>,
    /// The role's messages, unreadable text, and the loops and calls that have either between them.
    visible: Vec<bool>,
    /// The nodes from which no path leads to anything visible.
    idle: Vec<bool>,
    relied: FxHashSet<Var>,
}

/// The first thing that a role meets along one path.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub node: NodeId,
    /// Whether the role has nothing to do after `node`.
    pub stops: bool,
    /// The role's own choice that offers this leaf, or else `node`.
    pub menu: NodeId,
}

impl<'a> Sight<'a> {
    pub fn new(
        file: &'a File,
        index: usize,
        knowledge: &'a Knowledge,
        role: Option<RoleId>,
    ) -> Self {
        let protocol = &file.protocols[index];
        let slips = file.diagnostics.iter().filter(|found| found.code == Code::Syntax);
        let mut slips: Vec<_> = slips.map(|found| found.span.start).collect();
        slips.sort();
        let (visible, idle, relied) = Default::default();
        let mut sight = Sight { protocol, knowledge, role, slips, visible, idle, relied };
        sight.relied = sight.find_relied();
        sight.find_visible();
        sight
    }

    pub fn knows(&self, var: Var) -> bool {
        self.role.is_none_or(|role| self.knowledge.knows(role, var))
    }

    /// Whether the role needs the value of `var` for a message that it sends or receives.
    pub fn relies_on(&self, var: Var) -> bool {
        self.role.is_none() || (self.relied.contains(&var) && self.knows(var))
    }

    /// Whether the role is the sender or the chooser.
    pub fn acts(&self, id: NodeId) -> bool {
        self.protocol[id].actor().is_some_and(|actor| self.role.is_none_or(|role| role == actor))
    }

    pub fn takes_part(&self, id: NodeId) -> bool {
        let message = self.protocol[id].message();
        message.is_some_and(|m| self.role.is_none_or(|role| m.parties().any(|p| p == role)))
    }

    pub fn is_unreadable(&self, id: NodeId) -> bool {
        let node = &self.protocol[id];
        let armless = node.is_choice() && self.protocol.children(id).next().is_none();
        // A half-typed message may lack its label or its payload.
        let slip = self.slips.get(self.slips.partition_point(|&start| start < node.span.start));
        let half_typed = slip.is_some_and(|&start| start <= node.span.end) && self.takes_part(id);
        node.damaged || armless || half_typed || matches!(node.step, Step::Gap)
    }

    /// Adds what the role may meet first below `after`, or from the start, to `leaves`, and the
    /// calls that go round without it to `unseen`.
    pub fn scan(&self, after: Option<NodeId>, leaves: &mut Vec<Leaf>, unseen: &mut Vec<NodeId>) {
        let protocol = self.protocol;
        let (mut index, end) =
            after.map_or((0, protocol.nodes.len()), |id| (id.0 + 1, protocol[id].end.0));
        if let Some(node) = after.filter(|_| index == end) {
            leaves.push(Leaf { node, stops: true, menu: node });
        }
        while index < end {
            let node = NodeId(index);
            if self.visible[index] || self.idle[index] {
                leaves.push(Leaf { node, stops: self.idle[index], menu: self.menu(node, after) });
                index = protocol[node].end.0;
            } else {
                unseen.extend(matches!(protocol[node].step, Step::Call(_)).then_some(node));
                index += 1;
            }
        }
    }

    /// The role's first messages inside a loop.
    pub fn openings(&self, id: NodeId) -> Vec<NodeId> {
        let (mut found, mut index) = (Vec::new(), id.0);
        while index < self.protocol[id].end.0 {
            let own = self.takes_part(NodeId(index));
            found.extend(own.then_some(NodeId(index)));
            index = if own { self.protocol.nodes[index].end.0 } else { index + 1 };
        }
        found
    }

    fn menu(&self, leaf: NodeId, after: Option<NodeId>) -> NodeId {
        let mut menu = leaf;
        for id in self.protocol.ancestors(leaf).take_while(|&id| Some(id) > after) {
            match self.protocol[id].step {
                Step::Choice(_) if self.acts(id) => menu = id,
                Step::Loop(_) | Step::Secret(_) => {}
                _ => break,
            }
        }
        menu
    }

    /// The variables in the role's predicates, and those that their values come from.
    fn find_relied(&self) -> FxHashSet<Var> {
        let protocol = self.protocol;
        let mut passed = FxHashMap::<Var, Vec<&Expr>>::default();
        for (target, args) in protocol.ids().filter_map(|id| protocol.entry(id)) {
            for (&param, arg) in protocol[target].vars.iter().zip(args) {
                passed.entry(param).or_default().push(arg);
            }
        }
        let mut relied = FxHashSet::default();
        if self.role.is_none() || !passed.keys().any(|&param| self.knows(param)) {
            return relied;
        }
        let own = protocol.ids().filter(|&id| self.takes_part(id));
        let mut pending: Vec<_> = own.flat_map(|id| protocol[id].predicate.free_vars()).collect();
        while let Some(var) = pending.pop() {
            if !relied.insert(var) {
                continue;
            }
            if self.knows(var) {
                pending.extend(passed.get(&var).into_iter().flatten().flat_map(|e| e.free_vars()));
            } else {
                let facts = protocol[protocol[var].node].predicate.conjuncts();
                pending.extend(facts.iter().filter(|e| e.mentions(var)).flat_map(Expr::free_vars));
            }
        }
        relied
    }

    fn find_visible(&mut self) {
        let protocol = self.protocol;
        let count = protocol.nodes.len();
        (self.visible, self.idle) = (vec![false; count], vec![false; count]);
        // Going up: the calls that nothing visible has been found above yet, and for each node
        // one more than the highest loop called from below it, or 0 if something there is visible.
        let mut calls: Vec<(NodeId, NodeId)> = Vec::new();
        let mut escapes = vec![usize::MAX; count];
        for id in protocol.ids().rev() {
            let node = &protocol[id];
            let needed = matches!(node.step, Step::Loop(_))
                && (self.role.is_none() || node.vars.iter().any(|&var| self.relies_on(var)));
            if needed || self.takes_part(id) || self.is_unreadable(id) {
                self.visible[id.0] = true;
                escapes[id.0] = 0;
            } else if let Step::Call(call) = &node.step {
                calls.push((id, call.target));
                escapes[id.0] = call.target.0 + 1;
            }
            while let Some((call, target)) =
                calls.pop_if(|(call, _)| self.visible[id.0] && *call < node.end)
            {
                if target < id {
                    self.visible[call.0] = true;
                    self.visible[target.0] = true;
                }
            }
            self.idle[id.0] = escapes[id.0] > id.0;
            if let Some(parent) = node.parent {
                escapes[parent.0] = escapes[parent.0].min(escapes[id.0]);
            }
        }
    }
}
