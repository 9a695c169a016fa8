//! The command line, run as its users run it.

mod check;
mod explain;
#[cfg(target_os = "linux")]
mod faults;
mod fix;
mod fmt;
mod formats;
mod generate;
mod interactive;
#[cfg(all(target_os = "linux", not(feature = "vendored")))]
mod libz3;
#[cfg(target_os = "linux")]
mod limits;
mod loops;
mod prices;
mod promises;
mod saved;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod tutorial;
