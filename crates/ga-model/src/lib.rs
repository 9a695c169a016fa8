//! What every other crate talks about: protocols, predicates, diagnostics and edits.
//!
//! The model is not the syntax: `.ga` and Scribble files both lower to it.

mod change;
mod diagnostic;
mod expr;
mod file;
mod flow;
mod invariants;
mod naming;
mod print;
mod protocol;
mod run;
mod text;
mod types;
mod value;
pub mod words;

pub use change::{Change, NewMessage};
pub use dashu_int::IBig;
pub use dashu_ratio::RBig;
pub use diagnostic::{Code, Diagnostic, Label, Severity, Site, Suggestion};
pub use expr::{Arith, Cmp, Expr, Function, Kind, Quantifier, Type, Var};
pub use file::{File, Occurrence, SymbolKind};
pub use invariants::{Invariant, Invariants};
pub use naming::{Binding, Carried};
pub use print::Notation;
pub use protocol::{
    Arrival, Call, Choice, Guard, Join, Loop, Message, Node, NodeId, Passed, Protocol, Role,
    RoleId, Secret, Step, Variable,
};
pub use run::{Datum, Line, Round, Run, Sent};
pub use text::{LineIndex, Span, TextEdit, apply_edits};
pub use types::{
    Constant, DataType, Declarations, Definition, Field, Member, Part, TypeDeclaration,
};
pub use value::Value;
