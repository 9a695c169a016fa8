//! The machine, changed so that each state can be a type.
//!
//! A type cannot offer a method only sometimes. So a state whose transitions have guards becomes a
//! decision, with a state for each way that the guards can turn out. The ends become one state,
//! and the conditions lose their quantifiers.

use std::collections::HashMap;

use ga_model::{Expr, NodeId};
use ga_projection::{Direction, Machine, State, StateId, Transition, Update};
use ga_smt::Session;

use super::Remark;

/// Each way that a state's guards can turn out costs a solver question, and may become a type.
const MAX_CASES: usize = 256;

pub(super) struct Graph<'a> {
    pub machine: &'a Machine<'a>,
    /// A run starts in the first.
    pub stops: Vec<Stop<'a>>,
    pub setup: Vec<Update>,
    pub unchecked: Vec<Remark>,
    found: HashMap<Key, usize>,
    keys: Vec<Key>,
}

#[derive(Default)]
pub(super) struct Stop<'a> {
    pub moves: Vec<Move<'a>>,
    /// If the role may have nothing more to do, the stop that is the end.
    pub end: Option<usize>,
    /// For a decision, each case with its stop.
    pub cases: Vec<(Expr, usize)>,
    pub node: Option<NodeId>,
}

pub(super) struct Move<'a> {
    pub transition: &'a Transition,
    pub before: Vec<Update>,
    pub conditions: Vec<Condition>,
    /// What the role relies on, and cannot test.
    pub unchecked: Vec<Expr>,
    pub after: Vec<Update>,
    pub target: usize,
}

pub(super) struct Condition {
    pub written: Expr,
    /// The same without quantifiers.
    pub test: Expr,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Decision(StateId),
    /// A state, those of its transitions whose guards hold, and whether the role may stop.
    Open(StateId, Vec<usize>, bool),
    End,
}

impl<'a> Graph<'a> {
    pub(super) fn of(machine: &'a Machine, session: &Session) -> Result<Graph<'a>, Remark> {
        let (stops, setup, unchecked) = (Vec::new(), updates(&machine.setup), Vec::new());
        let (found, keys) = (HashMap::new(), Vec::new());
        let mut graph = Graph { machine, stops, setup, unchecked, found, keys };
        graph.stop_of(Machine::START);
        while let Some(key) = graph.keys.get(graph.stops.len()).cloned() {
            let stop = match key {
                Key::Decision(id) => graph.decision(id, session)?,
                Key::Open(id, open, may_end) => {
                    let moves =
                        open.iter().map(|&it| graph.make_move(&machine[id].transitions[it]));
                    let moves = moves.collect::<Result<_, _>>()?;
                    Stop { moves, end: may_end.then(|| graph.number(Key::End)), ..Stop::default() }
                }
                Key::End => Stop { end: Some(graph.stops.len()), ..Stop::default() },
            };
            graph.stops.push(stop);
        }
        Ok(graph)
    }

    fn stop_of(&mut self, id: StateId) -> usize {
        let state = &self.machine[id];
        self.number(match &tests(state)[..] {
            [] => open(id, state, &[]),
            _ => Key::Decision(id),
        })
    }

    fn number(&mut self, key: Key) -> usize {
        *self.found.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }

    fn decision(&mut self, id: StateId, session: &Session) -> Result<Stop<'a>, Remark> {
        let machine = self.machine;
        let (state, node) = (&machine[id], machine[id].nodes.first().copied());
        let mut ways: Vec<Vec<Expr>> = vec![Vec::new()];
        for test in tests(state) {
            let both =
                |way: &Vec<_>| [test.clone(), test.negated()].map(|it| [way, &[it][..]].concat());
            ways = ways.iter().flat_map(both).collect();
            ways.retain(|way| session.satisfiable(way) != Some(false));
            if ways.len() > MAX_CASES {
                let message =
                    format!("the role would have to tell over {MAX_CASES} cases apart here");
                return Err(Remark::at(machine, node, message));
            }
        }
        let mut cases: Vec<(Vec<Expr>, usize)> = Vec::new();
        for way in ways {
            let stop = match open(id, state, &way) {
                Key::Open(_, open, _) if open.is_empty() => continue,
                key => self.number(key),
            };
            match cases.iter_mut().find(|(_, known)| *known == stop) {
                Some((others, _)) => others.push(Expr::and(way)),
                None => cases.push((vec![Expr::and(way)], stop)),
            }
        }
        let test = |ways| ga_logic::tidy(&ga_logic::eliminate(&Expr::or(ways)), &[]);
        let cases = cases.into_iter().map(|(ways, stop)| (test(ways), stop)).collect();
        Ok(Stop { cases, node, ..Stop::default() })
    }

    fn make_move(&mut self, transition: &'a Transition) -> Result<Move<'a>, Remark> {
        let machine = self.machine;
        let (mut conditions, mut unchecked) = (Vec::new(), Vec::new());
        for written in &transition.conjuncts {
            let test = ga_logic::eliminate(written);
            if !test.has_quantifier() {
                conditions.push(Condition { written: written.clone(), test });
                continue;
            }
            unchecked.push(written.clone());
            let text = machine.print(written);
            let message = format!("`{text}` has a quantifier that only a solver could decide");
            let remark = Remark::at(machine, transition.nodes.first().copied(), message);
            match transition.direction {
                Direction::Send => return Err(remark),
                Direction::Receive if self.unchecked.contains(&remark) => {}
                Direction::Receive => self.unchecked.push(remark),
            }
        }
        let (before, after) = (updates(&transition.before), updates(&transition.after));
        Ok(Move {
            transition,
            before,
            conditions,
            unchecked,
            after,
            target: self.stop_of(transition.target),
        })
    }
}

/// What must be tested to know what the role may do.
fn tests(state: &State) -> Vec<&Expr> {
    let mut tests = Vec::new();
    for test in state.transitions.iter().map(|it| &it.guard).chain([&state.may_end]) {
        if !test.is(true) && !test.is(false) && !tests.contains(&test) {
            tests.push(test);
        }
    }
    tests
}

/// What the role may do if just these tests hold. Of messages that look alike, the first counts.
fn open(id: StateId, state: &State, holding: &[Expr]) -> Key {
    let holds = |test: &Expr| test.is(true) || holding.contains(test);
    let mut seen = std::collections::HashSet::new();
    let transitions = state.transitions.iter().enumerate();
    let open = transitions
        .filter(|(_, it)| holds(&it.guard) && seen.insert((it.sender, &it.receivers, &it.label)));
    match (open.map(|(position, _)| position).collect::<Vec<_>>(), holds(&state.may_end)) {
        (open, true) if open.is_empty() => Key::End,
        (open, may_end) => Key::Open(id, open, may_end),
    }
}

/// An invariant is tested only to catch a breach early, so one that needs a solver can go.
fn updates(updates: &[Update]) -> Vec<Update> {
    let update = |update: &Update| {
        let assignments =
            update.assignments.iter().map(|(var, it)| (*var, ga_logic::eliminate(it)));
        let invariant = update.invariant.iter().map(ga_logic::eliminate);
        Update {
            node: update.node,
            assignments: assignments.collect(),
            invariant: invariant.filter(|test| !test.has_quantifier()).collect(),
        }
    };
    updates.iter().map(update).collect()
}
