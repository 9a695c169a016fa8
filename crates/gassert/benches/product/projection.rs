//! Roles that are not told of the choices.

use std::process::Command;

use crate::measure::{self, GASSERT, Target, ratio};

pub(crate) fn run() {
    let rows = [
        (
            "C hears of each from B",
            "A -> B : (l: B -> C : l { x@ }, r: B -> C : r { x@ }). C -> A : { y@ | y@ > x@ }.",
        ),
        ("C hears from A or from B", "A -> B : (l: B -> C : m, r: A -> C : m). C -> A : ok."),
        (
            "C is told by a value",
            "A -> C : { x@ }. A -> B : ({ x@ > 0 } l: C -> B : yes, else r: C -> B : no).",
        ),
    ];
    for (name, step) in rows {
        let [small, large] = [100, 1000].map(|choices| row(choices, step));
        let checks = (measure::check(&large, 0).seconds, measure::check(&small, 0).seconds);
        ratio(&format!("1,000 / 100 choices, {name}"), checks, "ms", Target::AtMost(12.0));
        ratio(
            "  the same, for the view of C",
            (view(&large), view(&small)),
            "ms",
            Target::AtMost(12.0),
        );
    }
    let optional = "A -> B : (ask: B -> C : ask { x@ }. C -> B : { y@ | y@ > x@ }, skip:).";
    let [small, large] =
        [100, 1000].map(|choices| measure::check(&row(choices, optional), 0).seconds);
    ratio(
        "1,000 / 100 choices, C is asked in one arm of each",
        (large, small),
        "ms",
        Target::AtMost(12.0),
    );
    let [few, many] = [5, 50].map(|roles| measure::check(&ring(roles), 0).seconds);
    ratio(
        "50 / 5 roles, 1,000 choices, each heard from one of two",
        (many, few),
        "ms",
        Target::None,
    );
}

/// `step` once for each choice, with its number for `@`.
fn row(choices: usize, step: &str) -> String {
    let steps: Vec<_> = (0..choices).map(|i| step.replace('@', &i.to_string())).collect();
    format!("protocol P(A, B, service C) {{\n{}\nend }}", steps.join("\n"))
}

/// Each role chooses in turn, and the next but one hears of it from one of the two who know.
fn ring(roles: usize) -> String {
    let step = |i: usize| {
        let [a, b, c] = [0, 1, 2].map(|offset| format!("R{}", (i + offset) % roles));
        format!("{a} -> {b} : (l: {b} -> {c} : l, r: {a} -> {c} : r). {c} -> {b} : ok.\n")
    };
    (0..1000).map(step).collect::<String>() + "end"
}

/// The median of five runs of `gassert project`.
fn view(text: &str) -> f64 {
    let file = tempfile::Builder::new().suffix(".ga").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut command = Command::new(GASSERT);
    command.args(["project", "--role", "C"]).arg(file.path());
    measure::median((0..5).map(|_| measure::cost(&mut command, 0).seconds))
}
