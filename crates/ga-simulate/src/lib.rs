//! Legal runs of a protocol, and testing a program against them.
//!
//! `goal` lists what the runs should cover, `plan` finds a route to one goal, `guide` steers a
//! `walk` along it and on to an end, and `values` fills in each message.

mod chart;
mod goal;
mod guide;
mod oracle;
mod plan;
mod simulate;
mod test;
mod values;
mod walk;

pub use goal::Arm;
pub use oracle::Undecided;
pub use simulate::{Ending, Simulated, Simulator, sample};
pub use test::{Failure, Heard, Outcome, Program, Start, Stopped, Tester};
