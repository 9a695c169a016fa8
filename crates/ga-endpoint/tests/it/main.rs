//! Protocols and logs as text in, views and reports out.

mod generate;
mod monitor;
mod projectable;
mod projection;
mod properties;
mod subsets;
mod support;
