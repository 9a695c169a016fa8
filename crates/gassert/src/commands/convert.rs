//! `gassert convert`: a Scribble file as `.ga`.

use std::collections::HashSet;

use ga_model::{Code, Diagnostic, RoleId, Span};
use ga_smt::Session;
use ga_syntax::{Language, Source};

use crate::{
    options::{FileArgs, SolverArgs},
    output, report,
    status::{Failure, Result, Status},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut input = args.file.load()?;
    if input.source.language() == Language::Ga {
        if Language::of(&input.path).is_some() {
            return Err(Failure::new(format!("{} is not a Scribble file", input.name)));
        }
        input.source = Source::parse(Language::Scribble, input.source.text());
    }
    let text = match input.source.to_ga() {
        Ok(text) => text,
        Err(problems) => return Ok(report::complain(&input, &problems)),
    };
    let session = args.solver.solver()?.session();
    let changed = changed_verdicts(&input.source, &Source::parse(Language::Ga, &*text), &session);
    if !changed.is_empty() {
        return Ok(report::complain(&input, &changed));
    }
    output::print(&text)?;
    Ok(Status::Clean)
}

/// `.ga` cannot say everything about who knows what. Whether that matters shows only when both
/// texts are checked.
fn changed_verdicts(original: &Source, converted: &Source, session: &Session) -> Vec<Diagnostic> {
    let [before, after] =
        [original, converted].map(|source| ga_check::verdicts(source.file(), session).diagnostics);
    let is_decided = before.iter().chain(&after).all(|found| found.code != Code::Undecided);
    let mut problems = Vec::new();
    for (these, other, is_lost) in [(&before, &after, true), (&after, &before, false)] {
        let mut seen: HashSet<_> = other.iter().flat_map(verdicts).collect();
        for diagnostic in
            these.iter().filter(|found| is_decided || found.code == Code::HistorySensitivity)
        {
            let Some((index, code, _)) = verdicts(diagnostic).find(|&verdict| seen.insert(verdict))
            else {
                continue;
            };
            let start = original.file().protocols[index].span.start;
            let span = if is_lost { diagnostic.span } else { Span::at(start) };
            let message = format!("`.ga` cannot express {}", inexpressible(original, index));
            let change = if is_lost { "lose" } else { "gain" };
            let label = format!("it would {change} `{}`: {}", code.name(), diagnostic.message);
            problems.push(Diagnostic::new(Code::Unsupported, span, message).with_label(label));
        }
    }
    problems
}

/// The protocol, the fault and the role at fault.
fn verdicts(diagnostic: &Diagnostic) -> impl Iterator<Item = (usize, Code, Option<RoleId>)> {
    diagnostic.sites.iter().map(|site| (site.protocol, diagnostic.code, site.role))
}

fn inexpressible(source: &Source, protocol: usize) -> String {
    let protocol = &source.file().protocols[protocol];
    let features = [
        (protocol.receivers_validate, "that receivers validate refinements"),
        (protocol.variables.iter().any(|var| var.holders.is_some()), "who holds a loop variable"),
    ];
    let used: Vec<_> =
        features.into_iter().filter_map(|(used, what)| used.then_some(what)).collect();
    if used.is_empty() {
        "this protocol with its verdicts".into()
    } else {
        ga_model::words::either(used)
    }
}
