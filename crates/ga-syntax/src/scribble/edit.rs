//! Writes changes of the model as edits of a Scribble text.

mod slots;

use ga_model::{Change, Expr, File, Kind, NodeId, Protocol, Span, Step, TextEdit, Var, words};

use self::slots::Slot;
use super::{
    dialect::{Dialect, Speaker},
    insert,
};
use crate::{
    patch::Patch,
    rewrite::Rewrite,
    tree::{Syntax, Tree},
};

/// What stays the same throughout a batch of changes.
pub(super) struct Editor<'a> {
    pub text: &'a std::sync::Arc<str>,
    pub tree: &'a Tree,
    pub protocol: &'a Protocol,
    pub dialect: Dialect,
    changes: &'a [Change],
    /// Whether the file has a node of this kind.
    uses: &'a dyn Fn(&str) -> bool,
}

pub(crate) fn edits(
    file: &File,
    tree: &Tree,
    index: usize,
    changes: &[Change],
) -> Option<Vec<TextEdit>> {
    // Scribble passes nothing on, and has no guards and no services.
    let can_be_said = |change: &Change| {
        matches!(
            change,
            Change::Require { .. }
                | Change::Replace { .. }
                | Change::Rename { .. }
                | Change::Carry { .. }
                | Change::SendBefore { .. }
                | Change::SendAfter { .. }
        )
    };
    if !changes.iter().all(can_be_said) {
        return None;
    }
    let (protocol, dialect) = (file.protocols.get(index)?, Dialect::of(tree));
    let changes = &insert::with_fit_names(changes, protocol, dialect);
    let census = tree.census();
    let uses = &|kind: &str| census(kind) > 0;
    let editor = Editor { text: &file.text, tree, protocol, dialect, changes, uses };
    let mut patch = Patch::new(editor.text, tree, protocol, changes);
    let changed = changes.iter().filter_map(|change| match *change {
        Change::Require { node, .. }
        | Change::Replace { node, .. }
        | Change::Carry { node, .. } => Some(node),
        _ => None,
    });
    let mut changed: Vec<_> = changed.collect();
    changed.sort();
    changed.dedup();
    changed.into_iter().try_for_each(|node| editor.edit_step(&mut patch, node))?;
    insert::messages(&editor, &mut patch, index, changes)?;
    patch.finish()
}

impl<'a> Editor<'a> {
    /// The step that a node comes from; for the start of the whole protocol, its declaration.
    pub(super) fn written(&self, node: NodeId) -> Option<Syntax<'a>> {
        let span = self.protocol.nodes.get(node.0).filter(|node| !node.is_join())?.span;
        let is_step = |step: &Syntax| {
            let kinds = ["message", "connection", "choice", "rec", "continue", "do", "protocol"];
            kinds.contains(&step.kind()) && step.is_named()
        };
        self.tree
            .path_to(span)
            .filter(is_step)
            .last()
            .filter(|step| step.span().start == span.start)
    }

    /// The text that declares the variables of a node and holds its predicate.
    fn owner(&self, node: NodeId) -> Option<Syntax<'a>> {
        let step = self.written(node)?;
        match &self.protocol[node].step {
            Step::Loop(header) if step.kind() == "do" => {
                self.tree.root().named_children().find(|protocol| {
                    protocol.kind() == "protocol"
                        && protocol.field("name").is_some_and(|name| name.text() == header.name)
                })
            }
            Step::Loop(_) => Some(step),
            Step::Message(message) if message.carries || self.dialect == Dialect::SessionStar => {
                Some(step)
            }
            _ => None,
        }
    }

    fn edit_step(&self, patch: &mut Patch, id: NodeId) -> Option<()> {
        let owner = self.owner(id).filter(|_| !self.protocol[id].damaged)?;
        let mut slots = self.slots(id, owner);
        let Rewrite { added, replaced, .. } = Rewrite::of(id, self.changes, &|_, _| String::new());
        let refinements: Vec<_> = slots.iter().map(Slot::refinement).collect();
        let annotation = owner.field("annotation");
        let is_written = |span: &Span| {
            refinements.iter().chain([&annotation]).flatten().any(|h| h.span().contains(*span))
        };
        if !replaced.iter().all(|(span, _)| is_written(span)) {
            return None;
        }
        let is_refined =
            refinements.iter().any(Option::is_some) || owner.field("variables").is_some();
        let annotates =
            annotation.is_some() || (self.dialect == Dialect::SessionStar && !is_refined);

        // A refinement sees only the variables up to its own.
        let mut assigned = vec![Vec::new(); slots.len() + 1];
        for conjunct in added.iter().filter(|_| !annotates) {
            let slot = slots.iter().rposition(|slot| conjunct.mentions(slot.var));
            let slot = slot.or(refinements.iter().rposition(Option::is_some));
            let slot = slot.or(slots.iter().rposition(|slot| !slot.name.is_empty()));
            assigned[slot.unwrap_or(slots.len())].push(conjunct.clone());
        }
        if !assigned[slots.len()].is_empty() {
            let name = words::fresh_name("guard", |name| {
                self.protocol.variables.iter().any(|v| v.name == name)
            });
            slots.push(Slot {
                var: Var { index: u32::MAX, ty: ga_model::Type::Unit },
                written: None,
                name,
            });
        }
        let mut payloads = Vec::new();
        for (index, (slot, added)) in slots.iter().zip(assigned).enumerate() {
            let name = |var| self.name_at(var, id, &slots[..=index], true);
            let new = self.rewrite(
                patch,
                id,
                slot.refinement(),
                added,
                &replaced,
                self.speaker(Dialect::NuScr, &name),
            )?;
            let new = new.map_or(String::new(), |text| format!("{{{text}}}"));
            match slot.written {
                None => payloads.push(self.payload(&slot.name, self.like(slot.var)) + &new),
                Some(_) if new.is_empty() => {}
                Some(written) => {
                    match written.field("payload").filter(|payload| payload.field("name").is_none())
                    {
                        Some(ty) if written.child("(").is_none() => {
                            patch
                                .replace(ty.span(), format!("({}: {}{new})", slot.name, ty.text()));
                        }
                        Some(ty) => {
                            patch.replace(ty.span(), format!("{}: {}{new}", slot.name, ty.text()))
                        }
                        None => patch
                            .insert(written.field("payload").unwrap_or(written).span().end, new),
                    }
                }
            }
        }
        if !payloads.is_empty() {
            self.protocol[id].message().filter(|message| message.carries)?;
            insert::payloads(patch, owner.field("signature")?, &payloads.join(", "));
        }

        let name = |var| self.name_at(var, id, &slots, false);
        let added = if annotates { added } else { Vec::new() };
        let speaker = self.speaker(Dialect::SessionStar, &name);
        let Some(text) = self.rewrite(patch, id, annotation, added, &replaced, speaker)? else {
            return Some(());
        };
        let last = annotation
            .unwrap_or(owner)
            .children()
            .filter(|part| part.kind() != "block")
            .last()?
            .span();
        match annotation {
            Some(annotation) if annotation.child("state").is_some() => {
                patch.insert(last.start, format!(" {text}"))
            }
            Some(_) => patch.insert(last.start, text),
            None => patch.insert(last.end, self.annotation(&text)?),
        }
        Some(())
    }

    /// Edits the predicate in a refinement or an annotation. If none is written, it returns the
    /// text of the new one, if any.
    fn rewrite(
        &self,
        patch: &mut Patch,
        node: NodeId,
        holder: Option<Syntax>,
        added: Vec<Expr>,
        replaced: &[(Span, Expr)],
        speaker: Speaker,
    ) -> Option<Option<String>> {
        let inside = |span: Span| holder.is_some_and(|holder| holder.span().contains(span));
        let replaced: Vec<_> = replaced.iter().filter(|(span, _)| inside(*span)).cloned().collect();
        let quote = holder
            .filter(|holder| holder.kind() == "annotation")
            .and_then(|holder| holder.children().last());
        for expr in added.iter().chain(replaced.iter().map(|(_, with)| with)) {
            speaker
                .say(expr, false)
                .filter(|text| quote.is_none_or(|quote| !text.contains(quote.text())))?;
        }
        let print = |expr: &Expr, beside_and| speaker.say(expr, beside_and).unwrap_or_default();
        let rewrite = Rewrite { added, replaced, print: &print };
        let whole = &self.protocol[node].predicate;
        let parts = if let Kind::And(parts) = whole.kind() { &parts[..] } else { &[] };
        let written = std::iter::once(whole)
            .chain(parts)
            .find(|part| !part.span.is_empty() && inside(part.span));
        let (Some(holder), Some(written)) = (holder, written) else {
            return Some(rewrite.added_text());
        };
        let is_removed = |part: &Expr| {
            rewrite.replaced.iter().any(|(span, with)| *span == part.span && with.is(true))
        };
        match (rewrite.added.is_empty(), rewrite.replaced.is_empty()) {
            (true, true) => {}
            (true, false) if written.conjuncts().iter().all(is_removed) => {
                let gone =
                    holder.child("state").and(holder.field("predicate")).unwrap_or(holder).span();
                let kept = self.text[..gone.start].trim_end_matches(crate::layout::is_blank).len();
                patch.replace(Span::new(kept, gone.end), "");
            }
            _ => {
                bracket_mixed(patch, written, &rewrite);
                rewrite.apply(patch, written)?;
            }
        }
        Some(None)
    }

    pub(super) fn speaker<'b>(
        &'b self,
        dialect: Dialect,
        name: &'b dyn Fn(Var) -> Option<String>,
    ) -> Speaker<'b> {
        Speaker { dialect, uses: self.uses, name }
    }
}

/// nuScr reads `a || b && c` as `(a || b) && c`. A repair of it says so.
fn bracket_mixed(patch: &mut Patch, predicate: &Expr, rewrite: &Rewrite) {
    if let Kind::And(parts) = predicate.kind()
        && let (Kind::Or(_), span) = (parts[0].kind(), parts[0].span)
        && span.start == predicate.span.start
        && rewrite.replaced.iter().all(|(replaced, _)| *replaced != span)
    {
        patch.insert(span.start, "(");
        patch.insert(span.end, ")");
    }
}
