//! One module for each command, with its arguments and its `run`.

mod check;
mod completions;
mod convert;
mod diagram;
mod explain;
mod fix;
mod fmt;
mod generate;
mod knows;
mod lsp;
mod monitor;
mod project;
mod simulate;
mod test;

use std::process::ExitCode;

use crate::status::Result;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check that every role can keep its part of the contract
    Check(check::Args),
    /// Repair the violations, and print the changes as a diff
    Fix(fix::Args),
    /// Show who knows which variable
    Knows(knows::Args),
    /// Print what one role sends and guarantees, and what it receives and may rely on
    Project(project::Args),
    /// Draw a sequence diagram, or a role's state machine
    Diagram(diagram::Args),
    /// Check a recorded or live run against the protocol
    Monitor(monitor::Args),
    /// Print legal runs of the protocol, as a log
    Simulate(simulate::Args),
    /// Play all other roles against a program, and check what it sends
    Test(test::Args),
    /// Write one role's endpoint, as a Rust crate or a TypeScript package
    Generate(generate::Args),
    /// Format .ga files in place
    Fmt(fmt::Args),
    /// Print a Scribble file as .ga
    Convert(convert::Args),
    /// Say what a diagnostic means, with an example
    Explain(explain::Args),
    /// Run the language server
    Lsp(lsp::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(&self) -> Result<ExitCode> {
        let status = match self {
            Command::Check(args) => check::run(args),
            Command::Fix(args) => fix::run(args),
            Command::Knows(args) => knows::run(args),
            Command::Project(args) => project::run(args),
            Command::Diagram(args) => diagram::run(args),
            Command::Monitor(args) => monitor::run(args),
            Command::Simulate(args) => simulate::run(args),
            Command::Test(args) => test::run(args),
            Command::Generate(args) => generate::run(args),
            Command::Fmt(args) => fmt::run(args),
            Command::Convert(args) => convert::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Lsp(_) => return lsp::run(),
            Command::Completions(args) => completions::run(args),
        };
        status.map(ExitCode::from)
    }
}
