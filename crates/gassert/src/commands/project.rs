//! `gassert project`: a role's endpoint assertion.

use ga_endpoint::Endpoint;
use ga_model::{Code, Diagnostic, RoleId};
use ga_smt::Session;

use crate::{
    files::Input,
    options::{FileArgs, SolverArgs},
    output::{self, visible},
    report,
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The role whose view to print
    #[arg(long, value_name = "ROLE")]
    role: String,
    #[command(flatten)]
    protocol: ProtocolArgs,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    #[value(alias = "human")]
    Text,
    Json,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let input = args.file.load()?;
    let (protocol, role) = args.protocol.with_role(&input, &args.role)?;
    let (endpoint, status) = project(&input, protocol, role, &args.solver.solver()?.session());
    let text = match args.format {
        Format::Text if endpoint.steps.is_none() => String::new(),
        Format::Text => {
            endpoint.to_string().split('\n').map(visible).collect::<Vec<_>>().join("\n")
        }
        Format::Json => {
            let json = serde_json::to_string_pretty(&endpoint);
            json.map_err(|error| Failure::cannot("write JSON", error))? + "\n"
        }
    };
    output::print(&text)?;
    Ok(status)
}

/// The view, after complaining of whatever makes it less than trustworthy.
pub(crate) fn project(
    input: &Input,
    index: usize,
    role: RoleId,
    session: &Session,
) -> (Endpoint, Status) {
    let checked = ga_check::check(input.file(), session);
    let endpoint = ga_endpoint::project(&checked.with_facts(input.file()), index, role, session);
    let mut found = concerning(checked.diagnostics, index);
    // Whether the other roles can follow is no concern of this one.
    found.retain(|found| {
        !matches!(found.code, Code::NotProjectable | Code::NeverTold)
            || found.role.as_ref() == Some(&endpoint.role)
    });
    found.extend(endpoint.diagnostics.iter().filter(|found| found.is_error()).cloned());
    let status = report::complain(input, &found);
    let status = if endpoint.steps.is_none() { Status::Errors } else { status };
    (endpoint, status)
}

/// What `check` says of one protocol, and of the file's text.
pub(crate) fn diagnostics(input: &Input, index: usize, session: &Session) -> Vec<Diagnostic> {
    concerning(ga_check::check(input.file(), session).diagnostics, index)
}

fn concerning(mut all: Vec<Diagnostic>, index: usize) -> Vec<Diagnostic> {
    all.retain(|found| found.sites.is_empty() || found.sites.iter().any(|at| at.protocol == index));
    all
}
