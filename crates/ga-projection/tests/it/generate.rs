//! Small random protocols with loops, joins and several receivers, on labels or with Boolean data.

use fastrand::Rng;

const ROLES: [&str; 4] = ["A", "B", "C", "D"];

/// The variables in scope, each with the roles that seem to know it.
type Scope = Vec<(String, Vec<usize>)>;

struct Generator {
    rng: Rng,
    has_data: bool,
    roles: usize,
    names: usize,
}

pub(crate) fn protocol(seed: u64, has_data: bool) -> String {
    let roles = 3 + usize::from(seed.is_multiple_of(4));
    let mut generator = Generator { rng: Rng::with_seed(seed), has_data, roles, names: 0 };
    generator.body(Vec::new(), Vec::new(), 1 + usize::from(!seed.is_multiple_of(3)), false)
}

fn receivers(parties: &[usize]) -> String {
    parties[1..].iter().map(|&role| ROLES[role]).collect::<Vec<_>>().join(", ")
}

impl Generator {
    /// `loops` has each name, and whether it takes an argument.
    fn body(
        &mut self,
        mut scope: Scope,
        mut loops: Vec<(String, bool)>,
        depth: usize,
        goes_on: bool,
    ) -> String {
        let mut steps = Vec::new();
        let is_loop = depth > 0 && self.rng.u8(..3) == 0;
        if is_loop {
            let (name, has_parameter) = (self.name("t"), self.has_data && self.rng.bool());
            steps.push(match has_parameter.then(|| (self.term(&scope, None), self.name("p"))) {
                Some((first, parameter)) => {
                    scope.push((parameter.clone(), (0..self.roles).collect()));
                    format!("rec {name}<{first}>{{ {parameter}: bool }}")
                }
                None => format!("rec {name}"),
            });
            loops.push((name, has_parameter));
        }
        for _ in 0..self.rng.usize(..2 + usize::from(depth == 0 || self.has_data)) {
            steps.push(self.message(&mut scope));
        }
        if depth > 0 && (is_loop || self.rng.u8(..5) > 0) {
            let has_join = self.rng.u8(..3) == 0;
            steps.push(self.choice(&mut scope, &loops, depth, has_join || goes_on));
            if !has_join {
                return steps.join(". ");
            }
            steps.push(self.message(&mut scope));
        }
        match self.rng.choice(&loops).filter(|_| self.rng.u8(..3) > u8::from(goes_on)) {
            Some((name, true)) => steps.push(format!("{name}<{}>", self.term(&scope, None))),
            Some((name, false)) => steps.push(name.clone()),
            None if !goes_on || self.rng.u8(..8) == 0 => steps.push("end".into()),
            None => {}
        }
        steps.join(". ")
    }

    fn message(&mut self, scope: &mut Scope) -> String {
        let (parties, head) = self.parties();
        if !self.has_data || self.rng.u8(..3) == 0 {
            return format!("{head} : m{}", self.rng.u8(..2));
        }
        let known = scope.iter_mut().filter(|(_, roles)| roles.contains(&parties[0]));
        match self.rng.choice(known.collect::<Vec<_>>()).filter(|_| self.rng.u8(..5) == 0) {
            Some((name, roles)) => {
                roles.extend(parties);
                format!("{head} : v {{ {name} }}")
            }
            None => {
                let name = self.name("x");
                format!("{head} : v {}", self.payload(name, parties, scope))
            }
        }
    }

    fn payload(&mut self, name: String, parties: Vec<usize>, scope: &mut Scope) -> String {
        let term = self.term(scope, Some(parties[0]));
        let predicate = match self.rng.u8(..5) {
            0 | 1 => format!(" | {name} <=> {term}"),
            2 => format!(" | {name} || {term}"),
            _ => String::new(),
        };
        scope.push((name.clone(), parties));
        format!("{{ {name}: bool{predicate} }}")
    }

    fn choice(
        &mut self,
        scope: &mut Scope,
        loops: &[(String, bool)],
        depth: usize,
        goes_on: bool,
    ) -> String {
        let (parties, head) = self.parties();
        let term = self.term(scope, Some(parties[0]));
        let guards = match self.rng.u8(..4) {
            _ if term == "true" || term == "false" => Default::default(),
            0 => [format!("{{ {term} }} "), String::new()],
            _ => [format!("{{ {term} }} "), "else ".into()],
        };
        // Each arm may give one name a value, which is then in scope after the choice.
        let merged = (self.has_data && goes_on && self.rng.bool()).then(|| self.name("y"));
        let is_let = self.rng.bool();
        let is_aimed = self.rng.u8(..3) == 0;
        let mut arms = Vec::new();
        for (label, guard) in ["l", "r"].into_iter().zip(guards) {
            let mut scope = scope.clone();
            // The second arm goes to another role, perhaps with the label of the first.
            let other = (0..self.roles).find(|role| !parties.contains(role));
            let (label, parties) = match other.filter(|_| is_aimed && label == "r") {
                Some(other) => (self.rng.choice(["l", "r"]).unwrap(), vec![parties[0], other]),
                None => (label, parties.clone()),
            };
            let aim = if is_aimed { format!("{} : ", receivers(&parties)) } else { String::new() };
            let start = match merged.clone() {
                Some(name) if is_let => {
                    format!("{label}: let {name} = {}. ", self.term(&scope, None))
                }
                Some(name) => {
                    format!("{label}v {}: ", self.payload(name, parties.clone(), &mut scope))
                }
                None => format!("{label}: "),
            };
            let rest = self.body(scope, loops.to_vec(), depth - 1, goes_on);
            arms.push(format!("{guard}{aim}{start}{rest}"));
        }
        let head = if is_aimed { format!("{} ->", ROLES[parties[0]]) } else { head + " :" };
        scope.extend(
            merged.map(|name| (name, if is_let { (0..self.roles).collect() } else { parties })),
        );
        format!("{head} ({})", arms.join(", "))
    }

    /// The sender and the receivers, and how they are written.
    fn parties(&mut self) -> (Vec<usize>, String) {
        let mut parties: Vec<_> = (0..self.roles).collect();
        self.rng.shuffle(&mut parties);
        // With few different senders, more protocols can be implemented.
        if parties[0] > parties[1] && self.rng.u8(..3) > 0 {
            parties.swap(0, 1);
        }
        parties.truncate(2 + usize::from(self.rng.u8(..6) == 0));
        let head = format!("{} -> {}", ROLES[parties[0]], receivers(&parties));
        (parties, head)
    }

    fn term(&mut self, scope: &Scope, role: Option<usize>) -> String {
        let known = scope.iter().filter(|(_, roles)| role.is_none_or(|role| roles.contains(&role)));
        match self.rng.choice(known.collect::<Vec<_>>()).filter(|_| self.rng.u8(..6) > 0) {
            Some((name, _)) => format!("{}{name}", if self.rng.u8(..3) == 0 { "!" } else { "" }),
            None => self.rng.bool().to_string(),
        }
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }
}
