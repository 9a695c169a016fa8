//! One run of a protocol, a message at a time.

use ga_model::{NodeId, RoleId, Value, Var};

use super::{
    entry::Entry,
    payload::{self, Mismatch},
    report::{Report, Verdict},
    rules::{Next, Rules},
    store::Store,
};

#[derive(Default)]
pub(super) struct Run {
    pub point: usize,
    pub store: Store,
    /// A message to several roles that is logged once for each, and those still to get it.
    pub owed: Option<(NodeId, Vec<RoleId>)>,
    /// The log line of its latest message.
    pub line: usize,
    pub undecided: bool,
}

/// Judges one entry. A breach or a malformed entry is the error.
pub(super) struct Judge<'a, 'r> {
    pub rules: &'r Rules<'a>,
    pub run: &'r mut Run,
    /// Room for the values of a message or the arguments of a call.
    pub scratch: &'r mut Vec<(Var, Value)>,
    pub undecided: &'r mut Vec<Report>,
}

type Outcome = Result<(), Box<Report>>;

impl Run {
    pub fn is_over(&self, rules: &Rules) -> bool {
        self.owed.is_none() && rules.ends(self.point)
    }
}

impl Judge<'_, '_> {
    pub fn judge(&mut self, entry: &Entry) -> Outcome {
        let rules = self.rules;
        let node = match self.run.owed.clone() {
            Some((node, receivers)) => self.copy(entry, node, receivers).map(|()| node)?,
            None => {
                self.settle(None)?;
                let next = rules.select(self.run.point, entry);
                self.message(entry, next.ok_or_else(|| rules.unexpected(self.run, entry))?)?
            }
        };
        // Only who sees every message can be sure that the run goes on into the loop.
        if rules.role.is_none() && self.run.owed.is_none() {
            self.settle(Some(node))?;
        }
        Ok(())
    }

    fn message(&mut self, entry: &Entry, next: &Next) -> Result<NodeId, Box<Report>> {
        let (rules, way) = (self.rules, &self.rules.machine.view.ways[next.route.way]);
        let node = payload::best_fit(rules.machine.protocol, &way.nodes, entry.values());
        // The values are read first, so that a malformed entry leaves the run as it was.
        self.bind(entry, node)?;
        let mut values = std::mem::take(self.scratch);
        next.route.through.iter().try_for_each(|&way| self.enter(way, None))?;
        for (var, value) in values.drain(..) {
            self.run.store.set(rules.machine.view.variable(var), Some(value));
        }
        *self.scratch = values;
        self.check(next.route.way, node, Some(next.message.sender))?;
        self.run.point = way.next;
        if next.message.receivers.len() > 1 && rules.sends(next.message) {
            self.owe(entry, node, next.message.receivers.clone());
        }
        Ok(node)
    }

    /// The same message again, to more of its receivers.
    fn copy(&mut self, entry: &Entry, node: NodeId, receivers: Vec<RoleId>) -> Outcome {
        let (rules, protocol) = (self.rules, self.rules.machine.protocol);
        let is_owed = |name: &str| receivers.iter().any(|&role| rules.name(role) == name);
        let matches = protocol[node].message().is_some_and(|message| {
            let label = message.label.as_deref().filter(|label| !label.is_empty());
            rules.has_parties(message, entry) && (label.is_none() || label == entry.label())
        });
        if !matches || !entry.to.iter().all(|name| is_owed(name)) {
            return Err(rules.unexpected(self.run, entry));
        }
        self.bind(entry, node)?;
        for (var, value) in self.scratch.iter() {
            let first = self.run.store.get(rules.machine.view.variable(*var));
            if let Some(first) = first.filter(|first| *first != value) {
                let deed = format!("sent {first} to one receiver and {value} to another");
                return Err(rules.breach_by(entry, Some(node), &deed));
            }
        }
        self.owe(entry, node, receivers);
        Ok(())
    }

    fn owe(&mut self, entry: &Entry, node: NodeId, mut receivers: Vec<RoleId>) {
        receivers.retain(|&role| entry.to.iter().all(|to| **to != *self.rules.name(role)));
        self.run.owed = (!receivers.is_empty()).then_some((node, receivers));
    }

    fn bind(&mut self, entry: &Entry, node: NodeId) -> Outcome {
        self.scratch.clear();
        let bound = payload::bind(self.rules.machine.protocol, node, entry.values(), self.scratch);
        bound.map_err(|mismatch| match mismatch {
            Mismatch::Breach(deed) => self.rules.breach_by(entry, Some(node), &deed),
            Mismatch::Malformed(why) => Box::new(Report::new(Verdict::Malformed, why)),
        })
    }

    /// Enters the loops that the run cannot avoid, after the message `cause`.
    fn settle(&mut self, cause: Option<NodeId>) -> Outcome {
        while let Some(way) = self.rules.sole_entry(self.run.point) {
            self.enter(way, cause)?;
            self.run.point = self.rules.machine.view.ways[way].next;
        }
        Ok(())
    }

    fn enter(&mut self, way: usize, cause: Option<NodeId>) -> Outcome {
        let (rules, store) = (self.rules, &mut self.run.store);
        let (protocol, assignments) =
            (rules.machine.protocol, &rules.machine.terms[way].assignments);
        if let [(param, arg)] = &assignments[..] {
            store.set(*param, store.evaluate(arg, &rules.session));
        } else {
            // All at once: an argument may mention another parameter.
            let values = assignments.iter().map(|(_, arg)| store.evaluate(arg, &rules.session));
            for (value, (param, _)) in values.collect::<Vec<_>>().into_iter().zip(assignments) {
                store.set(*param, value);
            }
        }
        let node = rules.machine.view.ways[way].nodes[0];
        self.check(way, node, None).map_err(|mut report| {
            rules.blame_entry(&mut report, way, cause.and_then(|id| protocol[id].actor()));
            report
        })
    }

    fn check(&mut self, way: usize, node: NodeId, sender: Option<RoleId>) -> Outcome {
        let (rules, store) = (self.rules, &self.run.store);
        let mut undecided = None;
        for (index, test) in rules.tests[way].iter().enumerate() {
            match store.test(test, &rules.session) {
                Some(true) => {}
                Some(false) => return Err(rules.broken(store, way, index, node, sender)),
                None => undecided = undecided.or(Some(index)),
            }
        }
        if let Some(index) = undecided {
            self.undecided.push(rules.undecided(store, way, index, node));
            self.run.undecided = true;
        }
        Ok(())
    }
}
