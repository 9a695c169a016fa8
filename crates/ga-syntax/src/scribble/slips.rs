//! Reads a text that has syntax errors: mends it, parses the result, and words one message for
//! each slip.

mod annotations;
mod extensions;
mod habits;
mod wording;

use std::sync::Arc;

use ga_model::{Code, Diagnostic, Span, TextEdit};

use self::habits::{BRACE, Habits};
use super::{
    Doubt, GRAMMAR, Slip,
    token::{self, Class},
};
use crate::{
    layout,
    mend::{self, Fix, Reason, Token},
    tree::Tree,
};

pub(super) fn parse(
    text: &Arc<str>,
    old: Option<&Tree>,
) -> Result<(Tree, Vec<Slip>), Box<Diagnostic>> {
    let habits = Habits::new();
    let (mut tokens, open_comment) = split(text, &habits);
    if let Some(diagnostic) = wording::other_text(&tokens).or_else(|| extensions::refusal(&tokens))
    {
        return Err(Box::new(diagnostic));
    }
    let mut left_out = annotations::remove_faulty(&mut tokens);
    let fixes = mend::mend(&habits, &tokens).unwrap_or_default();
    let mut patches: Vec<_> = fixes.iter().map(|fix| patch(&tokens, fix)).collect();
    let spans: Vec<_> = patches.iter().map(|patch| patch.span).collect();
    left_out.retain(|slip| !spans.iter().any(|span| span.contains(slip.span)));
    patches.extend(left_out.iter().map(|slip| TextEdit::new(slip.span, " ")));
    patches.sort_by_key(|patch| patch.span);
    patches.extend(open_comment.map(|comment| TextEdit::new(comment.span(), " ")));
    let tree = Tree::parse_valid(&GRAMMAR, text, &patches, old).ok_or_else(|| {
        let first = patches.first().map_or(0, |patch| patch.span.start);
        Diagnostic::new(Code::Syntax, Span::at(first), "this text cannot be read as Scribble")
    })?;

    let mut slips: Vec<Slip> = Vec::new();
    for (index, (fix, span)) in fixes.iter().zip(spans).enumerate() {
        let index = index + left_out.partition_point(|slip| slip.span < span);
        // A wrong guess leads to more fixes on its line, and an open comment hides the last braces.
        let after_guess = slips.last().filter(|last| last.doubt != Doubt::None);
        let is_echo = after_guess
            .is_some_and(|guess| layout::is_one_line(text, guess.span.cover(span)))
            || (open_comment.is_some() && tokens[fix.dropped.start].text.is_empty());
        let word = || wording::fix(text, &tokens, fix, span, tree.first_of_patch(index));
        let diagnostic = (!is_echo || fix.reason == Reason::TooMany).then(word);
        slips.push(Slip { span, doubt: doubt(&tokens, fix), diagnostic });
    }
    slips.extend(left_out);
    slips.extend(open_comment.map(|comment| {
        let diagnostic = Some(wording::open_comment(comment));
        Slip { span: comment.span(), doubt: Doubt::Arms, diagnostic }
    }));
    Ok((tree, slips))
}

/// The tokens for the grammar, and the comment that is never closed.
fn split<'t>(text: &'t str, habits: &Habits) -> (Vec<Token<'t>>, Option<token::Token<'t>>) {
    let (mut tokens, mut open_comment, mut done, mut indent) = (Vec::new(), None, 0, 0);
    for token in token::tokens(text).filter(|token| token.class != Class::Comment) {
        if token.class == Class::OpenComment {
            open_comment = Some(token);
            break;
        }
        let (symbol, is_word) = habits.classify(token);
        let starts_line = done == 0 || !layout::is_one_line(text, Span::new(done, token.start));
        if starts_line {
            indent = layout::indent(text, token.start).chars().count();
        }
        let token::Token { text, start, .. } = token;
        tokens.push(Token { text, start, symbol, is_word, starts_line, indent });
        done = token.span().end;
    }
    let (start, symbol) =
        (open_comment.map_or(text.len(), |c| c.start), tree_sitter_ga::END_OF_FILE);
    tokens.push(Token { text: "", start, symbol, is_word: false, starts_line: true, indent: 0 });
    (tokens, open_comment)
}

fn patch(tokens: &[Token], fix: &Fix) -> TextEdit {
    let next = tokens[fix.dropped.start];
    let span = match fix.dropped.start.checked_sub(1).map(|index| tokens[index]) {
        _ if !fix.dropped.is_empty() => next.span().cover(tokens[fix.dropped.end - 1].span()),
        Some(previous) if !wording::leans_right(fix) => Span::at(previous.span().end),
        _ => Span::at(next.start),
    };
    TextEdit::new(span, format!(" {} ", fix.added.join(" ")))
}

fn doubt(tokens: &[Token], fix: &Fix) -> Doubt {
    let next = tokens[fix.dropped.start];
    let dropped = tokens[fix.dropped.clone()].iter().map(|token| token.text);
    let mut touched = dropped.chain(fix.added.iter().copied());
    match (fix.reason, fix.dropped.len(), &fix.added[..]) {
        (Reason::LookAlike { sure: true }, ..)
        | (Reason::Search, 0, ["role" | "at" | "@" | "choice"]) => Doubt::None,
        (Reason::Search, 0, [";"]) if next.starts_line || matches!(next.text, "}" | "@") => {
            Doubt::None
        }
        (Reason::Search, 1, []) if next.text == ";" => Doubt::None,
        _ if touched.any(|token| matches!(token, BRACE | "{" | "}" | "or" | "choice" | "rec")) => {
            Doubt::Arms
        }
        _ => Doubt::Step,
    }
}
