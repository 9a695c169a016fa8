//! The files that a command is given.

mod batch;
mod find;
mod input;

pub(crate) use batch::each;
pub(crate) use find::find;
pub(crate) use input::{Input, is_stdin};
