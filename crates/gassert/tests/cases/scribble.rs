//! Seeded random Scribble protocols with steps after their choices and loops. Each gets the same
//! verdicts as its copied-out form, in which those steps are written into every arm.

use std::collections::BTreeSet;

use fastrand::Rng;
use ga_model::{Code, Diagnostic};
use ga_syntax::{Language, Source};

use crate::support::{parse, session};

const ROLES: [&str; 3] = ["A", "B", "C"];
const NAMES: [&str; 2] = ["x", "y"];

/// Each head ends in a comment with a number, which names the step in both forms.
#[derive(Clone)]
enum Step {
    Message(String),
    Continue(String),
    Choice(String, Vec<Vec<Step>>),
    Rec(String, Vec<Step>),
}

struct Generator {
    random: Rng,
    steps: usize,
}

impl Generator {
    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.random.usize(..items.len())]
    }

    fn numbered(&mut self, text: String) -> String {
        self.steps += 1;
        format!("{text} // {}\n", self.steps)
    }

    fn message(&mut self, sender: &str) -> Step {
        let mut others: Vec<_> = ROLES.into_iter().filter(|&role| role != sender).collect();
        if self.random.u8(..3) == 0 {
            others.remove(self.random.usize(..2));
        }
        let (name, old, n) = (self.pick(&NAMES), self.pick(&NAMES), self.random.i32(0..4));
        let op = self.pick(&["<", "<=", "=", ">=", "<>"]);
        let payload = match self.random.u8(..6) {
            0 => String::new(),
            1 => format!("ok: unit{{{old} {op} {n}}}"),
            2 => format!("v: int{{{old} <= v && v <= {n} + 2}}"),
            3 => format!("v: int{{v = {old}}}, {name}: int{{{name} = v + 1}}"),
            _ => format!("{name}: int{{{name} {op} {n}}}"),
        };
        let text = format!("m{}({payload}) from {sender} to {};", self.steps, others.join(", "));
        Step::Message(self.numbered(text))
    }

    /// The first arm always goes on. The last may be empty, and then a message follows the choice.
    fn choice(&mut self, depth: usize, around: Option<&str>, block: &mut Vec<Step>) {
        let chooser = self.pick(&ROLES);
        let head = self.numbered(format!("choice at {chooser}"));
        let mut arms = Vec::new();
        for index in 0..2 {
            let mut arm = vec![self.message(chooser)];
            arm.extend(self.block(depth + 1, around));
            if let Some(name) = around.filter(|_| index > 0 && self.random.bool()) {
                let text = format!("continue {name} [{}];", self.pick(&NAMES));
                arm.push(Step::Continue(self.numbered(text)));
            }
            arms.push(arm);
        }
        let is_optional = self.random.u8(..5) == 0;
        arms.extend(is_optional.then(Vec::new));
        block.push(Step::Choice(head, arms));
        block.extend(is_optional.then(|| self.message(chooser)));
    }

    fn block(&mut self, depth: usize, around: Option<&str>) -> Vec<Step> {
        let mut block = Vec::new();
        for _ in 0..if depth == 0 { 3 } else { self.random.usize(..2) } {
            match self.random.u8(..5) {
                0 | 1 if depth < 2 => self.choice(depth, around, &mut block),
                2 if depth < 2 => {
                    let (name, var) = (format!("L{}", self.steps), self.pick(&NAMES));
                    let head = format!("rec {name} [{var}: ({var}: int{{{var} >= 0}}) = 1]");
                    let (head, mut body) = (self.numbered(head), Vec::new());
                    self.choice(depth + 1, Some(&name), &mut body);
                    block.push(Step::Rec(head, body));
                }
                _ => {
                    let sender = self.pick(&ROLES);
                    block.push(self.message(sender));
                }
            }
        }
        block
    }
}

fn write(steps: &[Step], copied: bool) -> String {
    let Some((first, rest)) = steps.split_first() else { return String::new() };
    let (inside, after) = if copied { (rest, &[][..]) } else { (&[][..], rest) };
    let block = |steps: &Vec<Step>| format!("{{\n{}}}\n", write(&[steps, inside].concat(), copied));
    match first {
        Step::Message(text) => text.clone() + &write(rest, copied),
        Step::Continue(text) => text.clone(),
        Step::Rec(head, body) => format!("{head}{}{}", block(body), write(after, copied)),
        Step::Choice(head, arms) => {
            let arms: Vec<_> = arms.iter().map(block).collect();
            format!("{head}{}{}", arms.join("or "), write(after, copied))
        }
    }
}

/// The protocol as it was made, and copied out.
fn forms(seed: u64) -> [Source; 2] {
    let mut generator = Generator { random: Rng::with_seed(seed), steps: 0 };
    let mut steps = generator.block(0, None);
    steps.push(generator.message("A"));
    [false, true].map(|copied| {
        let start = "start(x: int{x = 0}, y: int{y = 1}) from A to B, C;";
        let body = write(&steps, copied);
        let text = format!("protocol P(role A, role B, role C) {{ {start}\n{body}}}");
        Source::parse(Language::Scribble, text)
    })
}

/// The code of each error, with the number of its step. Without errors, each role that cannot
/// be implemented or may be left waiting.
fn verdicts(source: &Source) -> BTreeSet<(Code, String)> {
    assert_eq!(source.file().diagnostics, [], "{}", source.text());
    let report = ga_check::check(source.file(), &session());
    let step = |start: usize| {
        let line = source.text()[start..].lines().next().unwrap();
        line.rsplit("// ").next().unwrap().to_string()
    };
    let is_sound = !report.diagnostics.iter().any(Diagnostic::is_error);
    let verdict = |found: &Diagnostic| match found.code {
        Code::NotProjectable | Code::NeverTold if is_sound => {
            Some((found.code, found.role.clone()?))
        }
        _ => found.is_error().then(|| (found.code, step(found.span.start))),
    };
    report.diagnostics.iter().filter_map(verdict).collect()
}

fn rounds() -> u64 {
    std::env::var("GASSERT_CASES").map_or(40, |rounds| rounds.parse().unwrap())
}

#[test]
fn joins_give_the_verdicts_of_copies() {
    let mut outcomes = BTreeSet::new();
    for seed in 0..rounds() {
        let [joined, copied] = forms(seed);
        assert!(copied.file().protocols[0].nodes.iter().all(|node| !node.is_join()));
        let found = verdicts(&joined);
        assert_eq!(found, verdicts(&copied), "seed {seed}:\n{}", joined.text());
        outcomes.extend(found.is_empty().then_some(None));
        outcomes.extend(found.into_iter().map(|(code, _)| Some(code)));
    }
    let all = [None, Some(Code::HistorySensitivity), Some(Code::TemporalSatisfiability)];
    assert!(outcomes.is_superset(&all.into()), "{outcomes:?}");
}

#[test]
fn conversion_keeps_who_is_at_fault() {
    let faults = |source: &Source| {
        let report = ga_check::verdicts(source.file(), &session());
        let errors = report.diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| (error.code, error.role)).collect::<BTreeSet<_>>()
    };
    for seed in 0..rounds() / 2 {
        let [joined, _] = forms(seed);
        let converted = joined.to_ga().unwrap_or_else(|why| panic!("{why:?}\n{}", joined.text()));
        assert_eq!(faults(&parse(&converted)), faults(&joined), "{}\n{converted}", joined.text());
    }
}
