//! A protocol: a tree of steps, stored flat and in preorder. `flow` says how to read it.

use std::{ops::Index, sync::Arc};

use crate::{Binding, Declarations, Expr, Notation, Span, Var};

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
    pub declarations: Arc<Declarations>,
    pub roles: Vec<Role>,
    pub variables: Vec<Variable>,
    /// In preorder: the nodes below one are those from the next up to its [`Node::end`].
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug)]
pub struct Role {
    pub name: String,
    /// Its declaration, or else its first use.
    pub span: Span,
    /// Whether it acts on demand: wherever it would next receive, the run may end without it.
    pub service: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// In NFC, and for a part of a value as in [`Part::name`](crate::Part::name). Empty for a
    /// payload that has a type and no name.
    pub name: String,
    /// The name where it is declared.
    pub span: Span,
    /// The node that introduces it, or whose predicate quantifies it.
    pub node: NodeId,
    /// The name of its type, if that is opaque.
    pub type_name: Option<Arc<str>>,
    /// For a located loop parameter, the only roles that hold it.
    pub holders: Option<Vec<RoleId>>,
    /// If its type is a list or is declared in a `.ga` file: the value that it is, or is a part of.
    /// [`Protocol::binding`] has one for every variable.
    pub binding: Option<Arc<Binding>>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub step: Step,
    /// The step's own text, without what follows it: for a choice its head, for an arm its
    /// guard and label. Nodes that come from one piece of text have one span.
    pub span: Span,
    /// What it introduces: a message's new values, a loop's parameters, the name of a `let`, or
    /// the variables that a join merges.
    pub vars: Vec<Var>,
    /// What holds below it: a message's predicate, an arm's guard or a loop's invariant.
    /// `true`, with an empty span, if none is written.
    pub predicate: Expr,
    /// The conjuncts of `predicate` that are not written at this step: what its variables' types
    /// say, the meaning of `else`, and all that a join or a `let` says. Nobody must know their
    /// variables, and no repair edits them.
    pub implied: Vec<Expr>,
    /// Whether an error leaves in doubt who takes part or what is passed. Everyone then counts
    /// as knowing its variables, and nobody is blamed for what it mentions.
    pub damaged: bool,
    pub doc: Option<String>,
    pub parent: Option<NodeId>,
    /// The first node that is not below this one. [`Protocol::link`] sets it.
    pub end: NodeId,
    /// For the last step of an arm, the join that it goes on to. [`Protocol::link`] sets it.
    pub goes_on: Option<NodeId>,
}

#[derive(Clone, Debug)]
pub enum Step {
    Message(Message),
    /// Its children are its arms. In `.ga` each is a message with a label.
    Choice(Choice),
    Loop(Loop),
    Call(Call),
    Secret(Secret),
    /// Its variables name these values, and its predicate is the equations that say so.
    Let(Vec<Expr>),
    /// Where the arms of a choice meet again. Its parent is the choice, it comes after all arms,
    /// and its span is empty. [`Protocol::link`] sets its predicate.
    Join(Join),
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
    /// Whether the syntax has room for a payload here.
    pub carries: bool,
    /// The variables from above that it carries too: every part of each value that is passed on.
    pub passed: Vec<Passed>,
    /// For an arm in `.ga`, the part of the predicate that stands before the label.
    pub guard: Guard,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Passed {
    pub var: Var,
    /// The name in the payload.
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Guard {
    #[default]
    None,
    Written(Expr),
    /// That no other arm's guard holds, with the span of the word `else`.
    Else(Expr),
}

#[derive(Clone, Debug)]
pub struct Join {
    /// One for each arm that goes on, in the order of the arms. At least one.
    pub arrivals: Vec<Arrival>,
}

/// How one arm reaches a join.
#[derive(Clone, Debug)]
pub struct Arrival {
    /// The arm's last step, which has no children. An arm that ends in a choice goes on through a
    /// join of that choice, so each arm has one last step.
    pub last: NodeId,
    /// For each variable of the join, the arm's variable that it stands for.
    pub values: Vec<Var>,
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
        Node {
            step,
            span,
            vars: Vec::new(),
            predicate: Expr::bool(true),
            implied: Vec::new(),
            damaged: false,
            doc: None,
            parent,
            end: NodeId(0),
            goes_on: None,
        }
    }

    /// The predicate without its implied conjuncts.
    pub fn written(&self) -> Expr {
        if self.implied.is_empty() {
            return self.predicate.clone();
        }
        Expr::and(self.predicate.conjuncts().into_iter().filter(|part| !self.implies(part)))
    }

    /// Whether this conjunct of the predicate is an implied one.
    pub fn implies(&self, conjunct: &Expr) -> bool {
        self.is_join() || self.implied.iter().any(|e| e.span == conjunct.span && e == conjunct)
    }

    pub fn is_join(&self) -> bool {
        matches!(self.step, Step::Join(_))
    }

    /// The variables that a message carries: its new ones, then those that it passes on.
    pub fn carried(&self) -> impl Iterator<Item = Var> {
        self.message().into_iter().flat_map(|message| {
            self.vars.iter().copied().chain(message.passed.iter().map(|passed| passed.var))
        })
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
    /// A message that has room for a payload, passes nothing on and has no guard.
    pub fn new(sender: RoleId, receivers: Vec<RoleId>, label: Option<String>) -> Message {
        Message { sender, receivers, label, carries: true, passed: Vec::new(), guard: Guard::None }
    }

    /// The sender, then the receivers.
    pub fn parties(&self) -> impl Iterator<Item = RoleId> {
        std::iter::once(self.sender).chain(self.receivers.iter().copied())
    }
}

impl Protocol {
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    pub fn role_ids(&self) -> impl Iterator<Item = RoleId> + use<> {
        (0..self.roles.len()).map(RoleId)
    }

    /// The name of a loop, or of the loop that a call enters. Empty for any other step.
    pub fn loop_name(&self, id: NodeId) -> &str {
        match self.entry(id).map(|(target, _)| &self[target].step) {
            Some(Step::Loop(rec)) => &rec.name,
            _ => "",
        }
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
