//! Annotations that no single small change would mend. They are left out as a whole.

use std::ops::Range;

use ga_model::{Code, Diagnostic, Span, TextEdit};

use crate::{
    mend::Token,
    scribble::{Doubt, Slip},
};

/// Takes them out of `tokens`, and gives a slip for each.
pub(super) fn remove_faulty(tokens: &mut Vec<Token>) -> Vec<Slip> {
    let (mut kept, mut slips, mut done) = (Vec::new(), Vec::new(), 0);
    for at in (1..tokens.len()).filter(|&at| tokens[at].text == "@") {
        if let Some((range, diagnostic)) = too_early(tokens, at).or_else(|| unquoted(tokens, at)) {
            kept.extend(&tokens[done..at]);
            done = range.end;
            let span = cover(&tokens[range]);
            slips.push(Slip { span, doubt: Doubt::Step, diagnostic: Some(diagnostic) });
        }
    }
    tokens.splice(..done, kept);
    slips
}

/// `to B @"x > 0";`
fn too_early(tokens: &[Token], at: usize) -> Option<(Range<usize>, Diagnostic)> {
    let end = at + 1 + tokens[at + 1..].iter().position(is_boundary)?;
    let [open, inside @ .., close] = &tokens[at + 1..end] else { return None };
    let is_quoted = is_quote(open) && close.text == open.text;
    let is_one = inside.iter().all(|token| token.text != open.text);
    (is_quoted && is_one && tokens[end].text == ";" && !is_boundary(&tokens[at - 1])).then(|| {
        let (new, old) = (tokens[at - 1].span().end, tokens[end].span());
        let edits = vec![TextEdit::insert(new, ";"), TextEdit::new(old, "")];
        let message = "an annotation follows the `;` of its step";
        let diagnostic = Diagnostic::new(Code::Syntax, cover(&tokens[at..end]), message);
        (at..end, diagnostic.with_suggestion("Move the `;` before the annotation", edits))
    })
}

/// `to B; @x > 0`
fn unquoted(tokens: &[Token], at: usize) -> Option<(Range<usize>, Diagnostic)> {
    let length =
        tokens[at + 1..].iter().position(|token| token.starts_line || is_boundary(token))?;
    let inside = &tokens[at + 1..][..length];
    let is_plain =
        |token: &Token| token.text.is_ascii() && !is_quote(token) && token.text != "from";
    (matches!(tokens[at - 1].text, ";" | ")") && length > 0 && inside.iter().all(is_plain)).then(
        || {
            let span = cover(inside);
            let quote =
                if inside.iter().any(|token| token.text.contains('"')) { "'" } else { "\"" };
            let edits = [span.start, span.end].map(|offset| TextEdit::insert(offset, quote));
            let diagnostic =
                Diagnostic::new(Code::Syntax, span, "an annotation is written in quotes");
            (at..at + 1 + length, diagnostic.with_suggestion("Add the quotes", edits.into()))
        },
    )
}

/// No annotation holds these.
fn is_boundary(token: &Token) -> bool {
    matches!(token.text, ";" | "{" | "}" | "@" | "")
}

fn is_quote(token: &Token) -> bool {
    matches!(token.text, "\"" | "'")
}

fn cover(tokens: &[Token]) -> Span {
    tokens.iter().map(Token::span).reduce(Span::cover).unwrap_or_default()
}
