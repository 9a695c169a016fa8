//! What to say of a run that is still open when the logs end.

use ga_model::words;

use super::{
    ahead::{Cursor, Outlook, Refusal, Search},
    report::{Fault, Report},
    run::Judge,
    waiting::{Lane, Letter},
};

impl Judge<'_, '_> {
    /// Fails if no run allows one of the messages that wait. Otherwise says what the run was
    /// waiting for, unless it may end here.
    pub(super) fn conclude(&mut self) -> Result<Option<Report>, Fault> {
        let rules = self.rules;
        let first = self.run.lanes().iter().filter_map(Lane::first).min_by_key(|l| l.place);
        match first {
            None if self.run.position.may_end(rules) => return Ok(None),
            Some(letter) if self.run.is_namesake && self.run.position.last.is_none() => {
                let fault = rules.after_the_end(&letter.entry(), None);
                return Err(self.logs.locate(fault, letter.place));
            }
            Some(_) => self.judge_waiting()?,
            None => {}
        }
        let note = self.run.early.as_ref().map(|early| {
            let count = words::count(early.waiting.count, "later message");
            format!("{count} came, and could not be judged in full")
        });
        let report = Report { note, ..rules.unfinished(&self.run.position) };
        Ok(Some(*self.logs.locate(report, self.run.latest)))
    }

    fn judge_waiting(&mut self) -> Result<(), Fault> {
        let are_several = self.logs.are_several();
        if let Some(refusal) = self.refusal(!are_several, self.may_restart()) {
            return Err(self.logs.locate(refusal.fault, refusal.place));
        }
        let Some(Refusal { place, fault, position, .. }) =
            are_several.then(|| self.refusal(true, false)).flatten()
        else {
            return Ok(());
        };
        // The message had to follow one that is missing. That is a breach only if no other log
        // could have had it.
        let is_here = |&sender: &_| self.logs.holding(self.session, sender).eq([place.log]);
        if position.senders(self.rules).iter().all(is_here) {
            return Err(self.logs.locate(fault, place));
        }
        let mut letters = self.run.lanes().iter().flat_map(Lane::letters);
        let letter: Option<&Letter> = letters.find(|letter| letter.place == place);
        let orphan = letter.map(|letter| self.rules.orphan(&position, &letter.entry()));
        self.reports.extend(orphan.map(|report| *self.logs.locate(report, place)));
        Ok(())
    }

    /// The first of the waiting messages that no run allows.
    fn refusal(&self, is_complete: bool, may_restart: bool) -> Option<Refusal> {
        let (rules, waiting) = (self.rules, &self.run.early.as_ref()?.waiting);
        let refusals = (0..waiting.lanes.len()).filter_map(|lane| {
            let fuel = &mut (Search::MAX_FUEL + Search::FUEL_PER_LINE * waiting.count);
            let mut search = Search { rules, waiting, lane, is_complete, may_restart, fuel };
            match search.from(Cursor::at(&self.run.position, waiting)) {
                Outlook::Refused(refusal) => Some(refusal),
                _ => None,
            }
        });
        refusals.min_by_key(|refusal| refusal.place)
    }
}
