//! `gassert lsp`: the language server.

use std::process::ExitCode;

use ga_smt::Solver;

use crate::status::Result;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Speak over standard input and output, as it does anyway; some editors pass this
    #[arg(long)]
    stdio: bool,
}

pub(crate) fn run() -> Result<ExitCode> {
    Ok(ga_lsp::run(solver()?))
}

/// A server runs for days, and starts workers after an upgrade has deleted its files.
#[cfg(target_os = "linux")]
fn solver() -> Result<Solver> {
    #[cfg(not(feature = "vendored"))]
    crate::libz3::keep_for_workers();
    Ok(Solver::new("/proc/self/exe".into(), ga_smt::Config::default()))
}

#[cfg(not(target_os = "linux"))]
fn solver() -> Result<Solver> {
    crate::options::SolverArgs::default().solver()
}
