//! Checking logs of messages against a protocol, or against one role's view of it.

mod ahead;
mod elements;
mod ending;
mod entry;
mod logs;
mod payload;
mod position;
mod report;
mod rules;
mod run;
mod runs;
mod sessions;
mod step;
mod store;
mod unseen;
mod value;
mod waiting;
mod wording;

use ga_model::{Diagnostic, File, RoleId};
use ga_projection::StateId;
use ga_smt::Session;

use self::{
    entry::Entry,
    logs::{Logs, Place, Survey},
    rules::Rules,
    runs::Runs,
};
pub use self::{
    report::{Report, Summary, Verdict},
    store::{Held, Store},
};

pub struct Monitor<'a>(Runs<'a>);

impl<'a> Monitor<'a> {
    /// The longest line that is read, in bytes.
    pub const MAX_LINE: usize = entry::MAX_LINE;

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
        let machine = ga_check::machine(file, protocol, role, session)?;
        if !machine.undecided.is_empty() {
            return Err(machine.undecided);
        }
        Ok(Monitor(Runs::new(Rules::new(file, machine, session.clone()))))
    }

    /// Starts afresh on logs of these names, which then go by their index.
    pub fn open(&mut self, names: &[String]) {
        let name = |name: &String| (names.len() > 1).then(|| name.clone());
        self.0.logs = Logs::new(names.iter().map(name).collect());
        (self.0.sessions, self.0.summary) = Default::default();
    }

    /// Shows a line of a recorded log before any is read. A monitor that has seen them all knows
    /// which of several logs to wait for.
    pub fn preview(&mut self, log: usize, line: &[u8]) {
        let survey = self.0.logs.logs[log].survey.get_or_insert_with(Survey::new);
        let Ok(entry) = entry::text(line).and_then(Entry::parse) else { return };
        if let (Ok(session), Some(sender)) = (entry.session(), self.0.rules.role(&entry.from)) {
            survey.add(session.as_deref(), sender);
        }
    }

    /// For each log, how much waits for the others. Reading from the least keeps memory low.
    pub fn backlog(&self) -> &[usize] {
        &self.0.logs.backlog
    }

    /// The last transition of the run that has no session, as a state and an index, and the run's
    /// values. `None` while a message to several is not logged for all of them.
    pub fn position(&self) -> Option<((StateId, usize), &Store)> {
        let position = &self.0.sessions.unnamed()?.position;
        position.last.filter(|_| position.owed.is_none()).map(|last| (last, &position.store))
    }

    /// While a message to several is not logged for all of them: its transition, and who lacks it.
    pub fn owed(&self) -> Option<((StateId, usize), &[RoleId])> {
        let owed = self.0.sessions.unnamed()?.position.owed.as_ref()?;
        Some((owed.id, &owed.receivers))
    }

    /// Takes the next line of the only log, and says what is wrong with it.
    pub fn read(&mut self, line: &[u8]) -> Vec<Report> {
        self.read_from(0, line)
    }

    /// Takes the next line of a log, and says what it shows to be wrong.
    pub fn read_from(&mut self, log: usize, line: &[u8]) -> Vec<Report> {
        let mut reports = Vec::new();
        let source = &mut self.0.logs.logs[log];
        source.lines += 1;
        let place = Place { log, line: source.lines };
        let wide = entry::wide_encoding(line).filter(|_| place.line == 1);
        source.is_unreadable |= wide.is_some();
        let judged = match wide {
            Some(why) => Err(why),
            None if source.is_unreadable => Ok(()),
            None => entry::text(line).and_then(|text| self.judge(text, place, &mut reports)),
        };
        if let Err(why) = judged {
            self.0.summary.malformed += 1;
            reports.push(*self.0.logs.locate(Report::new(Verdict::Malformed, why), place));
        }
        reports
    }

    /// Fails if the line is malformed.
    fn judge(&mut self, text: &str, place: Place, reports: &mut Vec<Report>) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        let entry = Entry::parse(text)?;
        let session = entry.session()?;
        let session = session.as_deref();
        if !self.0.rules.concerns(&entry) {
            return Ok(());
        }
        self.0.arrive(session, (&entry, text), place, reports)?;
        self.0.summary.messages += 1;
        Ok(())
    }

    /// Ends one of several logs, and judges the messages that waited for it.
    pub fn close(&mut self, log: usize) -> Vec<Report> {
        self.0.close(log)
    }

    /// Ends the logs: what is to be said of the runs that are open, oldest first, and the counts.
    pub fn finish(self) -> (Vec<Report>, Summary) {
        self.0.finish()
    }
}
