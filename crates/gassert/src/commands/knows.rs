//! `gassert knows`: who knows which variable.

use crate::{
    options::FileArgs,
    output::{self, visible},
    report,
    status::{Result, Status},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// Print the table in Markdown
    #[arg(long)]
    markdown: bool,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let input = args.file.load()?;
    let tables: Vec<_> = ga_ide::knows_table(input.file())
        .iter()
        .map(|table| if args.markdown { table.markdown() } else { table.to_string() })
        .collect();
    output::print(&tables.join("\n").lines().map(|line| visible(line) + "\n").collect::<String>())?;
    // The table is most wanted where a role lacks a value, so that is no error here.
    Ok(report::complain(&input, &input.file().diagnostics))
}
