//! What every other crate talks about: protocols, predicates, diagnostics and edits.
//!
//! The model is not the syntax: `.ga` and Scribble files both lower to it.

mod change;
mod diagnostic;
mod expr;
mod file;
mod print;
mod protocol;
mod text;
mod value;
pub mod words;

pub use change::{Change, NewMessage};
pub use dashu_int::IBig;
pub use dashu_ratio::RBig;
pub use diagnostic::{Code, Diagnostic, Label, Severity, Site, Suggestion};
pub use expr::{Arith, Cmp, Expr, Kind, Quantifier, Type, Var};
pub use file::{File, Occurrence, SymbolKind};
pub use print::Notation;
pub use protocol::{
    Call, Choice, Loop, Message, Node, NodeId, Protocol, Role, RoleId, Secret, Step, Variable,
};
pub use text::{LineIndex, Span, TextEdit, apply_edits};
pub use value::Value;
