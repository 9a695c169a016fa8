//! Checks the limits that must hold before tree-sitter spends time and memory on a text.

use ga_model::{Diagnostic, Span};

use super::token::{Class, tokens};
use crate::limits::{
    Limit, MAX_LITERAL_BYTES, MAX_NESTING, MAX_PREDICATE_TOKENS, MAX_STEPS, MAX_TOKENS,
};

pub(super) fn check(text: &str) -> Result<(), Box<Diagnostic>> {
    let (mut total, mut in_step, mut arrows) = (0, 0, 0);
    // No arrow or opening brace stands inside a predicate, so each starts the counts again. The
    // depth of choices is left to the lowering: the limit on steps bounds what they cost.
    let mut brackets = 0;
    let (mut in_braces, mut after_colon) = (false, false);
    for token in tokens(text) {
        total += 1;
        match token.text {
            _ if matches!(token.class, Class::Comment | Class::OpenComment) => {}
            "->" | "→" => (arrows, in_step, brackets, in_braces) = (arrows + 1, 0, 0, false),
            "{" => (in_step, brackets, in_braces) = (0, 0, true),
            "}" => in_braces = false,
            "(" if !after_colon => brackets += 1,
            ")" => brackets = usize::saturating_sub(brackets, 1),
            // Arms and steps that have no arrow may follow each other in any number.
            ":" | "rec" | "μ" | "secret" if !in_braces => in_step = 0,
            _ => in_step += 1,
        }
        after_colon = token.text == ":" || (after_colon && token.class == Class::Comment);
        let limit = if brackets > MAX_NESTING {
            Limit::Nesting
        } else if in_step > MAX_PREDICATE_TOKENS {
            Limit::Predicate
        } else if token.text.len() > MAX_LITERAL_BYTES && !token.text.starts_with('/') {
            Limit::Literal
        } else if arrows > MAX_STEPS {
            Limit::Steps
        } else if total > MAX_TOKENS {
            Limit::Tokens
        } else {
            continue;
        };
        return Err(Box::new(limit.passed_at(Span::at(token.start))));
    }
    Ok(())
}
