//! `undecided`: the solver gave no answer, which is never a pass.

use ga_model::{Code, Diagnostic, NodeId};
use ga_smt::Reason;

use crate::judge::Context;

/// That the requirement of a node was not decided.
pub(crate) fn temporal(context: Context, id: NodeId, reason: &Reason) -> Diagnostic {
    let protocol = context.protocol;
    let who = protocol[id].actor().map_or("", |role| &protocol[role].name);
    let question = match protocol.entry(id) {
        Some((target, _)) => {
            format!("the invariant of `{}` holds here", protocol.loop_name(target))
        }
        None if protocol[id].is_choice() => format!("{who} always has an arm to choose"),
        None => format!("{who} can always send this message"),
    };
    warning(context, id, &question, reason)
}

pub(crate) fn question(context: Context, id: NodeId, whether: &str) -> Diagnostic {
    let message = format!("could not decide whether {whether}");
    context.diagnostic(Code::Undecided, id, context.protocol[id].span, message)
}

pub(crate) fn warning(context: Context, id: NodeId, whether: &str, reason: &Reason) -> Diagnostic {
    let diagnostic = question(context, id, whether).with_label(reason.to_string());
    match reason {
        Reason::TimedOut(_) => diagnostic.with_note(
            "raise the time limit, or simplify the arithmetic; a product of variables is the usual cause",
        ),
        _ => diagnostic,
    }
}
