//! Starting a program so that it can be ended with its children. One runs at a time.

pub(super) use system::{describe, end, spawn};

#[cfg(unix)]
mod system {
    use std::{
        io,
        os::unix::process::{CommandExt, ExitStatusExt},
        process::{Child, Command, ExitStatus},
        sync::{
            Once,
            atomic::{AtomicI32, Ordering::SeqCst},
        },
    };

    /// The process group of the program that is running, or 0.
    static RUNNING: AtomicI32 = AtomicI32::new(0);

    pub(crate) fn spawn(command: &mut Command) -> io::Result<Child> {
        // In a group of its own the program misses Ctrl-C, so gassert ends it before it goes itself.
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT] {
                let handler = interrupted as extern "C" fn(libc::c_int) as libc::sighandler_t;
                // SAFETY: the handler makes only calls that are safe in a signal handler.
                unsafe {
                    if libc::signal(signal, handler) == libc::SIG_IGN {
                        libc::signal(signal, libc::SIG_IGN);
                    }
                }
            }
        });
        let child = command.process_group(0).spawn()?;
        RUNNING.store(child.id() as i32, SeqCst);
        Ok(child)
    }

    pub(crate) fn end(_: &mut Child) {
        end_running();
    }

    fn end_running() {
        if let group @ 1.. = RUNNING.swap(0, SeqCst) {
            // SAFETY: it takes plain numbers, and the group is one that `spawn` made.
            unsafe { libc::killpg(group, libc::SIGKILL) };
        }
    }

    extern "C" fn interrupted(signal: libc::c_int) {
        end_running();
        // SAFETY: both take plain numbers, and are safe in a signal handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }

    pub(crate) fn describe(status: ExitStatus) -> String {
        match (status.code(), status.signal().unwrap_or_default()) {
            (Some(code), _) => format!("exited with status {code}"),
            (None, signal) => format!("was killed by signal {signal}"),
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::{
        io,
        process::{Child, Command, ExitStatus},
    };

    pub(crate) fn spawn(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub(crate) fn end(child: &mut Child) {
        let _ = child.kill();
    }

    pub(crate) fn describe(status: ExitStatus) -> String {
        format!("exited with status {}", status.code().unwrap_or(-1))
    }
}
