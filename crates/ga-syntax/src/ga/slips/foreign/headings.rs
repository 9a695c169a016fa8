//! Families of roles, and other headings than `A -> B, C :`.

use ga_model::TextEdit;

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    parties(scene)
        .or_else(|| late_guard(scene))
        .or_else(|| bare_labels(scene))
        .or_else(|| arms(scene))
}

fn parties(scene: &Scene) -> Option<Foreign> {
    let (error, word) = (scene.error, scene.word(scene.error));
    let here = error..error + 1;
    let is_arrow = |word: &str| matches!(word, "->" | "→");
    match word {
        "[" if scene.is_attached(error) && scene.tokens[error - 1].is_word => {
            let end = scene.after_brackets(error);
            let is_role = is_arrow(scene.word(end))
                || is_arrow(scene.back(2))
                || (scene.allows(error, ",") && matches!(scene.back(2), "(" | "," | "service"));
            let note = "name each role, as in `Ann, Ben`: a message can have several receivers";
            is_role.then(|| {
                scene
                    .found(error..end, &[], error - 1..end, "`.ga` has no families of roles")
                    .note(note)
            })
        }
        "*" if is_arrow(scene.back(1)) => {
            let found =
                scene.found(here.clone(), &[NAME], here, "a message names each of its receivers");
            Some(found.note("write `A -> B, C : …`"))
        }
        "->" | "→" if is_arrow(scene.back(2)) && !scene.tokens[error - 1].starts_line => {
            let found = scene.found(here.clone(), &[","], here, "a message has one arrow");
            Some(found.note(
                "write a message for each hop, and pass a value on by its name: `B -> C : { x }`",
            ))
        }
        "," if is_arrow(scene.word(error + 2))
            && scene.tokens[error.checked_sub(1)?].starts_line
            && !scene.tokens[error + 1].starts_line =>
        {
            let found = scene.found(
                error..error + 2,
                &[],
                error - 1..error + 2,
                "a message has one sender",
            );
            Some(found.note("write a message for each sender"))
        }
        _ => None,
    }
}

/// The two kinds of choice, mixed. Roles are told from labels by their capital.
fn arms(scene: &Scene) -> Option<Foreign> {
    let error = scene.error;
    let is_role = |word: &str| word.starts_with(char::is_uppercase);
    let is_in_arm =
        |at: usize| scene.allows(at, "else") || matches!(scene.word(at - 1), "}" | "else");
    if matches!(scene.word(error), ":" | "{")
        && scene.back(2) == ":"
        && is_role(scene.back(3))
        && error > 3
        && scene.allows(error - 1, "secret")
        && is_in_arm(error - 3)
        && !scene.tokens[error - 1].starts_line
        && !is_role(scene.back(1))
    {
        let message = "this choice names its receivers before the arms, so an arm cannot";
        let note = "for arms with receivers of their own, write `A -> ( B : yes: …, C : no: … )`";
        return Some(
            scene.found(error - 3..error - 1, &[], error - 3..error - 2, message).note(note),
        );
    }
    let is_start = |&at: &usize| scene.word(at) == "(" && matches!(scene.word(at - 1), "->" | "→");
    let open = (error.saturating_sub(super::LONGEST / 100).max(1)..error).rev().find(is_start)?;
    let first = match scene.word(open + 1) {
        "{" => scene.after_brackets(open + 1),
        _ => open + 1,
    };
    let is_label = (first..first + 5).contains(&error)
        && scene.word(first).starts_with(char::is_lowercase)
        && matches!(scene.word(first + 1), ":" | "{");
    is_label.then(|| {
        let found = scene.found(open..open, &[NAME, ":"], open - 1..open, "expected the receiver after `->`");
        found.note("write `A -> B : ( yes: …, no: … )`, or name one in each arm: `A -> ( B : yes: …, C : no: … )`")
    })
}

/// `B : { guard } label:`
fn late_guard(scene: &Scene) -> Option<Foreign> {
    let error = scene.error;
    let is_other_colon = ["secret", "[", "true"].into_iter().any(|next| scene.allows(error, next));
    if (scene.back(1), scene.word(error)) != (":", "{") || is_other_colon {
        return None;
    }
    let guard = error..scene.after_brackets(error);
    scene.tokens.get(guard.end)?.is_word.then(|| {
        let found = scene.found(
            guard.clone(),
            &[],
            guard,
            "a guard stands before the receivers of its arm",
        );
        found.note("write `{ x > 0 } B : yes: …`")
    })
}

/// `A -> B : ( ok, fail )`, which may be meant as a choice or as a payload.
fn bare_labels(scene: &Scene) -> Option<Foreign> {
    let error = scene.error;
    if (scene.back(3), scene.back(2), scene.word(error)) != (":", "(", ",")
        || !scene.allows(error - 1, "else")
    {
        return None;
    }
    let close = scene.end_of(error, |_| false);
    let is_bare = |at: usize| scene.word(at) == "," && scene.tokens[at + 1].is_word;
    if scene.word(close) != ")" || !(error..close).step_by(2).all(is_bare) {
        return None;
    }
    let colon = |at: usize| TextEdit::insert(scene.tokens[at].span().end, ":");
    let colons = (error - 1..close).step_by(2).map(colon).collect();
    let braces = [(error - 2, "{"), (close, "}")]
        .map(|(at, brace)| TextEdit::new(scene.tokens[at].span(), brace));
    let mut found = scene.found(
        error..close,
        &[":"],
        error - 1..close,
        "expected `:` after the label of each arm",
    );
    found.diagnostic = (found.diagnostic.with_suggestion("Make it a choice, with `:`", colons))
        .with_suggestion("Make it a payload, with `{ … }`", braces.into());
    Some(found)
}
