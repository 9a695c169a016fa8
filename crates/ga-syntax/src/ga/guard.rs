//! Checks the limits that must hold before tree-sitter spends time and memory on a text.

use ga_model::{Diagnostic, Span};

use super::token::{Class, OPENERS, tokens};
use crate::limits::{
    Limit, MAX_LITERAL_BYTES, MAX_NESTING, MAX_PREDICATE_TOKENS, MAX_SLIPS, MAX_STEPS, MAX_TOKENS,
};

pub(super) fn passed_limit(text: &str) -> Option<Diagnostic> {
    let (mut arrows, mut heads, mut choices, mut flaws) = (0, 0, 0_usize, 0);
    // No arrow or opening brace stands inside a predicate, so each starts these counts again.
    let (mut in_step, mut brackets) = (0, 0);
    let (mut in_braces, mut opens_arms) = (false, false);
    // The last two tokens.
    let mut before = [""; 2];
    for (index, token) in tokens(text).enumerate() {
        let is_comment = matches!(token.class, Class::Comment | Class::OpenComment);
        match token.text {
            _ if is_comment => {}
            "->" | "→" => (arrows, in_step, brackets, in_braces) = (arrows + 1, 0, 0, false),
            "{" => (in_step, brackets, in_braces) = (0, 0, true),
            "}" => in_braces = false,
            "(" if opens_arms => choices += 1,
            "(" | "[" => brackets += 1,
            ")" | "]" if brackets > 0 => brackets -= 1,
            ")" => choices = choices.saturating_sub(1),
            // Each step, arm and protocol has one of these, but for calls and `end`.
            ":" | "rec" | "μ" | "secret" | "protocol" if !in_braces && brackets == 0 => {
                // An arm that names its receivers has two colons.
                heads += usize::from(!(token.text == ":" && before == [":", "name"]));
                in_step = 0;
            }
            // A `let` or a declaration, which may follow the brace of a protocol.
            _ if token.class == Class::Word && OPENERS.contains(&before[1]) && brackets == 0 => {
                (heads, in_step) = (heads + usize::from(!in_braces), 0);
            }
            _ => in_step += 1,
        }
        flaws += usize::from(token.is_flawed());
        if !is_comment {
            opens_arms = matches!(token.text, ":" | "->" | "→") && !in_braces && brackets == 0;
            let is_name = token.class == Class::Word && !OPENERS.contains(&token.text);
            before = [before[1], if is_name { "name" } else { token.text }];
        }
        let limit = if brackets.max(choices) > MAX_NESTING {
            Limit::Nesting
        } else if in_step > MAX_PREDICATE_TOKENS {
            Limit::Predicate
        } else if token.text.len() > MAX_LITERAL_BYTES && !is_comment {
            Limit::Literal
        } else if flaws > MAX_SLIPS {
            Limit::Slips
        } else if arrows.max(heads) > MAX_STEPS {
            Limit::Steps
        } else if index >= MAX_TOKENS {
            Limit::Tokens
        } else {
            continue;
        };
        return Some(limit.passed_at(Span::at(token.start)));
    }
    None
}
