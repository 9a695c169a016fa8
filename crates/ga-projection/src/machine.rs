//! What one role does, as states and transitions.
//!
//! To run a machine, apply [`Machine::setup`] and stand in the first state. For each message, take
//! the first transition that has its parties and its label and whose guard holds. Then apply
//! `before`, store the payload, test the conjuncts, apply `after` and go to the target. No step of
//! that needs a solver, unless a conjunct has a quantifier that cannot be eliminated.

use std::{collections::BTreeSet, ops::Index, sync::Arc};

use ga_model::{Binding, DataType, Diagnostic, Expr, NodeId, Protocol, RoleId, Var};

#[derive(Clone, Debug)]
pub struct Machine<'a> {
    pub protocol: &'a Protocol,
    /// `None` for the machine of the whole protocol, which sends every message.
    pub role: Option<RoleId>,
    /// What is computed before the first message.
    pub setup: Vec<Update>,
    /// A run starts in the first. All of them can be reached from it.
    pub states: Vec<State>,
    /// The variables that the machine has beyond the protocol's, numbered on from those.
    pub extras: Vec<Extra>,
    /// The choices of which it is undecided whether the role can follow them.
    pub undecided: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub usize);

#[derive(Clone, Debug)]
pub struct State {
    /// In the order of the text. All go in one direction, unless their guards decide it.
    pub transitions: Vec<Transition>,
    /// When the role may have nothing more to do: `true`, `false`, or a test of what it holds.
    pub may_end: Expr,
    /// The steps of the protocol that the run may be at. None where it is over.
    pub nodes: Vec<NodeId>,
    /// The steps with an error that may come next, each with the state after it.
    pub unreadable: Vec<(NodeId, StateId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Send,
    Receive,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub direction: Direction,
    pub sender: RoleId,
    /// For a message that the role receives, the role alone: it does not see who else does.
    pub receivers: Vec<RoleId>,
    pub label: Option<String>,
    /// In the order of the text.
    pub payload: Vec<Slot>,
    /// The messages of the protocol that this one stands for. The first gives the names.
    pub nodes: Vec<NodeId>,
    /// `true`, unless values that the role holds tell it of a choice. It is tested first of all.
    pub guard: Expr,
    /// What the message shows to have happened, such as another round of a loop.
    pub before: Vec<Update>,
    /// What the role guarantees or relies on, with the guard of an arm and what the types say.
    pub conjuncts: Vec<Expr>,
    /// Whether the conjuncts were computed, and not just taken from the message.
    pub derived: bool,
    /// Who guarantees a part of a reliance, in messages that the role does not see.
    pub guarantors: BTreeSet<RoleId>,
    /// What is sure to happen after the message.
    pub after: Vec<Update>,
    pub target: StateId,
}

/// One value of a message.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    /// Empty for a value that has a type and no name.
    pub name: String,
    pub ty: DataType,
    /// One for each of [`DataType::parts`].
    pub vars: Vec<Var>,
    /// Whether `vars` hold the value already, so that the message must carry just that.
    /// Otherwise the message sets them.
    pub held: bool,
}

/// Assignments that happen at once: every value is computed before any is stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Update {
    /// The `rec`, call, `let` or join that makes them. `None` where the machine only moves values
    /// between its variables, or notes which steps the run may be at.
    pub node: Option<NodeId>,
    /// A value that is a plain variable is copied whole: for `len(x)`, the list.
    pub assignments: Vec<(Var, Expr)>,
    /// For a `rec` or a call, the conjuncts of the loop's invariant that the role can test then.
    pub invariant: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub struct Extra {
    pub var: Var,
    /// No variable of the protocol has this name.
    pub name: String,
    /// The variable of which it keeps another value. `None` for a Boolean that says whether the run
    /// may be at some step.
    pub like: Option<Var>,
}

impl Machine<'_> {
    pub const START: StateId = StateId(0);

    /// The variable of the protocol that has the type of `var`, and whose values it holds.
    pub fn origin(&self, var: Var) -> Option<Var> {
        self.extra(var).map_or(Some(var), |extra| extra.like)
    }

    /// The value of the protocol that [`Machine::origin`] is, or is a part of.
    pub fn binding(&self, var: Var) -> Option<Arc<Binding>> {
        self.origin(var).map(|origin| self.protocol.binding(origin))
    }

    /// The declared type of this one part.
    pub fn data_type(&self, var: Var) -> DataType {
        self.origin(var).map_or(DataType::Base(var.ty), |origin| self.protocol.data_type(origin))
    }

    /// As an expression writes it. Two variables of the protocol can have one name.
    pub fn name_of(&self, var: Var) -> Option<String> {
        self.extra(var).map(|extra| extra.name.clone()).or_else(|| self.protocol.name_of(var))
    }

    /// Writes `expr` with the author's names and symbols.
    pub fn print(&self, expr: &Expr) -> String {
        self.protocol.notation.print(&self.protocol.with_members(expr), &|var| self.name_of(var))
    }

    fn extra(&self, var: Var) -> Option<&Extra> {
        self.extras.get((var.index as usize).checked_sub(self.protocol.variables.len())?)
    }
}

impl Index<StateId> for Machine<'_> {
    type Output = State;
    fn index(&self, id: StateId) -> &State {
        &self.states[id.0]
    }
}
