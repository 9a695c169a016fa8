//! The language server of gassert. Only this crate knows the Language Server Protocol.
//!
//! One thread handles all messages in order and never waits. Parsing, checking and every feature
//! run on other threads, each on the text as it was when the work was asked for.

mod actions;
mod amend;
mod capabilities;
mod checked;
mod checking;
mod context;
mod diagnostics;
mod document;
mod edit;
mod features;
mod findings;
mod handlers;
mod offer;
mod outbox;
mod passes;
mod progress;
mod requests;
mod review;
mod server;
mod settings;
mod task;
mod text;
mod transport;
mod wire;
mod workspace;

use std::process::ExitCode;

use ga_smt::Solver;
use tower_lsp_server::LspService;

use crate::{outbox::Outbox, server::Server};

/// Enough for the deepest nesting that the parser lets through.
const STACK_BYTES: usize = 32 << 20;

/// Serves an editor on standard input and output.
pub fn run(solver: Solver) -> ExitCode {
    share_one_heap();
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = match builder.enable_time().thread_stack_size(STACK_BYTES).build() {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("error: cannot start the language server: {error}");
            return ExitCode::from(2);
        }
    };
    let outbox = Outbox::open();
    let service = LspService::build(|client| Server::new(solver, client, outbox.clone()));
    let (service, socket) = requests::register(service).finish();
    let shut_down = runtime.block_on(transport::serve(service, socket, outbox));
    runtime.shutdown_background();
    // The protocol asks for 1 after an exit that no `shutdown` announced.
    ExitCode::from(u8::from(!shut_down))
}

/// glibc gives each thread a heap of its own, and each would grow to hold a whole model as the
/// work moves from thread to thread.
fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this sets a limit of the allocator, and touches no memory of ours.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
