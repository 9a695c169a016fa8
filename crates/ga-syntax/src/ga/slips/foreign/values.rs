//! Expressions from other languages.

use ga_model::{Span, TextEdit};

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

const CONDITIONAL: &str =
    "write `(condition ? a : b)`, with its brackets, or `p => q` for \"if p, then q\"";
const OF_LISTS: &str =
    "of a list, only `len` can be used; a type says what holds of each element, as in `[Cents]`";

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    fields(scene).or_else(|| operators(scene))
}

/// What goes wrong around the dot of a field.
fn fields(scene: &Scene) -> Option<Foreign> {
    let (error, before) = (scene.error, scene.error.checked_sub(1)?);
    let is_operand = scene.allows(before, "true");
    let path = scene
        .word(before)
        .rsplit_once('.')
        .filter(|_| is_operand && !scene.is_number(before) && !scene.word(before).starts_with('"'));
    match (scene.word(error), path) {
        ("(", Some((whole, method))) => {
            let call = before..scene.after_brackets(error);
            let found = scene.found(call.clone(), &[NAME], call.clone(), "`.ga` has no methods");
            Some(match (method, call.len()) {
                ("len" | "length" | "size" | "count", 3) => {
                    found.change_to(&format!("len({whole})"))
                }
                ("isEmpty" | "is_empty" | "empty", 3) => {
                    found.change_to(&format!("(len({whole}) = 0)"))
                }
                _ => found.note(
                    "of a string or a list, only `len(…)` can be used, and strings can be compared",
                ),
            })
        }
        ("->" | "→", Some((value, _))) if scene.allows(error, ".") => {
            let message = "with no space after it, this dot picks a field";
            let mut found = scene.found(before..error, &[NAME, ".", NAME], before..error, message);
            let space = TextEdit::insert(scene.tokens[before].start + value.len() + 1, " ");
            found.diagnostic =
                found.diagnostic.with_suggestion("Add a space, to end the step", vec![space]);
            Some(found)
        }
        (".", _) if is_operand && scene.is_attached(error) && lacks_field(scene) => {
            let whole = before..error + 1;
            let message = format!("expected a name after `{}`", scene.slice(whole.clone()));
            Some(scene.found(whole.clone(), &[NAME], whole, message))
        }
        (".", _)
            if scene.allows(error, "true")
                && scene.is_attached(error + 1)
                && scene.tokens[error + 1].is_word
                && scene.word(error + 2) != "->" =>
        {
            let whole = error..error + 2;
            let message = format!("expected a record before `{}`", scene.slice(whole.clone()));
            Some(scene.found(whole.clone(), &[NAME], whole, message))
        }
        (".", _) if is_operand && scene.tokens[before].is_word => {
            let field =
                scene.tokens.get(error + 1).filter(|next| next.is_word && !next.starts_line)?;
            if matches!(scene.word(error + 2), "->" | "→")
                || matches!(field.text, "end" | "rec" | "let" | "secret")
            {
                return None;
            }
            let whole = before..error + 2;
            let found = scene.found(
                whole.clone(),
                &[NAME],
                whole,
                "the dot of a field has no space around it",
            );
            Some(found.change_to(&format!("{}.{}", scene.word(before), field.text)))
        }
        _ => None,
    }
}

/// Whether the dot at the error is that of a half-typed field, and does not end a step.
fn lacks_field(scene: &Scene) -> bool {
    let (error, next) = (scene.error, scene.tokens[scene.error + 1]);
    let name = scene.back(1).split('.').next().unwrap_or_default();
    let has_parts = |at: usize| {
        scene.word(at) == name
            && (scene.word(at.saturating_sub(1)) == "enum"
                || scene.word(at + 1) == ":" && scene.word(at + 2).starts_with(char::is_uppercase))
    };
    match next.starts_line {
        _ if scene.is_number(error - 1) || name.starts_with('"') => false,
        true => (error.saturating_sub(super::LONGEST)..error).any(has_parts),
        false => !next.is_word && next.text != ".",
    }
}

fn operators(scene: &Scene) -> Option<Foreign> {
    let (error, word) = (scene.error, scene.word(scene.error));
    let here = error..error + 1;
    // The rest of the expression. Two dots in a row are those of a range.
    let rest = |from: usize| {
        let is_dot = |at: usize| scene.word(at) == ".";
        scene.end_of(from, |at| {
            is_dot(at) && !is_dot(at + 1) && !is_dot(at - 1) && scene.tokens[at + 1].starts_line
        })
    };
    let mut nearby = (error.saturating_sub(super::LONGEST / 100)..error).rev();
    let start = nearby.find(|&at| matches!(scene.word(at), "if" | "{" | "|"));
    if let Some(start) = start.filter(|&at| scene.word(at) == "if" && scene.allows(at, "true")) {
        let is_foreign =
            scene.end_of(start + 1, |at| matches!(scene.word(at), "then" | "else")) < rest(start);
        if is_foreign {
            return Some(
                scene
                    .found(start..rest(start), &[NAME], start..start + 1, "`.ga` has no `if`")
                    .note(CONDITIONAL),
            );
        }
    }
    if scene.allows(error, "true") && matches!(word, "[") {
        let whole = error..scene.after_brackets(error);
        let is_list = whole.len() == 2 || whole.clone().any(|at| scene.word(at) == ",");
        let found = scene.found(whole.clone(), &[NAME], whole, "a list cannot be written out");
        return is_list
            .then(|| found.note("of a list, only `len` can be used, as in `len(items) = 0`"));
    }
    if !scene.allows(error, "*") {
        return None;
    }
    let found = |message: &str| scene.found(error..rest(error), &[], here.clone(), message);
    Some(match word {
        "if" => found("`.ga` has no `if`").note(CONDITIONAL),
        "?" => {
            found("a conditional always has its own brackets").note("write `(condition ? a : b)`")
        }
        "in" | "∈" | "∉" | "between" => found(&format!("`.ga` has no `{word}`"))
            .note("write a range as `1 <= x <= 9`, and a set as `x = a || x = b` or as an `enum`"),
        "matches" | "like" | "contains" | "startsWith" => {
            found(&format!("`.ga` has no `{word}`")).note("a string has only `=`, `!=` and `len`")
        }
        "[" if scene.is_attached(error) => {
            let whole = error..scene.after_brackets(error);
            let mut found =
                scene.found(whole.clone(), &[], whole, "the elements of a list cannot be picked");
            found.diagnostic.span =
                found.diagnostic.span.cover(Span::at(scene.tokens[error - 1].start));
            found.note(OF_LISTS)
        }
        _ => return None,
    })
}
