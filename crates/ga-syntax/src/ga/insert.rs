//! Puts new messages between the steps of a body, with the dots, lines and indents they need.

use ga_model::Span;

use super::style::Style;
use crate::{
    layout,
    patch::Patch,
    tree::{Syntax, Tree},
};

#[derive(Clone, Copy)]
pub(super) enum Place<'t> {
    /// Before a step or `end`.
    Before(Syntax<'t>),
    /// After a message that ends its body.
    Last(Syntax<'t>),
    /// As the body of an arm that has none.
    Into(Syntax<'t>),
}

impl<'t> Place<'t> {
    /// The place just after a message, an arm, a `let`, or all the arms of a choice.
    pub(crate) fn after(tree: &'t Tree, step: Syntax<'t>) -> Option<Place<'t>> {
        let (body, otherwise, done) = match step.kind() {
            "arm" => (step.child("body"), Place::Into(step), step.span().start),
            "message" | "definition" | "choice" => {
                (around(tree, step, "body"), Place::Last(step), step.span().end)
            }
            _ => return None,
        };
        let mut steps = body.into_iter().flat_map(Syntax::named_children);
        Some(steps.find(|next| next.span().start >= done).map_or(otherwise, Place::Before))
    }

    fn offset(self) -> usize {
        match self {
            Place::Before(step) => step.span().start,
            Place::Last(step) | Place::Into(step) => step.span().end,
        }
    }
}

/// Messages for one place keep their order.
pub(super) fn messages(patch: &mut Patch, style: &Style, mut messages: Vec<(Place, String)>) {
    messages.sort_by_key(|(place, _)| place.offset());
    for group in messages.chunk_by(|(a, _), (b, _)| a.offset() == b.offset()) {
        let texts: Vec<_> = group.iter().map(|(_, text)| text.as_str()).collect();
        match group[0].0 {
            Place::Before(step) => before(patch, style, step, &texts),
            Place::Last(message) => last(patch, style, message, &texts),
            Place::Into(arm) => patch.insert(arm.span().end, format!(" {}", texts.join(". "))),
        }
    }
}

fn before(patch: &mut Patch, style: &Style, step: Syntax, messages: &[&str]) {
    let (text, start) = (patch.text, step.span().start);
    let end = layout::line_end(text);
    let Some(indent) = indent_for(patch, style, step) else {
        return patch.insert(start, messages.join(". ") + ". ");
    };
    if layout::starts_line(text, start) {
        let lines = messages.iter().map(|message| format!("{indent}{message}.{end}"));
        patch.insert(above_comments(patch, step), lines.collect::<String>());
    } else {
        let gap = Span::new(text[..start].trim_end().len(), start);
        let lines: String =
            messages.iter().map(|message| format!("{end}{indent}{message}.")).collect();
        patch.replace(gap, format!("{lines}{end}{indent}"));
    }
}

fn last(patch: &mut Patch, style: &Style, message: Syntax, messages: &[&str]) {
    let (text, end) = (patch.text, message.span().end);
    let stop = layout::line_stop(text, end);
    let rest = text[end..stop].trim_start_matches(['.', ',']);
    let closing = Span::new(end, stop - rest.len());
    let ends_line = rest.trim().is_empty() || rest.trim_start().starts_with("//");
    let Some(indent) = indent_for(patch, style, message).filter(|_| ends_line) else {
        return patch.insert(end, format!(". {}", messages.join(". ")));
    };
    // The message keeps its comment, and hands its `,` or final `.` on to the last new one.
    let new_line = format!("{}{indent}", layout::line_end(text));
    let lines = messages.join(&format!(".{new_line}"));
    patch.replace(closing, ".");
    patch.insert(stop, format!("{new_line}{lines}{}", &text[closing.range()]));
}

/// The indentation for a new line beside `step`, or `None` where steps share their lines.
fn indent_for(patch: &Patch, style: &Style, step: Syntax) -> Option<String> {
    let (text, start) = (patch.text, step.span().start);
    let indent = layout::indent(text, start);
    if layout::starts_line(text, start) {
        return Some(indent.to_string());
    }
    let arm = around(patch.tree, step, "arm")?;
    let is_only_step = arm.child("body")?.named_children().count() == 1;
    (is_only_step && layout::starts_line(text, arm.span().start))
        .then(|| format!("{indent}{}", style.indent))
}

/// The start of the line of `step`, or of the comment lines that belong to it. At the top of a
/// file only `///` lines do: the others are about the whole file.
fn above_comments(patch: &Patch, step: Syntax) -> usize {
    let text = patch.text;
    let first = patch.tree.root().named_children().next().map(|first| first.span().start);
    let marker = if first == Some(step.span().start) { "///" } else { "//" };
    above_lines(text, step.span().start, marker)
}

/// Where a line can go above what starts at `offset`, and above its `///` lines.
pub(super) fn above_doc(text: &str, offset: usize) -> usize {
    if layout::starts_line(text, offset) { above_lines(text, offset, "///") } else { offset }
}

fn above_lines(text: &str, offset: usize, marker: &str) -> usize {
    let mut start = layout::line_start(text, offset);
    while start > 0 {
        let stop = start - if text[..start].ends_with("\r\n") { 2 } else { 1 };
        let above = layout::line_start(text, stop);
        let line = text[above..stop].trim_start_matches(layout::is_blank);
        if !line.starts_with(marker) || line.contains("*/") {
            break;
        }
        start = above;
    }
    if start == 0 && text.starts_with('\u{FEFF}') { '\u{FEFF}'.len_utf8() } else { start }
}

/// The innermost node of this kind around `step`.
fn around<'t>(tree: &'t Tree, step: Syntax, kind: &str) -> Option<Syntax<'t>> {
    let path = tree.path_to(step.span());
    let outer = path.take_while(|node| !(node.kind() == step.kind() && node.span() == step.span()));
    outer.filter(|node| node.kind() == kind).last()
}
