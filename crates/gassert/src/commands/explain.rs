//! `gassert explain`: what a diagnostic means.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ga_model::Code;

use crate::{
    explanation,
    output::{self, BOLD, Stream},
    status::{Result, Status},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A code such as `history-sensitivity`; without one, all are listed
    #[arg(value_parser = code_parser(), ignore_case = true, hide_possible_values = true)]
    code: Option<Code>,
}

fn code_parser() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::ALL.map(Code::name)).try_map(|name| {
        let code = Code::ALL.into_iter().find(|code| code.name().eq_ignore_ascii_case(&name));
        code.ok_or("not a diagnostic code")
    })
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let row = |code: Code| format!("{:25}{}\n", code.name(), explanation::summary(code));
    output::print(&match args.code {
        Some(code) => {
            let title = format!("{}[{}]", code.severity().name(), code.name());
            format!("{}: {}", Stream::Out.paint(BOLD, &title), explanation::of(code))
        }
        None => Code::ALL.map(row).concat(),
    })?;
    Ok(Status::Clean)
}
