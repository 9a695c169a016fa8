//! The message and the quick fix for each slip.

use ga_model::{Code, Diagnostic, Span, TextEdit};

use crate::{
    layout,
    limits::Limit,
    mend::{Fix, Reason, Token, shown},
    scribble::token,
    tree::Syntax,
};

pub(super) fn open_comment(comment: token::Token) -> Diagnostic {
    let closer = if comment.text.starts_with('(') { "*)" } else { "*/" };
    let opener = Span::new(comment.start, comment.start + 2);
    Diagnostic::new(Code::Syntax, opener, format!("expected `{closer}` to close this comment"))
}

/// The one error for a text without a word that could be part of a declaration.
pub(super) fn other_text(tokens: &[Token]) -> Option<Diagnostic> {
    const SIGNS: [&str; 9] =
        ["protocol", "global", "aux", "role", "module", "import", "as", "(*#", "type"];
    let first = tokens.first().filter(|first| !first.text.is_empty())?;
    tokens.iter().all(|token| !SIGNS.contains(&token.text)).then(|| {
        let message = format!("expected `global protocol`, found {}", shown(first.text));
        Diagnostic::new(Code::Syntax, first.span(), message)
    })
}

/// Whether what a fix adds belongs to the token after it.
pub(super) fn leans_right(fix: &Fix) -> bool {
    matches!(
        fix.added[..],
        ["protocol" | "choice" | "rec" | "continue" | "do" | "role" | "or" | "@"]
    )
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
    let previous = fix.dropped.start.checked_sub(1).map(|index| tokens[index]);
    let syntax = |span, message| Diagnostic::new(Code::Syntax, span, message);
    let expected = added.map(|(parent, leaf)| expectation(parent, leaf, previous));
    match (fix.reason, &fix.added[..], expected) {
        (Reason::TooMany, ..) => Limit::Slips.passed_at(next.span()),
        (Reason::LookAlike { .. }, [meant], _) => {
            syntax(span, format!("expected `{meant}`, found {}", shown(&text[span.range()])))
                .with_suggestion(format!("Change to `{meant}`"), vec![TextEdit::new(span, *meant)])
        }
        (_, _, Some(expected)) if fix.dropped.is_empty() => {
            let diagnostic = syntax(span, format!("expected {expected}"));
            added
                .into_iter()
                .fold(diagnostic, |diagnostic, added| with_cure(diagnostic, text, fix, added))
        }
        (_, _, Some(expected)) if next.text.is_ascii() => {
            syntax(next.span(), format!("expected {expected}, found {}", shown(next.text)))
        }
        _ => {
            let found = shown(next.text);
            let diagnostic = match next.text {
                ")" | "}" | "]" => syntax(next.span(), format!("this {found} closes nothing")),
                letter if letter.starts_with(|c: char| c.is_alphabetic() && !c.is_ascii()) => {
                    syntax(next.span(), format!("a name in Scribble cannot contain {found}"))
                        .with_note("a name has only ASCII letters, digits and `_`")
                }
                _ => syntax(next.span(), format!("unexpected {found}")),
            };
            if fix.dropped.len() > 1 {
                return diagnostic;
            }
            diagnostic.with_suggestion(format!("Remove {found}"), vec![TextEdit::new(span, "")])
        }
    }
}

/// Points at the bracket that is left open, and offers a token that is plainly missing.
fn with_cure(
    mut diagnostic: Diagnostic,
    text: &str,
    fix: &Fix,
    (parent, leaf): (Syntax, Syntax),
) -> Diagnostic {
    let (token, mut at) = (leaf.kind(), diagnostic.span.start);
    let opener =
        parent.children().find(|part| matches!(part.kind(), "(" | "{" | "[" | "(*#" | "\"" | "'"));
    if let Some(opener) = opener.filter(|opener| !opener.is_missing())
        && matches!(token, ")" | "}" | "]" | "#*)" | "\"" | "'")
    {
        diagnostic = diagnostic.with_related(opener.span(), "it is opened here");
    }
    if fix.added.len() > 1 || leaf.is_named() || parent.field("operator").is_some() {
        return diagnostic;
    }
    let insertion = match token {
        "}" if parent.kind() == "block" && !layout::is_one_line(text, parent.span()) => {
            let stop = layout::line_stop(text, at);
            let rest = text[at..stop].trim_start();
            at = if rest.starts_with("//") { stop } else { at };
            format!("{}{}}}", layout::line_end(text), layout::indent(text, parent.span().start))
        }
        "@" => token.into(),
        _ if leans_right(fix) => format!("{token} "),
        "to" | "from" | "at" | "as" | "=" | "#*)" => format!(" {token}"),
        "{" | "}" if parent.kind() == "block" => format!(" {token}"),
        _ => token.into(),
    };
    diagnostic.with_suggestion(format!("Add `{token}`"), vec![TextEdit::insert(at, insertion)])
}

/// What the first token that a fix adds stands for.
fn expectation(parent: Syntax, leaf: Syntax, previous: Option<Token>) -> String {
    let after = previous.map_or(String::new(), |token| format!(" after {}", shown(token.text)));
    let is = |field: &str| parent.fields(field).any(|node| node.is(leaf));
    if leaf.is_named() {
        let what = match parent.kind() {
            "type_declaration" if leaf.kind() == "string" => "a name in quotes",
            _ if is("sender") => "the sender",
            _ if is("receiver") => "the receiver",
            _ if is("type") => "a type",
            _ if is("value") => "a value",
            "signature" => "the label of a message",
            "choice" => "the role that chooses",
            "protocol" | "do" => "the name of a protocol",
            "rec" | "continue" => "the name of a loop",
            "role" | "role_arguments" => "a role",
            "refinement" | "annotation" | "junction" | "negation" => "a predicate",
            "comparison" | "sum" | "product" | "minus" | "parenthesized" | "values" | "state" => {
                "a value"
            }
            _ => "a name",
        };
        return format!("{what}{after}");
    }
    if is("operator") {
        return format!("an operator{after}");
    }
    let closes = parent.children().last().is_some_and(|last| last.is(leaf));
    let purpose = match (leaf.kind(), parent.kind()) {
        (";", "message" | "do" | "continue") => " to end this step",
        ("from", "message") => " before the sender",
        ("to", "message") => " before the receiver",
        ("or", _) => " before the next arm",
        ("@", _) => " before the annotation",
        ("role" | "protocol" | "rec" | "continue" | "do", _) => " before this name",
        (_, "block") if closes => " to close the block",
        (_, "refinement") if closes => " to close the refinement",
        (_, "annotation") if closes => " to close the annotation",
        (_, "payloads") if closes => " to close the payload",
        (_, "roles" | "role_arguments") if closes => " to close the list of roles",
        _ => &after,
    };
    format!("`{}`{purpose}", leaf.kind())
}
