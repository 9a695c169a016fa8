//! How messages travel.

use std::{
    collections::HashMap,
    io::{self, BufRead, BufReader, ErrorKind, Read, Stdin, Stdout, Write},
    sync::mpsc::{self, Receiver, Sender},
};

/// A peer that never ends its line must not fill the memory.
const MAX_LINE_BYTES: u64 = 16 << 20;

/// Carries the messages of one run, each a line of JSON. Those from one sender must stay in order.
pub trait Transport {
    /// Delivers the line to each of these roles.
    fn send(&mut self, to: &[&str], line: &str) -> io::Result<()>;
    /// Waits for the next line from any role. `None` if no more will come.
    fn receive(&mut self) -> io::Result<Option<String>>;
}

/// One stream in and one out, as `gassert test` expects. The other end routes by `"to"`.
#[derive(Debug)]
pub struct JsonLines<R, W> {
    input: R,
    output: W,
}

impl<R: BufRead, W: Write> JsonLines<R, W> {
    pub fn new(input: R, output: W) -> Self {
        JsonLines { input, output }
    }
}

impl JsonLines<BufReader<Stdin>, Stdout> {
    /// On standard input and output.
    pub fn stdio() -> Self {
        JsonLines::new(BufReader::new(io::stdin()), io::stdout())
    }
}

impl<R: BufRead, W: Write> Transport for JsonLines<R, W> {
    fn send(&mut self, _to: &[&str], line: &str) -> io::Result<()> {
        self.output.write_all(format!("{line}\n").as_bytes())?;
        self.output.flush()
    }

    fn receive(&mut self) -> io::Result<Option<String>> {
        let mut line = String::new();
        match self.input.by_ref().take(MAX_LINE_BYTES + 1).read_line(&mut line)? as u64 {
            0 => Ok(None),
            1..=MAX_LINE_BYTES => Ok(Some(line)),
            _ => Err(io::Error::new(ErrorKind::InvalidData, "a line is longer than 16 MiB")),
        }
    }
}

/// A role's inbox, and a channel to each role that it sends to. These are standard types, so that
/// the endpoints of several generated crates can share them.
pub type InMemory = (Receiver<String>, HashMap<String, Sender<String>>);

/// A transport for each role, given who sends to whom.
pub fn connect<const N: usize>(roles: [&str; N], channels: &[(&str, &str)]) -> [InMemory; N] {
    let mut senders = HashMap::new();
    let inboxes = roles.map(|role| {
        let (sender, inbox) = mpsc::channel();
        senders.insert(role, sender);
        (role, inbox)
    });
    inboxes.map(|(role, inbox)| {
        let own = channels.iter().filter(|(from, _)| *from == role);
        (inbox, own.map(|&(_, to)| (to.into(), senders[to].clone())).collect())
    })
}

impl Transport for InMemory {
    fn send(&mut self, to: &[&str], line: &str) -> io::Result<()> {
        for &role in to {
            if self.1.get(role).is_none_or(|channel| channel.send(line.into()).is_err()) {
                return Err(io::Error::new(ErrorKind::BrokenPipe, format!("{role} is gone")));
            }
        }
        Ok(())
    }

    fn receive(&mut self) -> io::Result<Option<String>> {
        Ok(self.0.recv().ok())
    }
}
