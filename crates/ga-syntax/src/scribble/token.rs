//! Splits a text into the grammar's tokens, for the work that must come before a parse or after a
//! failed one: checking limits and mending slips.

use ga_model::{Diagnostic, Span};

use crate::{
    layout::{self, LINE_ENDS},
    limits::{Limit, MAX_LITERAL_BYTES, MAX_NESTING, MAX_PREDICATE_TOKENS, MAX_STEPS, MAX_TOKENS},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A name or a keyword.
    Word,
    Number,
    String,
    /// An operator, a bracket, a quote of an annotation or any other character.
    Symbol,
    Comment,
    /// A comment that is never closed, and so takes the rest of the file.
    OpenComment,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub class: Class,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub(super) fn span(self) -> Span {
        Span::new(self.start, self.start + self.text.len())
    }
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut offset, mut previous) = (0, "");
    // The quote of the annotation that we are in.
    let mut quote = None;
    std::iter::from_fn(move || {
        let rest = text[offset..].trim_start_matches(|c| layout::is_blank(c) || c.is_whitespace());
        let (class, length) = match *rest.as_bytes() {
            [] => return None,
            [b'(', b'*', b'#', ..] | [b'#', b'*', b')', ..] => (Class::Symbol, 3),
            [b'/', b'/', ..] | [b'(', b'*', b')', ..] => {
                (Class::Comment, layout::line_stop(rest, 0))
            }
            [b'/' | b'(', b'*', ..] => block_comment(rest),
            [first @ (b'"' | b'\''), ..]
                if quote == Some(first) || matches!(previous, "@" | ";" | ")") =>
            {
                quote = if quote.is_some() { None } else { Some(first) };
                (Class::Symbol, 1)
            }
            [first @ (b'"' | b'\''), ..] if first == b'"' || quote.is_some() => {
                string(rest, first.into())
            }
            [b'<' | b'>' | b'=' | b'!' | b':', b'=', ..]
            | [b'<', b'>', ..]
            | [b'&', b'&', ..]
            | [b'|', b'|', ..] => (Class::Symbol, 2),
            [first, ..] if first.is_ascii_alphanumeric() || first == b'_' => {
                word(rest, quote.is_none())
            }
            _ => (Class::Symbol, rest.chars().next().map_or(0, char::len_utf8)),
        };
        let token = Token { class, text: &rest[..length], start: text.len() - rest.len() };
        offset = token.span().end;
        if class != Class::Comment {
            previous = token.text;
        }
        // No annotation holds these, so its closing quote is missing.
        if matches!(token.text, ";" | "{" | "}" | "@") {
            quote = None;
        }
        Some(token)
    })
}

fn word(text: &str, primes: bool) -> (Class, usize) {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    if !rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        return (Class::Number, text.len() - rest.len());
    }
    let continues = |c: char| c.is_ascii_alphanumeric() || c == '_' || (primes && c == '\'');
    (Class::Word, text.len() - rest.trim_start_matches(continues).len())
}

fn string(text: &str, quote: char) -> (Class, usize) {
    match text[1..].find([quote, LINE_ENDS[0], LINE_ENDS[1]]) {
        Some(end) if text[1 + end..].starts_with(quote) => (Class::String, end + 2),
        _ => (Class::Symbol, 1),
    }
}

/// `/* … */`, or `(* … *)`, which nests.
fn block_comment(text: &str) -> (Class, usize) {
    let (nests, mut at, mut depth) = (text.starts_with('('), 2, 1);
    while depth > 0 {
        (at, depth) = match (&text.as_bytes()[at..], nests) {
            ([], _) => return (Class::OpenComment, at),
            ([b'(', b'*', b')', ..], true) => (at + 3, depth),
            ([b'(', b'*', ..], true) => (at + 2, depth + 1),
            ([b'*', b')', ..], true) | ([b'*', b'/', ..], false) => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    (Class::Comment, at)
}

/// Whether every comment is closed, and the first limit that the text passes. The limits must
/// hold before tree-sitter spends time and memory on it.
pub(super) fn survey(text: &str) -> (bool, Option<Diagnostic>) {
    let (mut in_step, mut steps, mut brackets, mut braces) = (0, 0, 0, 0);
    for (index, token) in tokens(text).enumerate() {
        match token.text {
            _ if token.class == Class::OpenComment => return (false, None),
            _ if token.class == Class::Comment => continue,
            ";" => (in_step, steps, brackets) = (0, steps + 1, 0),
            "{" => braces += 1,
            "}" => braces = usize::saturating_sub(braces, 1),
            "(" => brackets += 1,
            ")" => brackets = usize::saturating_sub(brackets, 1),
            "choice" | "or" | "rec" | "protocol" | "global" if brackets == 0 => in_step = 0,
            _ => in_step += 1,
        }
        // The protocol, the payload list and the refinement have brackets of their own.
        let limit = if brackets > MAX_NESTING + 1 || braces > MAX_NESTING + 2 {
            Limit::Nesting
        } else if in_step > MAX_PREDICATE_TOKENS {
            Limit::Predicate
        } else if token.text.len() > MAX_LITERAL_BYTES {
            Limit::Literal
        } else if steps > MAX_STEPS {
            Limit::Steps
        } else if index >= MAX_TOKENS {
            Limit::Tokens
        } else {
            continue;
        };
        return (true, Some(limit.passed_at(Span::at(token.start))));
    }
    (true, None)
}
