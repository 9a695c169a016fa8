//! Cutting the text before the cursor into names and signs.

use ga_model::Span;
use ga_syntax::{Language, Source};

/// The quote that opens or closes a Session* annotation.
pub(super) const QUOTE: &str = "\"";

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    /// In ASCII, where the paper has a symbol for it.
    pub text: &'a str,
    pub start: usize,
    pub starts_line: bool,
}

impl Word<'_> {
    /// Whether `next` follows with no space between.
    pub(super) fn touches(&self, next: Word) -> bool {
        self.start + self.text.len() == next.start
    }

    pub(super) fn is_name(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
    }
}

pub(super) fn texts<'a>(words: &[Word<'a>]) -> Vec<&'a str> {
    words.iter().map(|word| word.text).collect()
}

pub(super) fn starts_line(text: &str, offset: usize) -> bool {
    text[..offset].trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
}

/// The finished words before `offset`, and the name that ends there. `None` in a comment, a
/// string or a number.
pub(super) fn before(source: &Source, offset: usize) -> Option<(Vec<Word<'_>>, Span)> {
    let (text, ga) = (&source.text()[..offset], source.language() == Language::Ga);
    let in_name = |c: char| unicode_ident::is_xid_continue(c) || (ga && matches!(c, '\'' | '′'));
    let mut comments = source.comments().into_iter().peekable();
    let mut words: Vec<Word> = Vec::new();
    let mut annotation = None;
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        while comments.next_if(|comment| comment.end <= start).is_some() {}
        if let Some(comment) = comments.next_if(|comment| comment.start <= start) {
            if comment.end > offset || (comment.end == offset && rest.starts_with("//")) {
                return None;
            }
            start = comment.end;
            continue;
        }
        let opens = matches!(first, '"' | '\'') && words.last().is_some_and(|w| w.text == "@");
        let (length, spelling) = match first {
            _ if first.is_whitespace() || first == '\u{feff}' => {
                start += first.len_utf8();
                continue;
            }
            _ if opens || annotation == Some(first) => {
                annotation = opens.then_some(first);
                (1, Some(QUOTE))
            }
            '"' => (string_length(rest)?, Some("\"\"")),
            'μ' if ga => (first.len_utf8(), Some("rec")),
            '→' => (first.len_utf8(), Some("->")),
            '⟨' => (first.len_utf8(), Some("<")),
            '⟩' => (first.len_utf8(), Some(">")),
            '∃' | '∀' => (first.len_utf8(), Some("exists")),
            '0'..='9' => (number_length(rest), None),
            _ if in_name(first) => (rest.find(|c| !in_name(c)).unwrap_or(rest.len()), None),
            _ if rest.starts_with("->") || rest.starts_with("||") => (2, None),
            _ => (first.len_utf8(), None),
        };
        let word = spelling.unwrap_or(&rest[..length]);
        let word = Word { text: word, start, starts_line: starts_line(text, start) };
        start += length;
        if start == offset && first.is_ascii_digit() {
            return None;
        }
        if start == offset && spelling.is_none() && word.is_name() {
            return Some((words, Span::new(word.start, offset)));
        }
        words.push(word);
    }
    Some((words, Span::at(offset)))
}

/// Splits off the names of `order.address.`, if that ends at `end`.
pub(super) fn path<'w, 'a>(
    mut words: &'w [Word<'a>],
    mut end: usize,
) -> (&'w [Word<'a>], Vec<&'a str>) {
    let mut names = Vec::new();
    while let [ref earlier @ .., name, dot] = *words
        && (dot.text, dot.start + 1) == (".", end)
        && name.is_name()
        && name.touches(dot)
    {
        names.push(name.text);
        (words, end) = (earlier, name.start);
    }
    names.reverse();
    (words, names)
}

/// A string that is not closed ends with its line. `None` if the cursor is inside.
fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let ends = |&(_, c): &(usize, char)| {
        let ends = matches!(c, '\n' | '\r') || (c == '"' && !escaped);
        escaped = c == '\\' && !escaped;
        ends
    };
    text.char_indices().skip(1).find(ends).map(|(end, _)| end + 1)
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| match text.starts_with(|c: char| c.is_ascii_digit()) {
        true => text.bytes().take_while(|&byte| byte.is_ascii_digit() || byte == b'_').count(),
        false => 0,
    };
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(places @ 1..) => whole + 1 + places,
        _ => whole,
    }
}

/// How many arguments are finished in the text after an opening bracket.
pub(super) fn commas(arguments: &[&str]) -> usize {
    let mut depth = 0;
    let separates = |word: &&&str| {
        depth += i32::from(**word == "(") - i32::from(**word == ")");
        **word == "," && depth <= 0
    };
    arguments.iter().filter(separates).count()
}
