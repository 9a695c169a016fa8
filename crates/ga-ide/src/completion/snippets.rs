//! The completions that do not depend on the protocol.

use ga_syntax::Language;

use super::item::{Completion, CompletionKind};
use crate::cursor::Expected;

/// A label, what it is, and the text with its tab stops.
type Snippet = (&'static str, &'static str, &'static str);

const PROTOCOL: Snippet =
    ("protocol", "a protocol with its roles", "protocol ${1:Name}(${2:A}, ${3:B}) {\n\t$0\n}");

const DECLARATIONS: &[Snippet] = &[
    ("const", "a value that everyone knows", "const ${1:NAME} = ${2:0}.$0"),
    ("type", "a type with a predicate", "type ${1:Name} = { ${2:x} | $2 ${3:>= 0} }.$0"),
    ("enum", "a type with named members", "enum ${1:Name} { ${2:first}, ${3:second} }.$0"),
    ("record", "fields that travel together", "record ${1:Name} { ${2:id}, ${3:qty} }.$0"),
];

const STEPS: &[Snippet] = &[
    ("message", "a message with a predicate", "${1:A} -> ${2:B} : { ${3:x} | ${4:true} }.$0"),
    (
        "choice",
        "a choice between two arms",
        "${1:A} -> ${2:B} : (\n\t{ ${3:true} } ${4:yes}: ${5:end},\n\telse ${6:no}: ${7:end}\n)",
    ),
    ("let", "a name for a value, which nobody sends", "let ${1:name} = ${2:0}.$0"),
    ("rec", "a loop with a parameter", "rec ${1:Loop}<${2:0}>{ ${3:n} | ${4:true} }.$0"),
    ("secret", "a value that a role must not learn", "secret ${1:x} from ${2:Role}.$0"),
];

const CONTENTS: &[Snippet] = &[
    ("payload", "variables with a predicate", "{ ${1:x} | ${2:true} }.$0"),
    (
        "choice",
        "a choice between two arms",
        "(\n\t{ ${1:true} } ${2:yes}: ${3:end},\n\telse ${4:no}: ${5:end}\n)",
    ),
];

const ARMS: &[Snippet] = &[
    ("arm", "an arm with a guard", "{ ${1:true} } ${2:label}: ${0:end}"),
    ("else", "the arm for when no other guard holds", "else ${1:label}: ${0:end}"),
];

const AIMED_ARMS: &[Snippet] = &[
    ("arm", "an arm with a guard", "{ ${1:true} } ${2:B} : ${3:label}: ${0:end}"),
    ("else", "the arm for when no other guard holds", "else ${1:B} : ${2:label}: ${0:end}"),
];

const LEN: Snippet = ("len", "the length of a string", "len($1)$0");

const FUNCTIONS: &[Snippet] = &[
    ("len", "the length of a string or a list", "len($1)$0"),
    ("min", "the smallest of some numbers", "min($1, $2)$0"),
    ("max", "the largest of some numbers", "max($1, $2)$0"),
    ("abs", "a number without its sign", "abs($1)$0"),
];

const QUANTIFIERS: &[Snippet] = &[
    ("exists", "true for some value", "exists ${1:k}. $0"),
    ("forall", "true for every value", "forall ${1:k}. $0"),
];

const SCRIBBLE_PROTOCOL: Snippet = (
    "global protocol",
    "a protocol with its roles",
    "global protocol ${1:Name}(role ${2:A}, role ${3:B}) {\n\t$0\n}",
);

const SCRIBBLE_STEPS: &[Snippet] = &[
    (
        "message",
        "a message with a payload",
        "${1:Label}(${2:x}: ${3:int}) from ${4:A} to ${5:B};$0",
    ),
    ("choice", "a choice between two arms", "choice at ${1:A} {\n\t$2\n} or {\n\t$0\n}"),
    ("rec", "a loop", "rec ${1:Loop} {\n\t$0\n}"),
];

const SCRIBBLE_WORDS: &[&str] = &["continue", "do", "connect", "disconnect"];

const OR: Snippet = ("or", "another arm", "or {\n\t$0\n}");

pub(super) fn keywords_and_snippets(language: Language, expected: &Expected) -> Vec<Completion> {
    use Language::{Ga, Scribble};
    let (keywords, snippets): (&[&str], &[&[Snippet]]) = match (language, expected) {
        (_, Expected::Keyword(word)) => (std::slice::from_ref(word), &[]),
        (Ga, Expected::Declaration) => (&[], &[&[PROTOCOL], DECLARATIONS]),
        (Ga, Expected::Step { first: true, .. }) => (&[], &[&[PROTOCOL], DECLARATIONS, STEPS]),
        (Ga, Expected::Step { .. }) => (&["end"], &[STEPS]),
        (Ga, Expected::Arm) => (&[], &[ARMS]),
        (Ga, Expected::AimedArm { guarded: false, .. }) => (&[], &[AIMED_ARMS]),
        (Ga, Expected::Argument | Expected::Constant) => (&[], &[FUNCTIONS]),
        (Ga, Expected::Content) => (&[], &[CONTENTS]),
        (Ga, Expected::Predicate { .. }) => (&["true", "false"], &[FUNCTIONS, QUANTIFIERS]),
        (Scribble, Expected::Declaration) => {
            (&["aux", "explicit", "module", "type"], &[&[SCRIBBLE_PROTOCOL]])
        }
        (Scribble, Expected::Step { after_block: true, .. }) => {
            (SCRIBBLE_WORDS, &[&[OR], SCRIBBLE_STEPS])
        }
        (Scribble, Expected::Step { .. }) => (SCRIBBLE_WORDS, &[SCRIBBLE_STEPS]),
        (Scribble, Expected::Predicate { .. }) => (&["true", "false"], &[&[LEN]]),
        _ => (&[], &[]),
    };
    let snippet = |&(label, detail, text): &Snippet| {
        // These still serve as plain keywords in an editor that has no snippets.
        let kind =
            if text.starts_with(label) { CompletionKind::Keyword } else { CompletionKind::Snippet };
        Completion {
            detail: Some(detail.into()),
            snippet: Some(text.into()),
            ..Completion::new(label, kind)
        }
    };
    let keywords = keywords.iter().map(|word| Completion::new(word, CompletionKind::Keyword));
    snippets.iter().copied().flatten().map(snippet).chain(keywords).collect()
}
