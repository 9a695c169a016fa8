//! What comes of one run against the program.

use ga_endpoint::Report;
use ga_model::Run;

use crate::oracle::Undecided;

pub enum Outcome {
    Passed,
    /// The program did nothing wrong, but the run was not played to an end.
    Cut,
    /// The monitor could not decide this of one message, and found nothing wrong with the others.
    Undecided(Box<Report>),
    Failed(Box<Failure>),
}

#[derive(Debug)]
pub struct Failure {
    pub message: String,
    pub protocol_line: Option<usize>,
    /// The names and values that the broken condition is about.
    pub values: Vec<(String, String)>,
    pub note: Option<String>,
    /// The legal messages before it.
    pub run: Run,
    /// The line of the program that is wrong.
    pub printed: Option<String>,
    /// The end of the program's standard error.
    pub errors: String,
    /// How many messages the run had before it was shrunk.
    pub length_before: usize,
}

/// Why testing cannot go on, through no breach of the program's.
#[derive(Debug)]
pub enum Stopped {
    Undecided(Undecided),
    Failed(String),
}

impl From<Undecided> for Stopped {
    fn from(undecided: Undecided) -> Stopped {
        Stopped::Undecided(undecided)
    }
}
