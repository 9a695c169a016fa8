//! Living within the limits that `ulimit` sets.

/// To be called before any thread starts.
pub(crate) fn prepare() {
    // A limit on file sizes then fails a write, as a full disk does, instead of killing us.
    // SAFETY: ignoring a signal runs no code of ours.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };

    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // glibc reserves 64 MiB of addresses for each thread's heap, which on a machine with many
        // cores uses up a cap before any memory is used.
        let mut cap = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: `cap` is valid to write, and no other thread is allocating.
        unsafe {
            libc::getrlimit(libc::RLIMIT_AS, &mut cap);
            if cap.rlim_cur != libc::RLIM_INFINITY {
                libc::mallopt(libc::M_ARENA_MAX, 2);
            }
        }
    }
}
