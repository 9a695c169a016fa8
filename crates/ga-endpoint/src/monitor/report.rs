//! What the monitor has to say.

use std::fmt;

use ga_model::words;
use serde::{Serialize, Serializer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The run broke the protocol. Its later messages are not judged.
    Breach,
    /// A predicate could not be decided, and the run goes on; or a run could not be followed.
    Undecided,
    /// The line is no message, and was skipped.
    Malformed,
    /// The log ended before the run did.
    Unfinished,
}

#[derive(Debug, Serialize)]
pub struct Report {
    #[serde(rename = "kind")]
    pub verdict: Verdict,
    pub message: String,
    /// Which of several logs has the line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log: Option<String>,
    /// For an unfinished run, the line of its last message.
    pub log_line: usize,
    pub protocol_line: Option<usize>,
    pub session: Option<String>,
    pub blame: Option<String>,
    /// Names and values, oldest variable first.
    #[serde(serialize_with = "as_object")]
    pub values: Vec<(String, String)>,
    pub note: Option<String>,
}

/// A report that ends a run, or skips a line.
pub(super) type Fault = Box<Report>;

impl Report {
    /// One that is about no line yet.
    pub fn new(verdict: Verdict, message: impl Into<String>) -> Report {
        Report {
            verdict,
            message: message.into(),
            log: None,
            log_line: 0,
            protocol_line: None,
            session: None,
            blame: None,
            values: Vec::new(),
            note: None,
        }
    }
}

fn as_object<S: Serializer>(values: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value)))
}

/// The counts so far. Each run is in one of the last four.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub messages: usize,
    pub malformed: usize,
    /// Runs that ended with every predicate proved to hold.
    pub finished: usize,
    /// Runs with no breach that ended with an undecided predicate, or could not be followed.
    pub undecided: usize,
    pub breached: usize,
    pub unfinished: usize,
}

impl Summary {
    pub(super) fn count_ended(&mut self, is_undecided: bool) {
        *(if is_undecided { &mut self.undecided } else { &mut self.finished }) += 1;
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let runs = [
            (self.finished, "finished"),
            (self.undecided, "undecided"),
            (self.breached, "breached"),
            (self.unfinished, "unfinished"),
        ];
        let total = words::count(runs.iter().map(|(count, _)| count).sum(), "run");
        write!(f, "{} in {total}", words::count(self.messages, "message"))?;
        for (i, (count, word)) in runs.iter().filter(|(count, _)| *count > 0).enumerate() {
            write!(f, "{} {count} {word}", if i == 0 { ":" } else { "," })?;
        }
        if self.malformed > 0 {
            write!(f, "; {}", words::count(self.malformed, "malformed line"))?;
        }
        Ok(())
    }
}
