//! Random protocols, and runs of them by a plain walk that shares nothing with the monitor.

use std::collections::HashMap;

use fastrand::Rng;
use ga_model::{NodeId, Protocol, Step, Value, Var};

pub(crate) const ROLES: [&str; 3] = ["A", "B", "C"];

/// The variables in scope, each with the roles that know it.
type Scope = Vec<(String, Vec<usize>)>;

struct Generator<'a> {
    rng: &'a mut Rng,
    names: usize,
}

/// Often well-asserted and projectable, and often only just not.
pub(crate) fn protocol(rng: &mut Rng) -> String {
    let body = Generator { rng, names: 0 }.body(Vec::new(), &[], 3);
    format!("protocol P(A, B, C) {{\n{body}\n}}")
}

impl Generator<'_> {
    fn body(&mut self, mut scope: Scope, loops: &[String], depth: usize) -> String {
        let (mut text, mut loops) = (String::new(), loops.to_vec());
        if self.rng.u8(..3) == 0 {
            let n = self.name("n");
            text += &format!("rec t{n}<{}>{{ {n} | {n} >= 0 }}.\n", self.rng.u8(..2));
            scope.push((n.clone(), vec![0, 1, 2]));
            loops.push(n);
        }
        let is_choice = depth > 0 && self.rng.u8(..4) > 0;
        for _ in 0..self.rng.usize(usize::from(!is_choice && !text.is_empty())..3) {
            text += &self.message(&mut scope);
        }
        match self.rng.choice(&loops) {
            _ if is_choice => text + &self.choice(&scope, &loops, depth),
            Some(n) if self.rng.u8(..4) > 0 => format!("{text}t{n}<{n} + {}>", self.rng.u8(..2)),
            _ => text + "end",
        }
    }

    fn message(&mut self, scope: &mut Scope) -> String {
        let ((from, to), x) = (self.pair(), self.name("x"));
        let (term, gap) = (self.term(scope, from), self.rng.u8(1..4));
        let predicate = match self.rng.u8(..6) {
            0 => format!("{x} = {term}"),
            1 => format!("{term} < {x} <= {term} + {gap}"),
            2 => format!("{x} < {term} && {x} % 2 = 0"),
            3 => format!("exists k. k > 0 && {x} = {term} + {gap} * k"),
            4 => format!("{x} = {term} / 17 + {term} % 19"),
            _ => format!("{x} >= {term}"),
        };
        scope.push((x.clone(), vec![from, to]));
        let label = self.rng.choice(["", "m "]).unwrap();
        format!("{} -> {} : {label}{{ {x} | {predicate} }}.\n", ROLES[from], ROLES[to])
    }

    fn choice(&mut self, scope: &Scope, loops: &[String], depth: usize) -> String {
        let (from, to) = self.pair();
        let (term, bound) = (self.term(scope, from), self.rng.i8(0..4));
        let guards = match term.parse::<i8>() {
            Ok(_) => ["true".into(), "true".into()],
            Err(_) => [format!("{term} <= {bound}"), format!("{term} >= {bound}")],
        };
        // Both arms may start alike, so that there is something to merge.
        let mut scope = scope.clone();
        let shared: String = (0..self.rng.u8(..3)).map(|_| self.message(&mut scope)).collect();
        let (teller, third) = (if self.rng.bool() { from } else { to }, 3 - from - to);
        let tells = self.rng.u8(..5) > 0;
        let arms = ["l", "r"].into_iter().zip(guards).map(|(label, guard)| {
            let tell = format!("{} -> {} : {label}.\n", ROLES[teller], ROLES[third]);
            let rest = self.body(scope.clone(), loops, depth - 1);
            format!("{{ {guard} }} {label}:\n{shared}{}{rest}", if tells { &tell } else { "" })
        });
        format!("{} -> {} : (\n{})", ROLES[from], ROLES[to], arms.collect::<Vec<_>>().join(",\n"))
    }

    fn pair(&mut self) -> (usize, usize) {
        let from = self.rng.usize(..3);
        (from, (from + self.rng.usize(1..3)) % 3)
    }

    fn term(&mut self, scope: &Scope, role: usize) -> String {
        let known: Vec<_> = scope.iter().filter(|(_, roles)| roles.contains(&role)).collect();
        match self.rng.choice(known).filter(|_| self.rng.u8(..5) > 0) {
            Some((name, _)) => name.clone(),
            None => self.rng.i8(-3..4).to_string(),
        }
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }
}

pub(crate) struct Sent {
    pub node: NodeId,
    pub line: String,
    /// The same line with a value that breaks the predicate, if there is one.
    pub spoilt: Option<String>,
}

/// A run of at most 25 messages, and whether it reached the end.
pub(crate) fn run(protocol: &Protocol, rng: &mut Rng) -> (Vec<Sent>, bool) {
    let mut values = HashMap::<Var, Value>::new();
    let mut log = Vec::new();
    let mut at = protocol.ids().next();
    while let Some(mut id) = at {
        let holds = |values: &HashMap<_, Value>, id: NodeId| {
            let predicate = ga_logic::eliminate(&protocol[id].predicate);
            predicate.holds(&|var| values.get(&var).cloned()).unwrap()
        };
        if let Some((target, args)) = protocol.entry(id) {
            let args =
                args.iter().map(|arg| arg.evaluate(&|var| values.get(&var).cloned()).unwrap());
            values.extend(protocol[target].vars.iter().copied().zip(args.collect::<Vec<_>>()));
            at = protocol.children(target).next();
            continue;
        }
        if log.len() == 25 {
            return (log, false);
        }
        if protocol[id].is_choice() {
            let open: Vec<_> = protocol.children(id).filter(|&arm| holds(&values, arm)).collect();
            id = rng.choice(open).unwrap();
        }
        let Step::Message(message) = &protocol[id].step else { unreachable!() };
        let line = |value: Option<i32>| {
            let values = protocol[id].vars.iter().map(|&var| (protocol[var].name.clone(), value));
            let (from, to) = (&protocol[message.sender].name, &protocol[message.receivers[0]].name);
            let values: HashMap<_, _> = values.collect();
            serde_json::json!({ "from": from, "to": to, "label": message.label, "values": values })
                .to_string()
        };
        let (mut good, mut bad) = (None, None);
        if let Some(&var) = protocol[id].vars.first() {
            let mut candidates: Vec<i32> = (-80..=80).collect();
            candidates.sort_by_cached_key(|value| value.abs() + rng.i32(0..12));
            let mut find = |wanted: bool| {
                candidates.iter().copied().find(|&value| {
                    values.insert(var, Value::Int(value.into()));
                    holds(&values, id) == wanted
                })
            };
            bad = find(false);
            good = Some(find(true).unwrap());
        }
        log.push(Sent { node: id, line: line(good), spoilt: bad.map(|value| line(Some(value))) });
        at = protocol.children(id).next();
    }
    (log, true)
}
