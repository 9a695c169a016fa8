//! Diagnostics as an editor gets them, and how they outlast an edit.

use std::collections::HashSet;

use ga_model::{Code, Diagnostic, Span, TextEdit, words};
use tower_lsp_server::ls_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, PublishDiagnosticsParams,
};

use crate::{document::Revision, wire::Outgoing};

/// More than this would slow an editor down at every keystroke. The status counts them all.
const MAX_SHOWN: usize = 2000;

pub(crate) const PUBLISH: &str = "textDocument/publishDiagnostics";

pub(crate) fn publication(revision: &Revision, all: &[Diagnostic]) -> Outgoing {
    let mut chosen: Vec<_> = all.iter().collect();
    if all.len() > MAX_SHOWN {
        chosen.sort_by_key(|diagnostic| !diagnostic.is_error());
        chosen.truncate(MAX_SHOWN);
    }
    let mut shown: Vec<_> = chosen.into_iter().map(|one| convert(revision, one)).collect();
    if let Some(last) = shown.get_mut(MAX_SHOWN - 1).filter(|_| all.len() > MAX_SHOWN) {
        let more = words::count(all.len() - MAX_SHOWN, "more diagnostic");
        last.message += &format!("\n(not shown: {more} in this file)");
    }
    let params = PublishDiagnosticsParams::new(revision.uri.clone(), shown, Some(revision.version));
    Outgoing::notification(PUBLISH, &params)
}

pub(crate) fn convert(revision: &Revision, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().map(|other| DiagnosticRelatedInformation {
        location: Location::new(revision.uri.clone(), revision.text.range(other.span)),
        message: other.message.clone(),
    });
    let severity =
        if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
    lsp::Diagnostic {
        range: revision.text.range(diagnostic.span),
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.name().into())),
        source: Some("gassert".into()),
        message: message(diagnostic),
        related_information: (related.len() > 0).then(|| related.collect()),
        tags: (diagnostic.code == Code::UnreachableBranch)
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// An editor has no room under the text, so the label and the example go on a line of their own.
fn message(diagnostic: &Diagnostic) -> String {
    let values = diagnostic.counterexample.iter().map(|(name, value)| format!("{name} = {value}"));
    let detail = match (words::list(values), &diagnostic.label) {
        (values, label) if values.is_empty() => label.clone(),
        (values, Some(label)) => {
            Some(format!("for example, if {values} then {}", label.trim_start_matches("then ")))
        }
        (values, None) => Some(format!("for example, if {values}")),
    };
    let lines = [&diagnostic.message].into_iter().chain(&detail).chain(&diagnostic.notes);
    lines.map(String::as_str).collect::<Vec<_>>().join("\n")
}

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
