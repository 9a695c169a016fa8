//! Splits a text into the grammar's tokens, for the work that must come before a parse or after a
//! failed one: checking limits and mending slips.

use ga_model::Span;

use crate::layout::{self, LINE_ENDS};

/// The words that start a `let` or a declaration if a name follows, and are names otherwise.
pub(super) const OPENERS: [&str; 5] = ["let", "const", "type", "enum", "record"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A name or a keyword.
    Word,
    Number,
    String,
    /// An operator, a bracket or any other character.
    Symbol,
    Comment,
    /// A string that its line does not close.
    OpenString,
    /// A string in quotes other than `"`.
    OddString,
    OpenComment,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub class: Class,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub(crate) fn is_flawed(self) -> bool {
        matches!(self.class, Class::OpenString | Class::OddString | Class::OpenComment)
    }

    pub(crate) fn span(self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut offset = 0;
    // Once a comment is found unclosed, so are all later ones.
    let mut closable = true;
    std::iter::from_fn(move || {
        let mut rest = text[offset..].trim_ascii_start();
        if !rest.as_bytes().first()?.is_ascii_graphic() {
            rest = rest.trim_start_matches(|c| layout::is_blank(c) || c.is_whitespace());
        }
        let (class, length) = match rest.as_bytes() {
            [] => return None,
            [b'/', b'/', ..] => (Class::Comment, layout::line_stop(rest, 0)),
            [b'/', b'*', ..] => match closable.then(|| rest[2..].find("*/")).flatten() {
                Some(length) => (Class::Comment, length + 4),
                None => {
                    closable = false;
                    (Class::OpenComment, open_comment_length(rest))
                }
            },
            [b'"', ..] => string(rest),
            [b'0'..=b'9', ..] => (Class::Number, number_length(rest.as_bytes())),
            [b'<', b'=', b'>', ..] => (Class::Symbol, 3),
            [b'<' | b'>' | b'=' | b'!', b'=', ..]
            | [b'-' | b'=', b'>', ..]
            | [b'&', b'&', ..]
            | [b'|', b'|', ..] => (Class::Symbol, 2),
            [b'{' | b'}' | b'.' | b':' | b'|' | b'<' | b'>' | b'+' | b',', ..] => {
                (Class::Symbol, 1)
            }
            _ => match name_length(rest) {
                0 => symbol(rest),
                length => (Class::Word, length),
            },
        };
        let start = text.len() - rest.len();
        offset = start + length;
        Some(Token { class, text: &rest[..length], start })
    })
}

/// The length of the name at the start of `text`.
pub(super) fn name_length(text: &str) -> usize {
    // Most names are ASCII, and every edit has the whole text split again.
    let bytes = text.as_bytes();
    let plain =
        bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    if bytes.get(plain).is_some_and(|&next| next.is_ascii() && next != b'\'')
        && !bytes[0].is_ascii_digit()
    {
        return plain;
    }
    if !text.starts_with(|c| c == '_' || (unicode_ident::is_xid_start(c) && c != 'μ')) {
        return 0;
    }
    let rest = text.trim_start_matches(unicode_ident::is_xid_continue);
    text.len() - rest.trim_start_matches(['\'', '′']).len()
}

fn number_length(bytes: &[u8]) -> usize {
    // A `_` stands between two digits.
    let digits = |bytes: &[u8]| {
        let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
        let fits = |&at: &usize| is_digit(at) || (at > 0 && bytes[at] == b'_' && is_digit(at + 1));
        (0..bytes.len()).take_while(fits).count()
    };
    let whole = digits(bytes);
    match &bytes[whole..] {
        [b'.', fraction @ ..] if digits(fraction) > 0 => whole + 1 + digits(fraction),
        _ => whole,
    }
}

fn string(text: &str) -> (Class, usize) {
    let mut escaped = true;
    for (index, c) in text.char_indices().take_while(|(_, c)| !LINE_ENDS.contains(c)) {
        if c == '"' && !escaped {
            return (Class::String, index + 1);
        }
        escaped = c == '\\' && !escaped;
    }
    let line = &text[..layout::line_stop(text, 0)];
    if let Some(close) = line.find('”') {
        return (Class::OddString, close + '”'.len_utf8());
    }
    // The string was hardly meant to take in the end of its predicate.
    (Class::OpenString, line[..line.find('}').unwrap_or(line.len())].trim_end().len())
}

fn symbol(text: &str) -> (Class, usize) {
    let first = text.chars().next().unwrap_or_default();
    let closers: &[char] = match first {
        '“' | '”' | '„' => &['”', '“', '"'],
        '‘' | '‚' => &['’', '‘'],
        '«' => &['»'],
        '\'' => &['\''],
        _ => return (Class::Symbol, first.len_utf8()),
    };
    let mut line =
        text.char_indices().skip(1).take(200).take_while(|(_, c)| !LINE_ENDS.contains(c));
    match line.find(|(_, c)| closers.contains(c)) {
        Some((index, c)) => (Class::OddString, index + c.len_utf8()),
        None => (Class::Symbol, first.len_utf8()),
    }
}

/// An unclosed comment is taken to stop before the first later line that looks like code.
fn open_comment_length(text: &str) -> usize {
    let mut length = 0;
    for line in text.split_inclusive(LINE_ENDS) {
        let code = line.trim();
        let is_code = code.contains(['{', '}', '→', '⟨'])
            || code.contains("->")
            || code.starts_with([')', 'μ'])
            || code.starts_with("rec ")
            || code.trim_end_matches([',', '.']).ends_with('>')
            || code.trim_end_matches([',', '.']) == "end";
        if length > 0 && is_code {
            break;
        }
        length += line.len();
    }
    text[..length].trim_end().len()
}
