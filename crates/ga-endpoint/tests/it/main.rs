//! Protocols and logs as text in, views and reports out.

mod generate;
mod monitor;
mod monitor_order;
mod monitor_values;
mod projection;
mod properties;
mod support;
