//! `gassert fmt`: lays out `.ga` files in the standard way.

use std::path::PathBuf;

use clap::ValueHint;
use ga_syntax::Language;

use crate::{
    files::{self, Input},
    options::SolverArgs,
    output::{self, Stream, visible},
    report::{self, diff},
    status::{Failure, Result, Status},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` to format standard input to standard output
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing: print a diff, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut status = Status::Clean;
    files::each(
        &files::find(&args.paths, Some(Language::Ga)),
        Language::Ga,
        SolverArgs::default().jobs(),
        |input, _| input.source.format(),
        |formatted| {
            let done = formatted.and_then(|(input, text)| finish(args, input, text.as_deref()));
            status = status.max(done.inspect_err(output::error).unwrap_or(Status::CouldNotRun));
            Ok(())
        },
    )?;
    Ok(status)
}

fn finish(args: &Args, input: &Input, formatted: Option<&str>) -> Result<Status> {
    let (name, old) = (&input.name, input.source.text());
    if input.source.language() != Language::Ga {
        return Err(Failure(format!("cannot format {name}: only .ga files have a formatter")));
    }
    let Some(new) = formatted else {
        report::complain(input, &input.file().diagnostics);
        output::error(&Failure(format!("{name} is not formatted, since it does not parse")));
        return Ok(Status::Errors);
    };
    if args.check {
        if old != new {
            output::print(&diff::unified(Stream::Out, input, new))?;
            return Ok(Status::Errors);
        }
    } else if files::is_stdin(&input.path) {
        input.save(new)?;
    } else if old != new {
        input.save(new)?;
        output::print(&format!("formatted {}\n", visible(name)))?;
    }
    Ok(Status::Clean)
}
