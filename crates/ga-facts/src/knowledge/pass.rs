//! Working out who knows what, in the order of the steps.

use ga_model::{NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Knowledge, assignments};

/// One walk over the steps, with what the walks before it found about loop parameters.
pub(super) struct Pass<'a> {
    protocol: &'a Protocol,
    knowledge: &'a mut Knowledge,
    /// What is learned at each step.
    lessons: FxHashMap<NodeId, Vec<(RoleId, Var)>>,
    /// For a `let`, or a merged variable that is one in every arm: the variables that give it.
    sources: FxHashMap<Var, Vec<Var>>,
    /// The reverse of `sources`.
    dependents: FxHashMap<Var, Vec<Var>>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(protocol: &'a Protocol, knowledge: &'a mut Knowledge) -> Pass<'a> {
        knowledge.learned.clear();
        let (lessons, sources, dependents) = Default::default();
        Pass { protocol, knowledge, lessons, sources, dependents }
    }

    /// Returns whether a call took a knower from a parameter, so that another walk is needed.
    pub(super) fn run(mut self) -> bool {
        let protocol = self.protocol;
        let mut again = false;
        for id in protocol.ids() {
            match &protocol[id].step {
                Step::Message(_) => self.message(id),
                Step::Join(_) => self.join(id),
                step => {
                    for (var, value) in assignments(protocol, id) {
                        let sources = value.free_vars();
                        again |= self.narrow(var, &sources, id) && matches!(step, Step::Call(_));
                        if matches!(step, Step::Let(_)) {
                            self.derive(var, sources);
                        }
                    }
                }
            }
        }
        again
    }

    fn message(&mut self, id: NodeId) {
        let node = &self.protocol[id];
        let Some(message) = node.message() else { return };
        let parties: Vec<_> = match node.damaged {
            true => self.protocol.role_ids().collect(),
            false => message.parties().collect(),
        };
        for var in node.vars.iter().filter(|_| !node.damaged) {
            self.knowledge.knowers[var.index as usize] = Some(parties.clone());
        }
        for passed in &message.passed {
            parties.iter().for_each(|&role| self.learn(role, passed.var, id));
        }
    }

    /// Leaves `var` only the knowers that know all of `sources`. Returns whether it lost any.
    fn narrow(&mut self, var: Var, sources: &[Var], at: NodeId) -> bool {
        let mut changed = false;
        for &source in sources.iter().filter(|_| self.protocol[var].holders.is_none()) {
            if self.knowledge.knowers[source.index as usize].is_some() {
                let allowed = self.knowledge.knowers_at(self.protocol, source, at);
                let knowers = &mut self.knowledge.knowers[var.index as usize];
                let before = knowers.as_ref().map(Vec::len);
                let knowers = knowers.get_or_insert_with(|| allowed.clone());
                knowers.retain(|role| allowed.contains(role));
                changed |= before != Some(knowers.len());
            }
        }
        changed
    }

    fn derive(&mut self, var: Var, sources: Vec<Var>) {
        sources.iter().for_each(|&source| self.dependents.entry(source).or_default().push(var));
        self.sources.insert(var, sources);
    }

    fn learn(&mut self, role: RoleId, var: Var, at: NodeId) {
        let protocol = self.protocol;
        let mut new = vec![var];
        while let Some(var) = new.pop() {
            if self.knowledge.knows_after(role, var, at) {
                continue;
            }
            let steps = self.knowledge.learned.entry(var).or_default().entry(role).or_default();
            steps.push((at, protocol[at].end));
            self.lessons.entry(at).or_default().push((role, var));
            let knows = |&source: &Var| self.knowledge.knows_after(role, source, at);
            new.extend(self.dependents.get(&var).into_iter().flatten().filter(|&&dependent| {
                protocol.is_above(protocol[dependent].node, at)
                    && self.sources[&dependent].iter().all(knows)
            }));
        }
    }

    fn join(&mut self, id: NodeId) {
        let protocol = self.protocol;
        let arrivals = protocol.arrivals(id);
        for (position, &merged) in protocol[id].vars.iter().enumerate() {
            let knows = |&role: &RoleId| {
                arrivals
                    .iter()
                    .all(|a| self.knowledge.knows_after(role, a.values[position], a.last))
            };
            let knowers = protocol.role_ids().filter(knows).collect();
            self.knowledge.knowers[merged.index as usize] = Some(knowers);
            let values = arrivals.iter().map(|arrival| arrival.values[position]).collect();
            if let Some(sources) = self.sources_above(id, values) {
                self.derive(merged, sources);
            }
        }
        let Some(first) = arrivals.first() else { return };
        let way = protocol.way(id, first).into_iter();
        let lessons = way.flat_map(|step| self.lessons.get(&step)).flatten().copied();
        for (role, var) in lessons.collect::<Vec<_>>() {
            if arrivals.iter().all(|arrival| self.knowledge.knows_after(role, var, arrival.last))
                && protocol.is_above(protocol[var].node, id)
            {
                self.learn(role, var, id);
            }
        }
    }

    /// The variables above a join that give all of `values`, if only `let` stands between them.
    fn sources_above(&self, join: NodeId, mut values: Vec<Var>) -> Option<Vec<Var>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(var) = values.pop() {
            match self.protocol.is_above(self.protocol[var].node, join) {
                _ if !seen.insert(var) => {}
                true => found.push(var),
                false => values.extend(self.sources.get(&var)?),
            }
        }
        Some(found)
    }
}
