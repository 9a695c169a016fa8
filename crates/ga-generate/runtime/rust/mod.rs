//! What every endpoint needs, whatever its protocol.

mod error;
mod json;
mod link;
mod message;
mod number;
mod transport;
mod wire;

pub use error::{Breach, Error};
pub use json::Json;
pub use link::{Link, Protocol};
pub use message::{Message, Received};
pub use number::{Int, NotANumber, Real};
pub use transport::{InMemory, JsonLines, Transport, connect};
pub use wire::{Wire, normalized};
#[allow(unused_imports, reason = "a protocol need not declare types")]
pub(crate) use wire::{wire_enum, wire_record};
