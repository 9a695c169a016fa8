//! Writes changes of the model as edits of a `.ga` text.

use ga_model::{Change, Cmp, Expr, NewMessage, NodeId, Protocol, Span, TextEdit, Type, Var};

use super::{insert, style::Style};
use crate::{
    patch::Patch,
    rewrite::Rewrite,
    tree::{Syntax, Tree},
};

pub(crate) fn edits(
    text: &str,
    tree: &Tree,
    protocol: &Protocol,
    changes: &[Change],
) -> Option<Vec<TextEdit>> {
    let style = Style::of(text, tree, &protocol.notation);
    let mut patch = Patch::new(text, tree, protocol, changes);
    let names = Patch::new(text, tree, protocol, changes);
    let name = |var| names.name_of(var);
    let print = |expr: &Expr, beside_and: bool| {
        style.respace(match beside_and {
            true => protocol.notation.print_conjunct(expr, &name),
            false => protocol.notation.print(expr, &name),
        })
    };

    let mut changed = Vec::new();
    let mut messages = Vec::new();
    for change in changes {
        match change {
            Change::Require { node, conjunct: expr } | Change::Replace { node, with: expr, .. } => {
                expr.free_vars().into_iter().try_for_each(|var| name(var).map(drop))?;
                changed.push(*node);
            }
            Change::Carry { node, .. } => changed.push(*node),
            Change::Rename { .. } => {}
            Change::Pass { .. }
            | Change::AddReceiver { .. }
            | Change::SetGuard { .. }
            | Change::AddElse { .. } => return None,
            Change::SendBefore { node, message } => {
                let step = written(&patch, *node).filter(|step| step.kind() != "arm")?;
                messages.push((insert::Place::Before(step), new_message(&patch, &style, message)?));
            }
            Change::SendAfter { node, message } => {
                let place = insert::Place::after(tree, written(&patch, *node)?)?;
                messages.push((place, new_message(&patch, &style, message)?));
            }
        }
    }
    changed.sort();
    changed.dedup();
    for node in changed {
        let carried = changes.iter().filter_map(|change| match change {
            Change::Carry { node: own, name, like, .. } if *own == node => {
                Some(declaration(&style, name, like.ty))
            }
            _ => None,
        });
        let carried: Vec<_> = carried.collect::<Option<_>>()?;
        edit_step(&mut patch, &style, node, &carried, &Rewrite::of(node, changes, &print))?;
    }
    insert::messages(&mut patch, &style, messages);
    patch.finish()
}

/// The text that a node comes from.
fn written<'a>(patch: &Patch<'a>, node: NodeId) -> Option<Syntax<'a>> {
    let span = patch.protocol.nodes.get(node.0)?.span;
    let is_step = |step: &Syntax| {
        matches!(step.kind(), "message" | "choice" | "arm" | "loop" | "call" | "secret")
    };
    patch.tree.path_to(span).filter(is_step).last().filter(|step| step.span().start == span.start)
}

fn edit_step(
    patch: &mut Patch,
    style: &Style,
    node: NodeId,
    carried: &[String],
    rewrite: &Rewrite,
) -> Option<()> {
    let step = written(patch, node)?;
    let protocol = patch.protocol;
    let predicate = &protocol[node].predicate;
    let has_room = match step.kind() {
        "message" => true,
        "arm" | "loop" => carried.is_empty(),
        _ => false,
    };
    let braces = step.child("payload").or(step.child("guard"));
    let is_written = braces.is_some_and(|braces| braces.field("predicate").is_some());
    if !has_room || predicate.is_broken() || !(is_written || rewrite.replaced.is_empty()) {
        return None;
    }
    let added = if is_written { None } else { rewrite.added_text() };
    let contents = style.contents(carried, added.as_deref());
    let end = step.span().end;
    match (braces, step.kind()) {
        _ if contents.is_empty() => {}
        (Some(payload), _) => extend_payload(patch, style, payload, carried, added.as_deref()),
        (None, "arm") => patch.insert(step.span().start, style.braces(&added?) + " "),
        (None, "loop") => {
            let arguments = if step.child("arguments").is_some() { "" } else { style.no_arguments };
            patch.insert(end, format!("{arguments}{}", style.braces(&contents)));
        }
        (None, _) => patch.insert(end, format!(" {}", style.braces(&contents))),
    }
    if is_written && !(rewrite.added.is_empty() && rewrite.replaced.is_empty()) {
        rewrite.apply(patch, predicate)?;
    }
    Some(())
}

/// Adds variables to a payload, and a predicate if it has none.
fn extend_payload(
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

fn declaration(style: &Style, name: &str, ty: Type) -> Option<String> {
    match ty {
        Type::Int => Some(name.to_string()),
        Type::Unit | Type::Opaque => None,
        _ => Some(format!("{name}:{}{ty}", style.after_colon_of_type)),
    }
}

fn new_message(patch: &Patch, style: &Style, message: &NewMessage) -> Option<String> {
    let protocol = patch.protocol;
    let mut parts: Vec<_> = message.label.iter().cloned().collect();
    if let Some((name, original)) = &message.copy {
        let copy = Var { index: u32::MAX, ty: original.ty };
        let other = patch.name_of(*original)?;
        let equation = Expr::compare(Cmp::Eq, Expr::var(copy), Expr::var(*original));
        let names = |var| Some(if var == copy { name.clone() } else { other.clone() });
        let equation = style.respace(protocol.notation.print(&equation, &names));
        let variables = [declaration(style, name, original.ty)?];
        parts.push(style.braces(&style.contents(&variables, Some(&equation))));
    }
    let body = if parts.is_empty() { "{}".to_string() } else { parts.join(" ") };
    let (sender, receiver) = (&protocol[message.sender].name, &protocol[message.receiver].name);
    Some(format!("{sender}{}{receiver}{}{body}", style.arrow, style.colon))
}
