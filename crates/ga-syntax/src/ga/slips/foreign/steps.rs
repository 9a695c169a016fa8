//! Statements, blocks and kinds of message from other languages.

use super::{Foreign, LONGEST, Scene};
use crate::ga::slips::habits::NAME;

const CHOICE: &str =
    "one role chooses and tells another: `A -> B : ( { x > 0 } yes: …, else no: … )`";
const LOOP: &str =
    "start a loop with `rec Again.`, and go back to it with `Again` in an arm of a choice";
const NO_DEADLINES: &str = "`.ga` has no deadlines";
const DEADLINE: &str = "send the time as a value, as in `{ seconds | seconds <= 5 }`, or give a choice an arm for running out of time";
const NO_SUBPROTOCOLS: &str = "one protocol cannot call another";
const SUBPROTOCOL: &str =
    "write its steps here; those that several arms share can follow the choice";

const TIMES: &[&str] =
    &["within", "timeout", "after", "before", "deadline", "wait", "delay", "every"];

/// The first words of a statement, what is wrong with it, and what to write. `{}` is the word.
const STATEMENTS: &[(&[&str], &str, &str)] = &[
    (
        &["par", "parallel", "fork", "concurrently"],
        "`.ga` has no parallel blocks",
        "write the steps one after the other: roles that do not wait for each other still act at the same time",
    ),
    (
        &["import", "include", "use", "using", "from", "module", "package"],
        "`.ga` has no imports or modules",
        "a file stands alone, so copy the declarations that it needs to its top",
    ),
    (
        &[
            "if", "else", "when", "unless", "switch", "match", "case", "alt", "choice", "choose",
            "either",
        ],
        "`.ga` has no `{}` statement",
        CHOICE,
    ),
    (
        &["opt", "optional", "maybe"],
        "`.ga` has no optional steps",
        "write a choice, with an arm that only says so: `A -> B : ( go: …, skip: )`",
    ),
    (&["while", "for", "foreach", "repeat", "until", "loop"], "`.ga` has no `{}` statement", LOOP),
    (&["do", "call", "run", "invoke"], NO_SUBPROTOCOLS, SUBPROTOCOL),
    (
        &["fn", "fun", "func", "function", "def", "pred", "predicate"],
        "a file cannot declare functions",
        "name a formula with `let`, or a predicate with `type Even = { n | n % 2 = 0 }.`",
    ),
    (TIMES, NO_DEADLINES, DEADLINE),
    (
        &["try", "catch", "throw", "raise", "interruptible"],
        "`.ga` has no exceptions",
        "give a choice an arm for the failure",
    ),
    (
        &["assert", "assume", "require", "requires", "ensure", "ensures", "invariant", "where"],
        "a condition cannot stand by itself",
        "put it in the message of the role that guarantees it, as in `{ x | x > 0 }`, or in the braces of a loop",
    ),
    (
        &["role", "roles", "participant", "actor"],
        "roles are not declared one by one",
        "list them after the name, as in `protocol Sale(Buyer, Seller)`, or just use them",
    ),
    (
        &["goto", "return", "break"],
        "`.ga` has no `{}`",
        "a loop's name goes back to it, `end` stops, and an arm that runs out of steps goes on after its choice",
    ),
];

/// The words that go on with a statement after one of its blocks.
const SEQUELS: &[&str] =
    &["else", "elif", "and", "or", "catch", "finally", "until", "while", "||", "|", "{"];

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    let error = scene.error;
    // A lone word reads as a call, so the parser stops one token after it.
    let mut starts = [error.checked_sub(1), Some(error)].into_iter().flatten();
    starts.find_map(|start| statement(scene, start)).or_else(|| in_step(scene))
}

fn statement(scene: &Scene, start: usize) -> Option<Foreign> {
    let (word, next) = (scene.word(start), scene.word(start + 1));
    let is_outside = scene.allows(start, "protocol");
    let is_named = |keywords: &[&str]| {
        let pairs = scene.tokens.windows(2).skip(start.saturating_sub(LONGEST)).take(2 * LONGEST);
        pairs.into_iter().any(|pair| keywords.contains(&pair[0].text) && pair[1].text == word)
    };
    // After a missing comma, `else no:` and `timeout:` are arms.
    let is_arm = (scene.fits)(start, &[",", "else"])
        && scene.word(scene.end_of(start, |at| {
            at > start && (scene.word(at) == ":" || scene.tokens[at].starts_line)
        })) == ":";
    let follows_step = start == scene.error
        && scene.tokens[start].starts_line
        && (scene.fits)(start, &[".", "secret"])
        && !is_arm;
    if !(is_outside || follows_step || scene.allows(start, "secret"))
        || !scene.tokens[start].is_word
        || matches!(next, "->" | "→" | ":" | "<" | "=")
    {
        return None;
    }
    let (message, note) = match STATEMENTS.iter().find(|(words, ..)| words.contains(&word)) {
        _ if word == "else" && !matches!(next, "{" | "if") => return None,
        None if next == "(" && is_named(&["protocol"]) => (NO_SUBPROTOCOLS, SUBPROTOCOL),
        None => return None,
        // A loop or a role of this name, or `loop` for `rec`.
        Some(_) if is_named(&["rec", "μ", "->", "→"]) || (word == "loop" && next != "{") => {
            return None;
        }
        Some(_) if word == "do" && next == "{" => ("`.ga` has no `{}` statement", LOOP),
        Some(&(_, message, note)) => (message, note),
    };
    let ends_line = |at: usize| scene.tokens[at].starts_line && !SEQUELS.contains(&scene.word(at));
    let is_stop = |at: usize| {
        matches!(scene.word(at), "." | ";")
            || (scene.word(at) == "," && scene.tokens[at + 1].starts_line)
    };
    let end = scene.end_of(start, |at| at > start && (ends_line(at) || is_stop(at)));
    let end = end + usize::from(matches!(scene.word(end), "." | ";"));
    let added: &[_] = match () {
        _ if is_outside => &[],
        _ if follows_step && !scene.allows(start, "secret") => &[".", NAME, "."],
        _ => &[NAME, "."],
    };
    Some(scene.found(start..end, added, start..start + 1, message.replace("{}", word)).note(note))
}

/// A deadline or a condition in a message or an arm, and a loop with braces.
fn in_step(scene: &Scene) -> Option<Foreign> {
    let (error, word) = (scene.error, scene.word(scene.error));
    let is_stop =
        |at: usize| matches!(scene.word(at), "." | "," | ":" | ";") || scene.tokens[at].starts_line;
    if scene.allows(error, "*") || scene.allows(error, "|") && !matches!(word, "->" | "→") {
        return None;
    }
    let deadline = |start: usize| {
        let end = scene.end_of(error, |at| at > error && (is_stop(at) || scene.word(at) == "{"));
        scene.found(error..end, &[], start..end, NO_DEADLINES).note(DEADLINE)
    };
    if TIMES.contains(&scene.back(1))
        && (scene.is_number(error) || word == "(" && scene.is_number(error + 1))
    {
        return Some(deadline(error - 1));
    }
    let has_amount = !is_stop((error + 1).min(scene.tokens.len() - 1))
        && !matches!(scene.word(error + 1), "{" | "->" | "→");
    if (TIMES.contains(&word) && has_amount || word == "@" && scene.is_number(error + 1))
        && !scene.tokens[error].starts_line
    {
        return Some(deadline(error));
    }
    let is_if = |at: usize| matches!(scene.word(at), "if" | "when" | "unless" | "case");
    let message = "a guard stands in braces before the label of its arm";
    let note = "write `{ x > 0 } yes: …`, and `else no: …` for all other cases";
    let first = (error.saturating_sub(3)..error).rev().find(|&at| {
        is_if(at) && (scene.allows(at, "else") || scene.word(at.saturating_sub(1)) == "else")
    });
    if let Some(start) = first.filter(|_| word != ":") {
        let end = scene.end_of(start, |at| at > start && is_stop(at));
        let added: &[_] = if scene.word(end) == ":" { &[NAME] } else { &[NAME, ":"] };
        return Some(scene.found(start..end, added, start..start + 1, message).note(note));
    }
    if is_if(error) && has_amount {
        let end = scene.end_of(error, |at| at > error && is_stop(at));
        let found = |message| scene.found(error..end, &[], error..error + 1, message);
        return Some(match scene.word(end) {
            ":" => found(message).note(note),
            _ => found("a message is always sent, so it has no condition").note(CHOICE),
        });
    }
    // `rec Loop { A -> B : … }`
    let open = (error.saturating_sub(3)..error).rev().find(|&at| scene.word(at) == "{");
    let open = open.filter(|&at| {
        at >= 2 && matches!(scene.word(at - 2), "rec" | "μ") && matches!(word, "->" | "→")
    })?;
    let end = scene.after_brackets(open);
    let end = end + usize::from(scene.word(end) == ".");
    let found = scene.found(
        open..end,
        &[".", NAME, "."],
        open..open + 1,
        "the steps of a loop have no braces around them",
    );
    Some(found.note(format!(
        "write `rec {}.`: all the steps below it are in the loop",
        scene.word(open - 1)
    )))
}
