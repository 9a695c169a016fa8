//! Verdicts and repairs, with real workers. These tests run on the oldest Z3 and on the newest.

mod amend;
mod declarations;
mod elimination;
mod ending;
mod generate;
mod joins;
mod loops;
mod merging;
mod oracle;
mod properties;
mod repairs;
mod scribble;
mod support;
mod telling;
mod verdicts;
mod wanted;
#[cfg(target_os = "linux")]
mod workers;
