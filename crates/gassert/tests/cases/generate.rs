//! Random protocols, most of them broken. The benchmark uses them too.

use fastrand::Rng;

const ROLES: [&str; 4] = ["Ann", "Bo", "Cy", "Di"];

/// With `bounded`, every variable is between 0 and 3, so that all runs can be listed.
/// Every message, arm and loop has a name of its own.
pub(crate) fn protocol(seed: u64, bounded: bool) -> String {
    let mut random = Rng::with_seed(seed);
    let roles = random.usize(2..=4);
    let mut writer = Writer { random, bounded, roles, names: 0, last: 0 };
    writer.body(Scope::default(), if bounded { 4 } else { 7 }, 0)
}

struct Writer {
    random: Rng,
    bounded: bool,
    roles: usize,
    names: usize,
    last: usize,
}

#[derive(Clone, Default)]
struct Scope {
    vars: Vec<String>,
    /// A loop that may be called, and its parameter.
    within: Option<(String, String)>,
}

impl Writer {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn number(&mut self) -> usize {
        self.random.usize(..if self.bounded { 4 } else { 20 })
    }

    /// Mostly a recent variable.
    fn var(&mut self, scope: &Scope) -> String {
        let back = self.random.usize(..scope.vars.len()).min(self.random.usize(..scope.vars.len()));
        scope.vars[scope.vars.len() - 1 - back].clone()
    }

    fn term(&mut self, scope: &Scope) -> String {
        let offset = self.random.usize(1..if self.bounded { 3 } else { 10 });
        match self.random.usize(..12) {
            _ if scope.vars.is_empty() => self.number().to_string(),
            0..=2 => self.number().to_string(),
            3 => format!("{} + {offset}", self.var(scope)),
            4 => format!("{} - {offset}", self.var(scope)),
            5 => format!("2 * {}", self.var(scope)),
            6 => format!("{} + {}", self.var(scope), self.var(scope)),
            7 if self.bounded => format!("{} {} 2", self.var(scope), ["/", "%"][offset % 2]),
            _ => self.var(scope),
        }
    }

    fn predicate(&mut self, var: &str, scope: &Scope) -> String {
        let mut parts: Vec<_> =
            self.bounded.then(|| format!("0 <= {var} <= 3")).into_iter().collect();
        let ops: &[&str] = match self.random.usize(..10) {
            0 => &[],
            1 => &["="],
            2 => &[">", "!="],
            3 => &[">=", "<"],
            4 => &[">", "<="],
            5 => &["<"],
            6 => &["<="],
            7 => &[">="],
            _ => &[">"],
        };
        parts.extend(ops.iter().map(|op| format!("{var} {op} {}", self.term(scope))));
        if parts.is_empty() { "true".into() } else { parts.join(" && ") }
    }

    /// The sender is usually whoever received last.
    fn parties(&mut self) -> String {
        let sender =
            if self.random.usize(..4) > 0 { self.last } else { self.random.usize(..self.roles) };
        self.last = (sender + self.random.usize(1..self.roles)) % self.roles;
        format!("{} -> {}", ROLES[sender], ROLES[self.last])
    }

    fn body(&mut self, mut scope: Scope, length: usize, depth: usize) -> String {
        let mut text = String::new();
        for _ in 0..self.random.usize(length.div_ceil(2)..=length) {
            if scope.within.is_none() && self.random.usize(..8) == 0 {
                let (name, var) = (self.name("L"), self.name("n"));
                let start = if scope.vars.is_empty() || self.random.bool() {
                    (if self.bounded { "1" } else { "10" }).into()
                } else {
                    self.var(&scope)
                };
                let invariants = match self.bounded {
                    true => [format!("0 <= {var} <= 3"), format!("0 < {var} <= 3")],
                    false => ["true".into(), format!("{var} > 0")],
                };
                text += &format!(
                    "rec {name}<{start}>{{ {var} | {} }}.\n",
                    invariants[self.random.usize(..2)]
                );
                scope.vars.push(var.clone());
                scope.within = Some((name, var));
            }
            let (parties, label, var) = (self.parties(), self.name("m"), self.name("x"));
            text +=
                &format!("{parties} : {label} {{ {var} | {} }}.\n", self.predicate(&var, &scope));
            scope.vars.push(var);
        }
        text + &match (&scope.within, self.random.usize(..6)) {
            (_, 0..=2) if depth < if self.bounded { 1 } else { 2 } => self.choice(&scope, depth),
            (Some((name, var)), 3) => {
                format!("{name}<{var} {} 1>", ["+", "-"][self.random.usize(..2)])
            }
            (Some((name, _)), 0 | 4) => format!("{name}<{}>", self.var(&scope)),
            _ => "end".into(),
        }
    }

    fn choice(&mut self, scope: &Scope, depth: usize) -> String {
        let (parties, var, term) = (self.parties(), self.var(scope), self.term(scope));
        let ops: &[&str] =
            [&[">", "<="][..], &[">", "<"], &[">", "<", "="], &["", ""]][self.random.usize(..4)];
        let receiver = self.last;
        let arm = |op: &&str| {
            self.last = receiver;
            let guard = if op.is_empty() { "true".into() } else { format!("{var} {op} {term}") };
            let (label, length) = (self.name("l"), if self.bounded { 1 } else { 2 });
            format!("{{ {guard} }} {label}:\n{}", self.body(scope.clone(), length, depth + 1))
        };
        format!("{parties} : (\n{}\n)", ops.iter().map(arm).collect::<Vec<_>>().join(",\n"))
    }
}
