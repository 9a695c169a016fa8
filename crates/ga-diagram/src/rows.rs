//! A protocol as the rows of a sequence diagram, top to bottom.

use ga_model::{
    Expr, File, Guard, Line, Message, NodeId, Protocol, Run, Sent, Step, Type, Var, words,
};

/// How many lines of a run are drawn. A longer one is folded.
const RUN_LINES: usize = 60;

pub(crate) enum Row<'a> {
    Message {
        node: NodeId,
        message: &'a Message,
        /// The label with the payload.
        head: Option<String>,
        /// The predicate, or in a run the values.
        detail: Option<String>,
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
    /// A call, a `let`, a secret, unreadable text, or the start of a round.
    Note {
        node: NodeId,
        text: String,
    },
    /// What no step says: that a path stops where others go on, or that a run is folded.
    Remark(String),
}

impl Row<'_> {
    /// The step that it shows.
    pub(crate) fn node(&self) -> Option<NodeId> {
        match *self {
            Row::Message { node, .. }
            | Row::Loop { node, .. }
            | Row::Choice { node, .. }
            | Row::Note { node, .. } => Some(node),
            Row::NextArm | Row::Close | Row::Remark(_) => None,
        }
    }
}

pub(crate) fn rows<'a>(file: &File, protocol: &'a Protocol) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    // Each open frame, with the first node after it.
    let mut frames: Vec<(NodeId, NodeId)> = Vec::new();
    // The loops around the current node. Unfolding can give two of them one name.
    let mut loops: Vec<(NodeId, String)> = Vec::new();
    for node in protocol.ids() {
        if protocol.choice_of(node).is_some_and(|choice| choice.0 + 1 != node.0) {
            rows.push(Row::NextArm);
        }
        let row = row(file, protocol, node, &mut loops);
        match row {
            Some(Row::Loop { .. }) => frames.push((node, protocol[node].end)),
            Some(Row::Choice { .. }) => {
                frames.push((node, protocol.join_of(node).unwrap_or(protocol[node].end)));
            }
            _ => {}
        }
        rows.extend(row);
        let stops = protocol.next(node).next().is_none()
            && !matches!(protocol[node].step, Step::Call(_) | Step::Gap);
        let others_go_on = || frames.iter().any(|&(frame, end)| end < protocol[frame].end);
        if stops && (!loops.is_empty() || others_go_on()) {
            rows.push(Row::Remark("end".into()));
        }
        while let Some((frame, _)) = frames.pop_if(|(_, end)| end.0 == node.0 + 1) {
            loops.pop_if(|(id, _)| *id == frame);
            rows.push(Row::Close);
        }
    }
    rows
}

/// The messages of a run with their values, and then the step at which it is stuck.
pub(crate) fn run_rows<'a>(file: &'a File, run: &Run) -> Vec<Row<'a>> {
    let protocol = &file.protocols[run.protocol];
    let line = |line: Line| match line {
        Line::Message(sent) => Some(Row::Message {
            node: sent.node,
            message: protocol[sent.node].message()?,
            head: sent.label.clone().filter(|label| !label.is_empty()),
            detail: equations(sent),
        }),
        Line::Round(round) => Some(Row::Note { node: round.node, text: round.to_string() }),
        Line::Folded { .. } => Some(Row::Remark(line.to_string())),
    };
    let mut rows: Vec<_> = run.lines(RUN_LINES).into_iter().filter_map(line).collect();
    let stuck = run.stuck.and_then(|node| row(file, protocol, node, &mut Vec::new()));
    rows.extend(stuck.map(|row| match row {
        Row::Loop { node, title, .. } => Row::Note { node, text: format!("loop {title}") },
        Row::Choice { node, title } => Row::Note { node, text: title },
        row => row,
    }));
    rows
}

/// `price = 3, rush = true`
fn equations(sent: &Sent) -> Option<String> {
    let values = sent.values.iter().filter(|(_, value)| *value != ga_model::Datum::Unit);
    let values = values.map(|(name, value)| match name.is_empty() {
        true => value.to_string(),
        false => format!("{name} = {value}"),
    });
    Some(values.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty())
}

/// `None` for a join. A loop adds itself to `loops`.
fn row<'a>(
    file: &File,
    protocol: &'a Protocol,
    node: NodeId,
    loops: &mut Vec<(NodeId, String)>,
) -> Option<Row<'a>> {
    let (step, vars) = (&protocol[node].step, &protocol[node].vars);
    let predicate = || {
        let written = Some(protocol[node].written()).filter(|written| !written.is(true));
        written.map(|written| format!("{{ {} }}", protocol.print(&written)))
    };
    let with = |params: &[Var], args: &[Expr]| match assignments(file, protocol, params, args, ":=")
    {
        values if values.is_empty() => values,
        values => format!(" with {values}"),
    };
    let text = match step {
        Step::Join(_) => return None,
        Step::Message(message) => {
            let head = head(protocol, node, message);
            return Some(Row::Message { node, message, head, detail: predicate() });
        }
        Step::Choice(choice) => {
            let title = format!("{} chooses", protocol[choice.chooser].name);
            return Some(Row::Choice { node, title });
        }
        Step::Loop(rec) => {
            let name = words::fresh_name(&rec.name, |name| loops.iter().any(|open| open.1 == name));
            let title = format!("{name}{}", with(vars, &rec.args));
            loops.push((node, name));
            return Some(Row::Loop { node, title, invariant: predicate() });
        }
        Step::Call(call) => {
            let target = loops.iter().find(|(id, _)| *id == call.target);
            let name = target.map_or(protocol.loop_name(node), |(_, name)| name);
            format!("continue {name}{}", with(&protocol[call.target].vars, &call.args))
        }
        Step::Let(values) => format!("let {}", assignments(file, protocol, vars, values, "=")),
        Step::Secret(secret) => {
            let roles = words::list(secret.from.iter().map(|&role| &protocol[role].name));
            // The text has the whole value where the model has each of its parts.
            format!("{} is secret from {roles}", &file.text[secret.var_span.range()])
        }
        Step::Gap => format!("line {} has an error", file.line(protocol[node].span)),
    };
    Some(Row::Note { node, text })
}

/// `quote(price, rush: bool)`. A value that is passed on has no type.
fn head(protocol: &Protocol, node: NodeId, message: &Message) -> Option<String> {
    let payload = protocol.payload(node).into_iter();
    let payload = payload.filter(|value| value.binding.vars.iter().any(|var| var.ty != Type::Unit));
    let values = payload.map(|value| match value.passed {
        true => value.binding.name.clone(),
        false => protocol.declaration(value.binding.vars[0]),
    });
    let label = message.label.as_deref().filter(|label| !label.is_empty());
    let head = match (label, values.collect::<Vec<_>>().join(", ")) {
        (None, values) => Some(values).filter(|values| !values.is_empty())?,
        (Some(label), values) if values.is_empty() => label.into(),
        (Some(label), values) => format!("{label}({values})"),
    };
    Some(if matches!(message.guard, Guard::Else(_)) { format!("else {head}") } else { head })
}

/// `n := 0, m := 1`. A record or a list is written as in the text, and not by its parts.
fn assignments(
    file: &File,
    protocol: &Protocol,
    vars: &[Var],
    values: &[Expr],
    sign: &str,
) -> String {
    let assignment = |(&var, value): (&Var, &Expr)| {
        let binding = Some(protocol.binding(var)).filter(|binding| binding.vars[0] == var)?;
        let value = match binding.ty.fields().is_some() || binding.ty.element().is_some() {
            true => file.text[value.span.range()].into(),
            false => protocol.print(value),
        };
        Some(format!("{} {sign} {value}", binding.name))
    };
    vars.iter().zip(values).filter_map(assignment).collect::<Vec<_>>().join(", ")
}

/// How a role is named above its lifeline.
pub(crate) fn role_title(role: &ga_model::Role) -> String {
    if role.service { format!("service {}", role.name) } else { role.name.clone() }
}
