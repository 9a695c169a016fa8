//! The runs that are open, by the name of their session.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    hash::BuildHasher,
};

use rustc_hash::FxBuildHasher;

use super::run::Run;

/// How many of the names whose runs ended last are remembered, to tell a message that comes after
/// the end from one whose run has yet to start in another log.
const REMEMBERED: usize = 1024;

/// The lines that name no session go by `None`.
#[derive(Default)]
pub(super) struct Sessions {
    unnamed: Option<Run>,
    named: BTreeMap<Box<str>, Run>,
    /// The sessions that are no longer followed. Only their names are kept.
    unnamed_is_dropped: bool,
    dropped: BTreeSet<Box<str>>,
    ended: VecDeque<u64>,
}

impl Sessions {
    pub(super) fn get(&mut self, session: Option<&str>) -> Option<&mut Run> {
        session.map_or(self.unnamed.as_mut(), |name| self.named.get_mut(name))
    }

    pub(super) fn unnamed(&self) -> Option<&Run> {
        self.unnamed.as_ref()
    }

    pub(super) fn insert(&mut self, session: Option<&str>, run: Run) {
        match session {
            Some(name) => drop(self.named.insert(name.into(), run)),
            None => self.unnamed = Some(run),
        }
    }

    pub(super) fn remove(&mut self, session: Option<&str>) -> Option<Run> {
        match session {
            Some(name) => self.named.remove(name),
            None => self.unnamed.take(),
        }
    }

    /// The sessions of the runs that pass `test`.
    pub(super) fn names(&self, test: impl Fn(&Run) -> bool) -> Vec<Option<Box<str>>> {
        let named = self.named.iter().filter(|(_, run)| test(run));
        let unnamed = self.unnamed.iter().filter(|run| test(run)).map(|_| None);
        unnamed.chain(named.map(|(name, _)| Some(name.clone()))).collect()
    }

    pub(super) fn stop_following(&mut self, session: Option<&str>) {
        self.unnamed_is_dropped |= session.is_none();
        self.dropped.extend(session.map(Box::from));
    }

    pub(super) fn is_dropped(&self, session: Option<&str>) -> bool {
        session.map_or(self.unnamed_is_dropped, |name| self.dropped.contains(name))
    }

    pub(super) fn note_end(&mut self, session: Option<&str>) {
        self.ended.truncate(REMEMBERED - 1);
        self.ended.push_front(FxBuildHasher.hash_one(session));
    }

    pub(super) fn has_just_ended(&self, session: Option<&str>) -> bool {
        self.ended.contains(&FxBuildHasher.hash_one(session))
    }
}
