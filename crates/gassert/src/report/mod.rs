//! Diagnostics as people and programs read them.

pub(crate) mod diff;
mod excerpt;
pub(crate) mod github;
pub(crate) mod human;
pub(crate) mod json;
pub(crate) mod sarif;
mod tally;

use ga_model::{Diagnostic, File, Line, Span};
use ga_repair::{Menu, Offer, Standing};
use serde::Serialize;
pub(crate) use tally::Tally;

use crate::{files::Input, output::Stream, status::Status};

/// How many errors of one file are printed for people, and how many warnings.
const MAX_PRINTED: usize = 100;
/// More labels than this hide the one that matters.
const MAX_RELATED: usize = 12;

/// A longer run is folded, so that an error and its fix fit on one screen.
const MAX_RUN_LINES: usize = 12;

pub(crate) struct Finding {
    pub diagnostic: Diagnostic,
    /// `None` if no repair was looked for.
    pub menu: Option<Menu>,
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Finding {
        Finding { diagnostic, menu: None }
    }
}

impl Finding {
    /// The diagnostic's own notes, then why nothing repairs it.
    fn notes(&self) -> impl Iterator<Item = &String> {
        self.diagnostic.notes.iter().chain(self.menu.iter().flat_map(|menu| &menu.why_not))
    }

    /// The run that leads to the error.
    fn run(&self) -> Vec<Line<'_>> {
        self.diagnostic.run.as_ref().map(|run| run.lines(MAX_RUN_LINES)).unwrap_or_default()
    }

    /// The message, the labels, the run and the notes, for where no source is shown.
    fn in_words(&self, file: &File) -> Vec<String> {
        let Diagnostic { message, related, span, label, .. } = &self.diagnostic;
        let related = related.iter().take(MAX_RELATED).map(|it| (it.span, &it.message));
        let labels = related.chain(label.iter().map(|label| (*span, label)));
        let mut lines = vec![message.clone()];
        lines.extend(labels.map(|(span, label)| format!("line {}: {label}", file.line(span))));
        lines.extend(self.run().iter().map(|line| format!("run: {line}")));
        lines.extend(self.notes().map(|note| format!("note: {note}")));
        lines
    }

    fn offers(&self) -> Vec<Offer> {
        self.menu.as_ref().map(Menu::offers).unwrap_or_default()
    }

    fn severity(&self) -> &'static str {
        self.diagnostic.code.severity().name()
    }
}

/// What stands before an offer's title.
fn heading(offer: &Offer) -> &'static str {
    if offer.standing == Standing::Suggestion { "suggestion" } else { "fix" }
}

/// An offer's title with its remarks, for where there is only one line.
fn in_one_line(offer: &Offer) -> String {
    offer.remarks().fold(offer.title.clone(), |line, remark| format!("{line}; {remark}"))
}

/// Prints diagnostics on standard error, for a command whose output is something else.
pub(crate) fn complain(input: &Input, diagnostics: &[Diagnostic]) -> Status {
    let findings: Vec<_> = diagnostics.iter().cloned().map(Finding::from).collect();
    let _ = Stream::Err.print(&human::render(Stream::Err, &input.name, input.file(), &findings));
    Status::of(diagnostics)
}

/// For each diagnostic in turn, whether it is among those that are printed for people.
pub(crate) fn printed() -> impl FnMut(&Diagnostic) -> bool {
    let (mut errors, mut warnings) = (0, 0);
    move |diagnostic| {
        let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
        *count += 1;
        *count <= MAX_PRINTED
    }
}

/// Counted from 1, columns in Unicode scalar values, the end exclusive.
#[derive(Serialize)]
struct Region {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl Region {
    fn of(file: &File, span: Span) -> Region {
        let (line, column) = file.lines.position(&file.text, span.start);
        let (end_line, end_column) = file.lines.position(&file.text, span.end);
        Region { line, column, end_line, end_column }
    }
}
