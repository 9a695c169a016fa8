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
    ahead::Search,
    entry::Entry,
    logs::{Logs, Place, Survey},
    report::Fault,
    rules::Rules,
    run::{Judge, Run},
    sessions::Sessions,
};
pub use self::{
    report::{Report, Summary, Verdict},
    store::{Held, Store},
};

pub struct Monitor<'a> {
    rules: Rules<'a>,
    logs: Logs,
    sessions: Sessions,
    summary: Summary,
    parts: Vec<Held>,
    fuel: usize,
}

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
        Ok(Monitor {
            rules: Rules::new(file, machine, session.clone()),
            logs: Logs::new(vec![None]),
            sessions: Sessions::default(),
            summary: Summary::default(),
            parts: Vec::new(),
            fuel: Search::MAX_FUEL,
        })
    }

    /// Starts afresh on logs of these names, which then go by their index.
    pub fn open(&mut self, names: &[String]) {
        let name = |name: &String| (names.len() > 1).then(|| name.clone());
        self.logs = Logs::new(names.iter().map(name).collect());
        (self.sessions, self.summary) = Default::default();
    }

    /// Shows a line of a recorded log before any is read. A monitor that has seen them all knows
    /// which of several logs to wait for.
    pub fn preview(&mut self, log: usize, line: &[u8]) {
        let survey = self.logs.logs[log].survey.get_or_insert_with(Survey::new);
        let Ok(entry) = entry::text(line).and_then(Entry::parse) else { return };
        if let (Ok(session), Some(sender)) = (entry.session(), self.rules.role(&entry.from)) {
            survey.add(session.as_deref(), sender);
        }
    }

    /// For each log, how much waits for the others. Reading from the least keeps memory low.
    pub fn backlog(&self) -> &[usize] {
        &self.logs.backlog
    }

    /// The last transition of the run that has no session, as a state and an index, and the run's
    /// values. `None` while a message to several is not logged for all of them.
    pub fn position(&self) -> Option<((StateId, usize), &Store)> {
        let position = &self.sessions.unnamed()?.position;
        position.last.filter(|_| position.owed.is_none()).map(|last| (last, &position.store))
    }

    /// Takes the next line of the only log, and says what is wrong with it.
    pub fn read(&mut self, line: &[u8]) -> Vec<Report> {
        self.read_from(0, line)
    }

    /// Takes the next line of a log, and says what it shows to be wrong.
    pub fn read_from(&mut self, log: usize, line: &[u8]) -> Vec<Report> {
        let mut reports = Vec::new();
        let source = &mut self.logs.logs[log];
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
            self.summary.malformed += 1;
            reports.push(*self.logs.locate(Report::new(Verdict::Malformed, why), place));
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
        if !self.rules.concerns(&entry) {
            return Ok(());
        }
        if !self.sessions.is_dropped(session) {
            self.fuel = (self.fuel + Search::FUEL_PER_LINE).min(Search::MAX_FUEL);
            self.attend(session, place, reports, |judge| {
                judge.arrive(&entry, text, place)?;
                judge.run.latest = place;
                Ok(())
            })?;
        }
        self.summary.messages += 1;
        Ok(())
    }

    /// Ends one of several logs, and judges the messages that waited for it.
    pub fn close(&mut self, log: usize) -> Vec<Report> {
        self.logs.logs[log].has_ended = true;
        let mut reports = Vec::new();
        for session in self.sessions.names(|run| run.early.is_some()) {
            let _ =
                self.attend(session.as_deref(), Place::default(), &mut reports, |j| j.catch_up());
        }
        reports
    }

    /// Ends the logs: what is to be said of the runs that are open, oldest first, and the counts.
    pub fn finish(mut self) -> (Vec<Report>, Summary) {
        let open: Vec<_> =
            (0..self.logs.logs.len()).filter(|&i| !self.logs.logs[i].has_ended).collect();
        let mut reports: Vec<_> = open.into_iter().flat_map(|log| self.close(log)).collect();
        for session in self.sessions.names(|_| true) {
            let session = session.as_deref();
            let Some(mut run) = self.sessions.remove(session) else { continue };
            let (Monitor { rules, logs, parts, fuel, .. }, start) = (&mut self, reports.len());
            let (run, reports) = (&mut run, &mut reports);
            match (Judge { rules, logs, session, run, parts, fuel, reports }).conclude() {
                Ok(None) => self.summary.count_ended(run.is_undecided),
                Ok(Some(unfinished)) => {
                    self.summary.unfinished += 1;
                    reports.push(unfinished);
                }
                Err(fault) => reports.push(self.give_up(session, run, fault)),
            }
            reports[start..].iter_mut().for_each(|report| report.session = session.map(Into::into));
        }
        reports.sort_by(|a, b| (&a.log, a.log_line).cmp(&(&b.log, b.log_line)));
        (reports, self.summary)
    }

    /// Does `work` on the run of a session, which starts at `place` if there is none, and then
    /// keeps the run or lets it go. Fails if the work found its line malformed.
    fn attend(
        &mut self,
        session: Option<&str>,
        place: Place,
        reports: &mut Vec<Report>,
        work: impl FnOnce(&mut Judge) -> Result<(), Fault>,
    ) -> Result<(), String> {
        let Monitor { rules, logs, sessions, summary, parts, fuel } = self;
        let (start, mut new) = (reports.len(), None);
        let (run, is_new) = match sessions.get(session) {
            Some(run) => (run, false),
            None => (new.insert(Run::new(place)), true),
        };
        let mut judge = Judge { rules, logs, session, run, parts, fuel, reports };
        let mut outcome =
            if is_new { judge.set_up() } else { Ok(()) }.and_then(|()| work(&mut judge));
        while outcome.is_ok() && judge.run.early.is_some() && judge.has_successor() {
            summary.count_ended(judge.run.is_undecided);
            *judge.run = judge.run.successor();
            outcome = judge.set_up().and_then(|()| judge.catch_up());
        }
        let is_over = session.is_some() && run.early.is_none() && run.position.is_over(rules);
        let outcome = match outcome {
            Err(fault) if fault.verdict == Verdict::Malformed => return Err(fault.message),
            outcome => outcome,
        };
        if is_new {
            logs.backlog[place.log] += 1;
        }
        if outcome.is_err() || is_over {
            if let Some(run) = new.or_else(|| sessions.remove(session)) {
                self.let_go(session, &run, outcome, reports);
            }
        } else if let Some(mut run) = new {
            run.is_namesake = run.early.is_some() && sessions.has_just_ended(session);
            sessions.insert(session, run);
        }
        reports[start..].iter_mut().for_each(|report| report.session = session.map(Into::into));
        Ok(())
    }

    fn let_go(
        &mut self,
        session: Option<&str>,
        run: &Run,
        outcome: Result<(), Fault>,
        reports: &mut Vec<Report>,
    ) {
        self.logs.backlog[run.started_by] -= 1;
        run.lanes().iter().for_each(|lane| self.logs.backlog[lane.log] -= lane.letters().len());
        match outcome {
            Err(fault) => reports.push(self.give_up(session, run, fault)),
            Ok(()) => {
                self.summary.count_ended(run.is_undecided);
                if self.logs.are_several() {
                    self.sessions.note_end(session);
                }
            }
        }
    }

    fn give_up(&mut self, session: Option<&str>, run: &Run, fault: Fault) -> Report {
        let report = match run.scattered() {
            Some(role) => self.rules.in_guessed_order(*fault, role),
            None => *fault,
        };
        let Summary { breached, undecided, .. } = &mut self.summary;
        *(if report.verdict == Verdict::Breach { breached } else { undecided }) += 1;
        self.sessions.stop_following(session);
        report
    }
}
