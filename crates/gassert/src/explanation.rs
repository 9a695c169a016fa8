//! What each diagnostic means, in Markdown: a sentence, then an example that gets it and one
//! that does not.

use ga_model::Code;

pub(crate) fn of(code: Code) -> &'static str {
    match code {
        Code::Syntax => include_str!("../explanations/syntax.md"),
        Code::UnknownName => include_str!("../explanations/unknown-name.md"),
        Code::DuplicateName => include_str!("../explanations/duplicate-name.md"),
        Code::TypeMismatch => include_str!("../explanations/type-mismatch.md"),
        Code::ArityMismatch => include_str!("../explanations/arity-mismatch.md"),
        Code::UnguardedCall => include_str!("../explanations/unguarded-call.md"),
        Code::SelfMessage => include_str!("../explanations/self-message.md"),
        Code::LimitExceeded => include_str!("../explanations/limit-exceeded.md"),
        Code::Unsupported => include_str!("../explanations/unsupported.md"),
        Code::HistorySensitivity => include_str!("../explanations/history-sensitivity.md"),
        Code::TemporalSatisfiability => include_str!("../explanations/temporal-satisfiability.md"),
        Code::SecretDisclosed => include_str!("../explanations/secret-disclosed.md"),
        Code::Undecided => include_str!("../explanations/undecided.md"),
        Code::DivisionByZero => include_str!("../explanations/division-by-zero.md"),
        Code::UnreachableBranch => include_str!("../explanations/unreachable-branch.md"),
        Code::NotProjectable => include_str!("../explanations/not-projectable.md"),
        Code::MixedOperators => include_str!("../explanations/mixed-operators.md"),
        Code::NeverTold => include_str!("../explanations/never-told.md"),
        Code::UnusedRole => include_str!("../explanations/unused-role.md"),
        Code::NoProtocol => include_str!("../explanations/no-protocol.md"),
        Code::LikelySlip => include_str!("../explanations/likely-slip.md"),
        Code::InvalidDeclaration => include_str!("../explanations/invalid-declaration.md"),
    }
}

pub(crate) fn summary(code: Code) -> &'static str {
    of(code).lines().next().unwrap_or_default()
}

/// The text before the first example, without the sentence that leads up to it.
pub(crate) fn prose(code: Code) -> String {
    let before = of(code).split("```").next().unwrap_or_default();
    let text = before.split_whitespace().collect::<Vec<_>>().join(" ");
    match text.rsplit_once(". ") {
        Some((sentences, last)) if last.ends_with(':') => format!("{sentences}."),
        _ => text,
    }
}
