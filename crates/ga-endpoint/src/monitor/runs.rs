//! All runs of the logs: starting each, letting it go, and counting how it ended.

use super::{
    ahead::Search,
    entry::Entry,
    logs::{Logs, Place},
    report::{Fault, Report, Summary, Verdict},
    rules::Rules,
    run::{Judge, Run},
    sessions::Sessions,
    store::Held,
};

pub(super) struct Runs<'a> {
    pub rules: Rules<'a>,
    pub logs: Logs,
    pub sessions: Sessions,
    pub summary: Summary,
    parts: Vec<Held>,
    fuel: usize,
}

impl<'a> Runs<'a> {
    pub(super) fn new(rules: Rules<'a>) -> Runs<'a> {
        let (sessions, summary, parts) = Default::default();
        Runs {
            rules,
            logs: Logs::new(vec![None]),
            sessions,
            summary,
            parts,
            fuel: Search::MAX_FUEL,
        }
    }

    /// Hands an entry, with its text, to its run. Fails if it is malformed.
    pub(super) fn arrive(
        &mut self,
        session: Option<&str>,
        (entry, text): (&Entry, &str),
        place: Place,
        reports: &mut Vec<Report>,
    ) -> Result<(), String> {
        if self.sessions.is_dropped(session) {
            return Ok(());
        }
        self.fuel = (self.fuel + Search::FUEL_PER_LINE).min(Search::MAX_FUEL);
        self.attend(session, place, reports, |judge| {
            judge.arrive(entry, text, place)?;
            judge.run.latest = place;
            Ok(())
        })
    }

    pub(super) fn close(&mut self, log: usize) -> Vec<Report> {
        self.logs.logs[log].has_ended = true;
        let mut reports = Vec::new();
        for session in self.sessions.names(|run| run.early.is_some()) {
            let _ =
                self.attend(session.as_deref(), Place::default(), &mut reports, |j| j.catch_up());
        }
        reports
    }

    pub(super) fn finish(mut self) -> (Vec<Report>, Summary) {
        let open: Vec<_> =
            (0..self.logs.logs.len()).filter(|&i| !self.logs.logs[i].has_ended).collect();
        let mut reports: Vec<_> = open.into_iter().flat_map(|log| self.close(log)).collect();
        for session in self.sessions.names(|_| true) {
            let session = session.as_deref();
            let Some(mut run) = self.sessions.remove(session) else { continue };
            let (Runs { rules, logs, parts, fuel, .. }, start) = (&mut self, reports.len());
            let (run, reports) = (&mut run, &mut reports);
            match (Judge { rules, logs, session, run, parts, fuel, reports }).conclude() {
                Ok(None) => self.summary.count_ended(run.is_undecided),
                Ok(Some(unfinished)) => {
                    self.summary.unfinished += 1;
                    reports.push(unfinished);
                }
                Err(fault) => reports.push(self.give_up(session, run, *fault)),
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
        let Runs { rules, logs, sessions, summary, parts, fuel } = self;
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
            Err(fault) => reports.push(self.give_up(session, run, *fault)),
            Ok(()) => {
                self.summary.count_ended(run.is_undecided);
                if self.logs.are_several() {
                    self.sessions.note_end(session);
                }
            }
        }
    }

    fn give_up(&mut self, session: Option<&str>, run: &Run, fault: Report) -> Report {
        let report = match run.scattered() {
            Some(role) => self.rules.in_guessed_order(fault, role),
            None => fault,
        };
        let Summary { breached, undecided, .. } = &mut self.summary;
        *(if report.verdict == Verdict::Breach { breached } else { undecided }) += 1;
        self.sessions.stop_following(session);
        report
    }
}
