//! Writing a role's machine out as its endpoint assertion.

use std::ops::Range;

use ga_check::Action;
use ga_model::{Code, Expr, File, Protocol, RoleId, Type, Var, words};
use ga_smt::Session;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    endpoint::{Assignment, Endpoint, Message, Step, Variable},
    machine::Machine,
};

/// How many of the latest conjuncts a reliance is simplified under.
const CONTEXT: usize = 32;

/// What `role` sends and must guarantee, and what it receives and may rely on.
pub fn project(file: &File, protocol: usize, role: RoleId, session: &Session) -> Endpoint {
    let machine = Machine::new(file, protocol, Some(role), session);
    let diagnostics = machine.view.diagnostics.clone();
    let steps = diagnostics.iter().all(|found| found.code != Code::NotProjectable).then(|| {
        let (said, declared, loops, taken) = Default::default();
        let mut writer = Writer { file, machine: &machine, session, said, declared, loops, taken };
        writer.steps(machine.view.points[0].clone())
    });
    let protocol = machine.protocol;
    Endpoint {
        protocol: protocol.name.clone(),
        role: protocol[role].name.clone(),
        steps,
        diagnostics,
    }
}

struct Writer<'a> {
    file: &'a File,
    machine: &'a Machine<'a>,
    session: &'a Session,
    /// What the steps above have stated.
    said: Vec<Expr>,
    /// For each name, the variables above that have it, oldest first.
    declared: FxHashMap<&'a str, Vec<Var>>,
    /// The name of the loop whose body starts at each point.
    loops: FxHashMap<usize, String>,
    /// The names of the loops above.
    taken: FxHashSet<String>,
}

impl<'a> Writer<'a> {
    /// The steps from a point that has these ways. Only a choice recurses.
    fn steps(&mut self, mut ways: Range<usize>) -> Vec<Step> {
        let view = &self.machine.view;
        let said = self.said.len();
        let (mut steps, mut passed) = (Vec::new(), Vec::new());
        loop {
            let way = ways.start;
            match ways.len() {
                0 => steps.push(Step::End),
                1 => {
                    steps.push(self.step(way));
                    passed.push(way);
                    if !matches!(view.ways[way].action, Action::Stop | Action::Continue) {
                        ways = view.points[view.ways[way].next].clone();
                        continue;
                    }
                }
                _ => {
                    let own = self.role_decides(ways.clone());
                    let arms = ways.map(|way| self.steps(way..way + 1)).collect();
                    steps.push(if own { Step::Choose { arms } } else { Step::Branch { arms } });
                }
            }
            break;
        }
        self.said.truncate(said);
        passed.into_iter().for_each(|way| self.forget(way));
        steps
    }

    fn role_decides(&self, mut ways: Range<usize>) -> bool {
        let view = &self.machine.view;
        let sends = |way: usize| match view.ways[way].action {
            Action::Send => Some(true),
            Action::Receive => Some(false),
            _ => None,
        };
        let later = |way| view.routes(way).into_iter().find_map(|route| sends(route.way));
        ways.clone().find_map(sends).or_else(|| ways.find_map(later)).unwrap_or(false)
    }

    fn step(&mut self, index: usize) -> Step {
        let (protocol, way) = (self.machine.protocol, &self.machine.view.ways[index]);
        let node = &protocol[way.nodes[0]];
        // An argument belongs to the scope above its loop.
        let assignments = self.machine.terms[index].assignments.iter();
        let parameters = assignments
            .map(|(var, value)| Assignment {
                name: protocol[*var].name.clone(),
                value: self.print(value),
            })
            .collect();
        for var in self.declares(index) {
            self.declared.entry(&protocol[var].name).or_default().push(var);
        }
        let name = |role: RoleId| protocol[role].name.clone();
        match (way.action, &node.step) {
            (Action::Send, ga_model::Step::Message(message)) => Step::Send {
                to: message.receivers.iter().copied().map(name).collect(),
                message: self.message(index, message),
                guarantee: self.state(index),
            },
            (Action::Receive, ga_model::Step::Message(message)) => Step::Receive {
                from: name(message.sender),
                message: self.message(index, message),
                rely: self.state(index),
            },
            (Action::Loop, ga_model::Step::Loop(head)) => {
                let name = words::fresh_name(&head.name, |name| self.taken.contains(name));
                self.taken.insert(name.clone());
                self.loops.insert(way.next, name.clone());
                Step::Loop { name, parameters, invariant: self.state(index) }
            }
            (Action::Stop, _) => Step::End,
            _ => match self.loops.get(&way.next) {
                Some(name) => Step::Continue { name: name.clone(), parameters },
                None => Step::Unreadable { line: self.file.line(node.span) },
            },
        }
    }

    fn declares(&self, index: usize) -> Vec<Var> {
        let way = &self.machine.view.ways[index];
        match way.action {
            Action::Send | Action::Receive => self.machine.protocol[way.nodes[0]].vars.clone(),
            Action::Loop => self.machine.terms[index].assignments.iter().map(|a| a.0).collect(),
            _ => Vec::new(),
        }
    }

    fn forget(&mut self, index: usize) {
        for var in self.declares(index) {
            self.declared.get_mut(self.machine.protocol[var].name.as_str()).and_then(Vec::pop);
        }
        let way = &self.machine.view.ways[index];
        if way.action == Action::Loop {
            self.taken.remove(&self.loops[&way.next]);
        }
    }

    fn message(&self, index: usize, message: &ga_model::Message) -> Message {
        let (protocol, nodes) = (self.machine.protocol, &self.machine.view.ways[index].nodes);
        let mut lines: Vec<_> = nodes.iter().map(|&id| self.file.line(protocol[id].span)).collect();
        lines.sort();
        lines.dedup();
        let values = protocol[nodes[0]].vars.iter().filter(|var| var.ty != Type::Unit);
        let values = values.map(|&var| Variable {
            name: Some(protocol[var].name.clone()).filter(|name| !name.is_empty()),
            ty: type_name(protocol, var),
        });
        let label = message.label.clone().filter(|label| !label.is_empty());
        Message { label, values: values.collect(), lines }
    }

    /// The predicate of a way, unless it says nothing new.
    fn state(&mut self, index: usize) -> Option<String> {
        let terms = &self.machine.terms[index];
        let mut predicate = Expr::and(terms.conjuncts.iter().cloned());
        if terms.derived && !predicate.is(true) {
            let facts = &self.said[self.said.len().saturating_sub(CONTEXT)..];
            predicate = self.session.simplify(facts, &predicate, &self.declares(index));
        }
        self.said.extend(predicate.conjuncts().into_iter().filter(|part| !part.is_broken()));
        (!predicate.is(true)).then(|| self.print(&predicate))
    }

    /// A variable that a later one of its name hides is written with its line: `x@3`.
    fn print(&self, expr: &Expr) -> String {
        let protocol = self.machine.protocol;
        protocol.notation.print(expr, &|var| {
            let name = protocol.name_of(var)?;
            let namesakes = self.declared.get(name.as_str()).and_then(|vars| vars.split_last());
            Some(match namesakes {
                Some((last, older)) if *last != var && older.contains(&var) => {
                    format!("{name}@{}", self.file.line(protocol[var].span))
                }
                _ => name,
            })
        })
    }
}

pub(crate) fn type_name(protocol: &Protocol, var: Var) -> String {
    protocol[var].type_name.as_deref().map_or_else(|| var.ty.to_string(), String::from)
}
