//! Numbers as other languages and people write them: `1e3`, `0xFF`, `1,000` and `5kg`.

use super::{Foreign, Scene};
use crate::ga::slips::habits::NAME;

/// No longer row of zeros is offered.
const LARGEST_EXPONENT: usize = 30;

const UNITS: &[&str] = &[
    "ns", "us", "ms", "s", "sec", "secs", "second", "seconds", "min", "mins", "minute", "minutes",
    "h", "hour", "hours", "d", "day", "days", "week", "weeks", "g", "kg", "mm", "cm", "m", "km",
    "kb", "mb", "gb", "kib", "mib", "gib", "bytes", "wh", "kwh", "cents", "eur", "usd",
];

pub(super) fn recognise(scene: &Scene) -> Option<Foreign> {
    let (error, word) = (scene.error, scene.word(scene.error));
    if scene.back(1) == "%"
        && error > 1
        && scene.is_attached(error - 1)
        && scene.is_number(error - 2)
    {
        let (whole, digits) = (error - 2..error, scene.back(2));
        let found =
            scene.found(whole.clone(), &[NAME], whole, "`%` is the remainder, not a percentage");
        return Some(found.note(format!("write `{digits}`, and divide by 100 where it is used")));
    }
    let number = error.checked_sub(1).filter(|&at| scene.is_number(at))?;
    let is_attached = scene.is_attached(error);
    if word == "," && is_attached && scene.is_attached(error + 1) && scene.is_number(error + 1) {
        return Some(commas(scene, number));
    }
    if let Some(digits) = word.strip_prefix(['e', 'E']).filter(|_| is_attached) {
        let has_sign = digits.is_empty()
            && matches!(scene.word(error + 1), "-" | "+")
            && scene.is_number(error + 2);
        let end = if has_sign { error + 3 } else { error + 1 };
        if let Ok(exponent) = scene.slice(error..end)[1..].parse() {
            let found = scene.found(number..end, &[NAME], number..end, "a number has no exponent");
            let forms = shifted(scene.word(number), exponent);
            let found = found.note("write its digits, which `_` may group, as in `1_000_000`");
            return Some(forms.iter().fold(found, |found, form| found.change_to(form)));
        }
    }
    let whole = number..error + 1;
    let radix = [("x", 16), ("b", 2), ("o", 8)].into_iter().find_map(|(prefix, radix)| {
        u128::from_str_radix(&word.strip_prefix(prefix)?.replace('_', ""), radix).ok()
    });
    if let Some(value) = radix.filter(|_| is_attached && scene.word(number) == "0") {
        let found = scene.found(whole.clone(), &[NAME], whole, "a number has decimal digits only");
        return Some(found.change_to(&value.to_string()));
    }
    let is_unit = UNITS.contains(&&*word.to_lowercase())
        && !scene.tokens[error].starts_line
        && !matches!(scene.word(error + 1), "(" | "->");
    // `2s` is a product if there is such a variable.
    let mut above = (0..error).rev().take(super::LONGEST);
    let is_variable =
        above.any(|at| scene.word(at) == word && !scene.is_number(at.saturating_sub(1)));
    (is_unit && !is_variable).then(|| {
        let note = "count in one unit throughout, and say which in a name, as in `timeout_ms`";
        scene.found(whole.clone(), &[NAME], whole, "a number has no unit").note(note)
    })
}

/// `1,000` or `0,5`
fn commas(scene: &Scene, number: usize) -> Foreign {
    let goes_on = |at: usize| {
        scene.word(at) == ","
            && scene.is_attached(at)
            && scene.is_attached(at + 1)
            && scene.is_number(at + 1)
    };
    let groups = (number + 1..).step_by(2).take_while(|&at| goes_on(at)).count();
    let whole = number..number + 2 * groups + 1;
    let written = scene.slice(whole.clone());
    let found = scene.found(whole.clone(), &[NAME], whole, "a number has no comma");
    let found =
        found.note("`_` groups digits, as in `1_000`, and `.` starts a fraction, as in `0.5`");
    let before_point = written.split('.').next().unwrap_or(written);
    let is_grouped = before_point.split(',').skip(1).all(|group| group.len() == 3);
    match () {
        _ if scene.word(number).contains('.') => found,
        _ if is_grouped && scene.word(number) != "0" => found.change_to(&written.replace(',', "_")),
        _ if groups == 1 && !written.contains('.') => found.change_to(&written.replace(',', ".")),
        _ => found,
    }
}

/// `digits` times ten to the `exponent`: as an integer if it is written as one, and as a real.
fn shifted(digits: &str, exponent: isize) -> Vec<String> {
    if exponent.unsigned_abs() > LARGEST_EXPONENT {
        return Vec::new();
    }
    let digits = digits.replace('_', "");
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let zeros = "0".repeat(LARGEST_EXPONENT);
    let padded = [&zeros, whole, fraction, &zeros].concat();
    let (before, after) =
        padded.split_at((zeros.len() + whole.len()).saturating_add_signed(exponent));
    let or_zero = |digits: &str| if digits.is_empty() { "0".to_string() } else { digits.into() };
    let (before, after) =
        (or_zero(before.trim_start_matches('0')), or_zero(after.trim_end_matches('0')));
    let real = format!("{before}.{after}");
    if after == "0" && fraction.is_empty() { vec![before, real] } else { vec![real] }
}
