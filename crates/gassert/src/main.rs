//! The command line.

mod commands;
mod explanation;
mod files;
#[cfg(not(feature = "vendored"))]
mod libz3;
mod options;
mod output;
mod report;
mod status;
mod subject;
#[cfg(unix)]
mod ulimit;

use std::{env, process::ExitCode, sync::LazyLock, thread};

use clap::Parser;

use crate::status::{Failure, Status};

/// Parsing and checking recurse as deep as a protocol nests. This holds the deepest allowed.
const STACK_SIZE: usize = 32 << 20;

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), ga_smt::z3_version()));

const EXIT_STATUS: &str = "\
Exit status:
  0  no error (for `fix`: none left)
  1  errors
  2  could not run
  3  no error, but something is undecided";

/// Checks and repairs global assertions: multiparty protocols whose messages carry contracts.
#[derive(Parser)]
#[command(name = "gassert", version = VERSION.as_str(), after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    #[cfg(not(feature = "vendored"))]
    if let Err(failure) = libz3::load() {
        output::error(&failure);
        return Status::CouldNotRun.into();
    }
    // The hidden command that the solver pool starts. A check waits for it, so it comes first.
    if env::args_os().nth(1).is_some_and(|command| command == "worker") {
        return ga_smt::run_worker();
    }
    #[cfg(unix)]
    ulimit::prepare();

    // The shells of Windows leave `*.ga` for the program to expand.
    let command = Cli::parse_from(wild::args_os()).command;
    let result = match thread::Builder::new().stack_size(STACK_SIZE).spawn(move || command.run()) {
        Ok(thread) => thread.join().unwrap_or(Err(Failure::new("a bug in gassert stopped it"))),
        Err(error) => Err(Failure::cannot("start a thread", error)),
    };
    result.inspect_err(output::error).unwrap_or(Status::CouldNotRun.into())
}
