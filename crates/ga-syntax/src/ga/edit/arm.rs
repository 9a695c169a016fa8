//! Edits the guard of an arm, and adds an `else` arm.

use ga_model::{Change, Expr, Guard, NodeId, Protocol, Span};

use crate::{ga::style::Style, layout, patch::Patch, rewrite::Rewrite, tree::Syntax};

/// Whether `conjunct` can stand before the label: it mentions nothing that the arm introduces.
pub(super) fn is_for_guard(protocol: &Protocol, arm: NodeId, conjunct: &Expr) -> bool {
    let is_older = |var| protocol.name_of(var).is_some() && !protocol[arm].vars.contains(&var);
    conjunct.free_vars().into_iter().all(is_older)
}

/// Takes from `rewrite` what concerns the guard, and leaves what concerns the payload.
pub(super) fn take_guard<'a>(
    rewrite: &mut Rewrite<'a>,
    protocol: &Protocol,
    node: NodeId,
    arm: Syntax,
) -> Rewrite<'a> {
    let guard = arm.child("guard").map(Syntax::span);
    let (added, replaced);
    (added, rewrite.added) =
        rewrite.added.drain(..).partition(|conjunct| is_for_guard(protocol, node, conjunct));
    (replaced, rewrite.replaced) = (rewrite.replaced.drain(..))
        .partition(|(span, _)| guard.is_some_and(|guard| guard.contains(*span)));
    Rewrite { added, replaced, print: rewrite.print }
}

/// What takes the place of the whole guard: a new one, or the meaning of an `else` that must not
/// change with the guards around it.
pub(super) fn new_guard(
    protocol: &Protocol,
    node: NodeId,
    changes: &[Change],
    spell_else: bool,
) -> Option<Expr> {
    let set = changes.iter().find_map(|change| match change {
        Change::SetGuard { node: arm, guard } if *arm == node => Some(guard.clone()),
        _ => None,
    });
    set.or_else(|| match &protocol[node].message()?.guard {
        Guard::Else(meaning) if spell_else => Some(meaning.clone()),
        _ => None,
    })
}

pub(super) fn edit_guard(
    patch: &mut Patch,
    style: &Style,
    node: NodeId,
    arm: Syntax,
    whole: Option<Expr>,
    rewrite: Rewrite,
) -> Option<()> {
    if whole.is_none() && rewrite.added.is_empty() && rewrite.replaced.is_empty() {
        return Some(());
    }
    let protocol = patch.protocol;
    if let (None, Guard::Written(guard)) = (&whole, &protocol[node].message()?.guard) {
        return rewrite.apply(patch, guard);
    }
    if !rewrite.replaced.is_empty() {
        return None;
    }
    let conjuncts = whole.iter().chain(&rewrite.added).flat_map(Expr::conjuncts);
    let text = (rewrite.print)(&Expr::and(conjuncts), false);
    match arm.child("guard").map(|guard| (guard, guard.field("predicate"))) {
        Some((_, Some(predicate))) => patch.replace(predicate.span(), text),
        Some((word, None)) => patch.replace(word.span(), style.braces(&text)),
        None => patch.insert(arm.span().start, style.braces(&text) + " "),
    }
    Some(())
}

/// Adds `else label: end` after the last arm, on a line of its own if that arm has one.
pub(super) fn add_else(
    patch: &mut Patch,
    style: &Style,
    choice: Syntax,
    label: &str,
) -> Option<()> {
    let text = patch.text;
    let last = choice.children().filter(|part| part.kind() == "arm").last()?;
    let receivers: Vec<_> = last.fields("receiver").map(Syntax::text).collect();
    let colon = if receivers.is_empty() { "" } else { &style.colon };
    let arm = format!("else {}{colon}{label}: end", receivers.join(style.comma));
    let comma =
        choice.children().find(|part| part.kind() == "," && part.span().start >= last.span().end);
    let end = comma.unwrap_or(last).span().end;
    let (before, after) = if comma.is_some() { ("", ",") } else { (",", "") };
    patch.insert(end, before);
    if !layout::starts_line(text, last.span().start) {
        patch.insert(end, format!(" {arm}{after}"));
        return Some(());
    }
    let stop = layout::line_stop(text, end);
    let rest = text[Span::new(end, stop).range()].trim();
    let at = if rest.is_empty() || rest.starts_with("//") { stop } else { end };
    let indent = layout::indent(text, last.span().start);
    patch.insert(at, format!("{}{indent}{arm}{after}", layout::line_end(text)));
    Some(())
}
