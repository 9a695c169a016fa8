//! `gassert test`: playing all other roles against a program.

mod group;
mod process;

use std::{ffi::OsString, num::NonZero, time::Duration};

use ga_model::{Code, words};
use ga_simulate::{Arm, Outcome, Program, Stopped, Tester};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use self::process::Process;
use super::simulate::{give_up, is_due, missed, refusal};
use crate::{
    files::Input,
    options::{FileArgs, SolverArgs},
    output::{self, GREEN, RED, Stream, YELLOW, visible},
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

const DEFAULT_RUNS: usize = 100;
/// How much of a failure is shown: lines of its run, and characters of what the program printed.
const MAX_RUN_LINES: usize = 40;
const MAX_PRINTED: usize = 400;
/// With more arms than this, only those that were not reached are named.
const MAX_LISTED_ARMS: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// The role that the program plays
    #[arg(long, value_name = "ROLE")]
    role: String,
    /// How many runs to play [default: 100, or as many as aim at every arm and edge]
    #[arg(long, value_name = "N")]
    runs: Option<NonZero<usize>>,
    /// The same seed gives the same runs, if the program answers alike
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How long the program may take to start and send a message, or to exit, in milliseconds
    #[arg(long, value_name = "MS", default_value = "5000")]
    wait: NonZero<u32>,
    #[command(flatten)]
    protocol: ProtocolArgs,
    #[command(flatten)]
    solver: SolverArgs,
    /// The program and its arguments. It reads the messages that the role receives as JSON Lines,
    /// and prints those that it sends
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
}

#[derive(Default)]
struct Tally {
    runs: usize,
    cut: usize,
    undecided: usize,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let input = args.file.load()?;
    let (protocol, role) = args.protocol.with_role(&input, &args.role)?;
    let name = &input.file().protocols[protocol][role].name;
    let session = args.solver.solver()?.session();

    // No program is to blame where the protocol leaves its role no way to be right.
    let mut found = super::project::diagnostics(&input, protocol, &session);
    found.retain(|d| {
        d.is_error() || (d.code == Code::NotProjectable && d.role.as_ref() == Some(name))
    });
    if found.iter().any(|diagnostic| diagnostic.is_error()) {
        return Err(refusal("test against", &input, &found));
    } else if !found.is_empty() {
        crate::report::complain(&input, &found);
        return Err(Failure::new(format!("{name} has no view, so no program can play it")));
    }
    let tester = Tester::new(input.file(), protocol, role, args.seed, &session);
    let mut tester = tester.map_err(|found| refusal("test against", &input, &found))?;

    let mut start =
        || match Process::start(&args.command, Duration::from_millis(args.wait.get().into())) {
            Ok(process) => Ok(Box::new(process) as Box<dyn Program>),
            Err(error) => {
                Err(Failure::cannot(format!("start {}", args.command[0].display()), error).0)
            }
        };
    let (mut tally, bar) =
        (Tally::default(), progress(args.runs.map_or(DEFAULT_RUNS, NonZero::get)));
    while is_due(tally.runs, args.runs, DEFAULT_RUNS, tester.has_untried()) {
        tally.runs += 1;
        bar.set_length(bar.length().unwrap_or(0).max(tally.runs as u64));
        let outcome =
            tester.next_run(&mut start, &|| bar.set_message("failed; looking for a simpler run"));
        match outcome {
            Ok(Outcome::Passed) => {}
            Ok(Outcome::Cut) => tally.cut += 1,
            Ok(Outcome::Undecided(report)) => {
                if tally.undecided == 0 {
                    let word = Stream::Out.paint(YELLOW, "undecided");
                    bar.suspend(|| {
                        output::print(&format!("{word}: {}\n", visible(&report.message)))
                    })?;
                }
                tally.undecided += 1;
            }
            Ok(Outcome::Failed(failure)) => {
                drop(bar);
                output::print(&render(&failure, &input, name))?;
                let word = Stream::Out.paint(RED, "failed");
                output::print(&format!(
                    "{name} {word} in run {}, with --seed {}\n",
                    tally.runs, args.seed
                ))?;
                return Ok(Status::Errors);
            }
            Err(Stopped::Undecided(undecided)) => return Ok(bar.suspend(|| give_up(&undecided))),
            Err(Stopped::Failed(why)) => return Err(Failure::new(why)),
        }
        bar.inc(1);
        if !bar.is_hidden() {
            bar.set_message(reached(&tester.arms()).unwrap_or_default());
        }
    }
    drop(bar);
    output::print(&summary(&tally, &tester.arms(), &input, name, args.seed))?;
    Ok(if tally.undecided > 0 { Status::Undecided } else { Status::Clean })
}

/// It is drawn only on a terminal.
fn progress(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} runs  {wide_msg}");
    let bar = ProgressBar::new(runs as u64)
        .with_style(style.expect("the template is valid").progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

fn reached(arms: &[Arm]) -> Option<String> {
    let reached = arms.iter().filter(|arm| arm.is_reached).count();
    (!arms.is_empty()).then(|| format!("{reached} of {} reached", words::count(arms.len(), "arm")))
}

fn summary(tally: &Tally, arms: &[Arm], input: &Input, role: &str, seed: u64) -> String {
    let mut lines: Vec<_> = reached(arms).into_iter().collect();
    let listed = arms.iter().filter(|arm| arm.is_reached && arms.len() <= MAX_LISTED_ARMS);
    lines.extend(
        listed.map(|arm| format!("  reached: {} ({}:{})", arm.message, input.name, arm.line)),
    );
    lines.extend(missed(input, arms).iter().map(|arm| format!("  not reached: {arm}")));
    if tally.cut > 0 {
        lines.push(format!("{} cut short, with no end in sight", words::count(tally.cut, "run")));
    }
    let runs = words::count(tally.runs, "run");
    let verdict = match tally.undecided {
        0 => format!("{} {runs}", Stream::Out.paint(GREEN, "passed")),
        count => format!("is {} in {count} of {runs}", Stream::Out.paint(YELLOW, "undecided")),
    };
    let text: String = lines.iter().map(|line| visible(line) + "\n").collect();
    format!("{text}{role} {verdict}, with --seed {seed}\n")
}

fn render(failure: &ga_simulate::Failure, input: &Input, role: &str) -> String {
    let values = failure.values.iter().map(|(name, value)| format!("{name} = {}", cut(value)));
    let values = values.collect::<Vec<_>>().join(", ");
    let details = [
        ("protocol", failure.protocol_line.map(|line| format!("{}:{line}", input.name))),
        ("values", Some(values).filter(|values| !values.is_empty())),
        ("note", failure.note.clone()),
    ];
    let details = details.into_iter().filter_map(|(name, text)| Some(format!("{name}: {}", text?)));
    let mut lines: Vec<_> = details.collect();
    let (before, now) = (failure.length_before, failure.run.messages.len());
    lines.push(match now {
        0 => format!("run: nothing comes before {role}'s turn"),
        _ if now < before => format!("run, shrunk from {before} messages:"),
        _ => "run:".into(),
    });
    let run = failure.run.lines(MAX_RUN_LINES);
    lines.extend(run.iter().filter(|_| now > 0).map(|line| format!("  {line}")));
    lines.extend(
        failure.printed.as_ref().map(|line| format!("then the program printed: {}", cut(line))),
    );
    if !failure.errors.trim().is_empty() {
        lines.push("its standard error ends:".into());
        lines.extend(failure.errors.trim().lines().map(|line| format!("  {line}")));
    }
    let details: String = lines.iter().map(|line| format!("  {}\n", visible(line))).collect();
    format!("{}: {}\n{details}", Stream::Out.paint(RED, "breach"), visible(&cut(&failure.message)))
}

fn cut(text: &str) -> String {
    text.char_indices()
        .nth(MAX_PRINTED)
        .map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
