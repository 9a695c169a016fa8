//! Finding, reading and replacing the user's files.

mod batch;
mod encoding;
mod find;
mod input;
mod save;

pub(crate) use batch::each;
pub(crate) use find::find;
pub(crate) use input::{Input, is_stdin};
