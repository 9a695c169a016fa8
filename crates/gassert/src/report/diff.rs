//! What a change does to a text.

use std::time::Duration;

use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, TextDiff};

use crate::{
    files::Input,
    output::{BOLD, Stream, visible},
};

/// A unified diff. Off a terminal its lines are exact, so that `patch` can apply it.
pub(crate) fn unified(stream: Stream, input: &Input, new: &str) -> String {
    let name = visible(&input.name);
    // Without a tab, `patch` takes a name to end at its first space.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut text = stream.paint(BOLD, &format!("--- {name}{end}\n+++ {name}{end}")) + "\n";
    let exact = !stream.is_terminal();
    let mark = if exact { input.utf8_mark() } else { "" };
    let [old, new] = [input.source.text(), new].map(|text| format!("{mark}{text}"));
    let diff = lines(&old, &new);
    for hunk in diff.unified_diff().iter_hunks() {
        text += &stream.paint(AnsiColor::Cyan.on_default(), &hunk.header().to_string());
        text += "\n";
        for change in hunk.iter_changes() {
            let line = change.value();
            if exact {
                let line = line.strip_suffix('\n').or(line.strip_suffix('\r')).unwrap_or(line);
                text += &format!("{}{line}\n", change.tag());
            } else {
                text += &shown(stream, change.tag(), line);
            }
            if change.missing_newline() {
                text += "\\ No newline at end of file\n";
            }
        }
    }
    text
}

/// Only the lines that are new, each after its number.
pub(crate) fn preview(stream: Stream, old: &str, new: &str) -> String {
    let diff = lines(old, new);
    let added = diff.iter_all_changes().filter(|change| change.tag() == ChangeTag::Insert);
    added
        .map(|change| {
            let number = change.new_index().unwrap_or(0) + 1;
            let line = visible(change.value().trim_end());
            format!("{number:>8} | {}\n", stream.paint(style(ChangeTag::Insert), &line))
        })
        .collect()
}

fn lines<'a>(old: &'a str, new: &'a str) -> TextDiff<'a, 'a, 'a, str> {
    // Past the time-out the diff is still right, only longer than it need be.
    TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(old, new)
}

fn shown(stream: Stream, tag: ChangeTag, line: &str) -> String {
    let line = visible(line.trim_end_matches(['\r', '\n']));
    stream.paint(style(tag), &format!("{tag}{line}")) + "\n"
}

fn style(tag: ChangeTag) -> Style {
    match tag {
        ChangeTag::Equal => Style::new(),
        ChangeTag::Delete => AnsiColor::Red.on_default(),
        ChangeTag::Insert => AnsiColor::Green.on_default(),
    }
}
