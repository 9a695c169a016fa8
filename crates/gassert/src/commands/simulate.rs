//! `gassert simulate`: legal runs of the protocol, as a log.

use std::{collections::BTreeSet, num::NonZero};

use ga_model::{Diagnostic, words};
use ga_simulate::{Arm, Ending, Simulated, Simulator, Undecided};

use crate::{
    files::Input,
    options::{FileArgs, SolverArgs},
    output, report,
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

const DEFAULT_RUNS: usize = 10;
/// Without `--runs`, there are more than the default while an arm or an edge is left, up to this.
const MAX_RUNS: usize = 1_000;
/// How many of the arms that were not reached are named.
const MAX_NAMED: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// How many runs to print [default: 10, or as many as cover every arm and edge]
    #[arg(long, value_name = "N")]
    runs: Option<NonZero<usize>>,
    /// The same seed gives the same runs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    protocol: ProtocolArgs,
    #[command(flatten)]
    solver: SolverArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let input = args.file.load()?;
    let protocol = args.protocol.find(&input)?;
    let session = args.solver.solver()?.session();
    let simulator = Simulator::new(input.file(), protocol, args.seed, &session);
    let mut simulator = simulator.map_err(|found| refusal("simulate", &input, &found))?;
    if input.file().protocols[protocol].nodes.iter().all(|node| node.message().is_none()) {
        return Err(Failure::new(format!("{} has no message to simulate", input.name)));
    }

    let (mut runs, mut endings) = (0, BTreeSet::new());
    while is_due(runs, args.runs, DEFAULT_RUNS, simulator.has_untried()) {
        let Simulated { run, ending } = match simulator.next_run() {
            Ok(simulated) => simulated,
            Err(undecided) => return Ok(give_up(&undecided)),
        };
        runs += 1;
        endings.insert(ending);
        let line = |json: String| format!("{{\"session\": {runs}, {}\n", &json[1..]);
        output::print(&run.messages.iter().map(|sent| line(sent.to_json())).collect::<String>())?;
        if output::is_closed() {
            return Ok(Status::Clean);
        }
    }
    let mut status = Status::Clean;
    for ending in endings {
        match ending {
            Ending::Complete => {}
            Ending::Endless => output::note("some runs are cut short, in a loop that has no end"),
            Ending::NoEndFound => {
                output::note(
                    "some runs are cut short, in a loop where no values were found that lead to an end",
                );
            }
            Ending::Stuck { line } => {
                let place = format!("{}:{line}", input.name);
                let why = format!("some runs stop at {place}, for which no values were found");
                output::error(&Failure::new(format!("{why}; see `gassert check`")));
                status = Status::Errors;
            }
        }
    }
    for missed in missed(&input, &simulator.arms()) {
        output::note(&format!("no run takes {missed}"));
    }
    if simulator.has_untried() {
        let runs = words::count(runs, "run");
        output::note(&format!("more than {runs} may be needed to cover every arm and edge"));
    }
    Ok(status)
}

/// Whether to make another run after `done`.
pub(super) fn is_due(
    done: usize,
    asked: Option<NonZero<usize>>,
    default: usize,
    has_untried: bool,
) -> bool {
    done < asked.map_or(if has_untried { MAX_RUNS } else { default }, NonZero::get)
}

pub(super) fn refusal(verb: &str, input: &Input, found: &[Diagnostic]) -> Failure {
    report::complain(input, found);
    Failure::new(format!("cannot {verb} {} until its errors are mended", input.name))
}

pub(super) fn give_up(Undecided(reason): &Undecided) -> Status {
    output::note(&format!(
        "stopped, since the next run is undecided: {reason}; `--timeout` gives it longer"
    ));
    Status::Undecided
}

/// The arms that no run has reached, each with its place.
pub(super) fn missed(input: &Input, arms: &[Arm]) -> Vec<String> {
    let mut missed = arms.iter().filter(|arm| !arm.is_reached);
    let name = |arm: &Arm| format!("{} ({}:{})", arm.message, input.name, arm.line);
    let mut names: Vec<_> = missed.by_ref().take(MAX_NAMED).map(name).collect();
    names.extend(Some(missed.count()).filter(|&n| n > 0).map(|n| words::count(n, "more arm")));
    names
}
