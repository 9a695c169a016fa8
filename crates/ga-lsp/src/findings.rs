//! How diagnostics outlast an edit.

use std::collections::HashSet;

use ga_model::{Diagnostic, Span, TextEdit};

/// Moves diagnostics along with an edit, and drops those whose text it removes.
pub(crate) fn shift(diagnostics: &mut Vec<Diagnostic>, edit: &TextEdit) {
    let Span { start, end } = edit.span;
    let new_end = start + edit.text.len();
    let survives = |span: &mut Span| {
        let gone = !edit.span.is_empty() && edit.span.contains(*span);
        if span.end > start || span.start >= end {
            span.start =
                if span.start < start { span.start } else { span.start.max(end) - end + new_end };
            span.end = if span.end < end { start } else { span.end - end + new_end };
        }
        !gone
    };
    diagnostics.retain_mut(|diagnostic| {
        diagnostic.related.retain_mut(|other| survives(&mut other.span));
        survives(&mut diagnostic.span)
    });
}

/// What is known of the new text, with those of the earlier findings that it does not repeat.
pub(crate) fn merge(mut known: Vec<Diagnostic>, earlier: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let places: HashSet<_> = known.iter().map(|d| (d.code, d.span.start)).collect();
    known.extend(earlier.into_iter().filter(|d| !places.contains(&(d.code, d.span.start))));
    known.sort_by_key(|diagnostic| diagnostic.span.start);
    known
}
