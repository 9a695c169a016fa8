//! A protocol: a tree of steps, stored flat and in preorder.

use std::{ops::Index, sync::Arc};

use crate::{Expr, Notation, Span, Type, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoleId(pub usize);

#[derive(Clone, Debug)]
pub struct Protocol {
    /// `None` for a file that is a bare body.
    pub name: Option<String>,
    pub span: Span,
    pub notation: Notation,
    /// Whether receivers, too, must know the variables of a message's predicate.
    pub receivers_validate: bool,
    pub roles: Vec<Role>,
    pub variables: Vec<Variable>,
    /// In preorder: what follows a node is the nodes from the next up to its [`Node::end`].
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Role {
    pub name: String,
    /// Its declaration, or else its first use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// In NFC. Empty for a payload that has a type and no name.
    pub name: String,
    /// The name where it is declared.
    pub span: Span,
    /// The node that introduces it, or whose predicate quantifies it.
    pub node: NodeId,
    /// The name of its type, if that is opaque.
    pub type_name: Option<Arc<str>>,
    /// For a located loop parameter, the only roles that hold it.
    pub holders: Option<Vec<RoleId>>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub step: Step,
    /// The step's own text, without what follows it: for a choice its head, for an arm its
    /// guard and label. Nodes that come from one piece of text have one span.
    pub span: Span,
    /// What it introduces: a message's payload or a loop's parameters.
    pub vars: Vec<Var>,
    /// What holds below it: a message's predicate, an arm's guard or a loop's invariant.
    /// `true`, with an empty span, if none is written.
    pub predicate: Expr,
    /// Whether an error leaves in doubt who takes part or what is passed. Everyone then counts
    /// as knowing its variables, and nobody is blamed for what it mentions.
    pub damaged: bool,
    pub doc: Option<String>,
    pub parent: Option<NodeId>,
    /// The first node that is not below this one. [`Protocol::link`] sets it.
    pub end: NodeId,
}

#[derive(Clone, Debug)]
pub enum Step {
    Message(Message),
    /// Its children are its arms. In `.ga` each is a message with a label, a guard and no payload.
    Choice(Choice),
    Loop(Loop),
    Call(Call),
    Secret(Secret),
    /// Text that could not be read or is not supported, with the variables that it seems to
    /// introduce and a broken predicate.
    Gap,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub sender: RoleId,
    /// At least one.
    pub receivers: Vec<RoleId>,
    pub label: Option<String>,
    /// Whether the syntax has room for a payload here. An arm in `.ga` has none.
    pub carries: bool,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub chooser: RoleId,
    pub chooser_span: Span,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub name: String,
    /// One initial value for each parameter, of its type or broken.
    pub args: Vec<Expr>,
    /// The arguments without their brackets, or the name if there are none.
    pub args_span: Span,
}

#[derive(Clone, Debug)]
pub struct Call {
    /// A loop above the call.
    pub target: NodeId,
    /// One value for each parameter, of its type or broken.
    pub args: Vec<Expr>,
    /// The arguments without their brackets, or the name if there are none.
    pub args_span: Span,
}

#[derive(Clone, Debug)]
pub struct Secret {
    pub var: Var,
    pub var_span: Span,
    pub from: Vec<RoleId>,
}

impl Node {
    /// A node with no variables and no predicate.
    pub fn new(step: Step, span: Span, parent: Option<NodeId>) -> Node {
        let (vars, predicate) = (Vec::new(), Expr::bool(true));
        Node { step, span, vars, predicate, damaged: false, doc: None, parent, end: NodeId(0) }
    }

    pub fn message(&self) -> Option<&Message> {
        if let Step::Message(message) = &self.step { Some(message) } else { None }
    }

    pub fn is_choice(&self) -> bool {
        matches!(self.step, Step::Choice(_))
    }

    /// The sender of a message or the chooser of a choice.
    pub fn actor(&self) -> Option<RoleId> {
        match &self.step {
            Step::Message(message) => Some(message.sender),
            Step::Choice(choice) => Some(choice.chooser),
            _ => None,
        }
    }
}

impl Message {
    /// The sender, then the receivers.
    pub fn parties(&self) -> impl Iterator<Item = RoleId> {
        std::iter::once(self.sender).chain(self.receivers.iter().copied())
    }
}

impl Protocol {
    /// Sets every [`Node::end`] from the parents, once all nodes are there.
    pub fn link(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let end = self.nodes[index].end.max(NodeId(index + 1));
            self.nodes[index].end = end;
            if let Some(NodeId(parent)) = self.nodes[index].parent {
                self.nodes[parent].end = self.nodes[parent].end.max(end);
            }
        }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    pub fn role_ids(&self) -> impl Iterator<Item = RoleId> + use<> {
        (0..self.roles.len()).map(RoleId)
    }

    /// The nodes above `id`, nearest first.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self[id].parent, |&id| self[id].parent)
    }

    /// The arms of a choice; for any other node, the next step if there is one.
    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let inside = move |child: NodeId| (child < self[id].end).then_some(child);
        std::iter::successors(inside(NodeId(id.0 + 1)), move |&child| inside(self[child].end))
    }

    pub fn below(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (id.0 + 1..self[id].end.0).map(NodeId)
    }

    /// Whether `upper` is a proper ancestor of `lower`.
    pub fn is_above(&self, upper: NodeId, lower: NodeId) -> bool {
        upper < lower && lower < self[upper].end
    }

    /// The choice of which `id` is an arm.
    pub fn choice_of(&self, id: NodeId) -> Option<NodeId> {
        self[id].parent.filter(|&parent| self[parent].is_choice())
    }

    pub fn calls(&self, target: NodeId) -> impl Iterator<Item = NodeId> {
        self.below(target)
            .filter(move |&id| matches!(&self[id].step, Step::Call(call) if call.target == target))
    }

    /// For a `rec` or a call: the loop that it enters, and the values that it passes.
    pub fn entry(&self, id: NodeId) -> Option<(NodeId, &[Expr])> {
        match &self[id].step {
            Step::Loop(own) => Some((id, &own.args)),
            Step::Call(call) => Some((call.target, &call.args)),
            _ => None,
        }
    }

    /// The variables that the nodes above `id` introduce, oldest first.
    pub fn vars_above(&self, id: NodeId) -> Vec<Var> {
        let mut vars: Vec<_> = self.ancestors(id).flat_map(|id| self[id].vars.clone()).collect();
        vars.sort();
        vars
    }

    /// Writes `expr` with this protocol's names and symbols.
    pub fn print(&self, expr: &Expr) -> String {
        self.notation.print(expr, &|var| self.name_of(var))
    }

    /// `price` for an integer, `rush: bool` for other types, and the type alone if it has no name.
    pub fn declaration(&self, var: Var) -> String {
        let variable = &self[var];
        let ty = variable.type_name.as_deref().map_or_else(|| var.ty.to_string(), String::from);
        match variable.name.as_str() {
            "" => ty,
            name if var.ty == Type::Int => name.into(),
            name => format!("{name}: {ty}"),
        }
    }

    /// The name of `var`, unless it is not one of this protocol's.
    pub fn name_of(&self, var: Var) -> Option<String> {
        self.variables.get(var.index as usize).map(|variable| variable.name.clone())
    }
}

impl Index<NodeId> for Protocol {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl Index<RoleId> for Protocol {
    type Output = Role;
    fn index(&self, id: RoleId) -> &Role {
        &self.roles[id.0]
    }
}

impl Index<Var> for Protocol {
    type Output = Variable;
    fn index(&self, var: Var) -> &Variable {
        &self.variables[var.index as usize]
    }
}
