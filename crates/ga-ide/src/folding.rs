//! What can be folded away.

use crate::snapshot::Snapshot;

/// Lines are counted from 1. The first stays in sight.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first: usize,
    pub last: usize,
    pub comment: bool,
}

pub fn folds(snapshot: &Snapshot) -> Vec<Fold> {
    let (lines, text) = (&snapshot.file().lines, snapshot.text());
    let starts_line = |offset: usize| {
        let start = lines.start(lines.line(offset)).unwrap_or(0);
        text[start..offset].trim_start().is_empty()
    };
    let mut folds: Vec<Fold> = Vec::new();
    for span in snapshot.source().comments().into_iter().filter(|span| starts_line(span.start)) {
        let (first, last) = (lines.line(span.start), lines.line(span.end - 1));
        match folds.last_mut() {
            Some(run) if run.last + 1 == first => run.last = last,
            _ => folds.push(Fold { first, last, comment: true }),
        }
    }
    for span in snapshot.source().blocks().into_iter().filter(|span| !span.is_empty()) {
        // A line that starts with the closing bracket stays in sight: `} or {` opens the next.
        let block = snapshot.slice(span).trim_end();
        let inner = block.strip_suffix([')', '}']).map(|inner| span.start + inner.len());
        let closes_alone = inner.is_some_and(starts_line);
        let last = lines.line(span.start + block.len()) - usize::from(closes_alone);
        folds.push(Fold { first: lines.line(span.start), last, comment: false });
    }
    folds.retain(|fold| fold.first < fold.last);
    // Editors keep one fold for each first line.
    folds.sort_by_key(|fold| (fold.first, std::cmp::Reverse(fold.last)));
    folds.dedup_by_key(|fold| fold.first);
    folds
}
