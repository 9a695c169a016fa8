//! The program under test, as a process that cannot hold gassert up or outlive it.

use std::{
    ffi::OsString,
    io::{self, BufRead, BufReader, Read, Write},
    process::{Child, Command, ExitStatus, Stdio},
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use ga_endpoint::Monitor;
use ga_simulate::{Heard, Program};

use super::group;

/// How often a silent program is asked whether it still runs.
const POLL: Duration = Duration::from_millis(2);
/// How long the pipes of a program that has ended may take to empty.
const DRAIN: Duration = Duration::from_millis(500);
/// How many bytes are kept from the end of its standard error.
const KEPT_ERRORS: usize = 2048;

pub(super) struct Process {
    child: Child,
    /// Lines go through a thread, since a program that does not read would block the writer.
    input: Option<Sender<String>>,
    output: Receiver<Vec<u8>>,
    errors: Arc<Mutex<Vec<u8>>>,
    errors_reader: JoinHandle<()>,
    exit: Option<ExitStatus>,
    patience: Duration,
}

impl Process {
    pub(super) fn start(words: &[OsString], patience: Duration) -> io::Result<Process> {
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::piped());
        let mut child = group::spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()))?;
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((mut stdin, stdout), stderr) = pipes.expect("all three are piped");

        let (input, lines) = mpsc::channel::<String>();
        thread::spawn(move || lines.iter().try_for_each(|line| stdin.write_all(line.as_bytes())));
        let (heard, output) = mpsc::sync_channel(1);
        thread::spawn(move || read_lines(stdout, &heard));
        let errors = Arc::new(Mutex::default());
        let kept = Arc::clone(&errors);
        let errors_reader = thread::spawn(move || keep_tail(stderr, &kept));
        Ok(Process {
            child,
            input: Some(input),
            output,
            errors,
            errors_reader,
            exit: None,
            patience,
        })
    }

    /// Once the program has ended, so do its children, which may hold its pipes open.
    fn has_exited(&mut self) -> Option<ExitStatus> {
        if self.exit.is_none() {
            self.exit = Some(self.child.try_wait().ok()??);
            group::end(&mut self.child);
        }
        self.exit
    }

    fn end(&mut self) {
        if self.exit.is_none() {
            group::end(&mut self.child);
            self.exit = self.child.wait().ok();
        }
    }
}

impl Program for Process {
    fn tell(&mut self, line: &str) {
        // A program that has stopped reading is found out when it is next heard.
        let _ = self.input.as_ref().map(|input| input.send(format!("{line}\n")));
    }

    fn close(&mut self) {
        self.input = None;
    }

    fn hear(&mut self) -> Heard {
        let start = Instant::now();
        while start.elapsed() < self.patience {
            if let Some(status) = self.has_exited() {
                let failure = (!status.success()).then(|| group::describe(status));
                return self.output.recv_timeout(DRAIN).map_or(Heard::Exit(failure), Heard::Line);
            }
            match self.output.recv_timeout(POLL) {
                Ok(line) => return Heard::Line(line),
                Err(RecvTimeoutError::Disconnected) => thread::sleep(POLL),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Heard::Silence(self.patience)
    }

    fn overhear(&mut self, time: Duration) -> Option<Vec<u8>> {
        self.output.recv_timeout(time).ok()
    }

    fn errors(&mut self) -> String {
        self.end();
        let start = Instant::now();
        while !self.errors_reader.is_finished() && start.elapsed() < DRAIN {
            thread::sleep(POLL);
        }
        let errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        String::from_utf8_lossy(&errors).into()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// Blank lines are dropped. One that is too long is cut, and the monitor then refuses it.
fn read_lines(output: impl Read, heard: &SyncSender<Vec<u8>>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = Vec::new();
        let _ = (&mut output).take(Monitor::MAX_LINE as u64 + 1).read_until(b'\n', &mut line);
        if line.is_empty() || (!line.trim_ascii().is_empty() && heard.send(line).is_err()) {
            return;
        }
    }
}

fn keep_tail(mut errors: impl Read, kept: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = errors.read(&mut buffer) {
        let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend(&buffer[..count]);
        let excess = kept.len().saturating_sub(KEPT_ERRORS);
        kept.drain(..excess);
    }
}
