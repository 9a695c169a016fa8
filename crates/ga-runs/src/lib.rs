//! The real runs of a protocol, and the invariants that hold in all of them.
//!
//! A *target* is a step with a condition, such as that the step is stuck. `infer` proves that no run
//! meets it, `find` looks for one that does, and `decide` says in which order. Neither search is
//! trusted: `infer::certify` checks each invariant again, and `machine` replays each run.

mod blame;
mod decide;
mod find;
mod flow;
mod infer;
mod machine;
mod plain;
mod runs;
mod straight;
mod telling;
mod terms;

pub use crate::{
    blame::{Cause, What},
    flow::{follows_loop, has_parameters, strengthened},
    runs::{Example, Questions, Runs},
};
