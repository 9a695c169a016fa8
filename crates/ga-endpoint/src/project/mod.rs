//! Writing a role's machine out as its endpoint assertion.

mod graph;
mod layout;
mod opening;
mod phrases;

use ga_model::{File, RoleId, Var, words};
use ga_projection::{Direction, Machine, Update};
use ga_smt::Session;
use rustc_hash::{FxHashMap, FxHashSet};

use self::{
    graph::{Edge, Event},
    layout::{EdgeId, Layout},
    opening::{Opening, loop_of},
    phrases::{Known, Phrases},
};
use crate::endpoint::{Assignment, Endpoint, Step};

/// What `role` sends and must guarantee, and what it receives and may rely on.
pub fn project(file: &File, protocol: usize, role: RoleId, session: &Session) -> Endpoint {
    let (steps, diagnostics) = match ga_check::machine(file, protocol, Some(role), session) {
        Ok(machine) => (Some(write(file, &machine, session)), machine.undecided),
        Err(diagnostics) => (None, diagnostics),
    };
    let protocol = &file.protocols[protocol];
    Endpoint {
        protocol: protocol.name.clone(),
        role: protocol[role].name.clone(),
        steps,
        diagnostics,
    }
}

fn write(file: &File, machine: &Machine, session: &Session) -> Vec<Step> {
    let mut edges = graph::edges(machine);
    let layout = Layout::new(machine, &edges);
    let mut last_set = FxHashMap::default();
    for (state, edge) in
        edges.iter().enumerate().flat_map(|(i, all)| all.iter().map(move |e| (i, e)))
    {
        for var in sets(edge) {
            let last = last_set.entry(var).or_insert(0);
            *last = layout.rank[state].max(*last);
        }
    }
    let openings: Vec<_> =
        (0..edges.len()).map(|state| Opening::take(machine, &layout, state, &mut edges)).collect();
    let (loops, labels, taken) = Default::default();
    let phrases = Phrases::new(file, machine, session);
    let mut writer = Writer {
        file,
        machine,
        edges: &edges,
        layout: &layout,
        openings: &openings,
        last_set,
        phrases,
        loops,
        labels,
        taken,
    };
    let mut steps = Vec::new();
    writer.block(edges.len() - 1, Known::default(), None, &mut steps);
    steps
}

fn sets(edge: &Edge) -> Vec<Var> {
    let updates = edge.before.iter().chain(&edge.after);
    let mut vars: Vec<_> =
        updates.flat_map(|update| &update.assignments).map(|set| set.0).collect();
    if let Event::Message(transition) = edge.event {
        vars.extend(
            transition.payload.iter().filter(|slot| !slot.held).flat_map(|slot| &slot.vars),
        );
    }
    vars
}

/// A `continue` names every parameter of its loop, in order.
fn with_unchanged(mut given: Vec<Assignment>, names: Vec<String>) -> Vec<Assignment> {
    let mut value = |name: String| match given.iter().position(|set| set.name == name) {
        Some(position) => given.remove(position),
        None => Assignment { value: name.clone(), name },
    };
    let mut all: Vec<_> = names.into_iter().map(&mut value).collect();
    all.append(&mut given);
    all
}

struct Writer<'a> {
    file: &'a File,
    machine: &'a Machine<'a>,
    edges: &'a [Vec<Edge<'a>>],
    layout: &'a Layout,
    openings: &'a [Opening],
    /// For each variable, the rank of the last state with an edge that sets it.
    last_set: FxHashMap<Var, usize>,
    phrases: Phrases<'a>,
    /// For each state that starts a loop, its name and those of its parameters.
    loops: FxHashMap<usize, (String, Vec<String>)>,
    /// The names of the states that an arm goes to from afar.
    labels: FxHashMap<usize, String>,
    /// The names of the loops above.
    taken: FxHashSet<String>,
}

impl Writer<'_> {
    /// Writes `first` and the states that follow it. Steps that run out go on to `after`. Only a
    /// choice recurses.
    fn block(&mut self, first: usize, known: Known, after: Option<usize>, steps: &mut Vec<Step>) {
        let (mut pending, mut loops) = (vec![(first, known)], Vec::new());
        while let Some((state, mut known)) = pending.pop() {
            loops.extend(self.open(state, &mut known, steps));
            for &follower in self.layout.followers[state].iter().rev() {
                pending.push((follower, self.lasting(&known, state)));
            }
            let next = pending.last().map(|(next, _)| *next).or(after);
            let count = self.edges[state].len();
            if count == 1 {
                let target = self.edge((state, 0), &mut known, next, steps);
                pending.extend(target.map(|target| (target, known)));
                continue;
            }
            let arm = |position| {
                let (mut known, mut steps, mark) = (known.clone(), Vec::new(), self.phrases.mark());
                if let Some(target) = self.edge((state, position), &mut known, next, &mut steps) {
                    self.block(target, known, next, &mut steps);
                }
                self.phrases.leave(mark);
                steps
            };
            let arms = (0..count).map(arm).collect();
            let mut transitions = self.machine.states[state].transitions.iter();
            steps.push(match transitions.any(|next| next.direction == Direction::Send) {
                true => Step::Choose { arms },
                false => Step::Branch { arms },
            });
        }
        loops.iter().for_each(|name| _ = self.taken.remove(name));
    }

    /// What stays true on every way on from `state`.
    fn lasting(&self, known: &Known, state: usize) -> Known {
        let stays =
            |var: Var| self.last_set.get(&var).is_none_or(|&set| set < self.layout.rank[state]);
        Known(
            known
                .0
                .iter()
                .filter(|fact| fact.free_vars().into_iter().all(stays))
                .cloned()
                .collect(),
        )
    }

    /// Writes what stands before the edges of a state. Returns the name of a loop that starts.
    fn open(&mut self, state: usize, known: &mut Known, steps: &mut Vec<Step>) -> Option<String> {
        let (layout, opening) = (self.layout, &self.openings[state]);
        let comes_later = |entry: &EdgeId| layout.rank[entry.0] > layout.rank[state];
        if self.labels.contains_key(&state) || layout.entries[state].iter().any(comes_later) {
            steps.push(Step::Part { name: self.label(state) });
        }
        if layout.returns[state].is_empty() {
            self.updates(&opening.on_entry, known, steps);
            return None;
        }
        let rec = self.updates_before_loop(&opening.on_entry, known, steps);
        let parameters = rec.map(|rec| self.phrases.assignments(rec, known)).unwrap_or_default();
        *known = self.lasting(known, state);
        // An invariant of the first round alone is none.
        let calls = layout.returns[state].iter().map(|id| self.edges[id.0][id.1].after.last());
        let heads: Vec<_> = calls.map(|call| loop_of(self.machine, call?)).collect();
        let holds = |rec: &&Update| heads.iter().all(|&head| head == loop_of(self.machine, rec));
        let invariant = rec.filter(holds).and_then(|rec| self.phrases.invariant(rec, known));

        let protocol = self.machine.protocol;
        let above = self.machine.states[state].nodes.iter().flat_map(|&id| protocol.ancestors(id));
        let mut names =
            heads.iter().flatten().copied().chain(above).map(|id| protocol.loop_name(id));
        let name = names.find(|name| !name.is_empty()).unwrap_or("again");
        let name = words::fresh_name(name, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        let names = parameters.iter().map(|parameter| parameter.name.clone());
        self.loops.insert(state, (name.clone(), names.collect()));
        steps.push(Step::Loop { name: name.clone(), parameters, invariant });
        self.updates(&opening.each_round, known, steps);
        Some(name)
    }

    /// Writes an edge. Returns its target if that is to be written right after it.
    fn edge(
        &mut self,
        id: EdgeId,
        known: &mut Known,
        next: Option<usize>,
        steps: &mut Vec<Step>,
    ) -> Option<usize> {
        let edge = &self.edges[id.0][id.1];
        if !edge.guard.is(true) {
            steps.push(self.phrases.condition(&edge.guard, known));
        }
        self.updates(&edge.before, known, steps);
        match edge.event {
            Event::Message(transition) => steps.push(self.phrases.message(transition, known)),
            Event::Unreadable(node) => {
                steps.push(Step::Unreadable {
                    line: self.file.line(self.machine.protocol[node].span),
                });
            }
            Event::Nothing => {}
        }
        let Some(target) = edge.target else {
            steps.push(Step::End);
            return None;
        };
        if self.layout.returns[target]
            .binary_search_by_key(&(self.layout.rank[id.0], id.1), |e| (self.layout.rank[e.0], e.1))
            .is_ok()
        {
            let call = self.updates_before_loop(&edge.after, known, steps);
            let given = call.map(|call| self.phrases.assignments(call, known)).unwrap_or_default();
            let (name, names) = self.loops[&target].clone();
            steps.push(Step::Continue { name, parameters: with_unchanged(given, names) });
            return None;
        }
        self.updates(&edge.after, known, steps);
        if self.layout.is_follower[target] && next != Some(target) {
            steps.push(Step::Goto { name: self.label(target) });
        }
        Some(target).filter(|&target| !self.layout.is_follower[target])
    }

    /// Writes the updates, but for a last one that enters a loop, which it returns.
    fn updates_before_loop<'u>(
        &mut self,
        updates: &'u [Update],
        known: &mut Known,
        steps: &mut Vec<Step>,
    ) -> Option<&'u Update> {
        let last = updates.last().filter(|last| loop_of(self.machine, last).is_some());
        self.updates(&updates[..updates.len() - usize::from(last.is_some())], known, steps);
        last
    }

    fn updates(&mut self, updates: &[Update], known: &mut Known, steps: &mut Vec<Step>) {
        for update in updates.iter().filter(|update| !update.assignments.is_empty()) {
            steps.push(Step::Let { values: self.phrases.assignments(update, known) });
        }
    }

    fn label(&mut self, state: usize) -> String {
        let number = self.labels.len() + 1;
        self.labels.entry(state).or_insert_with(|| number.to_string()).clone()
    }
}
