//! A role's end of one run.
//!
//! Messages from one sender stay in order, but one sender can overtake another. So a message that
//! is not yet due is held back, if the role has another sender to wait for.

use super::{Error, Message, Received, Transport};

/// How many messages may be held back. Beyond that, a sender is taken to be out of turn.
const MAX_HELD_BACK: usize = 10_000;

/// A message that may come next: its sender, its label and the names of its values.
pub type Due = (&'static str, &'static str, &'static [&'static str]);

/// What a link must know of the whole protocol.
#[derive(Debug)]
pub struct Protocol {
    /// The role that this endpoint plays.
    pub role: &'static str,
    pub roles: &'static [&'static str],
    /// The sender and the label of all that the role ever receives.
    pub inbox: &'static [(&'static str, &'static str)],
}

/// The transport, and the messages that came early.
#[derive(Debug)]
pub struct Link<T> {
    protocol: &'static Protocol,
    transport: T,
    early: Vec<Message>,
}

impl<T: Transport> Link<T> {
    pub fn new(protocol: &'static Protocol, transport: T) -> Link<T> {
        Link { protocol, transport, early: Vec::new() }
    }

    pub fn send(&mut self, message: &Message) -> Result<(), Error> {
        let to: Vec<_> = message.to.iter().map(String::as_str).collect();
        Ok(self.transport.send(&to, &message.to_string())?)
    }

    /// Waits for one of the messages that are due.
    pub fn receive(&mut self, due: &[Due]) -> Result<Received, Error> {
        self.receive_or_end(due)?.ok_or_else(|| Error::Closed(describe(due)))
    }

    /// The same where the run may be over: `None` if the input ends.
    pub fn receive_or_end(&mut self, due: &[Due]) -> Result<Option<Received>, Error> {
        // The senders whose oldest message is not due, so that their later ones must wait too.
        let mut blocked: Vec<String> = Vec::new();
        for position in 0..MAX_HELD_BACK {
            if position == self.early.len() {
                let Some(message) = self.read()? else { break };
                self.early.push(message);
            }
            let message = &self.early[position];
            if blocked.contains(&message.from) {
                continue;
            }
            if let Some(heading) = heading_of(message, due.iter().map(|it| (it.0, it.1))) {
                return accept(self.early.remove(position), heading, due).map(Some);
            }
            blocked.push(message.from.clone());
            let is_stuck = due.iter().all(|(from, ..)| blocked.iter().any(|role| role == from));
            if is_stuck || heading_of(message, self.protocol.inbox.iter().copied()).is_none() {
                return Err(out_of_turn(message, due));
            }
        }
        self.early.first().map_or(Ok(None), |message| Err(out_of_turn(message, due)))
    }

    /// Gives the transport back, unless a message has come that was never due.
    pub fn finish(self) -> Result<T, Error> {
        match self.early.first() {
            Some(message) => Err(message.blame("sent a message that was never due".into())),
            None => Ok(self.transport),
        }
    }

    /// The next message for this role. Empty lines, and messages for other roles, are skipped.
    fn read(&mut self) -> Result<Option<Message>, Error> {
        let Protocol { role, roles, .. } = self.protocol;
        while let Some(line) = self.transport.receive()? {
            if line.trim().is_empty() {
                continue;
            }
            let message = Message::parse(&line).map_err(Error::Malformed)?;
            let is_role = |name: &String| roles.contains(&name.as_str());
            if !is_role(&message.from) || !message.to.iter().all(is_role) {
                return Err(message.blame("sent a message that names an unknown role".into()));
            }
            if message.to.iter().any(|name| name == role) {
                return Ok(Some(message));
            }
        }
        Ok(None)
    }
}

/// A heading without a label takes a message with any label that no other heading has.
fn heading_of(
    message: &Message,
    headings: impl Iterator<Item = (&'static str, &'static str)> + Clone,
) -> Option<(&'static str, &'static str)> {
    let find = |label: &str| headings.clone().find(|it| it.0 == message.from && it.1 == label);
    find(&message.label).or_else(|| find(""))
}

/// A heading is due more than once if its values have other names on other paths.
fn accept(
    message: Message,
    heading: (&'static str, &'static str),
    due: &[Due],
) -> Result<Received, Error> {
    let namings = due.iter().filter(|it| (it.0, it.1) == heading);
    let tries = namings.map(|&(.., names)| message.values_for(names).map(|values| (names, values)));
    let first_fit = tries.min_by_key(Result::is_err);
    let (names, values) = first_fit.expect("the heading is one of those that are due")?;
    Ok(Received { heading, message, names, values })
}

fn out_of_turn(message: &Message, due: &[Due]) -> Error {
    message.blame(format!("sent a message where the protocol expects {}", describe(due)))
}

fn describe(due: &[Due]) -> String {
    let one = |(from, label, _): &Due| match *label {
        "" => format!("a message from {from}"),
        _ => format!("`{label}` from {from}"),
    };
    let mut texts: Vec<_> = due.iter().map(one).collect();
    texts.dedup();
    texts.join(" or ")
}
