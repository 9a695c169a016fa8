//! The worker's side of the pipe, and the only code that calls Z3.
//!
//! A request is one line of three fields with tabs between them: the time limit in milliseconds,
//! the declarations and assertions, and the names to evaluate in a model. An easy question has no
//! time limit here, as Z3's timer would cost as much as the answer. The parent keeps the time.

use std::{
    ffi::{CStr, CString},
    io::{self, Write},
    process::ExitCode,
    sync::mpsc,
    thread,
};

/// The environment variable by which a worker learns its memory cap, in MiB.
pub(crate) const MEMORY_LIMIT: &str = "GASSERT_WORKER_MEMORY";

/// In place of the names: the reply is `defined` and the whole model.
pub(crate) const WHOLE_MODEL: &str = "*";

/// Z3 keeps a little memory from every question until it is reset.
const QUESTIONS_BETWEEN_RESETS: usize = 20_000;

pub fn z3_version() -> String {
    z3::full_version().trim_start_matches("Z3 ").to_string()
}

/// Answers requests from standard input until it closes.
pub fn run_worker() -> ExitCode {
    let cap_mib = std::env::var(MEMORY_LIMIT).ok().and_then(|mib| mib.parse::<u32>().ok());
    // macOS and Windows have no `ulimit` that holds, so Z3 also counts what it allocates.
    if let Some(mib) = cap_mib {
        z3::set_global_param("memory_max_size", &mib.to_string());
    }
    #[cfg(unix)]
    confine(cap_mib);
    let (sender, requests) = mpsc::channel();
    // Reading goes on while Z3 is busy, so that the worker notices when its parent has died.
    thread::spawn(move || {
        let _ = io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        // SAFETY: ends the process at once. `exit` would free Z3's memory under the main thread.
        #[cfg(unix)]
        unsafe {
            libc::_exit(0)
        };
        #[cfg(not(unix))]
        std::process::exit(0);
    });
    let mut out = io::stdout().lock();
    serve(requests, |reply| writeln!(out, "{reply}").is_ok());
    ExitCode::SUCCESS
}

#[cfg(unix)]
fn confine(cap_mib: Option<u32>) {
    let cap = |bytes| libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // SAFETY: these calls only read their arguments. One that fails leaves a tighter limit in
    // place, or a safeguard that has a second line behind it.
    unsafe {
        if let Some(mib) = cap_mib {
            libc::setrlimit(
                libc::RLIMIT_DATA,
                &cap(libc::rlim_t::from(mib).saturating_mul(1 << 20)),
            );
        }
        libc::setrlimit(libc::RLIMIT_CORE, &cap(0));
        // A stopped process does not see its input close.
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        // Started as `/proc/self/exe`, it would be listed as `exe`.
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_NAME, c"gassert".as_ptr());
    }
}

/// Says `ready`, and then replies to each request until `reply` returns false.
pub(crate) fn serve(requests: mpsc::Receiver<String>, mut reply: impl FnMut(String) -> bool) {
    evaluate("(push)(check-sat)(pop)");
    reply("ready".into());
    let mut asked = 0;
    let mut leftovers = String::new();
    for request in requests.iter() {
        for line in request.lines() {
            let mut fields = line.split('\t');
            let [limit, script, names] = [(); 3].map(|()| fields.next().unwrap_or_default());

            // After a `push`, Z3 uses a solver that starts faster and is weaker on hard questions.
            let before = match limit {
                "" => "(push)".into(),
                _ => format!("(reset)(set-option :timeout {limit})"),
            };
            if !reply(answer(&format!("{leftovers}{before}{script}"), names)) {
                return;
            }
            asked += 1;
            let resets = !limit.is_empty() || asked % QUESTIONS_BETWEEN_RESETS == 0;
            leftovers = if resets {
                format!("(reset)(set-option :timeout {})(set-option :rlimit 0)", u32::MAX)
            } else {
                "(pop)".into()
            };
        }
    }
}

fn answer(script: &str, names: &str) -> String {
    let verdict = evaluate(&format!("{script}(check-sat)"));
    if verdict.trim() == "sat" && names == WHOLE_MODEL {
        return format!("defined {}", evaluate("(get-model)")).replace(['\r', '\n'], " ");
    }
    let details = match verdict.trim() {
        "sat" if !names.is_empty() => evaluate(&format!("(get-value ({names}))")),
        "unknown" => evaluate("(get-info :reason-unknown)"),
        _ => String::new(),
    };
    // Unlike time, the count of steps runs out again on another try, so this answer is final.
    if names == WHOLE_MODEL && details.contains("resource limit") {
        return "defined ()".into();
    }
    format!("{} {details}", verdict.trim()).replace(['\r', '\n'], " ")
}

/// The typed API of the `z3` crate needs a newer Z3 than Debian has. The text interface does not.
fn evaluate(commands: &str) -> String {
    let Ok(commands) = CString::new(commands) else { return "(error \"NUL in input\")".into() };
    let context = z3::Context::thread_local();
    // SAFETY: the context belongs to this thread, and Z3 returns a NUL-terminated string that
    // stays valid until the next call on it.
    unsafe {
        let output = z3_sys::Z3_eval_smtlib2_string(context.get_z3_context(), commands.as_ptr());
        if output.is_null() {
            String::new()
        } else {
            CStr::from_ptr(output).to_string_lossy().into()
        }
    }
}
