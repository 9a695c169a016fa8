//! The count of what was found, and the verdict that follows from it.

use ga_model::{Code, Diagnostic, words};
use serde::Serialize;

use crate::{
    output::{GREEN, RED, Stream, YELLOW},
    status::Status,
};

#[derive(Default, Serialize)]
pub(crate) struct Tally {
    pub files: usize,
    /// Files that could not be read or written.
    pub failed: usize,
    pub errors: usize,
    pub undecided: usize,
    /// Those other than `undecided`.
    pub warnings: usize,
    /// Whether a warning fails the run.
    #[serde(skip)]
    pub denies_warnings: bool,
    /// Files with no step.
    #[serde(skip)]
    pub empty: usize,
    /// Drastic repairs that nobody picked.
    #[serde(skip)]
    pub to_review: usize,
}

impl Tally {
    pub(crate) fn add_file<'a>(&mut self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        self.files += 1;
        for diagnostic in diagnostics {
            self.empty += usize::from(diagnostic.code == Code::NoProtocol);
            match diagnostic.code {
                Code::Undecided => self.undecided += 1,
                _ if diagnostic.is_error() => self.errors += 1,
                _ => self.warnings += 1,
            }
        }
    }

    pub(crate) fn status(&self) -> Status {
        match self {
            Tally { failed: 1.., .. } => Status::CouldNotRun,
            Tally { errors: 1.., .. } => Status::Errors,
            _ if self.denies_warnings && self.warnings + self.undecided > 0 => Status::Errors,
            Tally { undecided: 1.., .. } => Status::Undecided,
            _ => Status::Clean,
        }
    }

    /// `not proved: 1 undecided question and 2 warnings`
    pub(crate) fn verdict(&self, stream: Stream) -> String {
        let (style, word) = match self.status() {
            Status::Clean if self.empty >= self.files => (YELLOW, "nothing to check"),
            Status::Clean if self.warnings + self.to_review > 0 => (YELLOW, "passed"),
            Status::Clean => (GREEN, "proved"),
            Status::Undecided => (YELLOW, "not proved"),
            Status::Errors => (RED, "failed"),
            Status::CouldNotRun => (RED, "incomplete"),
        };
        let counts = [
            (self.errors, "error"),
            (self.undecided, "undecided question"),
            (self.warnings, "warning"),
        ];
        let mut parts: Vec<_> =
            counts.iter().filter(|(n, _)| *n > 0).map(|&(n, noun)| words::count(n, noun)).collect();
        if self.errors + self.undecided == 0 {
            parts.insert(0, "no errors".into());
        }
        format!("{}: {}", stream.paint(style, word), words::list(parts))
    }
}
