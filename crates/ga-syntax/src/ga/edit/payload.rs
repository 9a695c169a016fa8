//! Edits the braces of a message, an arm or a loop.

use ga_model::{Change, DataType, Expr, Kind, NodeId, Protocol, Span, Type, Var};

use crate::{
    ga::{lower::ungrouped, style::Style},
    patch::Patch,
    rewrite::Rewrite,
    tree::Syntax,
};

/// What `changes` add to the list of variables of `node`.
pub(super) fn carried(
    protocol: &Protocol,
    style: &Style,
    node: NodeId,
    changes: &[Change],
) -> Option<Vec<String>> {
    let mut carried = Vec::new();
    for change in changes {
        let entry = match change {
            Change::Carry { node: at, name, like, .. } if *at == node => {
                declaration(protocol, style, name, *like)?
            }
            Change::Pass { node: at, var } if *at == node => {
                protocol.name_of(*var)?;
                if protocol[node].carried().any(|carried| carried == *var) {
                    continue;
                }
                protocol.binding(*var).name.clone()
            }
            _ => continue,
        };
        if !carried.contains(&entry) {
            carried.push(entry);
        }
    }
    Some(carried)
}

/// Declares `name` so that it can equal `like`.
pub(super) fn declaration(
    protocol: &Protocol,
    style: &Style,
    name: &str,
    like: Var,
) -> Option<String> {
    let declared = protocol.name_of(like).map(|_| protocol.data_type(like));
    let ty = match (declared.as_ref().map(DataType::underlying), like.ty) {
        (Some(named @ DataType::Named(_)), _) => named.to_string(),
        (_, Type::Int) => return Some(name.to_string()),
        (_, Type::Unit | Type::Opaque) => return None,
        (_, ty) => ty.to_string(),
    };
    Some(format!("{name}:{}{ty}", style.after_colon_of_type))
}

pub(super) fn edit(
    patch: &mut Patch,
    style: &Style,
    node: NodeId,
    step: Syntax,
    carried: &[String],
    rewrite: &Rewrite,
) -> Option<()> {
    let has_room = match step.kind() {
        "message" | "arm" => true,
        "loop" => carried.is_empty(),
        _ => false,
    };
    let payload = step.child("payload");
    let written = payload.and_then(|payload| payload.field("predicate"));
    if !has_room || (written.is_none() && !rewrite.replaced.is_empty()) {
        return None;
    }
    let added = if written.is_some() { None } else { rewrite.added_text() };
    let contents = style.contents(carried, added.as_deref());
    let end = step.field("label").unwrap_or(step).span().end;
    match (payload, step.kind()) {
        _ if contents.is_empty() => {}
        (Some(payload), _) => extend(patch, style, payload, carried, added.as_deref()),
        (None, "loop") => {
            let arguments = if step.child("arguments").is_some() { "" } else { style.no_arguments };
            patch.insert(end, format!("{arguments}{}", style.braces(&contents)));
        }
        (None, _) => patch.insert(end, format!(" {}", style.braces(&contents))),
    }
    match written.filter(|_| !(rewrite.added.is_empty() && rewrite.replaced.is_empty())) {
        Some(written) => {
            let predicate = &patch.protocol[node].predicate;
            rewrite.apply(patch, part_at(predicate, ungrouped(written).span())?)
        }
        None => Some(()),
    }
}

/// The part of a node's predicate that is written at `span`, without what is implied beside it.
fn part_at(predicate: &Expr, span: Span) -> Option<&Expr> {
    let inner = match predicate.kind() {
        Kind::And(parts) => parts.iter().rev().find_map(|part| part_at(part, span)),
        _ => None,
    };
    inner.or((predicate.span == span).then_some(predicate))
}

/// Adds variables to a payload, and a predicate if it has none.
fn extend(
    patch: &mut Patch,
    style: &Style,
    payload: Syntax,
    carried: &[String],
    predicate: Option<&str>,
) {
    let variables: Vec<_> = payload.children().filter(|part| part.kind() == "variable").collect();
    if let Some(last) = variables.last() {
        let no_commas = variables.len() > 1 && payload.child(",").is_none();
        let separator = if no_commas { " " } else { style.comma };
        let mut text: String = carried.iter().flat_map(|name| [separator, name]).collect();
        text.extend(predicate.into_iter().flat_map(|predicate| [&style.bar, predicate]));
        patch.insert(last.span().end, text);
    } else if let Some(bar) = payload.child("|") {
        let space = if style.bar.starts_with(' ') { " " } else { "" };
        patch.insert(bar.span().start, carried.join(style.comma) + space);
    } else {
        let Span { start, end } = payload.span();
        let (pad, contents) = (style.inside_braces, style.contents(carried, predicate));
        patch.replace(Span::new(start + 1, end - 1), [pad, &contents, pad].concat());
    }
}
