//! Writes changes of the model as edits of a `.ga` text.

mod arm;
mod payload;
mod service;

use ga_model::{
    Change, Cmp, Expr, Guard, NewMessage, NodeId, Protocol, RoleId, Step, TextEdit, Var,
};

use self::payload::declaration;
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
        let expr = protocol.with_members(expr);
        style.respace(match beside_and {
            true => protocol.notation.print_conjunct(&expr, &name),
            false => protocol.notation.print(&expr, &name),
        })
    };

    let mut changed = Vec::new();
    let mut messages = Vec::new();
    for change in changes {
        match change {
            Change::Require { node, conjunct: expr }
            | Change::Replace { node, with: expr, .. }
            | Change::SetGuard { node, guard: expr } => {
                expr.free_vars().into_iter().try_for_each(|var| name(var).map(drop))?;
                changed.push(*node);
            }
            Change::Carry { node, .. } | Change::Pass { node, .. } => changed.push(*node),
            Change::Rename { .. } | Change::AddElse { .. } => {}
            Change::DeclareService { role } => service::declare(&mut patch, &style, *role)?,
            Change::AddReceiver { node, role } => add_receiver(&mut patch, &style, *node, *role)?,
            Change::SendBefore { node, message } => {
                let step = written(&patch, *node).filter(|step| step.kind() != "arm")?;
                messages.push((insert::Place::Before(step), new_message(&patch, &style, message)?));
            }
            Change::SendAfter { node, message } => {
                let step = match protocol.nodes.get(node.0)?.step {
                    Step::Join(_) => written(&patch, protocol[*node].parent?)?,
                    Step::Choice(_) => return None,
                    _ => written(&patch, *node)?,
                };
                messages.push((
                    insert::Place::after(tree, step)?,
                    new_message(&patch, &style, message)?,
                ));
            }
        }
    }
    let widened: Vec<_> =
        changes.iter().filter_map(|change| widened_else(protocol, change)).collect();
    changed.extend(&widened);
    changed.sort();
    changed.dedup();
    for node in changed {
        let step = written(&patch, node).filter(|_| !protocol[node].predicate.is_broken())?;
        let mut rewrite = Rewrite::of(node, changes, &print);
        if step.kind() == "arm" {
            let guard = arm::take_guard(&mut rewrite, protocol, node, step);
            let whole = arm::new_guard(protocol, node, changes, widened.contains(&node));
            arm::edit_guard(&mut patch, &style, node, step, whole, guard)?;
        } else if changes
            .iter()
            .any(|c| matches!(c, Change::SetGuard { node: at, .. } if *at == node))
        {
            return None;
        }
        let carried = payload::carried(protocol, &style, node, changes)?;
        payload::edit(&mut patch, &style, node, step, &carried, &rewrite)?;
    }
    insert::messages(&mut patch, &style, messages);
    for change in changes {
        if let Change::AddElse { choice, label } = change {
            let choice = written(&patch, *choice)?;
            arm::add_else(&mut patch, &style, choice, label)?;
        }
    }
    patch.finish()
}

/// The `else` arm that would take over the cases that `change` takes from a guard.
fn widened_else(protocol: &Protocol, change: &Change) -> Option<NodeId> {
    let Change::Require { node, conjunct } = change else { return None };
    let choice = protocol.nodes.get(node.0).and_then(|_| protocol.choice_of(*node))?;
    let is_else = |arm: &NodeId| {
        protocol[*arm].message().is_some_and(|message| matches!(message.guard, Guard::Else(_)))
    };
    let tightens = !conjunct.is(true) && arm::is_for_guard(protocol, *node, conjunct);
    protocol.children(choice).find(is_else).filter(|_| tightens)
}

/// The text that a node comes from.
fn written<'a>(patch: &Patch<'a>, node: NodeId) -> Option<Syntax<'a>> {
    let span = patch.protocol.nodes.get(node.0).filter(|node| !node.is_join())?.span;
    let is_step = |step: &Syntax| {
        matches!(
            step.kind(),
            "message" | "choice" | "arm" | "loop" | "call" | "secret" | "definition"
        )
    };
    patch.tree.path_to(span).filter(is_step).last().filter(|step| step.span().start == span.start)
}

fn add_receiver(patch: &mut Patch, style: &Style, node: NodeId, role: RoleId) -> Option<()> {
    let last =
        written(patch, node).filter(|step| step.kind() != "choice")?.fields("receiver").last()?;
    patch.insert(last.span().end, [style.comma, &patch.protocol.roles.get(role.0)?.name].concat());
    Some(())
}

fn new_message(patch: &Patch, style: &Style, message: &NewMessage) -> Option<String> {
    let protocol = patch.protocol;
    let mut parts: Vec<_> = message.label.iter().cloned().collect();
    if let Some((name, original)) = &message.copy {
        let other = patch.name_of(*original)?;
        let is_passed =
            protocol.name_of(*original).is_some() && protocol.binding(*original).name == *name;
        parts.push(if is_passed {
            style.braces(name)
        } else {
            let copy = Var { index: u32::MAX, ty: original.ty };
            let equation = Expr::compare(Cmp::Eq, Expr::var(copy), Expr::var(*original));
            let names = |var| Some(if var == copy { name.clone() } else { other.clone() });
            let equation = style.respace(protocol.notation.print(&equation, &names));
            let variables = [declaration(protocol, style, name, *original)?];
            style.braces(&style.contents(&variables, Some(&equation)))
        });
    }
    let body = if parts.is_empty() { "{}".to_string() } else { parts.join(" ") };
    let (sender, receiver) = (&protocol[message.sender].name, &protocol[message.receiver].name);
    Some(format!("{sender}{}{receiver}{}{body}", style.arrow, style.colon))
}
