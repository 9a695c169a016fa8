//! Each declaration and shorthand means what the plain language says at more length.

use fastrand::Rng;

use crate::support::{check, rounds};

const DECLARATIONS: &str = "const TOP = LOW + 4. const LOW = 1. type Small = { s | 0 <= s <= TOP }. \
    enum Size { small, medium, large }. record Range { from: Small, to | from < to }. ";

/// One text in both spellings. Steps stay on the same lines.
#[derive(Clone)]
struct Both {
    short: String,
    plain: String,
}

fn both(short: impl Into<String>, plain: impl Into<String>) -> Both {
    Both { short: short.into(), plain: plain.into() }
}

struct Writer {
    random: Rng,
    numbers: Vec<Both>,
    sizes: Vec<String>,
}

impl Writer {
    fn number(&mut self) -> Both {
        let small = self.random.usize(..7).to_string();
        match self.random.usize(..6) {
            0 => both("TOP", "5"),
            1 => both(&small, &small),
            _ => self.numbers[self.random.usize(..self.numbers.len())].clone(),
        }
    }

    fn test(&mut self) -> Both {
        if self.sizes.is_empty() || self.random.bool() {
            let (a, b) = (self.number(), self.number());
            return both(
                format!("{} <= {}", a.short, b.short),
                format!("{} <= {}", a.plain, b.plain),
            );
        }
        let size = &self.sizes[self.random.usize(..self.sizes.len())];
        let (op, member) = (["=", "!="][self.random.usize(..2)], self.random.usize(..3));
        let name = ["small", "medium", "large"][member];
        both(format!("{size} {op} {name}"), format!("{size} {op} {member}"))
    }

    /// Compares `var` with a term that may have cases, or a term of `var` with a number.
    fn condition(&mut self, var: &Both) -> Both {
        let op = ["=", "<", "<=", ">", ">=", "!="][self.random.usize(..6)];
        let (mut left, mut a, b) = (var.clone(), self.number(), self.number());
        if self.random.usize(..3) == 0 {
            std::mem::swap(&mut left, &mut a);
        }
        let (x, y) = (&a.plain, &b.plain);
        let (term, test, yes, no) = match self.random.usize(..6) {
            0 => (
                format!("min({}, {})", a.short, b.short),
                format!("{x} < {y}"),
                x.clone(),
                y.clone(),
            ),
            1 => (
                format!("max({}, {})", a.short, b.short),
                format!("{x} > {y}"),
                x.clone(),
                y.clone(),
            ),
            2 => {
                let term = format!("abs({} - {})", a.short, b.short);
                (term, format!("{x} > {y}"), format!("{x} - {y}"), format!("{y} - {x}"))
            }
            3 => {
                let test = self.test();
                (
                    format!("({} ? {} : {})", test.short, a.short, b.short),
                    test.plain,
                    x.clone(),
                    y.clone(),
                )
            }
            _ => (a.short, "true".into(), x.clone(), x.clone()),
        };
        let is = format!("{} {op}", left.plain);
        let plain = format!("(({test}) => {is} {yes}) && (!({test}) => {is} {no})");
        both(format!("{} {op} {term}", left.short), plain)
    }

    fn step(&mut self, v: &str) -> Both {
        let (ty, parts, implied, subject) = match self.random.usize(..8) {
            0 => {
                let (a, b) = (self.number(), self.number());
                self.numbers.push(both(v, format!("({} + {})", a.plain, b.plain)));
                return both(format!("let {v} = {} + {}.", a.short, b.short), "");
            }
            1 => {
                self.sizes.push(v.into());
                let plain = format!("A -> B : {{ {v} | 0 <= {v} <= 2 }}.");
                return both(format!("A -> B : {{ {v}: Size }}."), plain);
            }
            2 | 3 => ("Small", v.into(), format!("0 <= {v} <= 5"), both(v, v)),
            4 => ("[Small]", v.into(), format!("{v} >= 0"), both(format!("len({v})"), v)),
            5 => {
                let implied = format!("0 <= {v}_from <= 5 && {v}_from < {v}_to");
                let to = both(format!("{v}.to"), format!("{v}_to"));
                ("Range", format!("{v}_from, {v}_to"), implied, to)
            }
            _ => ("int", v.into(), "true".into(), both(v, v)),
        };
        let Both { short, plain } = self.condition(&subject);
        self.numbers.push(subject);
        if ty == "Range" {
            self.numbers.push(both(format!("{v}.from"), format!("{v}_from")));
        }
        both(
            format!("A -> B : {{ {v}: {ty} | {short} }}."),
            format!("A -> B : {{ {parts} | {implied} && {plain} }}."),
        )
    }

    /// A payload on an arm is a guard that says that it can be met, and `else` negates the guard.
    fn choice(&mut self) -> Both {
        let (guard, payload) = (self.test(), self.condition(&both("p", "p")));
        let short = format!(
            "A -> B : (\n{{ {} }} yes {{ p: Small | {} }}:,\nelse no:)",
            guard.short, payload.short
        );
        let plain = format!(
            "A -> B : (\n{{ {0} && exists p. 0 <= p <= 5 && {1} }} yes:,\n{{ !({0}) }} no:)",
            guard.plain, payload.plain
        );
        both(short, plain)
    }
}

fn verdicts(text: &str) -> Vec<(usize, &'static str)> {
    let line = |offset: usize| text[..offset].matches('\n').count();
    check(text).iter().map(|found| (line(found.span.start), found.code.name())).collect()
}

#[test]
fn declarations_get_the_verdicts_of_their_plain_meaning() {
    let (mut clean, mut stuck) = (0, 0);
    for seed in 0..rounds(100) {
        let numbers = vec![both("x", "x")];
        let mut writer = Writer { random: Rng::with_seed(seed), numbers, sizes: Vec::new() };
        let first = "A -> B : { x | 0 <= x <= 3 }.";
        let mut steps = vec![both(format!("{DECLARATIONS}{first}"), first)];
        steps.extend((0..4).map(|index| writer.step(&format!("v{index}"))));
        steps.push(writer.choice());
        let (short, plain): (Vec<_>, Vec<_>) =
            steps.into_iter().map(|s| (s.short, s.plain)).unzip();
        let (short, plain) = (short.join("\n"), plain.join("\n"));
        let found = verdicts(&short);
        assert_eq!(found, verdicts(&plain), "seed {seed}\n{short}\n\n{plain}");
        match found.iter().any(|(_, code)| *code == "temporal-satisfiability") {
            true => stuck += 1,
            false => clean += 1,
        }
    }
    assert!(clean > 10 && stuck > 10, "{clean} {stuck}");
}
