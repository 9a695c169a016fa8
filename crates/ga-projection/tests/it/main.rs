//! Protocols as text in, warnings and machines out.

mod generate;
mod meaning;
mod properties;
mod support;
mod warnings;
