//! Constructs from other languages. Each gets one message that says what to write here, and a
//! quick fix only where that is sure to mean the same.
//!
//! They are looked for only where the parser stops, so no valid text is ever taken for one.

mod headings;
mod numbers;
mod payloads;
mod steps;
mod types;
mod values;

use std::ops::Range;

use ga_model::{Code, Diagnostic, Span, TextEdit};

use crate::mend::{Fits, Fix, Reason, Token};

/// How many tokens a construct is taken to have at most.
const LONGEST: usize = 5_000;

/// The place where the parser stops.
pub(super) struct Scene<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token<'a>],
    /// The token that does not fit.
    pub error: usize,
    pub fits: &'a Fits<'a>,
}

pub(super) struct Foreign {
    pub fix: Fix,
    pub diagnostic: Diagnostic,
}

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    let kinds = [
        numbers::recognise,
        types::recognise,
        payloads::recognise,
        values::recognise,
        steps::recognise,
        headings::recognise,
    ];
    kinds.into_iter().find_map(|recognise| recognise(scene))
}

impl<'a> Scene<'a> {
    /// The text of a token, which is empty outside the file.
    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    /// The text of the token that is `count` before the error.
    fn back(&self, count: usize) -> &'a str {
        self.error.checked_sub(count).map_or("", |at| self.word(at))
    }

    fn allows(&self, at: usize, token: &'static str) -> bool {
        (self.fits)(at, &[token])
    }

    fn is_number(&self, at: usize) -> bool {
        self.word(at).starts_with(|c: char| c.is_ascii_digit())
    }

    /// Whether nothing stands between this token and the one before.
    fn is_attached(&self, at: usize) -> bool {
        (1..self.tokens.len() - 1).contains(&at)
            && self.tokens[at - 1].span().end == self.tokens[at].start
    }

    fn span(&self, tokens: Range<usize>) -> Span {
        self.tokens[tokens.start].span().cover(self.tokens[tokens.end - 1].span())
    }

    fn slice(&self, tokens: Range<usize>) -> &'a str {
        if tokens.is_empty() { "" } else { &self.text[self.span(tokens).range()] }
    }

    /// The first token from `start` that is outside any brackets opened since, and at which
    /// `stops` holds or an outer bracket closes.
    fn end_of(&self, start: usize, stops: impl Fn(usize) -> bool) -> usize {
        let last = (self.tokens.len() - 1).min(start + LONGEST).max(start);
        let mut depth = 0;
        for at in start..last {
            match self.word(at) {
                _ if depth == 0 && stops(at) => return at,
                "(" | "{" | "[" => depth += 1,
                ")" | "}" | "]" if depth == 0 => return at,
                ")" | "}" | "]" => depth -= 1,
                _ => {}
            }
        }
        if depth == 0 && last + 1 == self.tokens.len() {
            return last;
        }
        // A bracket is never closed, so only its line goes.
        (start + 1..last).find(|&at| self.tokens[at].starts_line).unwrap_or(last)
    }

    /// The token after the brackets that open at `open`.
    fn after_brackets(&self, open: usize) -> usize {
        self.end_of(open, |at| at > open)
    }

    /// The text is read with `added` in place of `dropped`. The message is shown at `shown`.
    fn found(
        &self,
        dropped: Range<usize>,
        added: &[&'static str],
        shown: Range<usize>,
        message: impl Into<String>,
    ) -> Foreign {
        Foreign {
            fix: Fix { dropped, added: added.to_vec(), reason: Reason::Foreign },
            diagnostic: Diagnostic::new(Code::Syntax, self.span(shown), message),
        }
    }
}

impl Foreign {
    fn note(self, note: impl Into<String>) -> Foreign {
        Foreign { diagnostic: self.diagnostic.with_note(note), ..self }
    }

    /// Offers `text` in place of what the message is shown at.
    fn change_to(self, text: &str) -> Foreign {
        let edit = TextEdit::new(self.diagnostic.span, text);
        let diagnostic = self.diagnostic.with_suggestion(format!("Change to `{text}`"), vec![edit]);
        Foreign { diagnostic, ..self }
    }
}
