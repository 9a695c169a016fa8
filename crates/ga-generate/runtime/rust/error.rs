//! Why a run cannot go on.

use std::{fmt, io};

/// Why a run cannot go on.
#[derive(Debug)]
pub enum Error {
    /// A role broke the contract. If that is this role, nothing was sent.
    Breach(Box<Breach>),
    /// A line that is no message, and why.
    Malformed(String),
    /// The input ended while a message was due, which this describes.
    Closed(String),
    /// The values that the role holds fit no path of the protocol.
    Stuck,
    /// The transport failed.
    Transport(io::Error),
}

/// Who broke the contract, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// The role that sent the message.
    pub blame: String,
    /// What it did, such as "broke `qty > 0`".
    pub deed: String,
    /// The message, as a line of a log.
    pub message: String,
    /// Who else may have caused it, in a message that this role does not see.
    pub suspects: &'static [&'static str],
}

impl Error {
    /// The role to blame, if the contract was broken.
    pub fn blame(&self) -> Option<&str> {
        match self {
            Error::Breach(breach) => Some(&breach.blame),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Breach(breach) => breach.fmt(f),
            Error::Malformed(why) => write!(f, "a line is no message: {why}"),
            Error::Closed(due) => write!(f, "the input ended before {due}"),
            Error::Stuck => f.write_str("the values so far fit no path of the protocol"),
            Error::Transport(cause) => write!(f, "the transport failed: {cause}"),
        }
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.blame.escape_debug(), self.deed)?;
        if !self.suspects.is_empty() {
            write!(f, " ({} may have caused it)", self.suspects.join(" or "))?;
        }
        write!(f, ": {}", self.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Error {
        Error::Transport(cause)
    }
}
