//! One run: putting its messages into the protocol's order, and judging each in its turn.
//!
//! A role's messages are logged in the order in which it sent them. So the next one in the protocol
//! is always the first that waits in its sender's lane.

use ga_model::RoleId;

use super::{
    ahead::{Cursor, Outlook, Search},
    entry::Entry,
    logs::{Logs, Place},
    payload,
    position::Position,
    report::{Fault, Report, Verdict},
    rules::Rules,
    step::Step,
    store::Held,
    waiting::{Lane, Waiting},
};

/// How much may wait in one run. A message that is lost would otherwise make all later ones pile up.
const MAX_WAITING: usize = 100_000;
const MAX_WAITING_BYTES: usize = 64 << 20;

pub(super) struct Run {
    pub position: Position,
    /// `None` while the messages come in the protocol's order.
    pub early: Option<Box<Early>>,
    /// The log that started it, and its latest message.
    pub started_by: usize,
    pub latest: Place,
    /// With several logs, each role that has sent and the logs in which it has.
    sources: Vec<(RoleId, usize)>,
    /// Whether it has the name of a run that has just ended.
    pub is_namesake: bool,
    pub is_undecided: bool,
}

#[derive(Default)]
pub(super) struct Early {
    pub waiting: Waiting,
    /// For each lane, a way to its last message, from which the next look ahead starts.
    ways: Vec<Option<Cursor>>,
}

impl Run {
    pub(super) fn new(place: Place) -> Run {
        Run {
            position: Position::start(),
            early: None,
            started_by: place.log,
            latest: place,
            sources: Vec::new(),
            is_namesake: false,
            is_undecided: false,
        }
    }

    /// The session's next run, which takes over the messages that are left.
    pub(super) fn successor(&mut self) -> Run {
        let early = self.early.take().map(|early| Box::new(Early { ways: Vec::new(), ..*early }));
        let sources = std::mem::take(&mut self.sources);
        let started_by = self.started_by;
        Run { early, sources, started_by, is_namesake: true, ..Run::new(self.latest) }
    }

    pub(super) fn lanes(&self) -> &[Lane] {
        self.early.as_ref().map_or(&[], |early| &early.waiting.lanes)
    }

    /// A role whose messages come from several logs, so that their order is a guess.
    pub(super) fn scattered(&self) -> Option<RoleId> {
        self.sources.windows(2).find(|pair| pair[0].0 == pair[1].0).map(|pair| pair[0].0)
    }
}

pub(super) struct Judge<'a, 'r> {
    pub rules: &'r Rules<'a>,
    pub logs: &'r mut Logs,
    pub session: Option<&'r str>,
    pub run: &'r mut Run,
    pub parts: &'r mut Vec<Held>,
    /// How many more steps looking ahead may take.
    pub fuel: &'r mut usize,
    pub reports: &'r mut Vec<Report>,
}

impl Judge<'_, '_> {
    pub(super) fn set_up(&mut self) -> Result<(), Fault> {
        self.step(self.run.latest, |step| step.set_up())
    }

    /// A malformed entry leaves the run as it was.
    pub(super) fn arrive(&mut self, entry: &Entry, text: &str, place: Place) -> Result<(), Fault> {
        let rules = self.rules;
        let sender = || rules.role(&entry.from);
        let is_shared = self.logs.are_several() && sender().is_some_and(|s| self.note(s, place));
        let is_next = self.run.early.is_none() && !is_shared;
        if let Some(rule) = self.run.position.rule(rules, entry).filter(|_| is_next) {
            return self.step(place, |step| step.take(rule, entry));
        }
        let are_roles = entry.to.iter().all(|name| rules.role(name).is_some());
        let Some(sender) = sender().filter(|_| are_roles) else {
            return Err(self.logs.locate(rules.unexpected(&self.run.position, entry), place));
        };
        if let Some(why) = payload::malformed(entry.values()) {
            return Err(self.logs.locate(Report::new(Verdict::Malformed, why), place));
        }
        let lane = self.run.early.get_or_insert_default().waiting.push(sender, place, text);
        self.logs.backlog[place.log] += 1;
        self.catch_up()?;
        self.look_ahead(lane)?;
        self.within_limits().map_err(|report| self.logs.locate(report, place))
    }

    /// Notes which log has `sender`. Returns whether another may have it too, in this run.
    fn note(&mut self, sender: RoleId, place: Place) -> bool {
        if let Err(index) = self.run.sources.binary_search(&(sender, place.log)) {
            self.run.sources.insert(index, (sender, place.log));
        }
        self.logs.holding(self.session, sender).any(|log| log != place.log)
    }

    /// Judges the waiting messages whose turn has come.
    pub(super) fn catch_up(&mut self) -> Result<(), Fault> {
        while let Some((lane, early)) = self.due().zip(self.run.early.as_mut()) {
            let (rules, sender) = (self.rules, early.waiting.lanes[lane].sender);
            let Some(letter) = early.waiting.pop(lane) else { break };
            let (entry, place) = (letter.entry(), letter.place);
            self.logs.backlog[place.log] -= 1;
            let Some(rule) = self.run.position.rule(rules, &entry) else {
                return Err(self.logs.locate(rules.unexpected(&self.run.position, &entry), place));
            };
            let receivers = entry.to.iter().filter_map(|name| rules.role(name));
            if let Err(line) = early.waiting.order(place, sender, receivers) {
                let fault = rules.too_early(&entry, rule.transition.nodes[0], line);
                return Err(self.logs.locate(fault, place));
            }
            self.step(place, |step| step.take(rule, &entry))?;
        }
        self.run.early.take_if(|early| early.waiting.count == 0);
        Ok(())
    }

    /// The lane whose first message comes next, or is sure to be wrong.
    fn due(&self) -> Option<usize> {
        let (lanes, senders) = (self.run.lanes(), self.run.position.senders(self.rules));
        let filled = (0..lanes.len()).filter(|&lane| lanes[lane].first().is_some());
        let mut is_stuck = !(senders.is_empty() && self.may_restart());
        for &sender in &senders {
            let mut own: Vec<_> = filled.clone().filter(|&l| lanes[l].sender == sender).collect();
            own.sort_by_key(|&lane| lanes[lane].log);
            // A recorded log that may yet bring the sender's next message. Earlier logs go first.
            let awaited = self.logs.holding(self.session, sender).find(|&log| {
                !self.logs.logs[log].has_ended && own.iter().all(|&lane| lanes[lane].log != log)
            });
            let has_rivals = own.len() > 1 || awaited.is_some();
            let mut ready = own.iter().filter(|&&l| awaited.is_none_or(|log| lanes[l].log < log));
            if let Some(&lane) = ready.find(|&&lane| self.fits(&lanes[lane], has_rivals)) {
                return Some(lane);
            }
            is_stuck &= !own.is_empty() && awaited.is_none();
        }
        let is_due = |&lane: &usize| senders.is_empty() || senders.contains(&lanes[lane].sender);
        let place = |&lane: &usize| lanes[lane].first().map(|letter| letter.place);
        filled.filter(|lane| is_stuck && is_due(lane)).min_by_key(place)
    }

    /// Whether the first message of `lane` may come next. Its values count only among rivals.
    fn fits(&self, lane: &Lane, has_rivals: bool) -> bool {
        let (rules, position) = (self.rules, &self.run.position);
        let Some(entry) = lane.first().map(|letter| letter.entry()) else { return false };
        position.rule(rules, &entry).is_some_and(|rule| {
            !has_rivals || {
                let (position, parts) = (&mut position.clone(), &mut Vec::new());
                Step { rules, position, parts, undecided: None }.take(rule, &entry).is_ok()
            }
        })
    }

    /// Reports the last message of `lane` now, if it waits and no run can allow it. Recorded logs
    /// that are read side by side have no "now": their messages are judged in turn, or at the end.
    fn look_ahead(&mut self, lane: usize) -> Result<(), Fault> {
        let (is_complete, may_restart) = (!self.logs.are_several(), self.may_restart());
        let is_recorded = self.logs.logs.iter().any(|log| log.survey.is_some());
        let is_needed = !is_recorded && self.run.scattered().is_none();
        let Some(Early { waiting, ways }) = self.run.early.as_deref_mut() else { return Ok(()) };
        if !is_needed || waiting.lanes[lane].first().is_none() {
            return Ok(());
        }
        ways.resize(waiting.lanes.len(), None);
        let (rules, fuel) = (self.rules, &mut *self.fuel);
        let mut search = Search { rules, waiting, lane, is_complete, may_restart, fuel };
        let known = ways[lane].take().filter(|way| way.is_ahead(waiting, lane));
        let outlook = match known.map(|way| search.from(way)) {
            Some(allowed @ Outlook::Allowed(_)) => allowed,
            _ => search.from(Cursor::at(&self.run.position, waiting)),
        };
        match outlook {
            Outlook::Allowed(way) => ways[lane] = Some(way),
            Outlook::Refused(refusal) => {
                return Err(self.logs.locate(refusal.fault, refusal.place));
            }
            Outlook::Unknown => {}
        }
        Ok(())
    }

    fn within_limits(&self) -> Result<(), Fault> {
        let limit = match self.run.early.as_ref().map(|early| &early.waiting) {
            Some(waiting) if waiting.count > MAX_WAITING => {
                format!("{MAX_WAITING} messages")
            }
            Some(waiting) if waiting.bytes > MAX_WAITING_BYTES => {
                format!("{} MiB of messages", MAX_WAITING_BYTES >> 20)
            }
            _ => return Ok(()),
        };
        Err(self.rules.overflow(&self.run.position, &limit))
    }

    /// Logs have no common order, so one may be into a session's next run before this one ends.
    pub(super) fn may_restart(&self) -> bool {
        self.session.is_some() && self.logs.are_several()
    }

    /// Whether the run has ended, and what still waits belongs to the next of its name.
    pub(super) fn has_successor(&self) -> bool {
        let position = &self.run.position;
        self.may_restart() && position.last.is_some() && position.is_over(self.rules)
    }

    /// Does `work` for the line at `place`.
    fn step(
        &mut self,
        place: Place,
        work: impl FnOnce(&mut Step) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (position, mut undecided) = (&mut self.run.position, Vec::new());
        let (rules, parts) = (self.rules, &mut *self.parts);
        let outcome = work(&mut Step { rules, position, parts, undecided: Some(&mut undecided) });
        for report in undecided {
            self.run.is_undecided = true;
            self.reports.push(*self.logs.locate(report, place));
        }
        outcome.map_err(|fault| self.logs.locate(fault, place))
    }
}
