//! `gassert monitor`: checking a recorded or live run against the protocol.

use std::{
    fs,
    io::{self, BufRead, BufReader, Read},
    path::PathBuf,
};

use encoding_rs_io::DecodeReaderBytesBuilder;
use ga_endpoint::{Monitor, Report, Verdict};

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
    /// JSON Lines such as {"from": "A", "to": "B", "label": "quote", "values": {"a": 4}}
    #[arg(value_name = "LOG", default_value = "-", value_hint = clap::ValueHint::FilePath)]
    log: PathBuf,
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
    if is_stdin(&args.file.path) && is_stdin(&args.log) {
        return Err(Failure::new("the protocol and the log cannot both come from standard input"));
    }
    let input = args.file.load()?;
    let (protocol, role) = match &args.role {
        Some(name) => args.protocol.with_role(&input, name).map(|(own, role)| (own, Some(role)))?,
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

    let name = if is_stdin(&args.log) { "<stdin>".into() } else { args.log.display().to_string() };
    let cannot_read = |error: io::Error| Failure::cannot(format!("read {name}"), error);
    let mut log = open(args).map_err(cannot_read)?;
    let mut status = Status::Clean;
    let mut tell = |report: &Report| {
        status = status.max(match report.verdict {
            Verdict::Breach | Verdict::Malformed => Status::Errors,
            Verdict::Undecided => Status::Undecided,
            Verdict::Unfinished => Status::Clean,
        });
        output::print(&match args.format {
            Format::Human => render(report, &name, &input.name),
            Format::Json => {
                let json = serde_json::to_string(report);
                json.map_err(|error| Failure::cannot("write JSON", error))? + "\n"
            }
        })
    };
    let mut line = Vec::new();
    while read_line(&mut log, &mut line).map_err(cannot_read)? {
        monitor.read(&line).iter().try_for_each(&mut tell)?;
    }
    let (unfinished, summary) = monitor.finish();
    unfinished.iter().try_for_each(&mut tell)?;
    let stream = if args.format == Format::Json { Stream::Err } else { Stream::Out };
    stream.print(&format!("{summary}\n"))?;
    Ok(status)
}

/// The log as UTF-8. A byte-order mark may say that it is UTF-16, as PowerShell writes it.
fn open(args: &Args) -> io::Result<impl BufRead> {
    let bytes: Box<dyn Read> = match is_stdin(&args.log) {
        true => Box::new(io::stdin()),
        false => Box::new(fs::File::open(&args.log)?),
    };
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(bytes);
    Ok(BufReader::with_capacity(1 << 16, text))
}

/// Whether there was a line. Of one that is too long, just enough is kept to show that.
fn read_line(log: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    log.take(Monitor::MAX_LINE as u64 + 1).read_until(b'\n', line)?;
    if line.len() > Monitor::MAX_LINE && !line.ends_with(b"\n") {
        log.skip_until(b'\n')?;
    }
    Ok(!line.is_empty())
}

fn render(report: &Report, log: &str, protocol: &str) -> String {
    let (style, word) = match report.verdict {
        Verdict::Breach => (RED, "breach"),
        Verdict::Malformed => (RED, "malformed"),
        Verdict::Undecided => (YELLOW, "undecided"),
        Verdict::Unfinished => (YELLOW, "unfinished"),
    };
    let values: Vec<_> =
        report.values.iter().map(|(name, own)| format!("{name} = {own}")).collect();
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
