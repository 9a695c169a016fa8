//! Putting many questions to several workers at once.

use std::{
    collections::VecDeque,
    sync::{Mutex, atomic::Ordering::Relaxed},
    thread,
};

use rustc_hash::FxHashMap;

use super::{Open, Session};
use crate::{
    cache::Key,
    pool::{Caller, lock},
    reply::Reply,
};

/// How many easy questions a worker is sent at once.
const CHUNK: usize = 32;

impl Session {
    pub(super) fn ask(&self, mut open: Vec<Open>) -> FxHashMap<Key, Reply> {
        if open.is_empty() {
            return FxHashMap::default();
        }
        self.status.asked.fetch_add(open.len(), Relaxed);
        open.sort_by_key(|question| question.request.hard);
        let config = self.shared.pool.state().config;
        let hard = open.iter().filter(|question| question.request.hard).count();
        let lanes = config.workers.min((open.len() - hard).div_ceil(2 * CHUNK) + hard);
        let cancelled = || self.is_cancelled();
        let time_limit = self.time_limit.min(config.time_limit);
        let caller = Caller { background: self.background, time_limit, cancelled: &cancelled };
        let queue = Mutex::new(open.iter().collect());
        let replies = Mutex::default();
        thread::scope(|scope| {
            for _ in 1..lanes {
                let lane = || self.drain(&queue, &replies, &caller);
                let _ = thread::Builder::new().spawn_scoped(scope, lane);
            }
            self.drain(&queue, &replies, &caller);
        });
        std::mem::take(&mut lock(&replies))
    }

    fn drain(
        &self,
        queue: &Mutex<VecDeque<&Open>>,
        replies: &Mutex<FxHashMap<Key, Reply>>,
        caller: &Caller,
    ) {
        while !self.is_cancelled() {
            let chunk: Vec<&Open> = {
                let mut queue = lock(queue);
                let easy = queue.iter().take(CHUNK).take_while(|open| !open.request.hard).count();
                let count = easy.max(1).min(queue.len());
                queue.drain(..count).collect()
            };
            if chunk.is_empty() {
                break;
            }
            let requests: Vec<_> = chunk.iter().map(|open| &open.request).collect();
            let answered = self.shared.pool.ask(&requests, caller);
            lock(queue).extend(&chunk[answered.len()..]);
            self.shared.questions.fetch_add(answered.len() as u64, Relaxed);
            self.status.answered.fetch_add(answered.len(), Relaxed);
            for (open, reply) in chunk.iter().zip(answered) {
                match &reply {
                    Ok(decided) => lock(&self.shared.cache).insert(open.key, decided.clone()),
                    Err(reason) => drop(lock(&self.undecided).insert(open.key, reason.clone())),
                }
                lock(replies).insert(open.key, reply);
            }
        }
    }
}
