//! Fitting the user's text into a picture.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The columns after which a label goes on in the next line.
pub(crate) const LABEL_WIDTH: usize = 44;

pub(crate) fn columns(text: &str) -> usize {
    text.width()
}

/// Breaks `text` into lines of at most `limit` columns. No character in the result is a control
/// or steers the direction of writing.
pub(crate) fn wrap(text: &str, limit: usize) -> Vec<String> {
    let text: String = text.chars().map(visible).collect();
    let mut lines = Vec::new();
    let mut rest = text.as_str();
    loop {
        let mut used = 0;
        let overflow = rest.char_indices().find(|&(i, c)| {
            used += c.width().unwrap_or(0);
            i > 0 && used > limit
        });
        let Some((end, _)) = overflow else {
            lines.push(rest.into());
            return lines;
        };
        let (line, after) = rest.split_at(best_break(&rest[..end]).unwrap_or(end));
        lines.push(line.trim_end().into());
        rest = after;
    }
}

/// The last of the best spaces past the first third of a line: after a connective or a comma if
/// possible, and inside the fewest brackets.
fn best_break(line: &str) -> Option<usize> {
    const JOINTS: [&str; 9] = ["&&", "||", "=>", "∧", "∨", "⊃", "⇔", ",", "."];
    let mut depth = 0;
    let spaces = line.char_indices().filter_map(|(i, c)| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        let is_joint = || JOINTS.iter().any(|joint| line[..i].ends_with(joint));
        (c == ' ' && i >= line.len() / 3).then(|| (is_joint(), -depth, i + 1))
    });
    spaces.max().map(|(_, _, after)| after)
}

fn visible(c: char) -> char {
    match c {
        '\0'..='\x1f' => char::from_u32('␀' as u32 + c as u32).unwrap_or(c),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_after_a_connective_then_at_a_space_then_anywhere() {
        assert_eq!(wrap("a > 10 && b > a + 1", 15), ["a > 10 &&", "b > a + 1"]);
        assert_eq!(wrap("a > 1000 && (b => c > 1)", 20), ["a > 1000 &&", "(b => c > 1)"]);
        assert_eq!(wrap("first + second", 10), ["first +", "second"]);
        assert_eq!(wrap("1234567890", 4), ["1234", "5678", "90"]);
        assert_eq!(wrap("価格価格価", 4), ["価格", "価格", "価"]);
    }
}
