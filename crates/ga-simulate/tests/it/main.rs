//! Protocols as text in; logs, and verdicts on programs, out.

mod orders;
mod simulate;
mod support;
mod testing;
