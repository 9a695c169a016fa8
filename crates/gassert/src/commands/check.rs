//! `gassert check`: the diagnostics of files and folders.

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};
use ga_model::words;
use ga_repair::Kind;
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    files,
    options::{LanguageArgs, SolverArgs},
    output::{self, Stream},
    report::{self, Finding, Tally, github, human, json, sarif},
    status::{Result, Status},
};

// A repair takes far longer to find than its violation, so unasked we look for few.
const FEW_VIOLATIONS: usize = 5;
const FEW_STEPS: usize = 200;
const FEW_FILES: usize = 50;

/// Only the author knows which side of a gap is meant: either guard, or an `else` arm.
const FEW_SUGGESTIONS: usize = 3;

/// A file of this size takes about as long to parse as a worker takes to start.
const LARGE_BYTES: u64 = 8 << 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// How to print the diagnostics
    #[arg(long, default_value = "human")]
    format: Format,
    /// List all repairs and suggestions for every violation
    #[arg(long)]
    fixes: bool,
    /// Exit with 1 on any warning
    #[arg(long)]
    deny_warnings: bool,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Human,
    Json,
    Sarif,
    Github,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let files = files::find(&args.paths, None);
    let solver = args.solver.solver()?;
    // Workers take a while to start, and can do so while a large file is parsed.
    if files.iter().flatten().any(|path| path.metadata().is_ok_and(|it| it.len() > LARGE_BYTES)) {
        solver.warm_up(args.solver.jobs());
    }
    let mut tally = Tally { denies_warnings: args.deny_warnings, ..Tally::default() };
    let (mut entries, mut results, mut failures) = (Vec::new(), Vec::new(), Vec::new());

    files::each(
        &files,
        args.language.get(),
        args.solver.jobs(),
        |input, _| findings(args, files.len(), &input.source, &solver.session()),
        |checked| {
            let (input, findings) = match checked {
                Ok(checked) => checked,
                Err(failure) => {
                    tally.failed += 1;
                    output::error(&failure);
                    failures.push(failure);
                    return Ok(());
                }
            };
            tally.add_file(findings.iter().map(|finding| &finding.diagnostic));
            let (name, file) = (&input.name, input.file());
            match args.format {
                Format::Human => output::print(&human::render(Stream::Out, name, file, findings))?,
                Format::Github => output::print(&github::render(name, file, findings))?,
                Format::Json => entries
                    .extend(findings.iter().map(|it| json::entry(name, file, it, args.fixes))),
                Format::Sarif => results.extend(findings.iter().map(|it| sarif::result(input, it))),
            }
            Ok(())
        },
    )?;

    output::print(&match args.format {
        Format::Human => summary(&tally),
        Format::Github => failures.iter().map(github::failure).collect(),
        Format::Json => json::document(&entries, &tally),
        Format::Sarif => sarif::document(&results, &failures),
    })?;
    Ok(tally.status())
}

fn findings(args: &Args, files: usize, source: &Source, session: &Session) -> Vec<Finding> {
    let report = ga_check::check(source.file(), session);
    let steps: usize = source.file().protocols.iter().map(|protocol| protocol.nodes.len()).sum();
    let mut budget = match args.format {
        _ if args.fixes => usize::MAX,
        Format::Json => 0,
        _ if steps > FEW_STEPS || files > FEW_FILES => 0,
        _ => FEW_VIOLATIONS,
    };
    let for_people = matches!(args.format, Format::Human | Format::Github);
    let mut is_printed = report::printed();

    let mut findings = Vec::new();
    for diagnostic in &report.diagnostics {
        let mut finding = Finding::from(diagnostic.clone());
        let shown = is_printed(diagnostic) || !for_people;
        if budget > 0 && shown && ga_repair::is_repairable(diagnostic.code) {
            budget -= 1;
            let mut menu = ga_repair::repairs(source, &report, diagnostic, &Kind::ALL, session);
            if for_people && !args.fixes {
                menu.repairs.truncate(1);
                menu.suggestions.truncate(FEW_SUGGESTIONS);
            }
            finding.menu = Some(menu);
        }
        findings.push(finding);
    }
    findings
}

fn summary(tally: &Tally) -> String {
    if tally.files == 0 {
        return String::new();
    }
    let mut text =
        format!("{} in {}", tally.verdict(Stream::Out), words::count(tally.files, "file"));
    if tally.failed > 0 {
        text += &format!("; {} could not be read", words::count(tally.failed, "other path"));
    }
    if tally.errors == 0 && tally.status() == Status::Errors {
        text += "; warnings are denied";
    }
    text + "\n"
}
