//! What a repair asks for. The syntax turns it into edits of the text.

use crate::{Expr, NodeId, RoleId, Span, Var};

/// In its expressions, a variable past the end of [`Protocol::variables`] is one that the same
/// batch of changes adds, or one that a quantifier binds.
///
/// [`Protocol::variables`]: crate::Protocol::variables
#[derive(Clone, Debug)]
pub enum Change {
    /// Adds a conjunct at the end of a node's predicate, in place of a lone `true`. On an arm it
    /// joins the guard, unless it mentions a value that the arm introduces. An `else` that gains a
    /// conjunct is written out.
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
    /// Passes on the value that `var` is, or is a part of: adds its name at the end of the payload
    /// of a message or an arm.
    Pass { node: NodeId, var: Var },
    /// Adds a role at the end of the receivers of a message that is not an arm.
    AddReceiver { node: NodeId, role: RoleId },
    /// Writes `guard` in place of the whole guard of an arm, or of its `else`.
    SetGuard { node: NodeId, guard: Expr },
    /// Adds `else label: end` after the last arm of a choice, with that arm's receivers.
    AddElse { choice: NodeId, label: String },
    /// Declares a role a `service`, in a new list of roles if the protocol has none.
    DeclareService { role: RoleId },
}

#[derive(Clone, Debug)]
pub struct NewMessage {
    pub sender: RoleId,
    pub receiver: RoleId,
    /// Where the syntax needs a label and there is none, the copy's name serves.
    pub label: Option<String>,
    /// The name of a new variable, and the variable that it is to equal. With the name of the
    /// value that the variable is, or is a part of, that value is passed on.
    pub copy: Option<(String, Var)>,
}
