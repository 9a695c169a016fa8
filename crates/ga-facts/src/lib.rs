//! What holds at a step, what must hold for it to go on, and who knows which variable there.
//!
//! The checks, the repairs and the views all ask here, so they agree.

mod facts;
mod guess;
mod knowledge;
mod path;
mod requirement;
mod search;
mod summary;

pub use crate::{
    facts::{Fact, copies, facts, facts_of},
    guess::candidates,
    knowledge::{How, Knowledge, assignments},
    path::Path,
    requirement::{judged_at, requirement, requirement_with},
    search::{Found, Search},
};
