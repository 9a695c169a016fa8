//! Our side of the pipe to one worker.

use std::{
    io::{self, BufRead, BufReader, Write},
    path::Path,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    thread,
    time::{Duration, Instant},
};

use crate::{
    Reason,
    reply::{self, Reply},
    z3,
};

/// How long a worker may take to start. That is not counted against a question.
const START_UP: Duration = Duration::from_secs(10);
/// How long Z3 may overrun its time limit before it is killed.
const OVERRUN: Duration = Duration::from_millis(250);
/// How long a cancelled question may go on. Waiting is cheaper than starting a new worker.
const AFTER_CANCEL: Duration = Duration::from_millis(40);

pub(crate) struct Request {
    pub script: String,
    /// The names to evaluate in a model.
    pub names: String,
    /// Whether it has a quantifier or is not linear.
    pub hard: bool,
}

/// Dropping it kills its process.
pub(crate) struct Worker {
    requests: Sender<String>,
    replies: Receiver<String>,
    process: Option<Child>,
    ready: bool,
    /// Whether a reply is missing or was an error, so that no later one can be trusted.
    spoiled: bool,
}

impl Worker {
    /// Threads do the reading and writing, since a worker that hangs would block either.
    pub(crate) fn process(program: &Path, memory_limit_mib: usize) -> io::Result<Worker> {
        let mut command = Command::new(program);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::arg0(&mut command, "gassert");
        command.arg("worker").env(z3::MEMORY_LIMIT, memory_limit_mib.to_string());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (requests, to_write) = mpsc::channel::<String>();
        let (started, start) = mpsc::channel();
        // The worker dies with the thread that starts it, so that must be this long-lived one.
        thread::Builder::new().spawn(move || {
            let mut process = command.spawn();
            let input = process.as_mut().ok().and_then(|process| process.stdin.take());
            let _ = started.send(process);
            if let Some(mut input) = input {
                let _ = to_write.iter().try_for_each(|text| input.write_all(text.as_bytes()));
            }
        })?;
        let mut process = start.recv().map_err(io::Error::other)??;
        let output = process.stdout.take().map(BufReader::new);
        let (read, replies) = mpsc::channel();
        let worker = Worker::new(requests, replies, Some(process));
        thread::Builder::new().spawn(move || {
            output
                .into_iter()
                .flat_map(BufRead::lines)
                .map_while(Result::ok)
                .try_for_each(|line| read.send(line))
        })?;
        Ok(worker)
    }

    pub(crate) fn thread() -> io::Result<Worker> {
        let (requests, to_serve) = mpsc::channel();
        let (served, replies) = mpsc::channel();
        thread::Builder::new()
            .stack_size(16 << 20)
            .spawn(move || z3::serve(to_serve, |reply| served.send(reply).is_ok()))?;
        Ok(Worker::new(requests, replies, None))
    }

    fn new(requests: Sender<String>, replies: Receiver<String>, process: Option<Child>) -> Worker {
        Worker { requests, replies, process, ready: false, spoiled: false }
    }

    pub(crate) fn is_usable(&mut self) -> bool {
        !self.spoiled && self.process.as_mut().is_none_or(|p| matches!(p.try_wait(), Ok(None)))
    }

    /// Replies to a prefix of `requests` that is not empty: up to the first that spoils the worker.
    pub(crate) fn ask(
        &mut self,
        requests: &[&Request],
        limit: Duration,
        cancelled: &dyn Fn() -> bool,
    ) -> Vec<Reply> {
        if !self.ready {
            match self.next_line(START_UP, cancelled) {
                Ok(_) => self.ready = true,
                Err(reason) => {
                    // It has been sent nothing, so after a cancellation it may go on starting.
                    self.spoiled = reason != Reason::Cancelled;
                    return vec![Err(reason)];
                }
            }
        }
        let line = |request: &&Request| {
            let millis = limit.as_millis().clamp(1, u128::from(u32::MAX - 1));
            let millis = if request.hard { millis.to_string() } else { String::new() };
            format!("{millis}\t{}\t{}\n", request.script, request.names)
        };
        let _ = self.requests.send(requests.iter().map(line).collect());
        let mut replies = Vec::new();
        while replies.len() < requests.len() && !self.spoiled {
            let asked = Instant::now();
            let line = self.next_line(limit.saturating_add(OVERRUN), cancelled);
            self.spoiled = line.is_err();
            replies.push(match line.and_then(|line| reply::read(&line)) {
                Err(Reason::TimedOut(_)) => Err(Reason::TimedOut(limit)),
                Err(Reason::GaveUp) if asked.elapsed() >= limit => Err(Reason::TimedOut(limit)),
                reply => reply,
            });
            self.spoiled |=
                matches!(replies.last(), Some(Err(Reason::Failed(_) | Reason::OutOfMemory)));
        }
        replies
    }

    fn next_line(
        &mut self,
        wait: Duration,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<String, Reason> {
        let start = Instant::now();
        loop {
            match self.replies.recv_timeout(AFTER_CANCEL) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(Reason::Crashed),
                Err(_) if cancelled() => return Err(Reason::Cancelled),
                Err(_) if start.elapsed() >= wait => return Err(Reason::TimedOut(wait)),
                Err(_) => {}
            }
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if let Some(process) = &mut self.process {
            let _ = process.kill();
            let _ = process.wait();
        }
    }
}
