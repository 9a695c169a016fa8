//! Colour and the progress bar show on a terminal, and only there.

use std::{
    fs::File,
    io::Read,
    os::fd::FromRawFd,
    process::Command,
    ptr::{null, null_mut},
};

use crate::support::*;

/// What the command writes to a terminal.
fn on_terminal(folder: &Folder, args: &str, no_color: &str) -> String {
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: on success both descriptors are open, and nothing else owns them.
    let (mut ours, theirs) = unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null(), null()), 0);
        for descriptor in [ours, theirs] {
            libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        }
        (File::from_raw_fd(ours), File::from_raw_fd(theirs))
    };
    let mut command: Command = folder.command(args);
    command.env("TERM", "xterm").env("NO_COLOR", no_color);
    let mut child = command.stdout(theirs.try_clone().unwrap()).stderr(theirs).spawn().unwrap();
    drop(command);

    let mut screen = Vec::new();
    // Linux reports the end of a terminal's output as an error.
    let _ = ours.read_to_end(&mut screen);
    child.wait().unwrap();
    String::from_utf8(screen).unwrap()
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    const RED: [&str; 2] = ["\x1b[91m", "\x1b[31m"];
    let is_red = |text: &str| RED.iter().any(|red| text.contains(red));
    let folder = Folder::with(STUCK);
    for args in ["check a.ga", "fix a.ga", "check missing.ga"] {
        assert!(is_red(&on_terminal(&folder, args, "")), "{args}");
        assert!(!is_red(&on_terminal(&folder, args, "1")), "{args}");
        let piped = folder.run(args);
        assert!(!(piped.out + &piped.err).contains('\x1b'), "{args}");
    }
}

#[test]
fn a_folder_has_a_progress_bar_on_a_terminal() {
    let folder = Folder::with(SOUND);
    folder.write("b.ga", SOUND);
    assert!(on_terminal(&folder, "check .", "").contains("] 1/2 files"));
    assert_eq!(folder.run("check .").err, "");
}
