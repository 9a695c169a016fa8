//! Printing that survives a closed pipe and a full disk, where `println!` would panic.

use std::{
    env,
    io::{self, ErrorKind, IsTerminal, Write},
};

use anstyle::{AnsiColor, Style};

use crate::status::{Failure, Result};

pub(crate) const RED: Style = AnsiColor::BrightRed.on_default().bold();
pub(crate) const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const GREEN: Style = AnsiColor::BrightGreen.on_default().bold();
pub(crate) const BOLD: Style = Style::new().bold();

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stream {
    Out,
    Err,
}

impl Stream {
    pub(crate) fn print(self, text: &str) -> Result<()> {
        self.write(text.as_bytes())
    }

    pub(crate) fn write(self, bytes: &[u8]) -> Result<()> {
        let write = |stream: &mut dyn Write| stream.write_all(bytes).and_then(|()| stream.flush());
        match self {
            Stream::Out => match write(&mut io::stdout().lock()) {
                // The reader has seen enough. The work goes on, so the exit status stays true.
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
                result => result.map_err(|error| Failure::cannot("write the output", error)),
            },
            // If this fails, there is nowhere left to say so.
            Stream::Err => write(&mut io::stderr().lock()).or(Ok(())),
        }
    }

    pub(crate) fn is_terminal(self) -> bool {
        match self {
            Stream::Out => io::stdout().is_terminal(),
            Stream::Err => io::stderr().is_terminal(),
        }
    }

    pub(crate) fn has_colour(self) -> bool {
        self.is_terminal()
            && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && env::var_os("TERM").is_none_or(|value| value != "dumb")
    }

    pub(crate) fn paint(self, style: Style, text: &str) -> String {
        if self.has_colour() { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

/// Prints a command's result, exactly as given.
pub(crate) fn print(text: &str) -> Result<()> {
    Stream::Out.print(text)
}

/// Whether the reader of standard output has gone, as `head` does when it has seen enough.
pub(crate) fn is_closed() -> bool {
    #[cfg(unix)]
    {
        let mut out = libc::pollfd { fd: libc::STDOUT_FILENO, events: libc::POLLOUT, revents: 0 };
        // SAFETY: it is given one valid `pollfd`.
        unsafe { libc::poll(&mut out, 1, 0) };
        out.revents & (libc::POLLERR | libc::POLLHUP) != 0
    }
    #[cfg(not(unix))]
    false
}

pub(crate) fn error(failure: &Failure) {
    remark(RED, "error", &failure.0);
}

pub(crate) fn note(message: &str) {
    remark(BOLD, "note", message);
}

fn remark(style: Style, kind: &str, message: &str) {
    let kind = Stream::Err.paint(style, kind);
    let _ = Stream::Err.print(&format!("{kind}: {}\n", visible(message)));
}

/// One line of text in which nothing can steer the terminal.
pub(crate) fn visible(text: &str) -> String {
    text.chars().map(visible_char).collect()
}

pub(crate) fn visible_char(c: char) -> char {
    match c {
        '\t' => c,
        '\0'..='\x1f' => char::from_u32('␀' as u32 + c as u32).unwrap_or(c),
        '\x7f' => '␡',
        // More controls, line separators, and what reverses the direction of writing.
        '\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => c,
    }
}
