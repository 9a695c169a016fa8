//! Reads a text that has syntax errors: mends it, parses the result, and words one message for
//! each slip.

mod expectation;
mod foreign;
mod habits;
mod wording;

use std::sync::{Arc, LazyLock};

use ga_model::{Diagnostic, Span, TextEdit};
use rustc_hash::FxHashMap;

pub(super) use self::wording::misspelt;
use self::{
    foreign::{Foreign, Scene},
    habits::{Habits, NAME},
};
use super::{
    GRAMMAR,
    token::{self, Class},
};
use crate::{
    layout,
    mend::{self, Dialect, Fix, Reason, Token},
    tree::Tree,
};

/// A syntax error that was mended, so that the rest of the file could be read.
pub(super) struct Slip {
    /// The text that was dropped or replaced, or the place where something was added.
    pub span: Span,
    /// Whether there is no doubt about what was meant.
    pub sure: bool,
    /// `None` for what is likely an echo of an earlier slip.
    pub diagnostic: Option<Diagnostic>,
}

/// What a patch mends.
enum Cause<'t> {
    Token(token::Token<'t>),
    Grammar(Fix),
}

pub(super) fn parse(text: &Arc<str>, old: Option<&Tree>) -> Option<(Tree, Vec<Slip>)> {
    static HABITS: LazyLock<Habits> = LazyLock::new(Habits::new);
    let (tokens, flawed) = split(text, &HABITS);
    // The message for each construct from another language, by its first token.
    let mut foreign = FxHashMap::default();
    let fixes = mend::mend_with(&*HABITS, prefix(&tokens), &tokens, &mut |error, fits| {
        let Foreign { fix, diagnostic } =
            foreign::recognise(&Scene { text, tokens: &tokens, error, fits })?;
        foreign.insert(fix.dropped.start, diagnostic);
        Some(fix)
    })?;
    let mut patches: Vec<_> =
        fixes.into_iter().map(|fix| (patch(text, &tokens, &fix), Cause::Grammar(fix))).collect();
    // Of two insertions between the same tokens, the first may lean right and the second left.
    let mut done = 0;
    for (patch, _) in &mut patches {
        patch.span = Span::new(patch.span.start.max(done), patch.span.end.max(done));
        done = patch.span.end;
    }
    let dropped: Vec<_> = patches.iter().map(|(patch, _)| patch.span).collect();
    for token in flawed {
        let later = dropped.partition_point(|span| span.end < token.span().end);
        if !dropped.get(later).is_some_and(|span| span.contains(token.span())) {
            let stand_in = if is_left_out(token) { " " } else { "\"\"" };
            patches.push((TextEdit::new(token.span(), stand_in), Cause::Token(token)));
        }
    }
    patches.sort_by_key(|(patch, _)| patch.span);
    let (edits, causes): (Vec<_>, Vec<_>) = patches.into_iter().unzip();
    let tree = Tree::parse_valid(&GRAMMAR, text, &edits, old)?;

    let mut slips = Vec::new();
    let mut last_guess: Option<Span> = None;
    for (index, (TextEdit { mut span, .. }, cause)) in edits.into_iter().zip(causes).enumerate() {
        let (sure, diagnostic) = match &cause {
            Cause::Token(token) => (is_left_out(*token), Some(wording::flaw(text, *token))),
            Cause::Grammar(fix) => {
                let next = tokens[fix.dropped.end];
                let is_echo =
                    (next.text.starts_with('"') && !next.starts_line && !is_closed(next.text))
                        || last_guess
                            .is_some_and(|guess| is_echo(text, &tokens, fix, guess.cover(span)));
                let added = tree.first_of_patch(index);
                let diagnostic = match fix.reason {
                    Reason::Foreign => foreign.remove(&fix.dropped.start),
                    _ => (!is_echo).then(|| wording::fix(text, &tokens, fix, span, added)),
                };
                if let Some(Slip { diagnostic: Some(opener), .. }) =
                    slips.last_mut().filter(|_| is_echo)
                {
                    wording::change_closer_too(opener, fix, span);
                }
                if !layout::starts_line(text, span.start) {
                    span.start = text[..span.start].trim_end_matches(layout::is_blank).len();
                }
                (is_sure(&tokens, fix), diagnostic)
            }
        };
        if !sure {
            last_guess = Some(span);
        }
        slips.push(Slip { span, sure, diagnostic });
    }
    Some((tree, slips))
}

/// The words on the lines that were mended by a guess, each with its first place.
pub(super) fn doubtful_words<'t>(text: &'t str, slips: &[Slip]) -> FxHashMap<&'t str, usize> {
    let (mut words, mut done) = (FxHashMap::default(), 0);
    for Slip { span, .. } in slips.iter().filter(|slip| !slip.sure) {
        if span.end < done {
            continue;
        }
        let start = layout::line_start(text, span.start).max(done);
        done = layout::line_stop(text, span.end);
        for word in token::tokens(&text[start..done]).filter(|token| token.class == Class::Word) {
            words.entry(word.text).or_insert(start + word.start);
        }
    }
    words
}

/// In a file of protocols, a half-typed line at the top must not start a bare body. So it is read
/// as if a protocol came before it.
fn prefix(tokens: &[Token]) -> &'static [&'static str] {
    let mut top = tokens.windows(3).take_while(|three| !matches!(three[0].text, "->" | "→"));
    let is_protocol = |three: &[Token]| {
        three[0].text == "protocol" && three[1].is_word && matches!(three[2].text, "(" | "{")
    };
    if top.any(is_protocol) { &["protocol", NAME, "{", "}"] } else { &[] }
}

/// The tokens for the grammar, and those among all tokens that are malformed or out of place.
fn split<'t>(text: &'t str, habits: &Habits) -> (Vec<Token<'t>>, Vec<token::Token<'t>>) {
    let (mut tokens, mut flawed) = (Vec::<Token>::new(), Vec::new());
    let (mut done, mut indent) = (0, 0);
    let mut all = token::tokens(text).peekable();
    while let Some(token) = all.next() {
        let is_name = |next: &token::Token| {
            next.class == Class::Word && layout::is_one_line(text, token.span().cover(next.span()))
        };
        if is_from_scribble(token.text, &tokens) && all.peek().is_some_and(is_name) {
            flawed.push(token);
            continue;
        }
        if token.is_flawed() {
            flawed.push(token);
        }
        if let [.., head, dot] = &mut tokens[..]
            && token.class == Class::Word
            && (head.is_word || head.symbol == habits.path)
            && dot.text == "."
            && (head.span().end, dot.span().end) == (dot.start, token.start)
        {
            done = token.span().end;
            *head = Token {
                text: &text[head.start..done],
                symbol: habits.path,
                is_word: false,
                ..*head
            };
            tokens.pop();
            continue;
        }
        let symbol = match token.class {
            Class::Comment | Class::OpenComment => continue,
            Class::Number => habits.number,
            Class::String | Class::OpenString | Class::OddString => habits.string,
            Class::Word | Class::Symbol => habits.symbol(token.text),
        };
        let starts_line = done == 0 || !layout::is_one_line(text, Span::new(done, token.start));
        if starts_line {
            indent = layout::indent(text, token.start).chars().count();
        }
        let (text, start, is_word) = (token.text, token.start, token.class == Class::Word);
        tokens.push(Token { text, start, symbol, is_word, starts_line, indent });
        done = token.span().end;
    }
    let symbol = tree_sitter_ga::END_OF_FILE;
    tokens.push(Token {
        text: "",
        start: text.len(),
        symbol,
        is_word: false,
        starts_line: true,
        indent: 0,
    });
    (tokens, flawed)
}

/// Whether `word`, if a name follows, is a keyword that Scribble has in this place.
fn is_from_scribble(word: &str, before: &[Token]) -> bool {
    const LONGEST_LIST: usize = 1_000;
    let back = |count: usize| before.len().checked_sub(count).map_or("", |at| before[at].text);
    match (word, back(1)) {
        ("continue", "." | "}" | ")") => true,
        ("continue", ":") => !matches!(back(3), "->" | "→"),
        ("role", "(" | ",") => (1..LONGEST_LIST)
            .find(|&count| matches!(back(count), "(" | ")" | "{" | ""))
            .is_some_and(|count| back(count) == "(" && back(count + 2) == "protocol"),
        _ => false,
    }
}

/// Whether the text reads as it was meant without this flawed token.
fn is_left_out(token: token::Token) -> bool {
    matches!(token.class, Class::OpenComment | Class::Word)
}

fn patch(text: &str, tokens: &[Token], fix: &Fix) -> TextEdit {
    let next = tokens[fix.dropped.start];
    let previous = fix.dropped.start.checked_sub(1).map(|index| tokens[index].span().end);
    let span = match (previous, &fix.added[..]) {
        _ if !fix.dropped.is_empty() => next.span().cover(tokens[fix.dropped.end - 1].span()),
        (None, _)
        | (
            _,
            [
                "rec" | "secret" | "protocol" | "exists" | "let" | "const" | "type" | "enum"
                | "record",
            ],
        ) => Span::at(next.start),
        (_, ["{"]) if next.starts_line => Span::at(next.start),
        (_, [NAME]) if next.starts_line && matches!(next.text, "->" | "→" | ":" | "<" | "⟨") => {
            Span::at(next.start)
        }
        (Some(end), ["." | "," | ")", ..]) => Span::at(end),
        // A half-typed step then reaches as far as the cursor.
        (Some(end), _) if next.starts_line => {
            Span::at(text.len() - text[end..].trim_start_matches(layout::is_blank).len())
        }
        (Some(end), _) => Span::at(end),
    };
    TextEdit::new(span, format!(" {} ", fix.added.join(" ")))
}

fn is_closed(string: &str) -> bool {
    token::tokens(string).all(|token| !token.is_flawed())
}

fn is_sure(tokens: &[Token], fix: &Fix) -> bool {
    let (first, next) = (tokens[fix.dropped.start], tokens[fix.dropped.end]);
    let previous = fix.dropped.start.checked_sub(1).map_or("", |index| tokens[index].text);
    let ends_step = next.starts_line || matches!(previous, "}" | ")" | "end");
    match (fix.reason, fix.dropped.len(), &fix.added[..]) {
        (Reason::LookAlike { sure: true }, ..) | (Reason::Indentation, _, [")"]) => true,
        (Reason::Search, 0, ["." | ","]) => ends_step && !is_lone_word(tokens, fix.dropped.start),
        (Reason::LookAlike { .. }, _, ["." | ","]) => ends_step,
        (Reason::Search, 0, [":" | "->"]) => !next.starts_line,
        (Reason::Search, 0, ["("]) => previous == ":",
        (Reason::Search, 1, []) => {
            let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
            matches!(first.text, "." | "," | ";") && !is_number(previous) && !is_number(next.text)
        }
        _ => false,
    }
}

/// Whether the token before `at` is a step by itself, yet neither `end` nor a loop's name.
fn is_lone_word(tokens: &[Token], at: usize) -> bool {
    const LONGEST_LOOP: usize = 20_000;
    let Some(word) = at.checked_sub(1).map(|index| tokens[index]) else { return false };
    let starts_step = at == 1 || tokens[at - 2].text == "." || word.starts_line;
    let declares =
        |pair: &[Token]| matches!(pair[0].text, "rec" | "μ") && pair[1].text == word.text;
    let mut above = tokens[..at].windows(2).rev().take(LONGEST_LOOP);
    word.is_word && starts_step && word.text != "end" && !above.any(declares)
}

/// Whether `fix` may be needed only because of the wrong guess with which `since` starts: it is
/// on the same line, or it only evens out the brackets.
fn is_echo(text: &str, tokens: &[Token], fix: &Fix, since: Span) -> bool {
    let dropped = tokens[fix.dropped.clone()].iter().map(|token| token.text);
    let mut touched = dropped.chain(fix.added.iter().copied());
    let is_closing = tokens[fix.dropped.start].starts_line
        && !matches!(fix.added[..], ["." | ","])
        && fix
            .added
            .first()
            .is_none_or(|&first| first != "}" || tokens[fix.dropped.end].text.is_empty())
        && touched.all(|token| matches!(token, ")" | "}" | "," | "."));
    fix.reason != Reason::TooMany
        && fix.reason != (Reason::LookAlike { sure: true })
        && (is_closing || layout::is_one_line(text, since))
}
