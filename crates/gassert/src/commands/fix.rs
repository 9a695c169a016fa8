//! `gassert fix`: amends files, by itself or by asking.

mod interactive;

use std::path::PathBuf;

use clap::{
    ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use ga_model::{Diagnostic, words};
use ga_repair::Kind;
use ga_syntax::Source;

use crate::{
    files::{self, Input},
    options::{LanguageArgs, SolverArgs},
    output::{self, GREEN, Stream, visible},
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
    titles: Vec<String>,
    remaining: Vec<Diagnostic>,
}

impl From<ga_repair::Amendment> for Outcome {
    fn from(amendment: ga_repair::Amendment) -> Outcome {
        let titles = amendment.steps.into_iter().map(|step| step.title).collect();
        Outcome { source: amendment.source, titles, remaining: amendment.remaining }
    }
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let files = files::find(&args.paths, None);
    args.refuse_conflicts(files.len())?;
    let solver = args.solver.solver()?;
    let kinds = if args.only.is_empty() { &Kind::ALL[..] } else { &args.only };
    let stream = if args.stdout { Stream::Err } else { Stream::Out };
    let mut run = Run { args, stream, tally: Tally::default(), made: 0, written: 0 };

    if args.interactive {
        let mut dialogue = interactive::Dialogue::new(stream, kinds, solver.session());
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
                Outcome::from(ga_repair::amend(&input.source, kinds, &solver.session(), &progress))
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
        self.made += outcome.titles.len();

        let mut text = String::new();
        if old != new {
            if !self.args.stdout {
                text += &(diff::unified(stream, input, new) + "\n");
            }
            for title in &outcome.titles {
                let fix = stream.paint(GREEN, "fix");
                text += &format!("{}: {fix}: {}\n", visible(name), visible(title));
            }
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
                Ok(()) => self.written += outcome.titles.len(),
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
        format!("{verdict} after {}{fate}\n", words::count(self.made, "repair"))
    }
}
