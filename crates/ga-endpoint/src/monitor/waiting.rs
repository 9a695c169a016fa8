//! The messages of a run that are logged before their turn in the protocol.

use std::collections::VecDeque;

use ga_model::RoleId;
use rustc_hash::FxHashMap;

use super::{entry::Entry, logs::Place};

#[derive(Default)]
pub(super) struct Waiting {
    pub lanes: Vec<Lane>,
    pub count: usize,
    pub bytes: usize,
    /// Vector clocks: for a role and a log, the last line that the role's next message must follow.
    clocks: FxHashMap<RoleId, Vec<usize>>,
}

/// What one role sent in one log, in its order.
pub(super) struct Lane {
    pub sender: RoleId,
    pub log: usize,
    /// How many of its messages have had their turn.
    pub taken: usize,
    letters: VecDeque<Letter>,
}

pub(super) struct Letter {
    pub place: Place,
    text: Box<str>,
}

impl Letter {
    pub(super) fn entry(&self) -> Entry<'_> {
        Entry::parse(&self.text).expect("it was read when it came")
    }
}

impl Lane {
    /// The message that has this many before it, if it is waiting.
    pub(super) fn get(&self, index: usize) -> Option<&Letter> {
        self.letters.get(index.checked_sub(self.taken)?)
    }

    pub(super) fn first(&self) -> Option<&Letter> {
        self.letters.front()
    }

    pub(super) fn letters(&self) -> impl ExactSizeIterator<Item = &Letter> {
        self.letters.iter()
    }
}

impl Waiting {
    /// Returns the index of its lane.
    pub(super) fn push(&mut self, sender: RoleId, place: Place, text: &str) -> usize {
        let known = self.lanes.iter().position(|l| (l.sender, l.log) == (sender, place.log));
        let index = known.unwrap_or_else(|| {
            self.lanes.push(Lane { sender, log: place.log, taken: 0, letters: VecDeque::new() });
            self.lanes.len() - 1
        });
        self.lanes[index].letters.push_back(Letter { place, text: text.into() });
        self.count += 1;
        self.bytes += text.len();
        index
    }

    pub(super) fn pop(&mut self, lane: usize) -> Option<Letter> {
        let letter = self.lanes[lane].letters.pop_front()?;
        self.lanes[lane].taken += 1;
        self.count -= 1;
        self.bytes -= letter.text.len();
        Some(letter)
    }

    /// Notes that the message at `place` has had its turn. Fails with a later line of its log that
    /// it had to follow.
    pub(super) fn order(
        &mut self,
        place: Place,
        sender: RoleId,
        receivers: impl Iterator<Item = RoleId>,
    ) -> Result<(), usize> {
        let clock = self.clocks.entry(sender).or_default();
        clock.resize(clock.len().max(place.log + 1), 0);
        if clock[place.log] > place.line {
            return Err(clock[place.log]);
        }
        clock[place.log] = place.line;
        let sent = clock.clone();
        for receiver in receivers {
            let clock = self.clocks.entry(receiver).or_default();
            clock.resize(clock.len().max(sent.len()), 0);
            clock.iter_mut().zip(&sent).for_each(|(line, &sent)| *line = sent.max(*line));
        }
        Ok(())
    }
}
