//! Questions about predicates, the cache of their answers, and the pool of Z3 workers.
//!
//! No other crate knows Z3 or SMT-LIB. A [`Solver`] lives as long as the program. A [`Session`]
//! is one piece of work on it, which can be cancelled.

mod answer;
mod cache;
mod encode;
mod horn;
mod pool;
mod reply;
mod session;
mod shrink;
mod simplify;
mod solver;
mod worker;
mod z3;

pub use crate::{
    answer::{Answer, Model, Reason},
    horn::{Clause, Relation},
    session::Session,
    shrink::Shrinker,
    solver::{Config, Solver, Stats},
    z3::{run_worker, z3_version},
};

/// Reads a worker's reply and drops it, for fuzzing.
#[doc(hidden)]
pub fn read_reply(text: &str) {
    let _ = reply::read(text);
}
