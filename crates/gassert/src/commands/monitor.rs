//! `gassert monitor`: checking a recorded or live run against the protocol.

mod logs;

use std::path::PathBuf;

use ga_endpoint::{Monitor, Report, Verdict};

use self::logs::{Event, Logs};
use crate::{
    files::is_stdin,
    options::{FileArgs, SolverArgs},
    output::{self, RED, Stream, YELLOW, visible},
    report,
    status::{Failure, Result, Status},
    subject::ProtocolArgs,
};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    file: FileArgs,
    /// JSON Lines such as {"from": "A", "to": "B", "label": "quote", "values": {"a": 4}}.
    /// Each log is in its own order, and may be a pipe
    #[arg(value_name = "LOG", default_value = "-", value_hint = clap::ValueHint::FilePath)]
    logs: Vec<PathBuf>,
    /// Follow this role's view, and skip the messages between others
    #[arg(long, value_name = "ROLE")]
    role: Option<String>,
    #[command(flatten)]
    protocol: ProtocolArgs,
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    #[command(flatten)]
    solver: SolverArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    #[value(alias = "text")]
    Human,
    /// One JSON object for each report
    Json,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    if is_stdin(&args.file.path) && args.logs.iter().any(|log| is_stdin(log)) {
        return Err(Failure::new("the protocol and the log cannot both come from standard input"));
    }
    if let Some((_, log)) = (0..).zip(&args.logs).find(|(i, log)| args.logs[..*i].contains(log)) {
        return Err(Failure::new(format!("the log {} is given twice", log.display())));
    }
    let input = args.file.load()?;
    let (protocol, role) = match &args.role {
        Some(name) => args.protocol.with_role(&input, name).map(|(i, role)| (i, Some(role)))?,
        None => (args.protocol.find(&input)?, None),
    };
    let session = args.solver.solver()?.session();
    let mut monitor = Monitor::new(input.file(), protocol, role, &session).map_err(|found| {
        let has_errors = report::complain(&input, &found) == Status::Errors;
        Failure::new(match &args.role {
            Some(role) if !has_errors => format!("{role} has no view to follow"),
            _ => format!("cannot follow {} until its errors are mended", input.name),
        })
    })?;

    let mut logs = Logs::open(&args.logs)?;
    monitor.open(&logs.names);
    for (log, path) in args.logs.iter().enumerate().filter(|_| args.logs.len() > 1) {
        logs::preview(path, |line| monitor.preview(log, line))?;
    }

    let (mut status, first) = (Status::Clean, logs.names[0].clone());
    let mut tell = |report: &Report| {
        status = status.max(match report.verdict {
            Verdict::Breach | Verdict::Malformed => Status::Errors,
            Verdict::Undecided => Status::Undecided,
            Verdict::Unfinished => Status::Clean,
        });
        output::print(&match args.format {
            Format::Human => render(report, report.log.as_ref().unwrap_or(&first), &input.name),
            Format::Json => {
                let json = serde_json::to_string(report);
                json.map_err(|error| Failure::cannot("write JSON", error))? + "\n"
            }
        })
    };
    let mut line = Vec::new();
    while let Some(event) = logs.next(monitor.backlog(), &mut line)? {
        let reports = match event {
            Event::Line(log) => monitor.read_from(log, &line),
            Event::Ended(log) => monitor.close(log),
            // A live log may never end, and nobody reads on. What was left unread is no pass.
            Event::Pause if output::is_closed() => return Ok(status.max(Status::Undecided)),
            Event::Pause => Vec::new(),
        };
        reports.iter().try_for_each(&mut tell)?;
    }
    let (unfinished, summary) = monitor.finish();
    unfinished.iter().try_for_each(&mut tell)?;
    let stream = if args.format == Format::Json { Stream::Err } else { Stream::Out };
    stream.print(&format!("{summary}\n"))?;
    Ok(status)
}

fn render(report: &Report, log: &str, protocol: &str) -> String {
    let (style, word) = match report.verdict {
        Verdict::Breach => (RED, "breach"),
        Verdict::Malformed => (RED, "malformed"),
        Verdict::Undecided => (YELLOW, "undecided"),
        Verdict::Unfinished => (YELLOW, "unfinished"),
    };
    let values: Vec<_> =
        report.values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    let details = [
        ("session", report.session.clone()),
        ("protocol", report.protocol_line.map(|line| format!("{protocol}:{line}"))),
        ("blame", report.blame.clone()),
        ("values", (!values.is_empty()).then(|| values.join(", "))),
        ("note", report.note.clone()),
    ];
    let (log, word, message) =
        (visible(log), Stream::Out.paint(style, word), visible(&report.message));
    let mut text = format!("{log}:{}: {word}: {message}\n", report.log_line);
    for (name, detail) in details {
        text.extend(detail.map(|detail| format!("  {name}: {}\n", visible(&detail))));
    }
    text
}
