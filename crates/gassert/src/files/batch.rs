//! Working on many files at once, and reporting on them in a fixed order.

use std::{
    collections::HashMap,
    mem,
    panic::{self, AssertUnwindSafe},
    path::PathBuf,
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

use ga_syntax::Language;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Input;
use crate::{
    STACK_SIZE,
    status::{Failure, Result},
};

/// Loads the files and runs `work` on them, `jobs` at a time, under a progress bar to which
/// `work` may add a message. `report` gets the results in the order of `files`; if it fails, the
/// remaining files are left alone.
pub(crate) fn each<T: Send>(
    files: &[Result<PathBuf>],
    language: Language,
    jobs: usize,
    work: impl Fn(&Input, &ProgressBar) -> T + Sync,
    mut report: impl FnMut(Result<(&Input, &T)>) -> Result<()>,
) -> Result<()> {
    let bar = progress_bar(files.len());
    let process = |file: &Result<PathBuf>| {
        let path = file.as_ref().map_err(Failure::clone)?;
        let attempt = || Input::load(path, language).map(|input| (work(&input, &bar), input));
        panic::catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|_| {
            Err(Failure(format!("a bug in gassert stopped the work on {}", path.display())))
        })
    };
    let mut deliver = |result: &Result<(T, Input)>| {
        bar.suspend(|| match result {
            Ok((value, input)) => {
                input.note_encoding();
                report(Ok((input, value)))
            }
            Err(failure) => report(Err(failure.clone())),
        })
    };

    if let [file] = files {
        let result = process(file);
        bar.finish_and_clear();
        // The program is about to end, and freeing a large protocol piece by piece takes long.
        return deliver(&mem::ManuallyDrop::new(result));
    }

    let next = AtomicUsize::new(0);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs.min(files.len()) {
            let (sender, next, process) = (sender.clone(), &next, &process);
            let job = move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                indices
                    .take_while(|&index| index < files.len())
                    .try_for_each(|index| sender.send((index, process(&files[index]))).ok())
            };
            let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, job);
            thread.map_err(|error| Failure::cannot(format!("start {jobs} jobs"), error))?;
        }
        drop(sender);

        let (mut early, mut due) = (HashMap::new(), 0);
        for (index, result) in receiver {
            bar.inc(1);
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                deliver(&result)?;
                due += 1;
            }
        }
        Ok(())
    })
}

/// It shows only if standard error is a terminal.
fn progress_bar(files: usize) -> ProgressBar {
    let template =
        if files == 1 { "{wide_msg}" } else { "[{bar:30}] {pos}/{len} files {wide_msg}" };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    ProgressBar::new(files as u64)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}
