//! Expressions of a program. Unlike those of the model, they have enums, records and lists.

use ga_model::{Cmp, Function, Value};

use super::Ty;

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub form: Form,
    /// Never an alias.
    pub ty: Ty,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// A variable, or a field of a field of one.
    Place(Root, Vec<String>),
    Literal(Value),
    Constant(String, Value),
    /// The identifier of a member of an enum, and its name in the protocol.
    Member(String, String),
    Record(Vec<(String, Term)>),
    Apply(Operation, Vec<Term>),
    /// That a condition holds of each item of a list: the item's name, the list, the condition.
    All(String, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Root {
    /// Of the state.
    Held(String),
    Local(String),
    /// Of [`Form::All`].
    Item(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Not,
    /// Of two or more.
    And,
    /// Of two or more.
    Or,
    Compare(Cmp),
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    /// Of one for `abs`, and else of two.
    Function(Function),
    /// Of a string or a list.
    Length,
    ToReal,
    /// The number that the model has for a member of an enum.
    Position,
    If,
}

impl Term {
    pub(super) fn new(form: Form, ty: &Ty) -> Term {
        Term { form, ty: ty.underlying().clone() }
    }

    pub(super) fn variable(root: Root, ty: &Ty) -> Term {
        Term::new(Form::Place(root, Vec::new()), ty)
    }

    pub(super) fn apply(operation: Operation, operands: Vec<Term>, ty: &Ty) -> Term {
        Term::new(Form::Apply(operation, operands), ty)
    }

    /// The value of a literal or a constant.
    pub(crate) fn value(&self) -> Option<&Value> {
        match &self.form {
            Form::Literal(value) | Form::Constant(_, value) => Some(value),
            _ => None,
        }
    }

    /// The variables that it reads, once for each use.
    pub(crate) fn roots(&self) -> Vec<&Root> {
        match &self.form {
            Form::Place(root, _) => vec![root],
            Form::Literal(_) | Form::Constant(..) | Form::Member(..) => Vec::new(),
            Form::Record(fields) => fields.iter().flat_map(|(_, term)| term.roots()).collect(),
            Form::Apply(_, operands) => operands.iter().flat_map(Term::roots).collect(),
            Form::All(_, list, condition) => [list.roots(), condition.roots()].concat(),
        }
    }
}
