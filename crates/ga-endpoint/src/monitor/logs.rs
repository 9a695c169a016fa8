//! What is known of each log.

use std::hash::BuildHasher;

use ga_model::RoleId;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::report::Fault;

/// The size of a survey's Bloom filter. It tells a few 100,000 runs apart, and a wrong "maybe"
/// only puts a report off until that log ends.
const FILTER_BITS: usize = 1 << 22;

/// A line of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub log: usize,
    pub line: usize,
}

pub(super) struct Logs {
    pub logs: Vec<Log>,
    /// For each log, its messages that wait and the open runs that it started.
    pub backlog: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Log {
    /// Only one of several logs has a name.
    pub name: Option<String>,
    pub lines: usize,
    pub has_ended: bool,
    /// Whether its first line showed it to be in an encoding that is not read.
    pub is_unreadable: bool,
    pub survey: Option<Survey>,
}

/// Who sends in a recorded log, and roughly in which sessions.
pub(super) struct Survey {
    senders: FxHashSet<RoleId>,
    filter: Vec<u64>,
}

impl Logs {
    pub(super) fn new(names: Vec<Option<String>>) -> Logs {
        let backlog = vec![0; names.len()];
        Logs {
            logs: names.into_iter().map(|name| Log { name, ..Log::default() }).collect(),
            backlog,
        }
    }

    pub(super) fn are_several(&self) -> bool {
        self.logs.len() > 1
    }

    /// The recorded logs that may have messages of `sender` in this session.
    pub(super) fn holding(
        &self,
        session: Option<&str>,
        sender: RoleId,
    ) -> impl Iterator<Item = usize> {
        let holds =
            move |log: &Log| log.survey.as_ref().is_some_and(|s| s.may_have(session, sender));
        (0..self.logs.len()).filter(move |&log| holds(&self.logs[log]))
    }

    /// `report`, as one about the line at `place`.
    pub(super) fn locate(&self, report: impl Into<Fault>, place: Place) -> Fault {
        let mut report = report.into();
        (report.log, report.log_line) = (self.logs[place.log].name.clone(), place.line);
        report
    }
}

impl Survey {
    pub(super) fn new() -> Survey {
        Survey { senders: FxHashSet::default(), filter: vec![0; FILTER_BITS / 64] }
    }

    pub(super) fn add(&mut self, session: Option<&str>, sender: RoleId) {
        self.senders.insert(sender);
        for bit in bits(session, sender) {
            self.filter[bit / 64] |= 1 << (bit % 64);
        }
    }

    fn may_have(&self, session: Option<&str>, sender: RoleId) -> bool {
        let is_set = |bit: usize| self.filter[bit / 64] >> (bit % 64) & 1 == 1;
        self.senders.contains(&sender) && bits(session, sender).into_iter().all(is_set)
    }
}

fn bits(session: Option<&str>, sender: RoleId) -> [usize; 3] {
    [0, 1, 2].map(|salt| FxBuildHasher.hash_one((salt, session, sender)) as usize % FILTER_BITS)
}
