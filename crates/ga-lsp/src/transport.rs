//! Standard input, and the order in which messages are handled.

use std::{io, panic::AssertUnwindSafe, thread};

use futures::{FutureExt, SinkExt, StreamExt};
use tower::Service;
use tower_lsp_server::{
    ClientSocket, LspService,
    jsonrpc::{Error, Request, Response},
};

use crate::{
    outbox::Outbox,
    server::Server,
    task::fault,
    wire::{self, Incoming, Outgoing},
};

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
            // The service is silent on an unknown method that starts with `$/`, even in a request.
            Ok(Ok(None)) => id.map(|id| Response::from_error(id, Error::method_not_found())),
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
