//! Saying what went wrong in a run.

use ga_model::{Message, NodeId, RoleId, Type, Var, words};

use super::{
    entry::Entry,
    report::{Report, Verdict},
    rules::Rules,
    run::Run,
    store::Store,
};

/// How many of the messages that may come next are listed.
const MAX_LISTED: usize = 8;

impl Rules<'_> {
    /// `deed` follows the name of the entry's sender.
    pub fn breach_by(&self, entry: &Entry, node: Option<NodeId>, deed: &str) -> Box<Report> {
        let given = entry.values().iter().enumerate().map(|(index, (name, json))| {
            (name.as_deref().map_or_else(|| format!("[{index}]"), String::from), json.to_string())
        });
        Box::new(Report {
            protocol_line: node.map(|node| self.line(node)),
            blame: Some(entry.from.to_string()),
            values: given.collect(),
            ..Report::new(Verdict::Breach, format!("{} {deed}", &*entry.from))
        })
    }

    pub fn unexpected(&self, run: &Run, entry: &Entry) -> Box<Report> {
        let what = entry.label().map_or_else(|| "a message".into(), |label| format!("`{label}`"));
        let to = words::list(entry.to.iter().map(|name| &**name));
        let (node, expected) = self.expected(run);
        let instead = match (expected, self.role) {
            (Some(expected), _) => format!("where the protocol expects {expected}"),
            (None, Some(role)) => format!("after {}'s part had ended", self.name(role)),
            (None, None) => "after the protocol had ended".into(),
        };
        let mut report = self.breach_by(entry, node, &format!("sent {what} to {to} {instead}"));
        if let Some(stranger) = entry.parties().find(|name| !self.is_role(name)) {
            let roles = words::list(self.machine.protocol.roles.iter().map(|role| &role.name));
            report.note = Some(format!("there is no role {stranger}; the roles are {roles}"));
        }
        report
    }

    pub fn unfinished(&self, run: &Run) -> Report {
        let (node, expected) = self.expected(run);
        let message = format!("the run stops before {}", expected.as_deref().unwrap_or("its end"));
        Report {
            log_line: run.line,
            protocol_line: node.map(|node| self.line(node)),
            ..Report::new(Verdict::Unfinished, message)
        }
    }

    /// Where the run stands, and what may come next.
    fn expected(&self, run: &Run) -> (Option<NodeId>, Option<String>) {
        let (protocol, view) = (self.machine.protocol, &self.machine.view);
        if let Some((node, receivers)) = &run.owed {
            let text = protocol[*node].message().map(|own| self.describe(*node, own, receivers));
            return (Some(*node), text);
        }
        let mut options: Vec<_> = self.options(run.point).iter().collect();
        options.sort_by_key(|option| option.node);
        let Some(first) = options.first() else {
            let last = view.ways[view.points[run.point].clone()].first();
            return (last.map(|way| way.nodes[0]), None);
        };
        let mut texts: Vec<_> = (options.iter().take(MAX_LISTED))
            .map(|next| self.describe(next.node, next.message, &next.message.receivers))
            .collect();
        if options.len() > MAX_LISTED {
            texts.push(words::count(options.len() - MAX_LISTED, "other message"));
        }
        let choice = protocol.choice_of(first.node).filter(|_| options.len() > 1);
        (choice.or(Some(first.node)), Some(words::either(texts)))
    }

    fn describe(&self, node: NodeId, message: &Message, receivers: &[RoleId]) -> String {
        let protocol = self.machine.protocol;
        let names = protocol[node].vars.iter().map(|&var| protocol[var].name.as_str());
        let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
        let what = match message.label.as_deref().filter(|label| !label.is_empty()) {
            Some(label) => format!("`{label}`"),
            None if names.is_empty() => "a message".into(),
            None => format!("`{}`", names.join(", ")),
        };
        let to = words::list(receivers.iter().map(|&role| self.name(role)));
        format!("{what} from {} to {to}", self.name(message.sender))
    }

    /// Conjunct `index` of a way is false. Without a sender it is part of an invariant.
    pub fn broken(
        &self,
        store: &Store,
        way: usize,
        index: usize,
        node: NodeId,
        sender: Option<RoleId>,
    ) -> Box<Report> {
        let terms = &self.machine.terms[way];
        let predicate = self.print(way, index, node);
        let message = match (sender, self.role.filter(|_| terms.derived)) {
            (None, _) => format!("the invariant `{predicate}` does not hold"),
            (Some(sender), None) => format!("{} broke `{predicate}`", self.name(sender)),
            (Some(sender), Some(role)) => {
                let (sender, role) = (self.name(sender), self.name(role));
                format!("{sender} broke `{predicate}`, which {role} relies on")
            }
        };
        let others = terms.guarantors.iter().filter(|&&role| Some(role) != sender);
        let others = words::either(others.map(|&role| self.name(role)));
        let note = self.role.filter(|_| !others.is_empty()).map(|role| {
            format!(
                "{others} may have caused it, in a message that {} does not see",
                self.name(role)
            )
        });
        let blame = sender.map(|sender| self.name(sender).to_string());
        Box::new(Report { blame, note, ..self.about(Verdict::Breach, message, store, way, node) })
    }

    /// An invariant is nobody's duty, so the blame goes to whoever sent the newest value that was
    /// passed to the loop, or else the message that led there.
    pub fn blame_entry(&self, report: &mut Report, way: usize, last_sender: Option<RoleId>) {
        let protocol = self.machine.protocol;
        let passed = self.machine.terms[way].assignments.iter().flat_map(|(_, e)| e.free_vars());
        let senders = passed.filter_map(|var| Some((var, protocol[protocol[var].node].actor()?)));
        let blamed = senders.max().map(|(_, sender)| sender).or(last_sender);
        report.blame = blamed.map(|role| self.name(role).to_string());
        report.note = Some("the protocol itself may allow this; see `gassert check`".into());
    }

    pub fn undecided(&self, store: &Store, way: usize, index: usize, node: NodeId) -> Report {
        let message = format!("could not decide `{}`", self.print(way, index, node));
        let mut vars = self.machine.terms[way].conjuncts[index].free_vars().into_iter();
        let note = match vars.find(|&var| store.get(var).is_none()) {
            Some(var) => {
                let who = self.role.map_or("the monitor", |role| self.name(role));
                format!("{who} does not know `{}`", self.variable(var, node))
            }
            None => "the solver gave no answer; `--timeout` gives it longer".into(),
        };
        Report { note: Some(note), ..self.about(Verdict::Undecided, message, store, way, node) }
    }

    fn about(
        &self,
        verdict: Verdict,
        text: String,
        store: &Store,
        way: usize,
        node: NodeId,
    ) -> Report {
        let Rules { machine, file, .. } = self;
        let mut vars: Vec<_> =
            machine.terms[way].conjuncts.iter().flat_map(|part| part.free_vars()).collect();
        let own = machine.protocol[node].vars.iter().filter(|var| var.ty != Type::Unit);
        vars.extend(own.map(|&var| machine.view.variable(var)));
        vars.sort();
        vars.dedup();
        let mut values: Vec<(String, String)> = Vec::new();
        for &var in vars.iter().rev() {
            let mut name = self.variable(var, node);
            if let Some(value) = store.get(var).filter(|_| !name.is_empty()) {
                if values.iter().any(|(later, _)| *later == name) {
                    name += &format!("@{}", file.line(machine.protocol[var].span));
                }
                values.insert(0, (name, value.to_string()));
            }
        }
        Report { protocol_line: Some(self.line(node)), values, ..Report::new(verdict, text) }
    }

    fn print(&self, way: usize, index: usize, node: NodeId) -> String {
        let Rules { machine, .. } = self;
        let name = |var| machine.protocol.name_of(var).map(|_| self.variable(var, node));
        machine.protocol.notation.print(&machine.terms[way].conjuncts[index], &name)
    }

    /// The name of a variable of the view, as the merged message `node` has it.
    fn variable(&self, var: Var, node: NodeId) -> String {
        let (protocol, view) = (self.machine.protocol, &self.machine.view);
        let own = protocol[node].vars.iter().find(|&&own| view.variable(own) == var);
        protocol[*own.unwrap_or(&var)].name.clone()
    }
}
