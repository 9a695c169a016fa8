//! The few lines of a file that a diagnostic shows, made short and safe to print.

use std::{collections::BTreeSet, ops::Range};

use ga_model::{File, Span};

use crate::output::visible_char;

/// A line of more characters than this is cut down to what is near the marks.
const MAX_WIDTH: usize = 160;
/// How many bytes then stay on each side of a mark's start and end.
const CONTEXT: usize = 30;
/// A span of more lines than this is marked on its first line only.
const MAX_LINES: usize = 5;

pub(crate) struct Excerpt {
    /// Lines end in `\n`, and those that will not be shown are empty.
    pub text: String,
    pub first_line: usize,
    /// Where each of the given spans is in `text`.
    pub marks: Vec<Range<usize>>,
}

impl Excerpt {
    pub(crate) fn new(file: &File, spans: &[Span]) -> Excerpt {
        let spans: Vec<_> = spans.iter().map(|&span| shorten(file, span)).collect();
        let ends: BTreeSet<_> = spans.iter().flat_map(|span| [span.start, span.end]).collect();
        let marked: BTreeSet<_> =
            spans.iter().flat_map(|&span| file.line(span)..=file.lines.line(span.end)).collect();
        let first_line = marked.first().copied().unwrap_or(1);

        let mut text = String::new();
        let mut moved = Vec::new();
        for number in first_line..=marked.last().copied().unwrap_or(1) {
            // A gap of one line is printed rather than folded.
            if marked.contains(&number) || marked.contains(&(number - 1)) {
                copy_line(file, line(file, number), &ends, &mut text, &mut moved);
            }
            text.push('\n');
        }
        let place = |offset| moved[moved.partition_point(|&(old, _)| old < offset)].1;
        let marks = spans.iter().map(|span| place(span.start)..place(span.end)).collect();
        Excerpt { text, first_line, marks }
    }
}

/// Appends a line to `text`, and to `moved` the old and new offset of each of `ends` in it.
fn copy_line(
    file: &File,
    line: Span,
    ends: &BTreeSet<usize>,
    text: &mut String,
    moved: &mut Vec<(usize, usize)>,
) {
    let content = &file.text[line.range()];
    let mut stops: Vec<_> = ends.range(line.start..=line.end).copied().collect();
    let long = content.chars().nth(MAX_WIDTH).is_some();
    let marks = stops.len();
    stops.push(line.end);

    let mut done = line.start;
    for (index, &stop) in stops.iter().enumerate() {
        let piece = &file.text[done..stop];
        let head = if index > 0 || marks == 0 { CONTEXT } else { 0 };
        let tail = if index < marks { CONTEXT } else { 0 };
        if long && piece.len() > head + tail + CONTEXT {
            let cuts = |&offset: &usize| piece.is_char_boundary(offset);
            let head = (0..=head).rfind(cuts).unwrap_or(0);
            let tail = (piece.len() - tail..piece.len()).find(cuts).unwrap_or(piece.len());
            text.extend(piece[..head].chars().map(visible_char));
            text.push_str("...");
            text.extend(piece[tail..].chars().map(visible_char));
        } else {
            text.extend(piece.chars().map(visible_char));
        }
        moved.push((stop, text.len()));
        done = stop;
    }
}

/// The span without line ends at its edges, and on one line if it has too many.
fn shorten(file: &File, span: Span) -> Span {
    let first = line(file, file.line(span));
    let start = span.start.min(first.end);
    let end = span.start + file.text[span.range()].trim_end_matches(['\r', '\n']).len();
    if end <= first.end || span.is_empty() || end == span.start {
        Span::new(start, end.clamp(start, first.end))
    } else if file.lines.line(end) - file.line(span) >= MAX_LINES {
        Span::new(start, first.end)
    } else {
        Span::new(start, end)
    }
}

/// A line without its end.
fn line(file: &File, number: usize) -> Span {
    let [start, next] =
        [number, number + 1].map(|n| file.lines.start(n).unwrap_or(file.text.len()));
    Span::new(start, start + file.text[start..next].trim_end_matches(['\r', '\n']).len())
}
