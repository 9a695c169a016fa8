//! New payloads, annotations and messages, laid out like those that the file has.

use ga_model::{Change, Cmp, Expr, NewMessage, NodeId, Protocol, RoleId, Span, Var};

use super::{dialect::Dialect, edit::Editor, lower};
use crate::{layout, patch::Patch, tree::Syntax};

/// The batch with names for its new variables that the dialect accepts: in the annotations of
/// Session*, a name has only letters and digits.
pub(super) fn with_fit_names(
    changes: &[Change],
    protocol: &Protocol,
    dialect: Dialect,
) -> Vec<Change> {
    let mut changes = changes.to_vec();
    let mut chosen: Vec<(String, String)> = Vec::new();
    for change in changes.iter_mut().filter(|_| dialect == Dialect::SessionStar) {
        let name = match change {
            Change::Carry { name, .. } | Change::Rename { name, .. } => name,
            Change::SendBefore { message: NewMessage { copy: Some((name, _)), .. }, .. }
            | Change::SendAfter { message: NewMessage { copy: Some((name, _)), .. }, .. } => name,
            _ => continue,
        };
        let is_declared =
            |name: &str| protocol.variables.iter().any(|variable| variable.name == name);
        let Some((stem, _)) = name.rsplit_once('_').filter(|_| !is_declared(name)) else {
            continue;
        };
        let earlier = chosen.iter().find(|(wish, _)| wish == name).map(|(_, fit)| fit.clone());
        let fit = earlier.unwrap_or_else(|| {
            let joint = if stem.ends_with(|c: char| c.is_ascii_digit()) { "copy" } else { "" };
            let is_free =
                |name: &String| !is_declared(name) && chosen.iter().all(|(_, fit)| fit != name);
            (1..).map(|number| format!("{stem}{joint}{number}")).find(is_free).unwrap_or_default()
        });
        chosen.push((std::mem::replace(name, fit.clone()), fit));
    }
    changes
}

/// Adds payloads at the end of a signature.
pub(super) fn payloads(patch: &mut Patch, signature: Syntax, text: &str) {
    match signature.field("payloads").map(|list| (list, list.named_children().last())) {
        Some((_, Some(last))) => patch.insert(last.span().end, format!(", {text}")),
        Some((list, None)) => patch.insert(list.span().start + 1, text),
        None => patch.insert(signature.span().end, format!("({text})")),
    }
}

pub(super) fn messages(
    editor: &Editor,
    patch: &mut Patch,
    protocol: usize,
    changes: &[Change],
) -> Option<()> {
    let mut casts = None;
    for change in changes {
        let (node, message, after) = match change {
            Change::SendBefore { node, message } => (*node, message, false),
            Change::SendAfter { node, message } => (*node, message, true),
            _ => continue,
        };
        let step = editor.written(node).filter(|step| match after {
            true => matches!(step.kind(), "message" | "connection"),
            false => step.kind() != "protocol" && editor.protocol.choice_of(node).is_none(),
        })?;
        if casts.is_none() {
            casts = Some(roles_as_written(editor, protocol)?);
        }
        let role = |role: RoleId| match casts.as_ref()?.get(node.0) {
            Some(cast) => {
                Some(&editor.text[cast.iter().find(|(_, player)| *player == role)?.0.range()])
            }
            None => Some(&*editor.protocol[role].name),
        };
        let above = if after { Some(node) } else { editor.protocol[node].parent };
        let text =
            editor.message(message, role(message.sender)?, role(message.receiver)?, above)?;
        place(patch, step.span(), &text, after);
    }
    Some(())
}

/// A protocol that `do` runs has its own names for the roles. Few repairs need them, so they are
/// worked out again here and not kept with the model.
fn roles_as_written(editor: &Editor, protocol: usize) -> Option<Vec<lower::Cast>> {
    if editor.tree.census()("do") == 0 {
        return Some(Vec::new());
    }
    let (tree, slips) = super::parse(editor.text, Some(editor.tree)).ok()?;
    lower::file(editor.text, &tree, slips).casts.into_iter().nth(protocol)
}

/// On a line of its own, unless the step beside it shares its line.
fn place(patch: &mut Patch, step: Span, message: &str, after: bool) {
    let text = patch.text;
    let (indent, end) = (layout::indent(text, step.start), layout::line_end(text));
    let stop = layout::line_stop(text, step.end);
    let rest = text[step.end..stop].trim();
    match (after, layout::starts_line(text, step.start)) {
        (true, true) if rest.is_empty() || rest.starts_with("//") => {
            patch.insert(stop, format!("{end}{indent}{message}"));
        }
        (true, _) => patch.insert(step.end, format!(" {message}")),
        (false, true) => {
            patch.insert(above_comments(text, step.start), format!("{indent}{message}{end}"))
        }
        (false, false) => patch.insert(step.start, format!("{message} ")),
    }
}

/// The start of the line that holds `offset`, or of the comment lines just above it.
fn above_comments(text: &str, offset: usize) -> usize {
    let mut start = layout::line_start(text, offset);
    while let Some(stop) = start.checked_sub(if text[..start].ends_with("\r\n") { 2 } else { 1 }) {
        let above = layout::line_start(text, stop);
        let line = text[above..stop].trim_start();
        if !line.starts_with("//") || line.contains('*') {
            break;
        }
        start = above;
    }
    start
}

impl Editor<'_> {
    fn first(&self, test: impl Fn(&Syntax) -> bool) -> Option<Syntax<'_>> {
        self.tree.root().descendants().find(test)
    }

    /// `name: type`, with the type as it is written for `like`.
    pub(super) fn payload(&self, name: &str, like: Var) -> String {
        let declared = self.protocol.variables.get(like.index as usize);
        let written = declared.and_then(|declared| {
            let ty =
                |node: Syntax| Some(node.field("payload").unwrap_or(node).field("type")?.span());
            self.tree.path_to(declared.span).filter_map(ty).last()
        });
        let ty = written.map_or(like.ty.to_string(), |span| self.text[span.range()].to_string());
        let example = self.first(|node| node.kind() == "payload" && node.child(":").is_some());
        let colon = example.and_then(|payload| payload.child(":"));
        let is_tight = colon.is_some_and(|colon| !self.text[colon.span().end..].starts_with(' '));
        format!("{name}:{}{ty}", if is_tight { "" } else { " " })
    }

    /// With the space before it, and in the file's usual quotes unless the predicate has them.
    pub(super) fn annotation(&self, predicate: &str) -> Option<String> {
        let usual = self
            .first(|node| node.kind() == "annotation")
            .and_then(|usual| usual.children().last());
        let mut quotes = usual.map(Syntax::text).into_iter().chain(["\"", "'"]);
        quotes
            .find(|quote| !predicate.contains(quote))
            .map(|quote| format!(" @{quote}{predicate}{quote}"))
    }

    fn message(
        &self,
        message: &NewMessage,
        from: &str,
        to: &str,
        above: Option<NodeId>,
    ) -> Option<String> {
        let label = message.label.as_ref().or(message.copy.as_ref().map(|(name, _)| name));
        let (mut payload, mut annotation) = (String::new(), String::new());
        if let Some((name, original)) = &message.copy {
            let copy = Var { index: u32::MAX, ty: original.ty };
            let names = |var| {
                if var == copy { Some(name.clone()) } else { self.visible_name(var, &[], above) }
            };
            let equation = Expr::compare(Cmp::Eq, Expr::var(copy), Expr::var(*original));
            let equation = self.speaker(self.dialect, &names).say(&equation, false)?;
            payload = self.payload(name, self.like(*original));
            match self.dialect {
                Dialect::NuScr => payload += &format!("{{{equation}}}"),
                Dialect::SessionStar => annotation = self.annotation(&equation)?,
            }
        }
        Some(format!(
            "{}({payload}) from {from} to {to};{annotation}",
            label.map_or("Next", |label| label)
        ))
    }
}
