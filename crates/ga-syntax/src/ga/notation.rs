//! Which spelling of each operator a file prefers.

use ga_model::Notation;

/// Pairs of an ASCII spelling and the paper's.
const IN_PREDICATES: [(&str, &str); 11] = [
    ("&&", "∧"),
    ("||", "∨"),
    ("!", "¬"),
    ("=>", "⊃"),
    ("", "⇒"),
    ("<=>", "⇔"),
    ("!=", "≠"),
    ("<=", "≤"),
    (">=", "≥"),
    ("exists", "∃"),
    ("forall", "∀"),
];
const IN_STEPS: [(&str, &str); 2] = [("->", "→"), ("rec", "μ")];

/// Each operator gets its most used spelling. One that is never used follows the other
/// operators or, if they do not settle it, the steps.
pub(super) fn of(count: &impl Fn(&str) -> usize) -> Notation {
    let leaning = |pairs: &[(&str, &str)]| {
        let ascii: usize = pairs.iter().map(|(ascii, _)| count(ascii)).sum();
        pairs.iter().map(|(_, symbol)| count(symbol)).sum::<usize>().cmp(&ascii)
    };
    let symbolic = leaning(&IN_PREDICATES).then(leaning(&IN_STEPS)).is_gt();
    let usual = if symbolic { Notation::SYMBOLS } else { Notation::ASCII };
    let pick = |usual: &'static str, spellings: &[&'static str]| {
        let all = spellings.iter().copied().chain([usual]);
        all.max_by_key(|spelling| count(spelling.trim_end())).unwrap_or(usual)
    };
    Notation {
        and: pick(usual.and, &["&&", "∧"]),
        or: pick(usual.or, &["||", "∨"]),
        not: pick(usual.not, &["!", "¬"]),
        implies: pick(usual.implies, &["=>", "⊃", "⇒"]),
        iff: pick(usual.iff, &["<=>", "⇔"]),
        eq: pick(usual.eq, &["=="]),
        ne: pick(usual.ne, &["!=", "≠"]),
        le: pick(usual.le, &["<=", "≤"]),
        ge: pick(usual.ge, &[">=", "≥"]),
        minus: pick(usual.minus, &["−"]),
        times: pick(usual.times, &["×"]),
        exists: pick(usual.exists, &["exists ", "∃"]),
        forall: pick(usual.forall, &["forall ", "∀"]),
        ..usual
    }
}
