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
    let endpoint = ga_endpoint::project(input.file(), index, role, session);
    let mut found = diagnostics(input, index, session);
    // Whether the other roles have a view is no concern of this one.
    found.retain(|own| {
        own.code != Code::NotProjectable || own.role.as_ref() == Some(&endpoint.role)
    });
    let status = report::complain(input, &found);
    let status = if endpoint.steps.is_none() { Status::Errors } else { status };
    (endpoint, status)
}

/// What `check` says of one protocol, and of the file's text.
pub(crate) fn diagnostics(input: &Input, index: usize, session: &Session) -> Vec<Diagnostic> {
    let mut found = ga_check::check(input.file(), session).diagnostics;
    found.retain(|own| own.sites.is_empty() || own.sites.iter().any(|site| site.protocol == index));
    found
}
