//! Random protocols with counters, nested loops, joins and `let`s. Every value that a role chooses
//! is between 0 and 3, so that a search can try them all.

use fastrand::Rng;

pub(super) fn protocol(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), names: 0 };
    let scope = Scope { vars: vec!["a".into()], loops: Vec::new() };
    format!("A -> B : start {{ a | 1 <= a <= 3 }}.\n{}", writer.rec(scope, 0))
}

struct Writer {
    random: Rng,
    names: usize,
}

#[derive(Clone)]
struct Scope {
    vars: Vec<String>,
    /// Each with its parameters.
    loops: Vec<(String, Vec<String>)>,
}

impl Writer {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn one<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn parameter(&mut self, scope: &Scope) -> String {
        let (_, parameters) = self.one(&scope.loops);
        self.one(&parameters)
    }

    fn term(&mut self, scope: &Scope) -> String {
        let (var, number) = (self.one(&scope.vars), self.random.i32(1..=6));
        match self.random.usize(..8) {
            0 => "0".into(),
            1..=3 => (2 * number - 3).to_string(),
            4 => format!("{var} + {number}"),
            5 => format!("2 * {var}"),
            _ => var,
        }
    }

    fn comparison(&mut self, scope: &Scope) -> String {
        let parameter = self.parameter(scope);
        match self.random.usize(..12) {
            0 => format!("{parameter} % 2 = {}", self.random.usize(..2)),
            1 => format!("{parameter} + {} <= {}", self.parameter(scope), self.term(scope)),
            2 | 3 => format!("{parameter} >= -{}", self.random.usize(..3)),
            4 | 5 => format!("{parameter} <= {}", self.random.usize(3..20)),
            _ => format!(
                "{parameter} {} {}",
                self.one(&["<", "<=", ">=", ">", "!="]),
                self.term(scope)
            ),
        }
    }

    fn rec(&mut self, mut scope: Scope, depth: usize) -> String {
        let (name, count) = (self.name("L"), self.random.usize(1..=2));
        let parameters: Vec<_> = (0..count).map(|_| self.name("n")).collect();
        let first = ["0", "0", "1", "5"].map(String::from);
        let first = [&first[..], &scope.vars[scope.vars.len() - 1..]].concat();
        let starts: Vec<_> = (0..count).map(|_| self.one(&first)).collect();
        let written = if self.random.usize(..6) == 0 {
            format!(" | {} >= 0", parameters[0])
        } else {
            "".into()
        };
        let head =
            format!("rec {name}<{}>{{ {}{written} }}.\n", starts.join(", "), parameters.join(", "));
        scope.vars.extend(parameters.clone());
        scope.loops.push((name, parameters));
        head + &self.steps(&mut scope, 2) + &self.choice(scope, depth)
    }

    fn steps(&mut self, scope: &mut Scope, most: usize) -> String {
        let step = |_| {
            let (label, var) = (self.name("m"), self.name("x"));
            let text = match self.random.usize(..8) {
                0 => format!("let {var} = {} + {}.\n", self.parameter(scope), self.term(scope)),
                1 => {
                    let guard = self.comparison(scope);
                    format!(
                        "A -> B : ({{ {guard} }} {label} {{ {var} | {var} = 0 }}:, other {{ {var} | 1 <= {var} <= 2 }}:).\n"
                    )
                }
                2 => {
                    let (op, bound) = (self.one(&["<=", ">=", "!="]), self.parameter(scope));
                    format!(
                        "B -> A : {label} {{ {var} | 0 <= {var} <= 3 && {var} {op} {bound} }}.\n"
                    )
                }
                3 => format!("B -> A : {label} {{ {var} | 1 <= {var} <= 2 }}.\n"),
                _ => return format!("A -> B : {label} {{ | {} }}.\n", self.comparison(scope)),
            };
            scope.vars.push(var);
            text
        };
        (0..most).map(step).collect()
    }

    fn call(&mut self, scope: &Scope) -> String {
        let nearest = scope.loops.len() - 1;
        let (name, parameters) = scope.loops
            [if self.random.bool() { nearest } else { self.random.usize(..=nearest) }]
        .clone();
        let mut next = |parameter: &String| match self.random.usize(..12) {
            0..=4 => format!("{parameter} + 1"),
            5 => format!("{parameter} + 2"),
            6 => format!("{parameter} - 1"),
            7 => format!("2 * {parameter}"),
            8 => format!("{parameter} + {}", self.one(&scope.vars)),
            9 => self.one(&scope.vars),
            _ => parameter.clone(),
        };
        format!("{name}<{}>", parameters.iter().map(&mut next).collect::<Vec<_>>().join(", "))
    }

    fn choice(&mut self, scope: Scope, depth: usize) -> String {
        let counter = scope.loops[scope.loops.len() - 1].1[0].clone();
        let limit = self.one(&["2", "4", "7", "a"]);
        let goes_on = format!("{{ {counter} < {limit} }}");
        let guards = match self.random.usize(..6) {
            0 => vec![String::new(), String::new()],
            1 | 2 => vec![goes_on, format!("{{ {counter} = {limit} }}")],
            3 => vec![goes_on, format!("{{ {} }}", self.comparison(&scope)), "else".into()],
            _ => vec![goes_on, String::new()],
        };
        let last = guards.len() - 1;
        let arm = |(index, guard): (usize, &String)| {
            let (label, mut scope) = (self.name("l"), scope.clone());
            let count = self.random.usize(..2) + usize::from(index == last);
            let steps = self.steps(&mut scope, count);
            let end = match self.random.usize(..5) {
                0 if depth == 0 => self.rec(scope, 1),
                1..=3 if index == last && depth == 0 => "end".into(),
                _ => self.call(&scope),
            };
            format!("{guard} {label}:\n{steps}{end}")
        };
        format!(
            "A -> B : (\n{}\n)",
            guards.iter().enumerate().map(arm).collect::<Vec<_>>().join(",\n")
        )
    }
}
