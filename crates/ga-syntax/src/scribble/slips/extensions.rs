//! Extensions of Scribble that the grammar lacks. They touch nearly every step, so a file in one
//! of them gets one error and is not mended.

use ga_model::{Code, Diagnostic};

use crate::mend::Token;

pub(super) fn refusal(tokens: &[Token]) -> Option<Diagnostic> {
    tokens.windows(4).find_map(|window| timed(window).or_else(|| indexed(window)))
}

/// `timed global protocol`, or `to B within [0;1]`
fn timed(tokens: &[Token]) -> Option<Diagnostic> {
    let word = match texts(tokens) {
        ["timed", "global" | "protocol" | "aux", ..] => tokens[0],
        ["to" | ",", _, "within", "[" | "(" | "]"] => tokens[2],
        _ => return None,
    };
    let note = "the file is checked once it has no `timed` and no `within …` on its messages";
    let message = "timed protocols are not supported";
    Some(Diagnostic::new(Code::Unsupported, word.span(), message).with_note(note))
}

/// Scribble-Go's `to W[1]`, `foreach W[i:1,K]` and `role W(K)`
fn indexed(tokens: &[Token]) -> Option<Diagnostic> {
    let is_index = |text: &str| text.starts_with(|c: char| c.is_alphanumeric() || c == '(');
    let is_family = match texts(tokens) {
        ["from" | "to" | "at" | "role" | "foreach" | "connect", _, "[", index]
        | ["role", _, "(", index] => tokens[1].is_word && is_index(index) && index != "role",
        _ => false,
    };
    is_family.then(|| {
        let role = tokens[1].text;
        let message = "families of roles, as in Scribble-Go, are not supported";
        Diagnostic::new(Code::Unsupported, tokens[1].span().cover(tokens[2].span()), message)
            .with_note(format!("declare a role for each member, such as {role}1 and {role}2"))
    })
}

fn texts<'t>(tokens: &[Token<'t>]) -> [&'t str; 4] {
    std::array::from_fn(|index| tokens[index].text)
}
