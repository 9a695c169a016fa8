//! Types and expressions from other languages.

use ga_model::{Span, TextEdit};

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

const CONDITIONAL: &str =
    "write `(condition ? a : b)`, with its brackets, or `p => q` for \"if p, then q\"";
const OF_LISTS: &str =
    "of a list, only `len` can be used; a type says what holds of each element, as in `[Cents]`";

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    types(scene).or_else(|| fields(scene)).or_else(|| operators(scene))
}

/// `List<int>`, `int[]`, `int?` and the like.
fn types(scene: &Scene) -> Option<Foreign> {
    let (error, name) = (scene.error, scene.error.checked_sub(1)?);
    let is_type = scene.allows(name, "[");
    let ends_type =
        |at: usize| matches!(scene.word(at), "," | "|" | ".") || scene.tokens[at].starts_line;
    match scene.word(error) {
        "<" | "[" | "(" if is_type && scene.word(error + 1) != "]" => {
            let closers = (error..scene.tokens.len())
                .take(20)
                .filter(|&at| matches!(scene.word(at), ">" | "]" | ")"));
            let end = closers.map(|at| at + 1).find(|&at| !matches!(scene.word(at), ">" | "]"))?;
            let (whole, inside) = (name..end, scene.slice(error + 1..end - 1));
            let found = |message| scene.found(whole.clone(), &[NAME], whole.clone(), message);
            Some(match &*scene.word(name).to_lowercase() {
                "list" | "vec" | "array" | "seq" | "sequence" | "vector" if end == error + 3 => {
                    found("the type of a list is that of its elements in square brackets").change_to(&format!("[{inside}]"))
                }
                "set" | "map" | "dict" | "hashmap" | "hashset" => found("`.ga` has no sets or maps")
                    .note("send a list, as in `[string]`, or a list of records, or a value of an opaque type"),
                "option" | "optional" | "maybe" => optional(found("`.ga` has no optional values")),
                _ => found("a type has no parameters").note(
                    "a list is `[T]`, and a bound goes in a predicate, as in `{ s: string | len(s) <= 20 }`",
                ),
            })
        }
        "[" if is_type => {
            let message = "the type of a list is that of its elements in square brackets";
            let found = scene.found(name..error + 2, &[NAME], name..error + 2, message);
            Some(found.change_to(&format!("[{}]", scene.word(name))))
        }
        "?" if !scene.allows(error, "*") && scene.allows(error, "|") => Some(optional(
            scene.found(error..error + 1, &[], error..error + 1, "`.ga` has no optional values"),
        )),
        ":" if matches!(scene.back(2), "let" | "const") && scene.word(error + 1) != "=" => {
            let end = scene.end_of(error, |at| scene.word(at) == "=" || ends_type(at));
            let message =
                format!("a `{}` has no type written: it has that of its value", scene.back(2));
            Some(
                scene
                    .found(error..end, &[], error..end, message)
                    .note("for a real, write a point, as in `5.0`"),
            )
        }
        "|" if is_type && scene.back(2) == "=" && scene.back(4) == "type" => {
            let end = scene.end_of(error, |at| {
                scene.word(at) == "." || (ends_type(at) && scene.word(at) != "|")
            });
            let declared = scene.back(3);
            let note = format!(
                "write `enum {declared} {{ a, b }}.` for one of several names, or `type {declared} = {{ x | x > 0 }}.` for a predicate"
            );
            Some(scene.found(name..end, &[NAME], error..error + 1, "a type is no union").note(note))
        }
        _ if scene.allows(error, "[")
            && (scene.is_number(error) || scene.word(error).starts_with(['{', '"'])) =>
        {
            let end = scene.end_of(error, |at| {
                at > error
                    && ends_type(at)
                    && !matches!((scene.word(at - 1), scene.word(at + 1)), (".", _) | (_, "."))
            });
            let note = "a range goes in the predicate, as in `{ n | 1 <= n <= 9 }`; for members or fields, declare an `enum` or a `record`";
            Some(
                scene
                    .found(error..end, &[NAME], error..end, "expected the name of a type")
                    .note(note),
            )
        }
        _ => None,
    }
}

fn optional(found: Foreign) -> Foreign {
    found.note("write a choice, in which one arm carries the value and another does not")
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
