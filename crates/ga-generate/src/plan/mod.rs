//! An endpoint as a program, in no language yet. Each `name` here is a safe identifier.
//!
//! The machine keeps its values in one store. A program keeps them in its states: each holds the
//! variables that are *live* there, and a step computes those of the next state from those of its
//! own. So from `rec Try<3>{ left }. U -> A : answer { code }. A -> U : wrong { | code != otp }.
//! Try<left - 1>`, A's state `SendWrong` holds `otp`, `left` and `code`, and its one step is:
//!
//! ```text
//! let next_left = left - 1;  check code != otp;  send;  ReceiveAnswer { otp, left: next_left }
//! ```

mod frame;
mod graph;
mod live;
mod lower;
mod states;
mod steps;
mod term;
mod types;

use std::collections::BTreeSet;

use ga_model::{NodeId, RoleId, Span};
use ga_projection::{Direction, Machine};
use ga_smt::Session;

pub use self::{
    term::{Form, Operation, Root, Term},
    types::{Constant, Declared, Part, Shape, Ty},
};
use crate::{Target, names};

/// Something to tell the user about a place in the protocol.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub span: Span,
    pub message: String,
}

pub struct Plan {
    pub package: String,
    /// Such as "Shop's part in Checkout".
    pub title: String,
    pub role: String,
    pub roles: Vec<String>,
    /// Who sends to whom, in the whole protocol.
    pub channels: BTreeSet<(String, String)>,
    /// The sender and the label of all that the role receives.
    pub inbox: BTreeSet<(String, String)>,
    pub constants: Vec<Constant>,
    /// Each after those that it uses.
    pub types: Vec<Declared>,
    pub start: Next,
    pub states: Vec<State>,
    pub unchecked: Vec<Remark>,
}

pub struct State {
    pub name: String,
    pub doc: String,
    pub held: Vec<Held>,
    pub sends: Vec<Step>,
    pub receives: Vec<Step>,
    /// If what the role holds decides how it goes on, it has these and no steps.
    pub cases: Vec<Case>,
    /// Whether the role may stop here of its own accord.
    pub may_finish: bool,
    /// If the input may end in place of a message, what that outcome is called.
    pub ended: Option<Case>,
    /// The type of all outcomes, if receiving or deciding can have several.
    pub outcome: Option<String>,
}

pub struct Held {
    pub name: String,
    /// As the protocol writes it.
    pub written: String,
    pub ty: Ty,
}

/// Sending or receiving one message.
pub struct Step {
    /// The method of a send, or the variant of a receive.
    pub name: String,
    /// For a language without variants, the string that stands for this one.
    pub tag: String,
    pub doc: String,
    /// The receivers of a send, or the sender of a receive.
    pub peers: Vec<String>,
    /// Empty if there is none.
    pub label: String,
    /// The names of the values on each path that has others. See [`Carried::UNIT`].
    pub namings: Vec<Vec<String>>,
    pub values: Vec<Carried>,
    pub checks: Vec<Check>,
    pub next: Next,
}

/// One value of a message.
pub enum Carried {
    /// An argument of a send, or a result of a receive.
    Local(String, Ty),
    /// What a send takes from the state.
    Held(Term),
    Unit,
}

pub struct Check {
    pub holds: Term,
    /// The condition as the protocol writes it, or the name of a value that is passed on.
    pub text: String,
    pub is_passing_on: bool,
    /// Who else may have broken it, in a message that the role does not see.
    pub suspects: Vec<String>,
}

pub struct Case {
    pub name: String,
    pub tag: String,
    pub doc: String,
    pub holds: Term,
    pub next: Next,
}

/// The way into a state.
pub struct Next {
    /// What is computed first. The checks and the values of a step may use it too.
    pub lets: Vec<(String, Term)>,
    pub state: usize,
    /// One for each value that the state holds.
    pub values: Vec<Term>,
}

impl Carried {
    /// What the runtimes call a value of type `unit`.
    pub const UNIT: &str = "()";
}

impl Step {
    /// The arguments of a send, or the results of a receive.
    pub fn locals(&self) -> impl Iterator<Item = (&str, &Ty)> {
        self.values.iter().filter_map(|value| match value {
            Carried::Local(name, ty) => Some((name.as_str(), ty)),
            _ => None,
        })
    }

    /// What a send calls its values. If paths disagree, or a value has no name, they go in order.
    pub fn names_to_send(&self) -> Option<&[String]> {
        let [names] = &self.namings[..] else { return None };
        names.iter().all(|name| !name.is_empty()).then_some(names)
    }
}

impl Plan {
    pub fn new(
        machine: &Machine,
        name: &str,
        target: Target,
        session: &Session,
    ) -> Result<Plan, Remark> {
        let protocol = machine.protocol;
        let role_name = |role: RoleId| protocol[role].name.clone();
        let role = role_name(machine.role.expect("an endpoint has a role"));
        let name = protocol.name.as_deref().unwrap_or(name);

        let graph = graph::Graph::of(machine, session)?;
        let types = types::Types::of(machine, target);
        let (start, states) = states::plan(&graph, &types)?;

        let messages = protocol.nodes.iter().filter_map(|node| node.message());
        let channels = messages.flat_map(|message| {
            message.receivers.iter().map(|&to| (role_name(message.sender), role_name(to)))
        });
        let transitions = machine.states.iter().flat_map(|state| &state.transitions);
        let inbox = transitions
            .filter(|it| it.direction == Direction::Receive)
            .map(|it| (role_name(it.sender), it.label.clone().unwrap_or_default()));
        Ok(Plan {
            package: names::package(name, &role),
            title: format!("{role}'s part in {name}"),
            roles: protocol.role_ids().map(role_name).collect(),
            role,
            channels: channels.collect(),
            inbox: inbox.collect(),
            constants: types.constants,
            types: types.declared,
            start,
            states,
            unchecked: graph.unchecked,
        })
    }
}

impl Remark {
    fn at(machine: &Machine, node: Option<NodeId>, message: String) -> Remark {
        let protocol = machine.protocol;
        Remark { span: node.map_or(protocol.span, |node| protocol[node].span), message }
    }
}
