//! The message and the quick fix for each slip.

use ga_model::{Code, Diagnostic, Span, SymbolKind, TextEdit};

use super::{
    expectation::{expectation, is_after_receiver},
    habits::NAME,
    prefix,
};
use crate::{
    ga::{
        reserved,
        token::{self, Class},
    },
    layout,
    limits::Limit,
    mend::{Fix, Reason, Token, quoted, shown},
    tree::Syntax,
};

pub(super) fn flaw(text: &str, token: token::Token) -> Diagnostic {
    let span = token.span();
    let unclosed = |what: &str, opener: usize, closer: &str, space: &str| {
        let message = format!("expected `{closer}` to close this {what}");
        let edit = TextEdit::insert(span.end, format!("{space}{closer}"));
        Diagnostic::new(Code::Syntax, Span::new(span.start, span.start + opener), message)
            .with_suggestion(format!("Add `{closer}`"), vec![edit])
    };
    match token.class {
        Class::Word => {
            let rest = text[span.end..].trim_start_matches(layout::is_blank);
            let (word, name) = (quoted(token.text), quoted(&rest[..token::name_length(rest)]));
            let edit = TextEdit::new(Span::new(span.start, text.len() - rest.len()), "");
            Diagnostic::new(Code::Syntax, span, format!("`.ga` has no {word}: write just {name}"))
                .with_suggestion(format!("Remove {word}"), vec![edit])
        }
        Class::OpenComment => unclosed("comment", 2, "*/", " "),
        Class::OpenString => unclosed("string", token.text.len(), "\"", ""),
        _ => {
            let mut inside = token.text.chars();
            let quotes = [inside.next(), inside.next_back()];
            let odd = quotes.into_iter().flatten().find(|&quote| quote != '"').unwrap_or('"');
            let message = format!("expected `\"`, found {}", shown(&odd.to_string()));
            let edit = TextEdit::new(span, format!("\"{}\"", inside.as_str().replace('"', "\\\"")));
            Diagnostic::new(Code::Syntax, span, message)
                .with_suggestion("Use plain quotes", vec![edit])
        }
    }
}

/// `span` is what the fix patches, and `added` the first node that it adds, with its parent.
pub(super) fn fix(
    text: &str,
    tokens: &[Token],
    fix: &Fix,
    span: Span,
    added: Option<(Syntax, Syntax)>,
) -> Diagnostic {
    let next = tokens[fix.dropped.start];
    let syntax = |span, message| Diagnostic::new(Code::Syntax, span, message);
    match (fix.reason, &fix.added[..]) {
        (Reason::TooMany, _) => Limit::Slips.passed_at(next.span()),
        (Reason::LookAlike { .. }, [NAME, ..]) => {
            syntax(span, reserved(SymbolKind::Role, next.text).unwrap_or("expected a role".into()))
        }
        (Reason::LookAlike { .. }, ["->", ..]) if matches!(next.text, "<" | "←") => {
            backwards(tokens, fix, span)
        }
        (Reason::LookAlike { .. }, [meant, ..]) => misspelt(text, span, meant),
        _ if !fix.dropped.is_empty() => unexpected(text, tokens, fix, added),
        _ => missing(text, tokens, fix, span, added),
    }
}

/// `A <- B`
fn backwards(tokens: &[Token], fix: &Fix, span: Span) -> Diagnostic {
    let message = "arrows point right, from the sender to the receiver";
    let diagnostic = Diagnostic::new(Code::Syntax, span, message);
    let sender = tokens[fix.dropped.end];
    let receiver = tokens[..fix.dropped.start].last().filter(|own| own.is_word && sender.is_word);
    let Some(receiver) = receiver else { return diagnostic };
    let arrow = if tokens[fix.dropped.start].text == "←" { "→" } else { "->" };
    let edits = [(receiver.span(), sender.text), (span, arrow), (sender.span(), receiver.text)];
    let title = format!("Change to `{} {arrow} {}`", sender.text, receiver.text);
    diagnostic.with_suggestion(title, edits.map(|(span, text)| TextEdit::new(span, text)).into())
}

pub(in crate::ga) fn misspelt(text: &str, span: Span, meant: &str) -> Diagnostic {
    let message = format!("expected `{meant}`, found {}", shown(&text[span.range()]));
    let rest = text[span.end..].trim_start_matches(' ');
    let edit = match meant {
        "!" => TextEdit::new(Span::new(span.start, text.len() - rest.len()), meant),
        "&&" | "|"
            if text[span.end..].starts_with(' ')
                && !text[..span.start].ends_with(char::is_whitespace) =>
        {
            TextEdit::new(span, format!(" {meant}"))
        }
        _ => TextEdit::new(span, meant),
    };
    Diagnostic::new(Code::Syntax, span, message)
        .with_suggestion(format!("Change to `{meant}`"), vec![edit])
}

/// If `fix` changes a closing bracket, adds that to the quick fix that changes the opening one.
pub(super) fn change_closer_too(opener: &mut Diagnostic, fix: &Fix, span: Span) {
    if let (Some(suggestion), Reason::LookAlike { .. }, [closer]) =
        (opener.suggestions.first_mut(), fix.reason, &fix.added[..])
        && let [edit] = &suggestion.edits[..]
        && matches!((edit.text.as_str(), *closer), ("<", ">") | ("(", ")") | ("{", "}"))
    {
        suggestion.title = format!("Change to `{} … {closer}`", edit.text);
        suggestion.edits.push(TextEdit::new(span, *closer));
    }
}

fn unexpected(
    text: &str,
    tokens: &[Token],
    fix: &Fix,
    added: Option<(Syntax, Syntax)>,
) -> Diagnostic {
    let token = tokens[fix.dropped.start];
    let previous = fix.dropped.start.checked_sub(1).map(|index| tokens[index]);
    let is_digit = |c: char| c.is_ascii_digit();
    let digits =
        (text[..token.start].ends_with(is_digit), text[token.span().end..].starts_with(is_digit));
    if token.text == "." && digits.0 != digits.1 && fix.added.is_empty() {
        let edit = TextEdit::new(token.span(), if digits.0 { ".0" } else { "0." });
        return Diagnostic::new(
            Code::Syntax,
            token.span(),
            "expected a digit on each side of the point",
        )
        .with_suggestion("Add `0`", vec![edit]);
    }
    let found = shown(token.text);
    let expected = match (added, previous) {
        (Some((parent, leaf)), _) => Some(expectation(tokens, fix, parent, leaf).0),
        (None, _) if token.starts_line && is_above_protocols(tokens, fix.dropped.start) => {
            Some("a declaration or `protocol`".to_string())
        }
        (None, None) => Some("a step or `protocol`".to_string()),
        (None, Some(previous)) => {
            (token.starts_line && previous.text == ".").then(|| "a step".to_string())
        }
    };
    let message = match (token.text, expected) {
        (")" | "}", _) if fix.added.is_empty() => format!("this {found} closes nothing"),
        (_, Some(expected)) => format!("expected {expected}, found {found}"),
        (_, None) => format!("unexpected {found}"),
    };
    let diagnostic = Diagnostic::new(Code::Syntax, token.span(), message);
    match token.text {
        "#" => diagnostic.with_note("a comment starts with `//`"),
        "’" | "‘" => {
            diagnostic.with_suggestion("Change to `'`", vec![TextEdit::new(token.span(), "'")])
        }
        _ if fix.dropped.len() == 1 && fix.added.is_empty() && is_idle(token, previous) => {
            let is_last = tokens[fix.dropped.end].start > token.span().end && !token.starts_line;
            let kept = text[..token.start].trim_end_matches(layout::is_blank).len();
            let span = Span::new(if is_last { kept } else { token.start }, token.span().end);
            diagnostic.with_suggestion(format!("Remove {found}"), vec![TextEdit::new(span, "")])
        }
        _ => diagnostic,
    }
}

fn is_above_protocols(tokens: &[Token], at: usize) -> bool {
    let follows_declaration = tokens[..at].last().is_none_or(|last| last.text == ".");
    follows_declaration
        && !tokens[..at].iter().any(|token| token.text == "protocol")
        && !prefix(tokens).is_empty()
}

/// Whether a text means nothing less without this stray token.
fn is_idle(token: Token, previous: Option<Token>) -> bool {
    let says_something = |c: char| c.is_alphanumeric() || "\"_!¬-−+*/%<>≤≥≠?^$€£".contains(c);
    let is_twin = |previous: Token| previous.text == token.text && token.text != "*";
    previous.is_some_and(is_twin) || !token.text.contains(says_something)
}

fn missing(
    text: &str,
    tokens: &[Token],
    fix: &Fix,
    span: Span,
    added: Option<(Syntax, Syntax)>,
) -> Diagnostic {
    let next = tokens[fix.dropped.start];
    let previous = fix.dropped.start.checked_sub(1).map(|index| tokens[index]);
    let leans_right = span.start == next.start && !next.text.is_empty();
    let offset = previous.filter(|_| !leans_right).map_or(span.start, |token| token.span().end);
    let Some((parent, leaf)) = added else {
        return Diagnostic::new(Code::Syntax, Span::at(offset), "something is missing here");
    };
    let (expected, is_clear) = expectation(tokens, fix, parent, leaf);
    let mut diagnostic =
        Diagnostic::new(Code::Syntax, Span::at(offset), format!("expected {expected}"));
    if parent.kind() == "arm" && parent.field("label").is_some_and(|label| label.is(leaf)) {
        diagnostic =
            diagnostic.with_note("every arm sends its label, even one that does nothing else");
    }
    if matches!(leaf.kind(), ")" | "}" | ">" | "]") && parent.kind() != "comparison" {
        let opener =
            parent.children().find(|part| matches!(part.kind(), "(" | "{" | "<" | "⟨" | "["));
        if let Some(opener) = opener.filter(|opener| !opener.is_missing()) {
            diagnostic = diagnostic.with_related(opener.span(), "it is opened here");
        }
    }
    let is_closer = matches!(next.text, "}" | ")" | "|" | ">") && fix.added == [NAME];
    if let Some(comma) = previous.filter(|comma| comma.text == "," && is_closer) {
        return diagnostic.with_suggestion("Remove `,`", vec![TextEdit::new(comma.span(), "")]);
    }
    // Either quantifier may be meant, and a `?` or its `:` may belong in several places.
    let is_open = leaf.kind() == "exists" || (parent.kind() == "conditional" && leaf.kind() != ")");
    if !is_clear || is_open || fix.added.contains(&NAME) {
        return diagnostic;
    }
    let spell = |token: &'static str| match token {
        ">" if parent.child("⟨").is_some() => "⟩",
        "<" if parent.child("⟩").is_some() => "⟨",
        "->" if text.contains('→') => "→",
        _ => token,
    };
    let written: String = fix.added.iter().map(|token| spell(token)).collect();
    let is_padded =
        |brace: Option<Syntax>| brace.is_some_and(|b| text[b.span().end..].starts_with(' '));
    let is_block = parent.kind() == "protocol"
        || (parent.kind() == "choice" && (next.starts_line || fix.reason == Reason::Indentation));
    let insertion = match leaf.kind() {
        ")" | "}" if is_block && !layout::is_one_line(text, parent.span()) => {
            // On a line of its own, unless a comment is in the way of what follows on this one.
            let stop = layout::line_stop(text, offset);
            let at =
                if next.starts_line && !text[offset..stop].contains("/*") { stop } else { offset };
            let indent = layout::indent(text, parent.span().start);
            TextEdit::insert(at, format!("{}{indent}{written}", layout::line_end(text)))
        }
        "}" if is_padded(parent.child("{")) => TextEdit::insert(offset, format!(" {written}")),
        "rec" | "secret" | "protocol" | "let" | "const" | "type" | "{" if leans_right => {
            TextEdit::insert(offset, format!("{written} "))
        }
        ":" if !matches!(parent.kind(), "message" | "choice")
            && !is_after_receiver(parent, leaf) =>
        {
            TextEdit::insert(offset, &written)
        }
        "(" if parent.kind() != "choice" => TextEdit::insert(next.start, &written),
        "|" | "->" | ":" | "=" | "from" | "{" | "(" => {
            TextEdit::insert(offset, format!(" {written}"))
        }
        _ => TextEdit::insert(offset, &written),
    };
    diagnostic.with_suggestion(format!("Add `{written}`"), vec![insertion])
}
