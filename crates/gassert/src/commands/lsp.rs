//! `gassert lsp`: the language server.

use std::process::ExitCode;

use crate::{options::SolverArgs, status::Result};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Speak over standard input and output, as it does anyway; some editors pass this
    #[arg(long)]
    stdio: bool,
}

pub(crate) fn run() -> Result<ExitCode> {
    Ok(ga_lsp::run(SolverArgs::default().solver()?))
}
