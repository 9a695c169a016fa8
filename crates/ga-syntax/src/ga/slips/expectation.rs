//! What to call the token that is missing.

use super::{habits::OPERATORS, is_lone_word};
use crate::{
    ga::token::OPENERS,
    mend::{Fix, Reason, Token, quoted},
    tree::Syntax,
};

/// What the fix's first token stands for, and whether that very token is likely what is missing.
pub(super) fn expectation(
    tokens: &[Token],
    fix: &Fix,
    parent: Syntax,
    leaf: Syntax,
) -> (String, bool) {
    let previous = fix.dropped.start.checked_sub(1).map(|index| tokens[index]);
    let after = previous.map_or(String::new(), |token| format!(" after {}", quoted(token.text)));
    let is = |field: &str| parent.fields(field).any(|node| node.is(leaf));
    if leaf.kind() == "identifier" {
        let what = match parent.kind() {
            _ if is("sender") => return ("the sender before `->`".into(), false),
            _ if is("receiver") => "the receiver",
            "message" => "a label, a payload `{ … }` or the arms of a choice `( … )`",
            "arm" => "the label of an arm",
            "protocol" => "the name of the protocol",
            "loop" => "the name of the loop",
            "call" => "a step",
            "enum_declaration" if is("member") => "a member",
            "type_declaration" | "list_type" if is("type") => "a type",
            "definition" | "const_declaration" if is("value") => "a value",
            "definition" | "const_declaration" | "type_declaration" | "enum_declaration"
            | "record_declaration" => "a name",
            "variable" if is("type") => "a type",
            "variable" => "a variable",
            "secret" if is("name") => "a variable",
            "secret" | "roles" => "a role",
            "payload" | "guard" | "quantifier" | "conjunction" | "disjunction" | "negation"
            | "implication" | "equivalence" => "a predicate",
            _ => "a value",
        };
        return (format!("{what}{after}"), false);
    }
    let is_operator = matches!(leaf.kind(), ">" | "=") && parent.kind() == "comparison";
    if is_operator || (OPERATORS.contains(&leaf.kind()) && fix.reason == Reason::Search) {
        return (format!("an operator{after}"), false);
    }
    if matches!(leaf.kind(), "." | ",") && is_lone_word(tokens, fix.dropped.start) {
        let is_opener = previous.is_some_and(|word| OPENERS.contains(&word.text));
        return (format!("{}{after}", if is_opener { "a name" } else { "`->`" }), false);
    }
    if matches!(leaf.kind(), "record" | "enum") {
        return ("`record` or `enum` before this name".into(), false);
    }
    let above = tokens[..fix.dropped.start].iter().rev().take(200);
    let mut keywords = above
        .map(|token| token.text)
        .filter(|word| matches!(*word, "record" | "type" | "->" | "→" | "rec" | "μ"));
    let is_in_declaration = matches!(keywords.next(), Some("record" | "type"));
    let purpose = match (leaf.kind(), parent.kind()) {
        (".", "quantifier") => " after the variables of the quantifier",
        (".", "source_file") => " to end this declaration",
        (",", "enum_declaration") => " before the next member",
        (":", "conditional") => " between the two values",
        (":", "arm") if is_after_receiver(parent, leaf) => " after the receiver",
        ("{", "enum_declaration") => " before the members",
        ("}", "enum_declaration") => " after the members",
        ("}", "payload") if is_in_declaration => " to close the declaration",
        ("{", "payload") if is_in_declaration => &after,
        (".", _) => " to end this step",
        (",", "choice") => " before the next arm",
        (":", "arm") => " after the label of the arm",
        (":", "message" | "choice") => " after the receiver",
        ("|", _) => " between the variables and the predicate",
        ("->", _) => " after the sender",
        ("(", "choice") => " before the arms of the choice",
        ("{", "payload") => " to open the payload",
        ("{", "guard") => " to open the guard",
        ("{", _) => " to open the protocol",
        ("}", "payload") => " to close the payload",
        ("}", "guard") => " to close the guard",
        ("}", _) => " to close the protocol",
        (")", "choice") => " to close the choice",
        (")", "roles") => " to close the list of roles",
        (">", _) => " to close the arguments",
        ("rec" | "secret" | "protocol" | "exists" | "let" | "const" | "type", _) => {
            " before this name"
        }
        _ => &after,
    };
    (format!("`{}`{purpose}", leaf.kind()), true)
}

/// Whether `colon` is the first of the two in an arm that names its receivers.
pub(super) fn is_after_receiver(arm: Syntax, colon: Syntax) -> bool {
    arm.field("receiver").is_some() && arm.child(":").is_some_and(|first| first.is(colon))
}
