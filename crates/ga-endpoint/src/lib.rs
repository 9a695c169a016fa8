//! What a checked protocol is for: each role's own view of it, and a monitor of real runs.

mod endpoint;
mod hide;
mod machine;
mod monitor;
mod project;
mod reliance;

pub use endpoint::{Assignment, Endpoint, Message, Step, Variable};
pub use monitor::{Held, Monitor, Report, Store, Summary, Verdict};
pub use ga_projection::reliance;
pub use project::project;
