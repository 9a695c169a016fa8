//! Types from other languages: `List<int>`, `int[]`, `int?` and the like.

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    let (error, name) = (scene.error, scene.error.checked_sub(1)?);
    let is_type = scene.allows(name, "[") && !scene.tokens[name].starts_line;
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
        "=" if scene.allows(error, ",")
            && scene.allows(error, "}")
            && !scene.allows(error, "|")
            && scene.is_number(error + 1) =>
        {
            let found = scene.found(
                error..error + 2,
                &[],
                error..error + 2,
                "a member of an enum has no number",
            );
            Some(found.note("for a name that stands for a number, write `const OK = 200.`"))
        }
        "where" | "if" | "with" | "{"
            if is_type
                && scene.back(2) == "="
                && scene.back(4) == "type"
                && !scene.tokens[error].starts_line =>
        {
            let end = scene.end_of(error, |at| {
                at > error && (scene.word(at) == "." || scene.tokens[at].starts_line)
            });
            let note = format!(
                "write it as in `type {} = {{ x: {} | x > 0 }}.`",
                scene.back(3),
                scene.back(1)
            );
            Some(
                scene
                    .found(
                        error..end,
                        &[],
                        error..error + 1,
                        "the predicate of a type stands in braces, with a name for the value",
                    )
                    .note(note),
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
            && !scene.tokens[error].starts_line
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
