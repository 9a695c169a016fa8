//! Choices in a row, each followed by the next.

use crate::measure::{self, Target, ratio};

pub(crate) fn run() {
    type Shape = (&'static str, &'static str, fn(usize) -> String);
    let all: [Shape; 5] = [
        ("each on its own value", ".ga", separate),
        ("all on one value", ".ga", one_value),
        ("the last step rests on all", ".ga", chained),
        ("Scribble", ".nuscr", scribble_separate),
        ("Scribble, the last step rests on all", ".nuscr", scribble_chained),
    ];
    for (name, suffix, shape) in all {
        let [small, large] = [100, 1000].map(|choices| {
            let file = tempfile::Builder::new().suffix(suffix).tempfile().unwrap();
            std::fs::write(&file, shape(choices)).unwrap();
            measure::check_path(file.path(), &[], 0).seconds
        });
        ratio(&format!("1,000 / 100 choices, {name}"), (large, small), "ms", Target::AtMost(12.0));
    }
}

/// `step` once for each choice, with its number for `@` and the one before for `#`.
fn row(choices: usize, step: &str) -> String {
    let numbered = |i: usize| step.replace('@', &i.to_string()).replace('#', &(i - 1).to_string());
    (1..=choices).map(numbered).collect::<Vec<_>>().join("\n")
}

fn separate(choices: usize) -> String {
    row(choices, "A -> B : { x@ }. B -> A : ({ x@ > @ } high:, else low:).")
}

fn one_value(choices: usize) -> String {
    let step = "B -> A : ({ x > @ } high { f@ | f@ = 1 }:, else low { f@ | f@ = 0 }:).";
    format!("A -> B : {{ x }}.\n{}", row(choices, step))
}

fn chained(n: usize) -> String {
    let row = row(n, "A -> B : (up { x@ | x@ = x# + 1 }:, stay { x@ | x@ = x# }:).");
    format!("A -> B : {{ x0 | x0 = 0 }}.\n{row}\nB -> A : {{ y | x{n} <= y <= {n} }}")
}

fn scribble(body: &str) -> String {
    format!("(*# RefinementTypes #*)\nglobal protocol P(role A, role B) {{\n{body}\n}}")
}

fn scribble_separate(choices: usize) -> String {
    let step = "n(x@: int) from A to B; choice at B { high(f@: int{x@ > @}) from B to A; } \
                or { low(f@: int{x@ <= @}) from B to A; }";
    scribble(&row(choices, step))
}

fn scribble_chained(n: usize) -> String {
    let step = "choice at A { up(x@: int{x@ = x# + 1}) from A to B; } \
                or { stay(x@: int{x@ = x#}) from A to B; }";
    let last = format!("done(y: int{{x{n} <= y && y <= {n}}}) from B to A;");
    scribble(&format!("start(x0: int{{x0 = 0}}) from A to B;\n{}\n{last}", row(n, step)))
}
