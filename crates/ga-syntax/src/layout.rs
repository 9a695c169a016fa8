//! Lines, indentation and white space.

use ga_model::Span;

pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// White space inside a line, the invisible kinds included.
pub(crate) fn is_blank(c: char) -> bool {
    (c.is_whitespace() && !LINE_ENDS.contains(&c)) || matches!(c, '\u{FEFF}' | '\u{200B}')
}

pub(crate) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(LINE_ENDS).map_or(0, |end| end + 1)
}

/// Where the line that holds `offset` stops, before its line end.
pub(crate) fn line_stop(text: &str, offset: usize) -> usize {
    text[offset..].find(LINE_ENDS).map_or(text.len(), |end| offset + end)
}

/// The indentation of the line that holds `offset`.
pub(crate) fn indent(text: &str, offset: usize) -> &str {
    let line = text[line_start(text, offset)..].trim_start_matches('\u{FEFF}');
    &line[..line.len() - line.trim_start_matches(is_blank).len()]
}

/// Whether only indentation comes before `offset` on its line.
pub(crate) fn starts_line(text: &str, offset: usize) -> bool {
    let before = text[..offset].trim_end_matches(is_blank);
    before.is_empty() || before.ends_with(LINE_ENDS)
}

pub(crate) fn is_one_line(text: &str, span: Span) -> bool {
    !text[span.range()].contains(LINE_ENDS)
}

/// The file's first line end, or `\n` if it has none.
pub(crate) fn line_end(text: &str) -> &'static str {
    match &text.as_bytes()[line_stop(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}
