//! `gassert fix`: amends files, by itself or by asking.

mod interactive;

use std::path::PathBuf;

use clap::{
    ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use ga_model::{Diagnostic, words};
use ga_repair::{Amendment, Kind, Offer, Standing};
use ga_smt::Session;
use ga_syntax::Source;

use crate::{
    files::{self, Input},
    options::{LanguageArgs, SolverArgs},
    output::{self, Stream, visible},
    report::{Finding, Tally, diff, human},
    status::{Failure, Result, Status},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Files, folders, or `-` for standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change the files in place
    #[arg(long, short, conflicts_with = "stdout")]
    write: bool,
    /// Print the amended text of one file, and everything else on standard error
    #[arg(long)]
    stdout: bool,
    /// Show each violation with its repairs, and ask which to make
    #[arg(long, short)]
    interactive: bool,
    /// Make no drastic repair, and leave its violation instead
    #[arg(long)]
    cautious: bool,
    /// Use only these kinds of repair
    #[arg(long, value_name = "KIND,...", value_delimiter = ',', value_parser = kind_parser())]
    only: Vec<Kind>,
    #[command(flatten)]
    language: LanguageArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

fn kind_parser() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::ALL.map(Kind::name))
        .try_map(|name| name.parse::<Kind>().or(Err("not a kind of repair")))
}

/// What became of one file.
struct Outcome {
    source: Source,
    steps: Vec<Offer>,
    /// How many of the steps are drastic, and were not picked by the architect.
    to_review: usize,
    remaining: Vec<Diagnostic>,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let files = files::find(&args.paths, None);
    args.refuse_conflicts(files.len())?;
    let solver = args.solver.solver()?;
    let stream = if args.stdout { Stream::Err } else { Stream::Out };
    let mut run = Run { args, stream, tally: Tally::default(), made: 0, written: 0 };

    if args.interactive {
        let mut dialogue = interactive::Dialogue::new(stream, args, solver.session());
        for file in files {
            match file.and_then(|path| Input::load(&path, args.language.get())) {
                Ok(input) => {
                    input.note_encoding();
                    let outcome = dialogue.amend(&input)?;
                    run.finish(&input, &outcome, || dialogue.confirm_writing(&input.name))?;
                }
                Err(failure) => run.fail(&failure),
            }
        }
    } else {
        files::each(
            &files,
            args.language.get(),
            args.solver.jobs(),
            |input, bar| {
                let progress = |left| {
                    let left = words::count(left, "violation");
                    bar.set_message(format!("{}: {left} left", visible(&input.name)));
                };
                args.amend(&input.source, &solver.session(), &progress)
            },
            |amended| match amended {
                Ok((input, outcome)) => run.finish(input, outcome, || Ok(false)),
                Err(failure) => {
                    run.fail(&failure);
                    Ok(())
                }
            },
        )?;
    }
    stream.print(&run.summary())?;
    Ok(run.tally.status())
}

impl Args {
    fn kinds(&self) -> &[Kind] {
        if self.only.is_empty() { &Kind::ALL } else { &self.only }
    }

    fn amend(&self, source: &Source, session: &Session, progress: &dyn Fn(usize)) -> Outcome {
        let amend = if self.cautious { ga_repair::amend_cautiously } else { ga_repair::amend };
        let Amendment { source, steps, remaining, .. } =
            amend(source, self.kinds(), session, progress);
        let steps: Vec<_> = steps.iter().map(Offer::from).collect();
        let to_review = steps.iter().filter(|step| step.standing == Standing::Drastic).count();
        Outcome { source, steps, to_review, remaining }
    }

    fn is_piped(&self) -> bool {
        self.paths.iter().any(|path| files::is_stdin(path))
    }

    fn refuse_conflicts(&self, files: usize) -> Result<()> {
        let piped = self.is_piped();
        Err(Failure::new(if self.stdout && files > 1 {
            "`--stdout` takes one file"
        } else if piped && self.write {
            "`--write` cannot change standard input; use `--stdout`"
        } else if piped && self.interactive {
            "`--interactive` reads your answers from standard input, so name a file"
        } else {
            return Ok(());
        }))
    }
}

struct Run<'a> {
    args: &'a Args,
    /// Where everything but the amended text goes.
    stream: Stream,
    tally: Tally,
    /// Repairs found, and of those the ones that reached a file.
    made: usize,
    written: usize,
}

impl Run<'_> {
    fn fail(&mut self, failure: &Failure) {
        output::error(failure);
        self.tally.failed += 1;
    }

    /// Shows one file's changes and what remains, and writes it if told to or `confirm` agrees.
    fn finish(
        &mut self,
        input: &Input,
        outcome: &Outcome,
        confirm: impl FnOnce() -> Result<bool>,
    ) -> Result<()> {
        let (stream, name) = (self.stream, &input.name);
        let (old, new) = (input.source.text(), outcome.source.text());
        self.tally.add_file(&outcome.remaining);
        self.tally.to_review += outcome.to_review;
        self.made += outcome.steps.len();

        let mut text = String::new();
        if old != new {
            if !self.args.stdout {
                text += &(diff::unified(stream, input, new) + "\n");
            }
            text.extend(outcome.steps.iter().map(|step| human::step(stream, name, step)));
            text += "\n";
        }
        let remaining: Vec<_> = outcome.remaining.iter().cloned().map(Finding::from).collect();
        text += &human::render(stream, name, outcome.source.file(), &remaining);
        stream.print(&text)?;

        if self.args.stdout {
            // Part of a file must not pass for the whole.
            if input.original.is_whole() {
                output::print(new)?;
            }
        } else if old != new && (self.args.write || confirm()?) {
            match input.save(new) {
                Ok(()) => self.written += outcome.steps.len(),
                Err(failure) => self.fail(&failure),
            }
        }
        Ok(())
    }

    fn summary(&self) -> String {
        if self.tally.files == 0 {
            return String::new();
        }
        let verdict = self.tally.verdict(self.stream);
        if self.made == 0 {
            return format!("{verdict}; nothing changed\n");
        }
        let fate = match self.made - self.written {
            _ if self.args.stdout || self.args.is_piped() => String::new(),
            0 => ", written".into(),
            rest if self.written > 0 => format!(", {rest} not written"),
            _ if self.args.write || self.args.interactive => ", not written".into(),
            _ => ", not written (use `--write`)".into(),
        };
        let review = match self.tally.to_review {
            0 => String::new(),
            1 => "; 1 drastic repair needs review".into(),
            many => format!("; {many} drastic repairs need review"),
        };
        format!("{verdict} after {}{fate}{review}\n", words::count(self.made, "repair"))
    }
}
