//! Standard output.

use std::{io, sync::mpsc, thread, time::Duration};

use serde::Serialize;

use crate::wire::Outgoing;

/// How long the last messages get to reach an editor that may have stopped reading.
const LAST_WORDS: Duration = Duration::from_secs(1);

/// The queue to standard output. Sending never waits, and keeps the order.
#[derive(Clone)]
pub(crate) struct Outbox(mpsc::Sender<Item>);

enum Item {
    Message(Outgoing),
    Flushed(mpsc::Sender<()>),
}

impl Outbox {
    pub(crate) fn open() -> Outbox {
        let (sender, items) = mpsc::channel();
        thread::spawn(move || {
            let mut output = io::BufWriter::new(io::stdout());
            for item in items {
                match item {
                    Item::Message(message) if message.write(&mut output).is_err() => return,
                    Item::Message(_) => {}
                    Item::Flushed(done) => drop(done),
                }
            }
        });
        Outbox(sender)
    }

    pub(crate) fn send(&self, message: Outgoing) {
        // This fails only when the editor is gone, and then the input ends too.
        let _ = self.0.send(Item::Message(message));
    }

    pub(crate) fn notify(&self, method: &str, params: &impl Serialize) {
        self.send(Outgoing::notification(method, params));
    }

    pub(crate) fn flush(&self) {
        let (done, waiting) = mpsc::channel();
        let _ = self.0.send(Item::Flushed(done));
        let _ = waiting.recv_timeout(LAST_WORDS);
    }
}
