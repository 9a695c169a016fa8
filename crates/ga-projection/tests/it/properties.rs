//! The check, the machines and the views against [`meaning`](crate::meaning), on random protocols.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use ga_endpoint::Step;
use ga_model::{Code, Diagnostic, Expr, RoleId, Value, Var};
use ga_projection::{Direction, Machine, StateId, Update};
use ga_syntax::Source;

use crate::{
    generate,
    meaning::{self, Event, Graph, all_values, goes_wrong},
    support::{parse, session},
};

/// How many steps of each role the search follows: for any protocol, and for one that is refused.
const BOUNDS: [usize; 4] = [4, 6, 9, 14];

/// Protocols with a choice and no error, each with its warnings.
fn protocols(count: usize, has_data: bool) -> impl Iterator<Item = (Source, Vec<Diagnostic>)> {
    let scale = std::env::var("GASSERT_CASES").map_or(60, |count| count.parse().unwrap());
    let texts = (0..).map(move |seed| generate::protocol(seed, has_data));
    let sources = texts.filter(|text| text.contains(" (")).map(|text| parse(&text));
    let sources = sources.filter(|source| source.file().diagnostics.is_empty());
    let judged = sources.map(|source| {
        let found = ga_check::verdicts(source.file(), &session()).diagnostics;
        (source, found)
    });
    judged.filter(|(_, found)| !found.iter().any(Diagnostic::is_error)).take(count * scale / 60)
}

fn has(found: &[Diagnostic], code: Code) -> bool {
    found.iter().any(|found| found.code == code)
}

/// Fails on a protocol that passes wrongly. Returns how many can be implemented, and those of them
/// that are refused.
fn compare(count: usize, has_data: bool) -> (usize, Vec<String>) {
    let (mut all, mut implementable, mut refused) = (0, 0, Vec::new());
    for (source, found) in protocols(count, has_data) {
        let (protocol, text) = (&source.file().protocols[0], source.text());
        let runs = meaning::runs(protocol);
        let passes = !has(&found, Code::NotProjectable) && !has(&found, Code::Undecided);
        let bounds = &BOUNDS[..if passes { 1 } else { BOUNDS.len() - 2 * usize::from(has_data) }];
        let works = !bounds.iter().any(|&bound| goes_wrong(&runs, protocol.roles.len(), bound));
        assert!(works || !passes, "passed wrongly: {text}");
        all += 1;
        implementable += usize::from(works);
        refused.extend((works && !passes).then(|| text.to_string()));
        for role in protocol.role_ids().filter(|_| passes) {
            let machine = ga_check::machine(source.file(), 0, Some(role), &session()).unwrap();
            let (ideal, ends) = meaning::local(&runs, role.0);
            assert_follows(&machine, role, &ideal, &ends, text);
            let waits = ideal.iter().zip(&ends).any(|(edges, &ends)| ends && !edges.is_empty());
            let is_warned =
                found.iter().any(|d| d.code == Code::NeverTold && d.sites[0].role == Some(role));
            assert!(is_warned || !waits, "{} is never told: {text}", protocol[role].name);
            let view = ga_endpoint::project(source.file(), 0, role, &session());
            assert_shows(&machine, view.steps.as_ref().unwrap(), &format!("{text}\n{view}"));
        }
    }
    println!("{all} protocols, {implementable} implementable, {} of those refused", refused.len());
    assert!((all / 5..all * 4 / 5).contains(&implementable), "{implementable} of {all}");
    (implementable, refused)
}

#[test]
fn on_labels_the_verdict_is_exact() {
    assert_eq!(compare(600, false).1, [""; 0]);
}

#[test]
fn with_boolean_data_none_passes_wrongly_and_few_are_refused_wrongly() {
    let (implementable, refused) = compare(300, true);
    assert!(refused.len() * 20 <= implementable, "{refused:#?}");
}

type Store = BTreeMap<Var, bool>;

fn holds(expr: &Expr, store: &Store) -> bool {
    let value =
        |var| Some(Value::Bool(*store.get(&var).expect("a variable is set before it is read")));
    ga_logic::eliminate(expr).holds(&value).unwrap()
}

fn apply(updates: &[Update], store: &mut Store) {
    for update in updates {
        let values = update.assignments.iter().map(|(var, value)| (*var, holds(value, store)));
        let values: Vec<_> = values.collect();
        store.extend(values);
    }
}

/// All that the machine allows next.
fn options(machine: &Machine, state: StateId, store: &Store) -> BTreeMap<Event, (StateId, Store)> {
    let mut options = BTreeMap::new();
    for transition in machine[state].transitions.iter().filter(|next| holds(&next.guard, store)) {
        for values in all_values(transition.payload.len()) {
            let mut store = store.clone();
            apply(&transition.before, &mut store);
            let fits = transition.payload.iter().zip(&values).all(|(slot, &value)| {
                store.insert(slot.vars[0], value) == Some(value) || !slot.held
            });
            if fits && transition.conjuncts.iter().all(|part| holds(part, &store)) {
                apply(&transition.after, &mut store);
                let receivers = BTreeSet::from_iter(transition.receivers.iter().map(|role| role.0));
                let (sender, label) = (transition.sender.0, transition.label.clone());
                let event =
                    Event { sender, receivers: receivers.into_iter().collect(), label, values };
                assert!(options.insert(event, (transition.target, store)).is_none());
            }
        }
    }
    options
}

/// The machine sends just what the ideal one does, and takes all that it receives.
fn assert_follows(machine: &Machine, role: RoleId, ideal: &Graph, ends: &[bool], text: &str) {
    let mut store = Store::new();
    apply(&machine.setup, &mut store);
    let (mut pending, mut seen) = (vec![(0, Machine::START, store)], HashSet::new());
    let name = &machine.protocol[role].name;
    while let Some((at, state, store)) = pending.pop() {
        if !seen.insert((at, state, store.clone())) {
            continue;
        }
        assert!(!ends[at] || holds(&machine[state].may_end, &store), "{name} cannot end: {text}");
        let mut options = options(machine, state, &store);
        for (event, target) in &ideal[at] {
            let Some((state, store)) = options.remove(event) else {
                panic!("{name} refuses {event:?}: {text}");
            };
            pending.push((*target, state, store));
        }
        let extra = options.keys().find(|event| event.sender == role.0);
        assert_eq!(extra, None, "{name} sends too much: {text}");
    }
}

/// A view as a graph: each step with the steps that can follow it.
#[derive(Default)]
struct Chart<'v> {
    steps: Vec<(&'v Step, Vec<usize>)>,
    names: BTreeMap<&'v str, usize>,
}

impl<'v> Chart<'v> {
    /// Adds `steps` after the steps `last`, and returns those that go on.
    fn add(&mut self, steps: &'v [Step], mut last: Vec<usize>) -> Vec<usize> {
        for step in steps {
            let id = self.steps.len();
            assert!(!last.is_empty() || id == 0 || matches!(step, Step::Part { .. }));
            last.drain(..).for_each(|from| self.steps[from].1.push(id));
            self.steps.push((step, Vec::new()));
            match step {
                Step::Choose { arms } | Step::Branch { arms } => {
                    last = arms.iter().flat_map(|arm| self.add(arm, vec![id])).collect();
                }
                Step::Loop { name, .. } | Step::Part { name } => {
                    self.names.insert(name, id);
                    last.push(id);
                }
                Step::Continue { name, .. } => self.steps[id].1.push(self.names[name.as_str()]),
                Step::Goto { .. } | Step::End => {}
                _ => last.push(id),
            }
        }
        last
    }

    /// The messages and ends that come first from `id` on.
    fn first(&self, id: usize) -> Vec<usize> {
        match self.steps[id].0 {
            Step::Send { .. } | Step::Receive { .. } | Step::End => vec![id],
            Step::Goto { name } => self.first(self.names[name.as_str()]),
            _ => self.steps[id].1.iter().flat_map(|&next| self.first(next)).collect(),
        }
    }
}

/// The view has the messages of the machine, in the same order.
fn assert_shows(machine: &Machine, steps: &[Step], text: &str) {
    let mut chart = Chart::default();
    assert_eq!(chart.add(steps, Vec::new()), [0; 0], "{text}");
    let name = |role: &RoleId| machine.protocol[*role].name.clone();
    let (mut pending, mut seen) = (vec![(0, Machine::START)], HashSet::new());
    while let Some((id, state)) = pending.pop() {
        if !seen.insert((id, state)) {
            continue;
        }
        let mut shown = chart.first(id);
        for next in &machine[state].transitions {
            let position = shown.iter().position(|&id| match (chart.steps[id].0, next.direction) {
                (Step::Send { to, message, .. }, Direction::Send) => {
                    message.label == next.label && next.receivers.iter().map(name).eq(to.clone())
                }
                (Step::Receive { from, message, .. }, Direction::Receive) => {
                    message.label == next.label && *from == name(&next.sender)
                }
                _ => false,
            });
            let id = shown.remove(position.unwrap_or_else(|| panic!("{text}")));
            pending.push((chart.steps[id].1[0], next.target));
        }
        assert!(shown.iter().all(|&id| matches!(chart.steps[id].0, Step::End)), "{text}");
        assert!(machine[state].may_end.is(false) || !shown.is_empty(), "{text}");
    }
}
