//! Finding, reading and replacing the user's files.

mod batch;
mod encoding;
mod find;
mod input;
mod save;

pub use batch::each;
pub use find::find;
pub use input::{Input, is_stdin};
