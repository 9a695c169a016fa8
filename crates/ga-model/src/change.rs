//! What a repair asks for. The syntax turns it into edits of the text.

use crate::{Expr, NodeId, RoleId, Span, Var};

/// In its expressions, a variable past the end of [`Protocol::variables`] is one that the same
/// batch of changes adds, or one that a quantifier binds.
///
/// [`Protocol::variables`]: crate::Protocol::variables
#[derive(Clone, Debug)]
pub enum Change {
    /// Adds a conjunct at the end of a node's predicate, in place of a lone `true`.
    Require { node: NodeId, conjunct: Expr },
    /// Replaces one of the [`Expr::conjuncts`] of a node's predicate, given by its span.
    /// Replacing it by `true` removes it.
    Replace { node: NodeId, conjunct: Span, with: Expr },
    /// Writes another name in place of a variable's, at one place.
    Rename { span: Span, name: String },
    /// Adds a variable of the type of `like` at the end of a message's payload.
    Carry { node: NodeId, var: Var, name: String, like: Var },
    /// Adds a message just before a node that is not an arm.
    SendBefore { node: NodeId, message: NewMessage },
    /// Adds a message just after a message or an arm.
    SendAfter { node: NodeId, message: NewMessage },
}

#[derive(Clone, Debug)]
pub struct NewMessage {
    pub sender: RoleId,
    pub receiver: RoleId,
    /// Where the syntax needs a label and there is none, the copy's name serves.
    pub label: Option<String>,
    /// The name of a new variable, and the variable that it is to equal.
    pub copy: Option<(String, Var)>,
}
