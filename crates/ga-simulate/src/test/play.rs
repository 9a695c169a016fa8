//! One run against the program. We play the other roles, and the monitor judges every line.

use std::{collections::BTreeMap, slice, time::Duration};

use ga_endpoint::{Monitor, Report, Verdict};
use ga_model::{RoleId, Sent, words};
use serde_json::value::RawValue;
use unicode_normalization::UnicodeNormalization;

use super::{
    halt::{Halt, Wrong, breach, no_message, seconds, stalled, wrong},
    outcome::{Failure, Stopped},
    program::{Heard, Program},
};
use crate::{
    chart::{Chart, new_vars},
    guide::{Guide, Planner},
    walk::{Move, Walk},
};

/// A run is cut, and passes, once it has gone this many rounds more than planned.
const MAX_OVERTIME: usize = 200;
/// The same where no step leads to an end.
const ENDLESS_OVERTIME: usize = 10;
/// A careful run gives the program this many milliseconds to speak too early, before each of the
/// first messages that it gets. The first pause is for it to start, too.
const PAUSES: [u64; 4] = [600, 50, 50, 50];

pub(super) struct Play<'a, 'p> {
    pub chart: &'p Chart<'a>,
    pub role: RoleId,
    pub monitor: &'p mut Monitor<'a>,
    pub planner: &'p mut Planner,
    pub program: Box<dyn Program>,
    pub walk: Walk<'a, 'p>,
    pub guide: Guide<'a, 'p>,
    /// Moves to repeat as far as they fit, before the guide takes over.
    pub script: &'p [Move],
    pub is_careful: bool,
    pub undecided: Option<Report>,
}

impl Play<'_, '_> {
    /// Returns whether the run came to its end.
    pub(super) fn run(&mut self) -> Result<bool, Halt> {
        self.monitor.open(&[String::new()]);
        let mut pauses = PAUSES[..if self.is_careful { PAUSES.len() } else { 0 }].iter();
        while !self.walk.is_over() {
            let limit =
                if self.guide.is_lost(&self.walk) { ENDLESS_OVERTIME } else { MAX_OVERTIME };
            let is_late = self.script.is_empty() && self.guide.overtime(&self.walk) >= Some(limit);
            if is_late || self.walk.is_too_large {
                return Ok(false);
            }
            if self.chart.transition((self.walk.state, 0)).sender == self.role {
                self.receive()?;
            } else if !self.send(&mut pauses)? {
                return Ok(false);
            }
        }
        self.program.close();
        match self.program.hear() {
            Heard::Exit(None) => Ok(true),
            Heard::Line(line) => Err(self.out_of_turn(line, "after the run had ended")),
            Heard::Exit(Some(how)) => {
                Err(self.wrong(format!("the program {how} after the run"), None))
            }
            Heard::Silence(time) => {
                let what = format!("still ran {} after its input was closed", seconds(time));
                Err(stalled(self.wrong(format!("the program {what}"), None)))
            }
        }
    }

    /// Plays another role. Returns whether a message could be sent.
    fn send(&mut self, pauses: &mut slice::Iter<u64>) -> Result<bool, Halt> {
        if !self.repeat()? && !self.guide.send(self.planner, &mut self.walk)? {
            return Ok(false);
        }
        let name = &self.chart.machine.protocol[self.role].name;
        let sent = self.walk.run.messages[self.walk.moves.len() - 1].clone();
        if sent.receivers.contains(name) {
            // Whatever the role sends next must follow this message.
            let pause = Duration::from_millis(pauses.next().copied().unwrap_or(0));
            if let Some(line) = self.program.overhear(pause) {
                self.walk.run.messages.pop();
                return Err(self.out_of_turn(line, "before its turn"));
            }
            self.program.tell(&Sent { receivers: vec![name.clone()], ..sent.clone() }.to_json());
        }
        match self.judge(sent.to_json().as_bytes()) {
            Some(report) => {
                Err(Stopped::Failed(format!("a bug in gassert: {}", report.message)).into())
            }
            None => Ok(true),
        }
    }

    /// Sends the script's next move from this state, with values as near to its as will do.
    fn repeat(&mut self) -> Result<bool, Halt> {
        let Some(step) = self.scripted() else { return Ok(false) };
        Ok(self.guide.repeat(&mut self.walk, &step)?)
    }

    fn scripted(&mut self) -> Option<Move> {
        let index = self.script.iter().position(|step| step.id.0 == self.walk.state);
        let (passed, rest) = self.script.split_at(index.map_or(self.script.len(), |i| i + 1));
        self.script = rest;
        index.map(|index| passed[index].clone())
    }

    /// Hears the program's next message, which may take a line for each receiver.
    fn receive(&mut self) -> Result<(), Halt> {
        let mut printed = None;
        let (id, parts) = loop {
            let line = match self.program.hear() {
                Heard::Line(line) => line,
                Heard::Exit(how) => {
                    return Err(self.missing(&how.unwrap_or("exited".into()), printed));
                }
                Heard::Silence(time) => {
                    let what = format!("was silent for {}", seconds(time));
                    return Err(stalled(self.missing(&what, printed)));
                }
            };
            if let Some(report) = self.judge_program(&line) {
                return Err(wrong(report, Some(line)));
            }
            if let Some((id, store)) = self.monitor.position() {
                let vars = new_vars(self.chart.transition(id)).into_iter();
                break (id, vars.filter_map(|var| store.get(var).cloned()).collect());
            }
            printed = Some(line);
        };
        self.scripted();
        self.walk.take(Move { id, parts });
        self.guide.follow(&self.walk);
        Ok(())
    }

    /// The program may speak only for its role, and there is no other session.
    fn judge_program(&mut self, line: &[u8]) -> Option<Report> {
        let name = &self.chart.machine.protocol[self.role].name;
        let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        let Ok(mut fields) = serde_json::from_slice::<BTreeMap<String, &RawValue>>(text) else {
            let is_blank = String::from_utf8_lossy(text).trim_matches('\u{feff}').trim().is_empty();
            return if is_blank { Some(no_message("it is blank")) } else { self.judge(line) };
        };
        let from =
            fields.get("from").and_then(|from| serde_json::from_str::<String>(from.get()).ok());
        if let Some(from) = from.filter(|from| from.nfc().ne(name.chars())) {
            return Some(breach(format!("the program sent as {from}, but it plays {name}")));
        }
        fields.remove("session");
        self.judge(&serde_json::to_vec(&fields).unwrap_or_default())
    }

    /// What the monitor has against a line. What it cannot decide is kept for the end of the run.
    fn judge(&mut self, line: &[u8]) -> Option<Report> {
        for report in self.monitor.read(line) {
            match report.verdict {
                Verdict::Undecided => self.undecided = Some(report),
                Verdict::Malformed => return Some(no_message(&report.message)),
                _ => return Some(report),
            }
        }
        None
    }

    fn out_of_turn(&mut self, line: Vec<u8>, when: &str) -> Halt {
        let report = self.judge_program(&line);
        wrong(
            report.unwrap_or_else(|| breach(format!("the program sent a message {when}"))),
            Some(line),
        )
    }

    /// The program did `what`, where it had to send. It may have `printed` the message for only
    /// some of its receivers.
    fn missing(&self, what: &str, printed: Option<Vec<u8>>) -> Halt {
        let (protocol, state) = (self.chart.machine.protocol, self.walk.state);
        if let Some((id, owed)) = self.monitor.owed() {
            let (transition, name) = (self.chart.transition(id), self.chart.name(id));
            let served = transition.receivers.iter().filter(|&role| !owed.contains(role));
            let served = words::list(served.map(|&role| &protocol[role].name));
            let owed = words::either(owed.iter().map(|&role| &protocol[role].name));
            let message =
                format!("the program sent {name} to {served} but not to {owed}, and then {what}");
            let protocol_line = Some(self.chart.file.line(protocol[transition.nodes[0]].span));
            let note = Some("list all receivers in `to`, or print a line for each".into());
            return wrong(Report { protocol_line, note, ..breach(message) }, printed);
        }
        let due = self.chart.exits(state).map(|id| self.chart.describe(id, false));
        let node = self.chart.transition((state, 0)).nodes[0];
        let line = self.chart.file.line(protocol[protocol.choice_of(node).unwrap_or(node)].span);
        self.wrong(
            format!("the program {what}, where it had to send {}", words::either(due)),
            Some(line),
        )
    }

    fn wrong(&self, message: String, protocol_line: Option<usize>) -> Halt {
        wrong(Report { protocol_line, ..breach(message) }, None)
    }

    pub(super) fn failure(&mut self, wrong: Wrong) -> Failure {
        let printed = wrong.printed.map(|line| String::from_utf8_lossy(&line).trim_end().into());
        let run = self.walk.run.clone();
        let Report { message, protocol_line, values, note, .. } = wrong.report;
        let (errors, length_before) = (self.program.errors(), run.messages.len());
        Failure { message, protocol_line, values, note, run, printed, errors, length_before }
    }
}
