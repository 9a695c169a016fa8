//! What the command line and the server must agree on: which files a folder holds, what text a
//! file holds, and which protocol and role a name means.

mod encoding;
mod find;
mod original;
mod save;
mod subject;

pub use crate::{
    find::{Found, find},
    original::Original,
    subject::{Subject, Unclear},
};
