//! How a command ends.

use std::{fmt, process::ExitCode};

use ga_model::{Code, Diagnostic};

/// From best to worst, so that the status of several files is the maximum of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Clean,
    Undecided,
    Errors,
    CouldNotRun,
}

impl Status {
    pub(crate) fn of(diagnostics: &[Diagnostic]) -> Status {
        if diagnostics.iter().any(Diagnostic::is_error) {
            Status::Errors
        } else if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::Undecided) {
            Status::Undecided
        } else {
            Status::Clean
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Clean => 0,
            Status::Errors => 1,
            Status::CouldNotRun => 2,
            Status::Undecided => 3,
        })
    }
}

/// Why a command could not do its work: a sentence to print after `error: `.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Failure(pub String);

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Failure {
        Failure(message.into())
    }

    /// `cannot read a.ga: permission denied`, for the action `read a.ga`.
    pub(crate) fn cannot(action: impl fmt::Display, cause: impl fmt::Display) -> Failure {
        let cause = cause.to_string();
        // The system's messages start with a capital and end in a number that helps nobody.
        let cause = match cause.split_once(" (os error ") {
            Some((system, _)) => system.to_lowercase(),
            None => cause,
        };
        Failure(format!("cannot {action}: {cause}"))
    }
}
