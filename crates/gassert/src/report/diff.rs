//! What a change does to a text.

use std::{
    path::{MAIN_SEPARATOR, Path},
    time::Duration,
};

use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, TextDiff, TextDiffConfig};

use crate::{
    files::{Input, is_stdin},
    output::{BOLD, Stream, visible},
};

/// A unified diff. Off a terminal it is exact, so that `patch -p0` and `git apply -p0` take it.
pub(crate) fn unified(stream: Stream, input: &Input, new: &str) -> String {
    let exact = !stream.is_terminal();
    let name =
        if exact && !is_stdin(&input.path) { header(&input.path) } else { visible(&input.name) };
    let mut text = stream.paint(BOLD, &format!("--- {name}\n+++ {name}")) + "\n";
    let mark = if exact { input.original.utf8_mark() } else { "" };
    let [old, new] = [input.source.text(), new].map(|text| format!("{mark}{text}"));
    // For those tools, a carriage return ends no line.
    let [old_lines, new_lines] =
        [&old, &new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let diff = match exact {
        true => config().diff_slices(&old_lines, &new_lines),
        false => config().diff_lines(&old, &new),
    };
    for hunk in diff.unified_diff().iter_hunks() {
        text += &stream.paint(AnsiColor::Cyan.on_default(), &hunk.header().to_string());
        text += "\n";
        for change in hunk.iter_changes() {
            let (tag, line) = (change.tag(), change.value());
            text += &match line.ends_with('\n') {
                _ if !exact => shown(stream, tag, line),
                true => format!("{tag}{line}"),
                false => format!("{tag}{line}\n\\ No newline at end of file\n"),
            };
        }
    }
    text
}

/// The file's name for those tools, which refuse `.`, `..`, links and absolute paths.
fn header(path: &Path) -> String {
    let below_here = || {
        let [real, here] = [path, Path::new(".")].map(|path| path.canonicalize().ok());
        Some(real?.strip_prefix(here?).ok()?.to_path_buf())
    };
    let mut bytes = below_here().unwrap_or(path.into()).into_os_string().into_encoded_bytes();
    bytes.iter_mut().filter(|byte| char::from(**byte) == MAIN_SEPARATOR).for_each(|b| *b = b'/');
    match str::from_utf8(&bytes) {
        Ok(name) if name == visible(name) && !name.contains(['"', '\t']) => {
            // Without a tab, `patch` takes a name to end at its first space.
            format!("{name}{}", if name.contains(' ') { "\t" } else { "" })
        }
        _ => {
            let escape = |&byte: &u8| match byte.is_ascii_graphic() && !b"\"\\".contains(&byte) {
                true => char::from(byte).to_string(),
                false => format!("\\{byte:03o}"),
            };
            format!("\"{}\"", bytes.iter().map(escape).collect::<String>())
        }
    }
}

/// Only the lines that are new, each after its number.
pub(crate) fn preview(stream: Stream, old: &str, new: &str) -> String {
    let diff = config().diff_lines(old, new);
    let added = diff.iter_all_changes().filter(|change| change.tag() == ChangeTag::Insert);
    added
        .map(|change| {
            let number = change.new_index().unwrap_or(0) + 1;
            let line = visible(change.value().trim_end());
            format!("{number:>8} | {}\n", stream.paint(style(ChangeTag::Insert), &line))
        })
        .collect()
}

fn config() -> TextDiffConfig {
    let mut config = TextDiff::configure();
    // Past the time-out the diff is still right, only longer than it need be.
    config.timeout(Duration::from_secs(5));
    config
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
