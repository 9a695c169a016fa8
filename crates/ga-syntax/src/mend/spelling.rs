//! Recognising and showing what was written.

use super::Token;

/// How many of `tokens`, with nothing between them, make up `spelling`.
pub(crate) fn spelled(tokens: &[Token], mut spelling: &str) -> Option<usize> {
    let mut end = tokens.first()?.start;
    for (index, token) in tokens.iter().enumerate() {
        spelling = spelling.strip_prefix(token.text).filter(|_| token.start == end)?;
        if spelling.is_empty() {
            return Some(index + 1);
        }
        end = token.span().end;
    }
    None
}

/// A token in backquotes. A character that is easily taken for another is named, too.
pub(crate) fn shown(token: &str) -> String {
    let first = token.chars().next().unwrap_or_default();
    let name = match first {
        '–' => "an en dash",
        '—' => "an em dash",
        '‐' | '‑' | '‒' => "a typographic hyphen",
        '“' | '”' | '„' | '«' | '»' => "a typographic quote",
        '‘' | '’' | '‚' => "a typographic apostrophe",
        'µ' if token == "µ" => "a micro sign",
        '`' => return "a backquote".into(),
        '\u{AD}' => return "a soft hyphen (U+00AD)".into(),
        _ if first.escape_debug().len() > 2 => {
            return format!("U+{:04X} (an invisible character)", u32::from(first));
        }
        _ if first.is_ascii() || first.is_alphabetic() => return quoted(token),
        _ => return format!("`{token}` (U+{:04X})", u32::from(first)),
    };
    format!("`{token}` ({name}, U+{:04X})", u32::from(first))
}

/// A token in backquotes, cut short if it is long.
pub(crate) fn quoted(token: &str) -> String {
    match token.char_indices().nth(30) {
        Some((end, _)) => format!("`{}…`", &token[..end]),
        None => format!("`{token}`"),
    }
}
