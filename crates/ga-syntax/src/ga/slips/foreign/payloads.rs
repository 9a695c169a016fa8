//! Payloads that hold values, as in `{ n + 1 }` and `{ total = n }`, and not names for them.

use ga_model::TextEdit;

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "%"];

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    let (error, word) = (scene.error, scene.word(scene.error));
    if !scene.allows(error, "|") && !scene.allows(error.checked_sub(1)?, "|")
        || scene.allows(error, "*")
    {
        return None;
    }
    let ends_entry =
        |at: usize| matches!(scene.word(at), "," | "|") || scene.tokens[at].starts_line;
    let end = scene.end_of(error, |at| at > error && ends_entry(at));
    let is_term = |at: usize| {
        let word = scene.word(at);
        ARITHMETIC.contains(&word)
            || word.starts_with(|c: char| c.is_alphanumeric() || "_\"(),".contains(c))
    };
    let starts_entry = |count: usize| matches!(scene.back(count + 1), "{" | ",");
    if scene.tokens[error].starts_line
        || !(error + 1..end).all(is_term)
        || !matches!(scene.word(end), "," | "|" | "}")
    {
        return None;
    }
    let message = "a payload lists names, and its predicate says what they are";
    if word == "=" && end > error + 1 {
        let is_typed = scene.back(2) == ":" && starts_entry(3) && scene.back(1) != scene.back(3);
        let name = if is_typed { scene.back(3) } else { starts_entry(1).then(|| scene.back(1))? };
        let declared = scene.slice(error - if is_typed { 3 } else { 1 }..error);
        let note = format!("write `{{ {declared} | {name} {} }}`", scene.slice(error..end));
        let mut found = scene.found(error..end, &[], error..end, message).note(note);
        if scene.word(end) == "}" {
            let edit = TextEdit::insert(scene.tokens[error].start, format!("| {name} "));
            found.diagnostic =
                found.diagnostic.with_suggestion("Make it the predicate", vec![edit]);
        }
        return Some(found);
    }
    let start = match word {
        _ if ARITHMETIC.contains(&word) && starts_entry(1) => error - 1,
        _ if (scene.is_number(error) || word.starts_with('"')) && starts_entry(0) => error,
        _ => return None,
    };
    let ty = if word.starts_with('"') { ": string" } else { "" };
    let note = format!("write it as in `{{ value{ty} | value = {} }}`", scene.slice(start..end));
    Some(scene.found(start..end, &[NAME], start..end, message).note(note))
}
