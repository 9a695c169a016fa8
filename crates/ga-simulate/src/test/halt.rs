//! Why a run stops before its end.

use std::time::Duration;

use ga_endpoint::{Report, Verdict};

use super::outcome::Stopped;

/// What the program did wrong.
pub(super) struct Wrong {
    pub report: Report,
    pub printed: Option<Vec<u8>>,
    pub is_stall: bool,
}

pub(super) enum Halt {
    Wrong(Box<Wrong>),
    Stopped(Stopped),
}

impl<T: Into<Stopped>> From<T> for Halt {
    fn from(stopped: T) -> Halt {
        Halt::Stopped(stopped.into())
    }
}

pub(super) fn wrong(report: Report, printed: Option<Vec<u8>>) -> Halt {
    Halt::Wrong(Box::new(Wrong { report, printed, is_stall: false }))
}

pub(super) fn stalled(mut halt: Halt) -> Halt {
    if let Halt::Wrong(wrong) = &mut halt {
        wrong.is_stall = true;
        let advice = "it must flush each line, and exit when its input ends";
        wrong.report.note.get_or_insert_with(|| advice.into());
    }
    halt
}

pub(super) fn breach(message: String) -> Report {
    Report::new(Verdict::Breach, message)
}

pub(super) fn no_message(why: &str) -> Report {
    let note = Some("standard output is for messages alone; log to standard error".into());
    Report { note, ..breach(format!("the program printed a line that is no message: {why}")) }
}

pub(super) fn seconds(time: Duration) -> String {
    format!("{} s", time.as_secs_f64())
}
