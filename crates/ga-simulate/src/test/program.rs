//! The program under test, however it is run.

use std::time::Duration;

/// One start of the program. Dropping it ends the program.
pub trait Program {
    /// Writes a line to its input.
    fn tell(&mut self, line: &str);

    /// Closes its input.
    fn close(&mut self);

    /// Waits for what it does next.
    fn hear(&mut self) -> Heard;

    /// A line that it prints within `time`, when none is due.
    fn overhear(&mut self, time: Duration) -> Option<Vec<u8>>;

    /// Ends it, and gives the last of what it wrote to standard error.
    fn errors(&mut self) -> String;
}

pub enum Heard {
    Line(Vec<u8>),
    /// If it failed, with how: "exited with status 3".
    Exit(Option<String>),
    /// Nothing, for this long.
    Silence(Duration),
}

/// Starts the program anew, or says why it cannot.
pub type Start<'a> = dyn FnMut() -> Result<Box<dyn Program>, String> + 'a;
