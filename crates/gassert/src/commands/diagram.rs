//! `gassert diagram`: a picture of the protocol, or of one role's part in it.

use super::project;
use crate::{
    options::{FileArgs, SolverArgs},
    output, report,
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// Draw this role's state machine instead of a sequence diagram
    #[arg(long, value_name = "ROLE")]
    role: Option<String>,
    #[command(flatten)]
    protocol: ProtocolArgs,
    /// [default: mermaid, or dot with --role]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A sequence diagram for Markdown pages
    Mermaid,
    /// A sequence diagram as an image, with the violations marked
    Svg,
    /// A role's state machine for Graphviz
    Dot,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    match (&args.role, args.format) {
        (Some(role), None | Some(Format::Dot)) => machine(args, role),
        (Some(_), _) => Err(Failure::new("a role's state machine is drawn only as `--format dot`")),
        (None, Some(Format::Dot)) => Err(Failure::new("`--format dot` needs `--role`")),
        (None, format) => sequence(args, format == Some(Format::Svg)),
    }
}

fn machine(args: &Args, role: &str) -> Result<Status> {
    let input = args.file.load()?;
    let (protocol, role) = args.protocol.with_role(&input, role)?;
    let session = args.solver.solver()?.session();
    let (endpoint, status) = project::project(&input, protocol, role, &session);
    output::print(&ga_diagram::dot(&endpoint).unwrap_or_default())?;
    Ok(status)
}

fn sequence(args: &Args, as_svg: bool) -> Result<Status> {
    let input = args.file.load()?;
    let (file, protocol) = (input.file(), args.protocol.find(&input)?);
    output::print(&if as_svg {
        let found = project::diagnostics(&input, protocol, &args.solver.solver()?.session());
        ga_diagram::standalone_svg(file, protocol, &found)
    } else {
        ga_diagram::mermaid(file, protocol)
    })?;
    // The picture of a violated contract is still a true picture.
    Ok(report::complain(&input, &file.diagnostics))
}
