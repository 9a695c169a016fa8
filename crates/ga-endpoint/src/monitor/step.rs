//! Judging the message that comes next in a run.

use ga_model::{Expr, RoleId};
use ga_projection::{Direction, Update};
use ga_smt::Session;

use super::{
    elements,
    entry::Entry,
    payload::{self, Mismatch},
    position::{Owed, Position},
    report::{Fault, Report, Verdict},
    rules::{Rule, Rules},
    store::Held,
    wording::Claim,
};

pub(super) struct Step<'a, 'r> {
    pub rules: &'r Rules<'a>,
    pub position: &'r mut Position,
    /// Room for the parts of a message's values.
    pub parts: &'r mut Vec<Held>,
    /// Where to say what cannot be decided. Without it the step is a trial, which asks no solver
    /// and lets pass whatever may be true.
    pub undecided: Option<&'r mut Vec<Report>>,
}

impl<'r> Step<'_, 'r> {
    pub(super) fn set_up(&mut self) -> Result<(), Fault> {
        let setup = &self.rules.machine.setup;
        self.update(setup, setup, None)
    }

    /// A malformed entry leaves the position as it was.
    pub(super) fn take(&mut self, rule: &Rule, entry: &Entry) -> Result<(), Fault> {
        let (rules, transition) = (self.rules, &rule.transition);
        let (written, naming) = (rules.written(rule.id), rule.naming(entry));
        let breach = |deed: &str| rules.breach_by(entry, Some(naming.node), deed);
        self.parts.clear();
        let bound = payload::bind(&transition.payload, &naming.names, entry.values(), self.parts);
        bound.map_err(|mismatch| match mismatch {
            Mismatch::Breach(deed) => breach(&deed),
            Mismatch::Malformed(why) => Box::new(Report::new(Verdict::Malformed, why)),
        })?;
        if let Some(owed) = self.position.owed.take() {
            let differing = rules.difference(&transition.payload, naming, &owed.parts, self.parts);
            if let Some((_, first, second)) = differing {
                return Err(breach(&format!(
                    "sent {first} to one receiver and {second} to another"
                )));
            }
            self.owe(rule, entry, &owed.receivers);
            return Ok(());
        }
        if transition.direction == Direction::Send && transition.receivers.len() > 1 {
            self.owe(rule, entry, &transition.receivers);
        }
        self.update(&transition.before, &written.before, None)?;
        self.store(rule, entry)?;
        let claim = Claim::Message(written, naming);
        self.check(&transition.conjuncts, &written.conjuncts, claim)?;
        self.update(&transition.after, &written.after, Some(transition.sender))?;
        (self.position.state, self.position.last) = (transition.target, Some(rule.id));
        Ok(())
    }

    /// Passes a message that no log has yet, whose values are unknown. Returns whether it may be sent.
    pub(super) fn skip(&mut self, rule: &Rule) -> bool {
        let (transition, store) = (&rule.transition, &mut self.position.store);
        transition.before.iter().for_each(|update| store.assign(&update.assignments, None));
        let new = transition.payload.iter().filter(|slot| !slot.held);
        new.flat_map(|slot| &slot.vars).for_each(|&var| store.set(var, None));
        let is_possible = transition.conjuncts.iter().all(|c| store.test(c, None) != Some(false));
        transition.after.iter().for_each(|update| store.assign(&update.assignments, None));
        (self.position.state, self.position.last) = (transition.target, Some(rule.id));
        is_possible
    }

    fn owe(&mut self, rule: &Rule, entry: &Entry, receivers: &[RoleId]) {
        let is_left = |&role: &RoleId| entry.to.iter().all(|to| **to != *self.rules.name(role));
        let receivers: Vec<_> = receivers.iter().copied().filter(is_left).collect();
        self.position.owed = (!receivers.is_empty())
            .then(|| Box::new(Owed { id: rule.id, receivers, parts: self.parts.clone() }));
    }

    /// Compares the values that are passed on, checks the elements of new lists, and keeps them all.
    fn store(&mut self, rule: &Rule, entry: &Entry) -> Result<(), Fault> {
        let (rules, solver, naming) = (self.rules, self.solver(), rule.naming(entry));
        let (store, mut start) = (&mut self.position.store, 0);
        for (slot, name) in rule.transition.payload.iter().zip(&naming.names) {
            let parts = &self.parts[start..start + slot.vars.len()];
            start += parts.len();
            let mut doubt = None;
            if slot.held && !payload::is_unit(slot) {
                let held = slot.vars.iter().map(|&var| store.get(var));
                if held.clone().any(|held| held.is_none()) {
                    doubt = Some(rules.unknown_value(name, naming.node));
                } else if held.clone().flatten().zip(parts).any(|(held, sent)| held.differs(sent)) {
                    let held: Vec<_> = held.flatten().cloned().collect();
                    return Err(rules.changed(entry, naming.node, (name, &slot.ty), &held, parts));
                }
            } else if let Some(flaw) = elements::check(&slot.ty, parts, &|| name.clone(), solver) {
                match rules.flawed(entry, naming.node, flaw) {
                    breach if breach.verdict == Verdict::Breach => return Err(Box::new(breach)),
                    undecided => doubt = Some(undecided),
                }
            }
            if let Some((reports, doubt)) = self.undecided.as_mut().zip(doubt) {
                reports.push(doubt);
            }
        }
        let vars = rule.transition.payload.iter().flat_map(|slot| &slot.vars);
        vars.zip(self.parts.drain(..)).for_each(|(&var, part)| store.set(var, Some(part)));
        Ok(())
    }

    /// `cause` sent the message that leads to them.
    fn update(
        &mut self,
        updates: &[Update],
        written: &[Update],
        cause: Option<RoleId>,
    ) -> Result<(), Fault> {
        for (update, written) in updates.iter().zip(written) {
            let solver = self.solver();
            self.position.store.assign(&update.assignments, solver);
            self.check(&update.invariant, &written.invariant, Claim::Invariant(written, cause))?;
        }
        Ok(())
    }

    /// `written` has each of `tests` as the reports show it.
    fn check(&mut self, tests: &[Expr], written: &[Expr], claim: Claim) -> Result<(), Fault> {
        let (store, mut undecided) = (&self.position.store, None);
        for (test, conjunct) in tests.iter().zip(written) {
            match store.test(test, self.solver()) {
                Some(true) => {}
                Some(false) => return Err(self.rules.broken(store, claim, conjunct)),
                None => undecided = undecided.or(Some(conjunct)),
            }
        }
        if let Some((reports, conjunct)) = self.undecided.as_mut().zip(undecided) {
            reports.push(self.rules.undecided(store, claim, conjunct));
        }
        Ok(())
    }

    fn solver(&self) -> Option<&'r Session> {
        self.undecided.is_some().then_some(&self.rules.session)
    }
}
