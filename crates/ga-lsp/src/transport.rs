//! Standard input and output, and the order in which messages are handled.

use std::{any::Any, io, panic::AssertUnwindSafe, sync::mpsc, thread, time::Duration};

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use tower::Service;
use tower_lsp_server::{
    ClientSocket, LspService,
    jsonrpc::{Error, Request, Response, Result},
};

use crate::{
    server::Server,
    wire::{self, Incoming, Outgoing},
};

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

    fn flush(&self) {
        let (done, waiting) = mpsc::channel();
        let _ = self.0.send(Item::Flushed(done));
        let _ = waiting.recv_timeout(LAST_WORDS);
    }
}

/// Serves until `exit` or the end of the input. Tells whether `shutdown` came first.
pub(crate) async fn serve(
    mut service: LspService<Server>,
    socket: ClientSocket,
    outbox: Outbox,
) -> bool {
    let (sender, mut inbox) = tokio::sync::mpsc::unbounded_channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while wire::read(&mut input).is_some_and(|message| sender.send(message).is_ok()) {}
    });
    let (mut requests, mut responses) = socket.split();
    let to_editor = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = requests.next().await {
            to_editor.send(Outgoing::new(&request));
        }
    });
    let mut shut_down = false;
    while let Some(message) = inbox.recv().await {
        match message {
            Incoming::Request(request) if request.method() == "exit" => break,
            Incoming::Request(request) => {
                shut_down |= request.method() == "shutdown";
                dispatch(&mut service, request, outbox.clone());
            }
            Incoming::Response(response) => drop(responses.send(response).await),
            Incoming::Malformed(answer) => outbox.send(Outgoing::new(&answer)),
        }
    }
    outbox.flush();
    shut_down
}

/// Runs a handler up to its first wait before the next message is looked at. So edits apply in
/// order, and a request sees exactly the edits that came before it.
fn dispatch(service: &mut LspService<Server>, request: Request, outbox: Outbox) {
    let id = request.id().cloned();
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut task = Box::pin(async move {
        let response = match handler.await {
            Ok(response) => response.ok().flatten(),
            Err(panic) => id.map(|id| Response::from_error(id, fault(&*panic))),
        };
        if let Some(response) = response {
            outbox.send(Outgoing::new(&response));
        }
    });
    if task.as_mut().now_or_never().is_none() {
        tokio::spawn(task);
    }
}

/// Runs `work` off the task that handles messages. A panic in it becomes an error.
pub(crate) fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> impl Future<Output = Result<T>> {
    tokio::task::spawn_blocking(work).map(|result| {
        result.map_err(|error| {
            error.try_into_panic().map_or(Error::request_cancelled(), |panic| fault(&*panic))
        })
    })
}

fn fault(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    Error { message: format!("a fault in gassert: {text}").into(), ..Error::internal_error() }
}

/// The error for a request that is valid and cannot be met. Editors show its message.
pub(crate) fn refusal(why: impl Into<String>) -> Error {
    const REQUEST_FAILED: i64 = -32803;
    Error { code: REQUEST_FAILED.into(), message: why.into().into(), data: None }
}
