//! The pool and the cache, which all sessions share.

use std::{
    path::PathBuf,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

use ga_model::Invariants;

use crate::{
    Session,
    cache::Cache,
    pool::{Pool, lock},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    pub workers: usize,
    /// For each question.
    pub time_limit: Duration,
    /// For each worker, on Unix.
    pub memory_limit_mib: usize,
}

impl Default for Config {
    fn default() -> Config {
        let workers = thread::available_parallelism().map_or(1, usize::from);
        Config { workers, time_limit: Duration::from_secs(2), memory_limit_mib: 1024 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stats {
    /// How many questions went to a worker.
    pub questions: u64,
    pub cache_hits: u64,
    /// How many workers died or were killed.
    pub restarts: u64,
}

#[derive(Clone)]
pub struct Solver(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub pool: Pool,
    pub cache: Mutex<Cache>,
    pub questions: AtomicU64,
    pub cache_hits: AtomicU64,
    pub invariants: Mutex<Invariants>,
}

impl Solver {
    /// Workers are started when they are needed, as `program worker`.
    pub fn new(program: PathBuf, config: Config) -> Solver {
        Solver::with(Pool::new(Some(program), config))
    }

    /// Workers are threads, which can be neither killed nor capped. This is for tests.
    pub fn in_process(config: Config) -> Solver {
        Solver::with(Pool::new(None, config))
    }

    fn with(pool: Pool) -> Solver {
        let (cache, questions, cache_hits, invariants) = Default::default();
        Solver(Arc::new(Shared { pool, cache, questions, cache_hits, invariants }))
    }

    pub fn configure(&self, config: Config) {
        self.0.pool.configure(config);
    }

    /// Sets [`Session::invariants`] for the sessions that start from now on.
    pub fn set_invariants(&self, invariants: Invariants) {
        *lock(&self.0.invariants) = invariants;
    }

    /// Starts up to `count` workers now, so that they get ready while the caller reads its input.
    pub fn warm_up(&self, count: usize) {
        self.0.pool.warm_up(count);
    }

    pub fn session(&self) -> Session {
        Session::new(self.0.clone())
    }

    pub fn stats(&self) -> Stats {
        Stats {
            questions: self.0.questions.load(Relaxed),
            cache_hits: self.0.cache_hits.load(Relaxed),
            restarts: self.0.pool.state().restarts,
        }
    }
}
