//! Looking ahead: can any run allow a message that is logged before its turn?
//!
//! The search walks the machine from where the run stands. A message that waits is judged on the
//! way. One that no log has yet is skipped, along every arm and with its values unknown, and that
//! blocks its sender and its receivers: neither can have sent anything since.
//!
//! ```text
//! A -> B : x.  C -> D : y.  B -> C : z
//! ```
//!
//! If the log starts with `y`, then `x` is skipped and `y` is judged. If `z` comes next, skipping
//! `x` has blocked B, so no run allows it.
//!
//! The search errs only towards allowing, and each message is judged again in its turn.

use std::rc::Rc;

use ga_model::RoleId;
use ga_projection::StateId;
use rustc_hash::FxHashMap;

use super::{
    logs::Place,
    position::Position,
    report::Fault,
    rules::{Rule, Rules},
    step::Step,
    store::{Held, Store},
    unseen::{self, Blocked},
    waiting::{Letter, Waiting},
};

/// One way that the run may go.
#[derive(Clone)]
pub(super) struct Cursor {
    position: Position,
    /// For each lane, how many of its messages lie on the way.
    taken: Vec<usize>,
    blocked: Blocked,
    /// Where it first skipped a message.
    gap: Option<Rc<Position>>,
}

pub(super) enum Outlook {
    /// With the way up to the lane's last message.
    Allowed(Cursor),
    Refused(Refusal),
    Unknown,
}

pub(super) struct Refusal {
    pub place: Place,
    pub fault: Fault,
    /// Where the way stood.
    pub position: Position,
    /// The way that took most messages explains best, and then the one that came nearest.
    rank: (usize, Nearness),
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Nearness {
    AfterTheEnd,
    OutOfTurn,
    WrongValues,
}

pub(super) struct Search<'a, 'r> {
    pub rules: &'r Rules<'a>,
    pub waiting: &'r Waiting,
    /// The lane whose messages must all be taken.
    pub lane: usize,
    /// Whether a missing message blocks its receivers. It does not where another log may have it.
    pub is_complete: bool,
    /// Whether a message that is left at the end may belong to the session's next run.
    pub may_restart: bool,
    /// How many more steps may be taken.
    pub fuel: &'r mut usize,
}

#[derive(Default)]
struct Frontier {
    pending: Vec<Cursor>,
    /// The values with which ways have come to a place. They only ever get fewer, so loops end.
    seen: FxHashMap<(StateId, Vec<usize>, Blocked), Store>,
    best: Option<Refusal>,
}

impl Cursor {
    pub(super) fn at(position: &Position, waiting: &Waiting) -> Cursor {
        let taken = waiting.lanes.iter().map(|lane| lane.taken).collect();
        Cursor { position: position.clone(), taken, blocked: Blocked::new(), gap: None }
    }

    /// Whether the run itself has not come as far in this lane.
    pub(super) fn is_ahead(&self, waiting: &Waiting, lane: usize) -> bool {
        self.taken[lane] > waiting.lanes[lane].taken
    }
}

impl<'r> Search<'_, 'r> {
    /// Each line of a log earns this many steps, so that looking ahead stays linear in the log.
    pub(super) const FUEL_PER_LINE: usize = 200;
    /// How many steps can be saved up, which bounds the time and the memory for one line.
    pub(super) const MAX_FUEL: usize = 500_000;

    pub(super) fn from(&mut self, mut start: Cursor) -> Outlook {
        let goal = &self.waiting.lanes[self.lane];
        start.taken.resize(self.waiting.lanes.len(), 0);
        let mut frontier = Frontier { pending: vec![start], ..Frontier::default() };
        while let Some(cursor) = frontier.pending.pop() {
            let Some(due) = goal.get(cursor.taken[self.lane]) else {
                return Outlook::Allowed(cursor);
            };
            let senders = cursor.position.senders(self.rules);
            if *self.fuel == 0 || (self.may_restart && cursor.position.may_end(self.rules)) {
                return Outlook::Unknown;
            }
            self.burn(1);
            let Some((&last, others)) = senders.split_last() else {
                self.refuse(&mut frontier, &cursor, due, Nearness::AfterTheEnd, None);
                continue;
            };
            for &sender in others {
                self.advance(&mut frontier, cursor.clone(), sender, due);
            }
            self.advance(&mut frontier, cursor, last, due);
        }
        frontier.best.map_or(Outlook::Unknown, Outlook::Refused)
    }

    /// Goes on with the next message of `sender`. `due` is the next of the lane that is searched for.
    fn advance(
        &mut self,
        frontier: &mut Frontier,
        mut cursor: Cursor,
        sender: RoleId,
        due: &Letter,
    ) {
        let lanes = self.waiting.lanes.iter().enumerate();
        let mut lanes = lanes.filter(|(_, lane)| lane.sender == sender);
        let next = lanes.find_map(|(index, lane)| Some((index, lane.get(cursor.taken[index])?)));
        let Some((lane, letter)) = next.filter(|_| !cursor.blocked.contains(&sender)) else {
            return self.skip(frontier, cursor, sender, due);
        };
        let entry = letter.entry();
        let Some(rule) = cursor.position.rule(self.rules, &entry) else {
            return self.refuse(frontier, &cursor, letter, Nearness::OutOfTurn, None);
        };
        self.spread(&mut cursor, rule);
        if cursor.blocked.contains(&sender) {
            return self.skip(frontier, cursor, sender, due);
        }
        match self.trial(&mut cursor, &mut Vec::new()).take(rule, &entry) {
            Ok(()) => {
                cursor.taken[lane] += 1;
                frontier.pending.push(cursor);
            }
            Err(fault) => {
                self.refuse(frontier, &cursor, letter, Nearness::WrongValues, Some(fault))
            }
        }
    }

    fn skip(&mut self, frontier: &mut Frontier, mut cursor: Cursor, sender: RoleId, due: &Letter) {
        let (rules, goal) = (self.rules, self.waiting.lanes[self.lane].sender);
        if cursor.gap.is_none() {
            cursor.gap = Some(Rc::new(cursor.position.clone()));
        }
        if let Some(owed) = &cursor.position.owed {
            let blocked = self.blocked_by(&cursor, sender, &owed.receivers);
            if blocked.contains(&goal) {
                return self.refuse(frontier, &cursor, due, Nearness::OutOfTurn, None);
            }
            (cursor.blocked, cursor.position.owed) = (blocked, None);
            return frontier.pending.push(cursor);
        }
        let at = rules.at(cursor.position.state).iter();
        for rule in at.filter(|rule| rule.transition.sender == sender).rev() {
            self.burn(1 + cursor.position.store.size() / 2);
            if cursor.position.store.test(&rule.transition.guard, None) == Some(false) {
                continue;
            }
            let mut next = cursor.clone();
            self.spread(&mut next, rule);
            let is_held_up = next.blocked.contains(&goal);
            next.blocked = self.blocked_by(&next, sender, &rule.transition.receivers);
            if let Some(gap) = cursor.gap.as_deref().filter(|_| is_held_up) {
                next.position = gap.clone();
                self.refuse(frontier, &next, due, Nearness::OutOfTurn, None);
            } else if next.blocked.contains(&goal) {
                self.refuse(frontier, &cursor, due, Nearness::OutOfTurn, None);
            } else if self.trial(&mut next, &mut Vec::new()).skip(rule) {
                frontier.visit(next);
            }
        }
    }

    fn blocked_by(&self, cursor: &Cursor, sender: RoleId, receivers: &[RoleId]) -> Blocked {
        let receivers = receivers.iter().copied().filter(|_| self.is_complete);
        cursor.blocked.iter().copied().chain([sender]).chain(receivers).collect()
    }

    /// Blocks whoever is held up on the way to `rule`, by messages that the watched role does not see.
    fn spread(&mut self, cursor: &mut Cursor, rule: &Rule) {
        let (machine, position) = (&self.rules.machine, &cursor.position);
        let Some((role, last)) = machine.role.zip(position.last) else { return };
        if self.is_complete && !cursor.blocked.is_empty() && position.owed.is_none() {
            let ends = (&self.rules.written(last).nodes[..], &rule.transition.nodes[..]);
            let steps;
            (cursor.blocked, steps) = unseen::spread(machine.protocol, role, ends, &cursor.blocked);
            self.burn(steps);
        }
    }

    fn trial<'s>(&self, cursor: &'s mut Cursor, parts: &'s mut Vec<Held>) -> Step<'s, 's>
    where
        'r: 's,
    {
        Step { rules: self.rules, position: &mut cursor.position, parts, undecided: None }
    }

    fn refuse(
        &self,
        frontier: &mut Frontier,
        cursor: &Cursor,
        letter: &Letter,
        nearness: Nearness,
        fault: Option<Fault>,
    ) {
        let rank = (cursor.taken.iter().sum(), nearness);
        if frontier.best.as_ref().is_none_or(|best| best.rank < rank) {
            let position = cursor.position.clone();
            let fault = fault.unwrap_or_else(|| self.rules.unexpected(&position, &letter.entry()));
            frontier.best = Some(Refusal { place: letter.place, fault, position, rank });
        }
    }

    fn burn(&mut self, steps: usize) {
        *self.fuel = self.fuel.saturating_sub(steps);
    }
}

impl Frontier {
    fn visit(&mut self, mut cursor: Cursor) {
        let key = (cursor.position.state, cursor.taken.clone(), cursor.blocked.clone());
        match self.seen.get_mut(&key) {
            Some(store) => {
                if !store.keep_common(&cursor.position.store) {
                    return;
                }
                cursor.position.store = store.clone();
            }
            None => drop(self.seen.insert(key, cursor.position.store.clone())),
        }
        self.pending.push(cursor);
    }
}
