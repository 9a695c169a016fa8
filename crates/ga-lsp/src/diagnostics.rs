//! Diagnostics as an editor gets them.

use ga_model::{Code, Diagnostic, Label, Line, words};
use tower_lsp_server::ls_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, Location,
    NumberOrString, PublishDiagnosticsParams,
};

use crate::{document::Revision, wire::Outgoing};

/// More than this would slow an editor down at every keystroke. The status counts them all.
const MAX_SHOWN: usize = 2000;

/// A longer run is folded. An editor's list scrolls, so it can take more than a terminal.
const MAX_RUN_LINES: usize = 30;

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
    let related = places(diagnostic).into_iter().map(|other| DiagnosticRelatedInformation {
        location: Location::new(revision.uri.clone(), revision.text.range(other.span)),
        message: other.message,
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

/// The related places, and then the run that leads to the error, in its order.
pub(crate) fn places(diagnostic: &Diagnostic) -> Vec<Label> {
    let mut span = diagnostic.span;
    let place = |line: Line| {
        span = line.span().unwrap_or(span);
        Label { span, message: format!("run: {line}") }
    };
    let run = diagnostic.run.iter().flat_map(|run| run.lines(MAX_RUN_LINES)).map(place);
    diagnostic.related.iter().cloned().chain(run).collect()
}

/// An editor has no room under the text, so the label and the example go on a line of their own.
fn message(diagnostic: &Diagnostic) -> String {
    let detail = diagnostic.example().or_else(|| diagnostic.label.clone());
    let lines = [&diagnostic.message].into_iter().chain(&detail).chain(&diagnostic.notes);
    lines.map(String::as_str).collect::<Vec<_>>().join("\n")
}
