//! Reading several logs side by side, each recorded or live.

use std::{
    collections::VecDeque,
    fs,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender},
    thread,
    time::Duration,
};

use encoding_rs_io::DecodeReaderBytesBuilder;
use ga_endpoint::Monitor;

use crate::{
    files::is_stdin,
    status::{Failure, Result},
};

/// A live log that gives no line for this long is quiet, and holds the others up no further.
const PATIENCE: Duration = Duration::from_millis(100);
/// How much more one log's backlog may be than another's before that one is waited for. Without
/// this, the faster of two pipes would fill the memory.
const MAX_LEAD: usize = 1_000;
/// How many batches of lines a live log is read ahead.
const READ_AHEAD: usize = 2;

type Text = BufReader<Box<dyn Read>>;
type Batch = io::Result<VecDeque<Vec<u8>>>;

pub(super) struct Logs {
    pub names: Vec<String>,
    /// `None` for a log that has ended.
    sources: Vec<Option<Source>>,
    /// Rings when a live log has lines or ends.
    bell: Receiver<()>,
}

enum Source {
    Recorded(Text),
    Live { batches: Receiver<Batch>, lines: VecDeque<Vec<u8>>, is_quiet: bool },
}

pub(super) enum Event {
    /// This log gave a line.
    Line(usize),
    Ended(usize),
    /// A live log had no line at hand. Ask again.
    Pause,
}

impl Logs {
    pub(super) fn open(paths: &[PathBuf]) -> Result<Logs> {
        let (ring, bell) = mpsc::sync_channel(1);
        let names: Vec<_> = paths.iter().map(|path| name(path)).collect();
        let source = |path: &PathBuf| {
            if is_recorded(path)? {
                return open(path).map(Source::Recorded);
            }
            let (sender, batches) = mpsc::sync_channel(READ_AHEAD);
            let (path, ring) = (path.clone(), ring.clone());
            thread::Builder::new().spawn(move || follow(&path, sender, &ring))?;
            Ok(Source::Live { batches, lines: VecDeque::new(), is_quiet: false })
        };
        let sources = paths
            .iter()
            .zip(&names)
            .map(|(path, name)| source(path).map(Some).map_err(|error| cannot_read(name, error)));
        Ok(Logs { sources: sources.collect::<Result<_>>()?, names, bell })
    }

    /// Takes a line from the log with the least backlog, which keeps the logs abreast. `None` once
    /// all have ended.
    pub(super) fn next(&mut self, backlog: &[usize], line: &mut Vec<u8>) -> Result<Option<Event>> {
        let mut open: Vec<_> = (0..backlog.len()).filter(|&i| self.sources[i].is_some()).collect();
        open.sort_by_key(|&log| backlog[log]);
        for (rank, &log) in open.iter().enumerate() {
            let lags = |&next: &usize| backlog[next] > backlog[log] + MAX_LEAD;
            let is_needed = open[rank..].last().is_some_and(lags);
            let event = self.take(log, is_needed, line);
            match event.map_err(|error| cannot_read(&self.names[log], error))? {
                Some(Event::Ended(log)) => {
                    self.sources[log] = None;
                    return Ok(Some(Event::Ended(log)));
                }
                Some(event) => return Ok(Some(event)),
                None => {}
            }
        }
        if open.is_empty() {
            return Ok(None);
        }
        let _ = self.bell.recv_timeout(PATIENCE);
        Ok(Some(Event::Pause))
    }

    /// `None` if the log is live and has nothing new.
    fn take(&mut self, log: usize, wait: bool, line: &mut Vec<u8>) -> io::Result<Option<Event>> {
        Ok(Some(match &mut self.sources[log] {
            Some(Source::Recorded(text)) => {
                if read_line(text, line)? {
                    Event::Line(log)
                } else {
                    Event::Ended(log)
                }
            }
            Some(Source::Live { batches, lines, is_quiet }) => match lines.pop_front() {
                Some(first) => {
                    *line = first;
                    Event::Line(log)
                }
                None => {
                    let limit = if wait && !*is_quiet { PATIENCE } else { Duration::ZERO };
                    match batches.recv_timeout(limit) {
                        Ok(batch) => {
                            (*lines, *is_quiet) = (batch?, false);
                            Event::Pause
                        }
                        Err(RecvTimeoutError::Disconnected) => Event::Ended(log),
                        Err(RecvTimeoutError::Timeout) => {
                            *is_quiet |= wait;
                            return Ok(None);
                        }
                    }
                }
            },
            None => Event::Ended(log),
        }))
    }
}

/// Shows each line of a recorded log. A live one can be read only once, and is left alone.
pub(super) fn preview(path: &Path, mut see: impl FnMut(&[u8])) -> Result<()> {
    let mut read = || {
        if is_recorded(path)? {
            let (mut text, mut line) = (open(path)?, Vec::new());
            while read_line(&mut text, &mut line)? {
                see(&line);
            }
        }
        Ok(())
    };
    read().map_err(|error| cannot_read(&name(path), error))
}

/// Sends the lines of a live log as they come. It is opened here, since opening a named pipe waits
/// for its writer.
fn follow(path: &Path, batches: SyncSender<Batch>, ring: &SyncSender<()>) {
    let read = || {
        let (mut text, mut line, mut batch) = (open(path)?, Vec::new(), VecDeque::new());
        while read_line(&mut text, &mut line)? {
            batch.push_back(line.clone());
            if !text.buffer().contains(&b'\n') {
                if batches.send(Ok(std::mem::take(&mut batch))).is_err() {
                    break;
                }
                let _ = ring.try_send(());
            }
        }
        Ok(())
    };
    if let Err(error) = read() {
        let _ = batches.send(Err(error));
    }
    drop(batches);
    let _ = ring.try_send(());
}

fn is_recorded(path: &Path) -> io::Result<bool> {
    Ok(!is_stdin(path) && fs::metadata(path)?.is_file())
}

/// The log as UTF-8. A byte-order mark may say that it is UTF-16, as PowerShell writes it.
fn open(path: &Path) -> io::Result<Text> {
    let bytes: Box<dyn Read> =
        if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(fs::File::open(path)?) };
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(bytes);
    Ok(BufReader::with_capacity(1 << 16, Box::new(text)))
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

fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

fn cannot_read(name: &str, error: io::Error) -> Failure {
    Failure::cannot(format!("read {name}"), error)
}
