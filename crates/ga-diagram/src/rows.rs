//! A protocol as the rows of a sequence diagram, top to bottom.

use ga_model::{Expr, File, Message, NodeId, Protocol, Step, Type, Var, words};

pub(crate) enum Row<'a> {
    /// `text` is the label with the payload, and then the predicate; either may be missing.
    Message {
        node: NodeId,
        message: &'a Message,
        text: Vec<String>,
    },
    /// Opens a frame.
    Loop {
        node: NodeId,
        title: String,
        invariant: Option<String>,
    },
    /// Opens a frame, and its first arm.
    Choice {
        node: NodeId,
        title: String,
    },
    NextArm,
    Close,
    /// A call, a secret or unreadable text.
    Note {
        node: NodeId,
        text: String,
    },
    /// A path stops inside a loop.
    End,
}

pub(crate) fn rows<'a>(file: &File, protocol: &'a Protocol) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    let mut frames: Vec<NodeId> = Vec::new();
    // The loops around the current node. Unfolding can give two of them one name.
    let mut loops: Vec<(NodeId, String)> = Vec::new();
    for node in protocol.ids() {
        let own = &protocol[node];
        if protocol.choice_of(node).is_some_and(|choice| choice.0 + 1 != node.0) {
            rows.push(Row::NextArm);
        }
        let predicate =
            (!own.predicate.is(true)).then(|| format!("{{ {} }}", protocol.print(&own.predicate)));
        rows.push(match &own.step {
            Step::Let(_) | Step::Join(_) => continue,
            Step::Message(message) => {
                let text = head(protocol, message, &own.vars).into_iter().chain(predicate);
                Row::Message { node, message, text: text.collect() }
            }
            Step::Choice(choice) => {
                frames.push(node);
                Row::Choice { node, title: format!("{} chooses", protocol[choice.chooser].name) }
            }
            Step::Loop(head) => {
                let name = words::fresh_name(&head.name, |n| loops.iter().any(|(_, own)| own == n));
                let title = format!("{name}{}", passed(protocol, &own.vars, &head.args));
                frames.push(node);
                loops.push((node, name));
                Row::Loop { node, title, invariant: predicate }
            }
            Step::Call(call) => {
                let target = loops.iter().find(|(id, _)| *id == call.target);
                let name = target.map_or("", |(_, name)| name);
                let values = passed(protocol, &protocol[call.target].vars, &call.args);
                Row::Note { node, text: format!("continue {name}{values}") }
            }
            Step::Secret(secret) => {
                let roles = words::list(secret.from.iter().map(|&role| &protocol[role].name));
                Row::Note {
                    node,
                    text: format!("{} is secret from {roles}", protocol[secret.var].name),
                }
            }
            Step::Gap => {
                Row::Note { node, text: format!("line {} has an error", file.line(own.span)) }
            }
        });
        let is_last = protocol.children(node).next().is_none();
        if is_last && !loops.is_empty() && !matches!(own.step, Step::Call(_) | Step::Gap) {
            rows.push(Row::End);
        }
        while let Some(frame) = frames.pop_if(|frame| protocol[*frame].end.0 == node.0 + 1) {
            loops.pop_if(|(id, _)| *id == frame);
            rows.push(Row::Close);
        }
    }
    rows
}

/// `quote(price, rush: bool)`
fn head(protocol: &Protocol, message: &Message, vars: &[Var]) -> Option<String> {
    let values: Vec<_> = vars
        .iter()
        .filter(|var| var.ty != Type::Unit)
        .map(|&var| protocol.declaration(var))
        .collect();
    match (message.label.as_deref().filter(|label| !label.is_empty()), values.join(", ")) {
        (None, values) => Some(values).filter(|values| !values.is_empty()),
        (Some(label), values) if values.is_empty() => Some(label.into()),
        (Some(label), values) => Some(format!("{label}({values})")),
    }
}

/// ` with n := 0, m := 1`
fn passed(protocol: &Protocol, params: &[Var], args: &[Expr]) -> String {
    let assign =
        |(&var, arg): (&Var, _)| format!("{} := {}", protocol[var].name, protocol.print(arg));
    let parts: Vec<_> = params.iter().zip(args).map(assign).collect();
    if parts.is_empty() { String::new() } else { format!(" with {}", parts.join(", ")) }
}
