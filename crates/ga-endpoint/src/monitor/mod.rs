//! Checking a log of messages against a protocol, or against one role's view of it.

mod entry;
mod payload;
mod report;
mod rules;
mod run;
mod store;
mod value;
mod wording;

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Diagnostic, File, RoleId, Value, Var};
use ga_smt::Session;
pub use report::{Report, Summary, Verdict};

use self::{
    entry::Entry,
    rules::Rules,
    run::{Judge, Run},
};
use crate::machine::Machine;

pub struct Monitor<'a> {
    rules: Rules<'a>,
    /// The run of the lines that name no session. It is kept when it ends.
    unnamed: Option<Run>,
    unnamed_is_breached: bool,
    /// A session is forgotten when its run ends, and its name may then start another.
    open: BTreeMap<Box<str>, Run>,
    breached: BTreeSet<Box<str>>,
    line: usize,
    summary: Summary,
    scratch: Vec<(Var, Value)>,
}

impl<'a> Monitor<'a> {
    /// The longest line that is read, in bytes.
    pub const MAX_LINE: usize = 16 << 20;

    /// Fails, with the reasons, if the text has errors or the role is not sure to have a view.
    pub fn new(
        file: &'a File,
        protocol: usize,
        role: Option<RoleId>,
        session: &Session,
    ) -> Result<Monitor<'a>, Vec<Diagnostic>> {
        if file.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(file.diagnostics.clone());
        }
        let machine = Machine::new(file, protocol, role, session);
        if !machine.view.diagnostics.is_empty() {
            return Err(machine.view.diagnostics);
        }
        Ok(Monitor {
            rules: Rules::new(file, machine, role, session.clone()),
            unnamed: None,
            unnamed_is_breached: false,
            open: BTreeMap::new(),
            breached: BTreeSet::new(),
            line: 0,
            summary: Summary::default(),
            scratch: Vec::new(),
        })
    }

    /// Takes the next line of the log, and says what is wrong with it.
    pub fn read(&mut self, line: &[u8]) -> Vec<Report> {
        self.line += 1;
        let mut reports = Vec::new();
        let judged = match std::str::from_utf8(line) {
            _ if line.len() > Self::MAX_LINE => {
                Err(format!("the line is longer than {} MiB", Self::MAX_LINE >> 20))
            }
            Ok(text) => match text.trim_start_matches('\u{feff}').trim_end() {
                "" => Ok(()),
                text => Entry::parse(text).and_then(|entry| self.judge(&entry, &mut reports)),
            },
            Err(_) => Err("the line is not UTF-8".into()),
        };
        if let Err(why) = judged {
            self.summary.malformed += 1;
            reports.push(Report::new(Verdict::Malformed, why));
        }
        reports.iter_mut().for_each(|report| report.log_line = self.line);
        reports
    }

    /// Fails if the entry is malformed.
    fn judge(&mut self, entry: &Entry, reports: &mut Vec<Report>) -> Result<(), String> {
        let session = entry.session()?;
        let session = session.as_deref();
        let Monitor { rules, open, summary, scratch, .. } = self;
        if !rules.concerns(entry) {
            return Ok(());
        }
        if session.map_or(self.unnamed_is_breached, |name| self.breached.contains(name)) {
            summary.messages += 1;
            return Ok(());
        }
        let mut new = None;
        let known = session.map_or(self.unnamed.as_mut(), |name| open.get_mut(name));
        let run = known.unwrap_or_else(|| new.insert(Run::default()));
        match (Judge { rules, run, scratch, undecided: reports }).judge(entry) {
            Err(report) if report.verdict == Verdict::Malformed => return Err(report.message),
            Err(report) => {
                reports.push(*report);
                summary.breached += 1;
                match session {
                    Some(name) => _ = (open.remove(name), self.breached.insert(name.into())),
                    None => (self.unnamed, self.unnamed_is_breached) = (None, true),
                }
            }
            Ok(()) => {
                run.line = self.line;
                match session {
                    Some(name) if run.is_over(rules) => {
                        count_finished(summary, run);
                        open.remove(name);
                    }
                    Some(name) => open.extend(new.map(|run| (name.into(), run))),
                    None if new.is_some() => self.unnamed = new,
                    None => {}
                }
            }
        }
        summary.messages += 1;
        reports.iter_mut().for_each(|report| report.session = session.map(String::from));
        Ok(())
    }

    /// Ends the log: the runs left unfinished, oldest first, and the counts.
    pub fn finish(mut self) -> (Vec<Report>, Summary) {
        let named = self.open.into_iter().map(|(name, run)| (Some(name.into()), run));
        let mut reports = Vec::new();
        for (session, run) in self.unnamed.map(|run| (None, run)).into_iter().chain(named) {
            if run.is_over(&self.rules) {
                count_finished(&mut self.summary, &run);
            } else {
                reports.push(Report { session, ..self.rules.unfinished(&run) });
            }
        }
        reports.sort_by_key(|report| report.log_line);
        self.summary.unfinished = reports.len();
        (reports, self.summary)
    }
}

fn count_finished(summary: &mut Summary, run: &Run) {
    *(if run.undecided { &mut summary.undecided } else { &mut summary.finished }) += 1;
}
