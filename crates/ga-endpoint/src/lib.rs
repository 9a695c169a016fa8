//! What a checked protocol is for: each role's own view of it, and a monitor of real runs.

mod endpoint;
mod monitor;
mod project;

pub use endpoint::{Assignment, Endpoint, Message, Step, Variable};
pub use ga_projection::reliance;
pub use monitor::{Held, Monitor, Report, Store, Summary, Verdict};
pub use project::project;
