//! Comparing names.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

pub(crate) fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(text.nfc().collect()) }
}

/// The first of the candidates that is nearest to `name`, if a slip of the finger could turn
/// it into `name`.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 64;
    const MOST_CANDIDATES: usize = 200;
    if name.len() > LONGEST {
        return None;
    }
    let folded = name.to_lowercase();
    let length = folded.chars().count();
    // Any letter is one step from any other, so a name of one letter may differ in case only.
    let allowed = (length / 3).max(1).min(length.saturating_sub(1));
    let candidates = candidates.into_iter().take(MOST_CANDIDATES);
    candidates
        .filter(|&other| other != name && !other.is_empty() && other.len() <= LONGEST)
        .map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}
