//! Lending out warm workers, and replacing those that fail.

use std::{
    io,
    path::PathBuf,
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use crate::{
    Config, Reason,
    reply::Reply,
    worker::{Request, Worker},
};

pub(crate) struct Pool {
    /// `None` runs workers as threads.
    program: Option<PathBuf>,
    state: Mutex<State>,
    returned: Condvar,
}

pub(crate) struct State {
    pub config: Config,
    pub restarts: u64,
    idle: Vec<Worker>,
    lent: usize,
    lent_to_background: usize,
    /// How many callers that are not in the background wait for a worker.
    waiting: usize,
}

/// Who asks, and for how long.
pub(crate) struct Caller<'a> {
    pub background: bool,
    pub time_limit: Duration,
    pub cancelled: &'a (dyn Fn() -> bool + Sync),
}

/// A panic elsewhere leaves these counters and maps usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub(crate) fn new(program: Option<PathBuf>, config: Config) -> Pool {
        let idle = Vec::new();
        let state = State { config, restarts: 0, idle, lent: 0, lent_to_background: 0, waiting: 0 };
        Pool { program, state: Mutex::new(state), returned: Condvar::new() }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub(crate) fn configure(&self, config: Config) {
        let mut state = self.state();
        let same_cap = state.config.memory_limit_mib == config.memory_limit_mib;
        state.idle.truncate(if same_cap { config.workers } else { 0 });
        state.config = config;
        self.returned.notify_all();
    }

    /// Starts workers without waiting for them, up to `count` in all.
    pub(crate) fn warm_up(&self, count: usize) {
        let mut state = self.state();
        while state.idle.len() + state.lent < count.min(state.config.workers) {
            let Ok(worker) = self.start(&state.config) else { break };
            state.idle.insert(0, worker);
        }
    }

    /// Replies to a prefix of `requests` that is not empty.
    pub(crate) fn ask(&self, requests: &[&Request], caller: &Caller) -> Vec<Reply> {
        let mut worker = match self.borrow(caller) {
            Ok(worker) => worker,
            Err(reason) => return vec![Err(reason)],
        };
        let replies = worker.ask(requests, caller.time_limit, caller.cancelled);
        let worker = worker.is_usable().then_some(worker);
        let mut state = self.state();
        state.lent -= 1;
        state.lent_to_background -= usize::from(caller.background);
        state.restarts += u64::from(worker.is_none());
        if state.idle.len() + state.lent < state.config.workers.max(1) {
            state.idle.extend(worker);
        }
        self.returned.notify_all();
        replies
    }

    fn borrow(&self, caller: &Caller) -> Result<Worker, Reason> {
        let mut state = self.state();
        while !state.may_lend(caller.background) {
            if (caller.cancelled)() {
                return Err(Reason::Cancelled);
            }
            state.waiting += usize::from(!caller.background);
            let woken = self.returned.wait_timeout(state, Duration::from_millis(10));
            state = woken.unwrap_or_else(PoisonError::into_inner).0;
            state.waiting -= usize::from(!caller.background);
        }
        let before = state.idle.len();
        state.idle.retain_mut(Worker::is_usable);
        state.restarts += (before - state.idle.len()) as u64;
        let worker = match state.idle.pop() {
            Some(worker) => worker,
            None => self.start(&state.config).map_err(|error| {
                Reason::Failed(format!("no worker process could be started ({error})"))
            })?,
        };
        state.lent += 1;
        state.lent_to_background += usize::from(caller.background);
        Ok(worker)
    }

    fn start(&self, config: &Config) -> io::Result<Worker> {
        match &self.program {
            Some(program) => Worker::process(program, config.memory_limit_mib),
            None => Worker::thread(),
        }
    }
}

impl State {
    /// Background work leaves a worker for checks, even if that makes two where one was asked for.
    fn may_lend(&self, background: bool) -> bool {
        let workers = self.config.workers.max(1);
        if background {
            self.waiting == 0
                && self.lent < workers
                && self.lent_to_background < (workers - 1).max(1)
        } else {
            self.lent < workers || self.lent == self.lent_to_background
        }
    }
}
