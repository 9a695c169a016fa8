//! Steps after a choice mean a copy of them in each arm that goes on.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::{
    support::{check, parse, rounds, session},
    verdicts::marked,
};

const ROLES: [&str; 3] = ["A", "B", "C"];

/// Each line ends in `//N`, so that its copies can be found.
#[derive(Clone)]
enum Step {
    Line(String),
    Choice { head: String, arms: Vec<Arm> },
}

#[derive(Clone)]
struct Arm {
    head: String,
    body: Vec<Step>,
    ends: bool,
}

struct Writer {
    random: Rng,
    names: usize,
}

impl Writer {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn pick(&mut self, scope: &[String]) -> String {
        let back = self.random.usize(..scope.len()).min(self.random.usize(..scope.len()));
        scope[scope.len() - 1 - back].clone()
    }

    fn term(&mut self, scope: &[String]) -> String {
        match self.random.usize(..4) {
            0 => self.random.usize(..6).to_string(),
            1 => format!("{} + {}", self.pick(scope), self.random.usize(1..3)),
            _ => self.pick(scope),
        }
    }

    fn condition(&mut self, var: &str, scope: &[String]) -> String {
        let op = ["=", "=", "<", ">=", "!="][self.random.usize(..5)];
        format!("{var} {op} {}", self.term(scope))
    }

    fn payload(&mut self, var: &str, scope: &[String]) -> String {
        let bounds = ["", "", " && 0 <= @", " && @ <= 5"][self.random.usize(..4)].replace('@', var);
        format!("{{ {var} | {}{bounds} }}", self.condition(var, scope))
    }

    fn parties(&mut self) -> String {
        let sender = self.random.usize(..3);
        format!("{} -> {}", ROLES[sender], ROLES[(sender + self.random.usize(1..3)) % 3])
    }

    fn body(&mut self, scope: &mut Vec<String>, length: usize, depth: usize) -> Vec<Step> {
        (0..length).map(|_| self.step(scope, depth)).collect()
    }

    fn step(&mut self, scope: &mut Vec<String>, depth: usize) -> Step {
        let (parties, var, tag) = (self.parties(), self.name("x"), self.name("//"));
        let (line, is_new) = match self.random.usize(..12) {
            0..=4 if depth < 2 => return self.choice(scope, depth),
            5 | 6 => (format!("{parties} : {{ {} }}", self.pick(scope)), false),
            7 => (format!("let {var} = {}", self.term(scope)), true),
            8 => (format!("secret {} from C", self.pick(scope)), false),
            _ => (format!("{parties} : {}", self.payload(&var, scope)), true),
        };
        scope.extend(is_new.then_some(var));
        Step::Line(format!("{line}. {tag}\n"))
    }

    /// The first arm always goes on.
    fn choice(&mut self, scope: &mut Vec<String>, depth: usize) -> Step {
        let head = format!("{} : ( {}\n", self.parties(), self.name("//"));
        let merged = self.random.bool().then(|| self.name("m"));
        let arm = |position: usize| {
            let subject = self.pick(scope);
            let guard = match self.random.usize(..3) {
                0 => String::new(),
                _ => format!("{{ {} }} ", self.condition(&subject, scope)),
            };
            let payload = merged.as_ref().map(|var| self.payload(var, scope)).unwrap_or_default();
            let head = format!("{guard}{} {payload}: {}\n", self.name("l"), self.name("//"));
            let mut inner: Vec<_> = scope.iter().chain(&merged).cloned().collect();
            let length = self.random.usize(..2);
            let body = self.body(&mut inner, length, depth + 1);
            Arm { head, body, ends: position > 0 && self.random.usize(..5) == 0 }
        };
        let arms = (0..2).map(arm).collect();
        scope.extend(merged);
        Step::Choice { head, arms }
    }
}

/// With `copy`, what follows a choice is written into its arms.
fn write(steps: &[Step], ends: bool, copy: bool) -> String {
    let Some((first, rest)) = steps.split_first() else {
        return ["", "end\n"][ends as usize].into();
    };
    match first {
        Step::Line(line) => line.clone() + &write(rest, ends, copy),
        Step::Choice { head, arms } => {
            let arm = |arm: &Arm| match copy && !arm.ends {
                true => write(&[&arm.body[..], rest].concat(), ends, copy),
                false => write(&arm.body, arm.ends, copy),
            };
            let arms: Vec<_> = arms.iter().map(|it| it.head.clone() + &arm(it)).collect();
            let after = if copy { String::new() } else { write(rest, ends, copy) };
            format!("{head}{}).\n{after}", arms.join(","))
        }
    }
}

/// The errors, and the steps that some run passes, by the tags of their lines.
fn verdicts(text: &str) -> BTreeSet<String> {
    let source = parse(text);
    let file = source.file();
    assert_eq!(file.diagnostics, [], "{text}");
    let tag = |span| text.lines().nth(file.line(span) - 1).unwrap().rsplit("//").next().unwrap();
    let report = ga_check::verdicts(file, &session());
    let errors = report.diagnostics.iter().filter(|d| d.is_error() || d.code.name() == "undecided");
    let errors = errors.map(|d| match d.code.name() {
        // Which line shows a disclosure depends on whether the role learns it before the join.
        "secret-disclosed" => "secret-disclosed".into(),
        code => format!("{} {code} {:?}", tag(d.span), d.variable),
    });
    let protocol = &file.protocols[0];
    let passed = protocol.ids().filter(|&id| report.reachable(0, id) == Some(true));
    let passed =
        passed.filter(|&id| !protocol[id].is_join()).map(|id| tag(protocol[id].span).into());
    errors.chain(passed).collect()
}

#[test]
fn joins_get_the_verdicts_of_their_copies() {
    let (mut joins, mut stuck, mut disclosed) = (0, 0, 0);
    for seed in 0..rounds(120) {
        let mut writer = Writer { random: Rng::with_seed(seed), names: 0 };
        let mut steps = vec![Step::Line("A -> B : { x | 0 <= x <= 4 }. //0\n".into())];
        steps.extend(writer.body(&mut vec!["x".into()], 4, 0));
        let (joined, copied) = (write(&steps, false, false), write(&steps, false, true));
        let found = verdicts(&joined);
        assert_eq!(found, verdicts(&copied), "seed {seed}\n{joined}");
        joins += usize::from(joined != copied);
        stuck += usize::from(found.iter().any(|it| it.contains("temporal")));
        disclosed += usize::from(found.contains("secret-disclosed"));
    }
    assert!(joins > 60 && stuck > 20 && disclosed > 5, "{joins} {stuck} {disclosed}");
}

/// Each choice adds at most 1, so only all of them together bound the last value.
fn row(choices: usize, limit: usize) -> String {
    let choice = |i: usize| {
        let last = i - 1;
        format!(
            "A -> B : (up {{ x{i} | x{i} = x{last} + 1 }}:, stay {{ x{i} | x{i} = x{last} }}:).\n"
        )
    };
    let row: String = (1..=choices).map(choice).collect();
    format!("A -> B : {{ x0 | x0 = 0 }}.\n{row}B -> A : {{ y | x{choices} <= y <= {limit} }}")
}

#[test]
fn a_step_can_rest_on_a_long_row_of_choices() {
    assert_eq!(check(&row(200, 200)), []);
    let [stuck] = &check(&row(200, 199))[..] else { panic!() };
    assert_eq!(stuck.counterexample, [("x200".into(), "200".into())]);
}

#[test]
fn guards_on_one_value_are_judged_together_across_a_row() {
    let choice = |i: usize| {
        format!(
            "A -> B : ({{ x > {i} }} over {{ f{i} | f{i} = 1 }}:, else under {{ f{i} | f{i} = 0 }}:).\n"
        )
    };
    let row: String = (0..70).map(choice).collect();
    marked(&format!(
        "A -> B : {{ x }}.
         {row}B -> A : {{ y | f60 <= y <= f2 }}.
         B -> A : {{ z | f2 <= z <= f60 }}  //~ temporal-satisfiability"
    ));
}
