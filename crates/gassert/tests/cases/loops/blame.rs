//! Which places an error marks.

use ga_model::{Code, Diagnostic};

use super::{everyday, source};
use crate::support::{check, read, session};

fn marks(text: &str, error: &Diagnostic) -> Vec<String> {
    error
        .related
        .iter()
        .map(|label| format!("{}: {}", &text[label.span.range()], label.message))
        .collect()
}

#[test]
fn an_everyday_error_marks_the_line_that_is_wrong() {
    let (mut count, mut missed) = (0, Vec::new());
    for path in everyday("broken.ga") {
        let (source, correct) = (source(&path), read(&path.replace("broken", "correct")));
        let mut errors = ga_check::check(source.file(), &session()).diagnostics;
        errors.retain(|diagnostic| diagnostic.code == Code::TemporalSatisfiability);
        let places =
            errors.iter().flat_map(|d| d.related.iter().map(|label| label.span).chain([d.span]));
        let mut lines =
            places.map(|span| source.text().lines().nth(source.file().line(span) - 1).unwrap());
        count += usize::from(!errors.is_empty());
        if !errors.is_empty() && lines.all(|line| correct.lines().any(|right| right == line)) {
            missed.push(path.clone());
        }
    }
    // Its wrong line is a forced copy, `by = deadline`. The choice that the copy bounds is marked.
    assert_eq!((count, missed), (19, vec!["tests/everyday/food/broken.ga".to_string()]));
}

#[test]
fn a_forced_value_is_followed_to_its_source() {
    let text = read("tests/runs/blame-the-source.ga");
    assert_eq!(
        marks(&text, &check(&text)[0]),
        ["deadline: Customer may choose deadline = 30", "at: Kitchen may choose at = 21"]
    );
}

#[test]
fn values_are_followed_through_lets_joins_and_rounds() {
    let text = "enum Plan { free, paid }.
                A -> B : open { plan: Plan, noise, base | 0 <= base <= 4 }.
                rec L<base>{ used }.
                A -> B : ({ plan = paid } big { n | n = 5 }:, small { n | n = 1 }:).
                let total = used + n.
                B -> A : ok { | total < 14 }.
                L<total>";
    assert_eq!(
        marks(text, &check(text)[0]),
        [
            "base: A may choose base = 4",
            "used: used = 9 in round 2",
            "plan = paid: this lets A choose `big`",
            "n: A must send n = 5"
        ]
    );
}

#[test]
fn a_stuck_choice_marks_its_guards_and_shows_members() {
    let text = "enum Side { buy, sell, hold }.
                A -> B : { side: Side }.
                B -> A : ({ side = buy } b: end, { side = hold } h: end)";
    let error = &check(text)[0];
    assert_eq!(
        marks(text, error),
        [
            "side: A may choose side = sell",
            "side = buy: this is false",
            "side = hold: this is false"
        ]
    );
    assert_eq!(error.counterexample, [("side".to_string(), "sell".to_string())]);
}
