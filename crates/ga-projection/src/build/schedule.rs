//! From symbols to registers within one transition, by linear-scan allocation.
//!
//! Everything in a transition has a time. At each, the values are read first and then stored. A
//! register can take a new value once the one in it is not read again.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Expr, NodeId, Var};
use rustc_hash::FxHashMap;

use super::registers::Registers;
use crate::{
    Update,
    symbols::{Source, Symbols},
};

/// When the payload is stored. No move has this many steps before it, or after.
pub(super) const PAYLOAD: usize = usize::MAX / 4;
/// When the values move to where the next state has them.
pub(super) const FINISH: usize = usize::MAX / 2;

/// One transition, in symbols.
#[derive(Default)]
pub(super) struct Plan {
    /// By time: the `rec`, call or `let` that is passed, with the invariant that then holds.
    pub steps: BTreeMap<usize, (NodeId, Vec<Expr>)>,
    /// The symbols that the message sets. Each goes to the register of its origin.
    pub payload: Vec<Var>,
    /// What is read right after that.
    pub tests: Vec<Expr>,
    /// For each register that the next state needs, its symbol.
    pub finish: BTreeMap<Var, Var>,
}

/// The same in registers.
#[derive(Default)]
pub(super) struct Schedule {
    pub before: Vec<Update>,
    pub tests: Vec<Expr>,
    pub after: Vec<Update>,
}

struct Store<'s> {
    symbols: &'s Symbols,
    last_read: FxHashMap<Var, usize>,
    /// For the registers that were written: the symbol, and when.
    contents: FxHashMap<Var, (Var, usize)>,
    /// For the symbols that are not in the register of their name.
    places: FxHashMap<Var, Var>,
}

impl Store<'_> {
    fn content(&self, register: Var) -> Var {
        self.contents.get(&register).map_or(register, |content| content.0)
    }

    fn is_free(&self, register: Var, time: usize) -> bool {
        self.contents.get(&register).is_none_or(|content| content.1 < time)
            && self.last_read.get(&self.content(register)).is_none_or(|&read| read <= time)
    }

    fn put(&mut self, register: Var, symbol: Var, time: usize) {
        self.contents.insert(register, (symbol, time));
        self.places.insert(symbol, register);
    }

    /// A hidden symbol is a variable that an error keeps from the role. It keeps its name.
    fn locate(&self, expr: &Expr) -> Expr {
        let origin = |symbol| self.symbols.get(symbol).map(|symbol| symbol.origin);
        expr.substitute(&|symbol| {
            self.places.get(&symbol).copied().or(origin(symbol)).map(Expr::var)
        })
    }
}

pub(super) fn schedule(
    plan: &Plan,
    symbols: &Symbols,
    registers: &mut Registers,
    is_loop: impl Fn(NodeId) -> bool,
) -> Schedule {
    let (last_read, computed) = reads(plan, symbols);
    let mut store =
        Store { symbols, last_read, contents: FxHashMap::default(), places: FxHashMap::default() };
    let wanted: FxHashMap<_, _> =
        plan.finish.iter().rev().map(|(&register, &symbol)| (symbol, register)).collect();
    let times = plan.steps.keys().chain(computed.keys()).copied().chain([PAYLOAD - 1]);
    let mut schedule = Schedule::default();
    for time in times.collect::<BTreeSet<_>>() {
        let mut values = computed.get(&time).cloned().unwrap_or_default();
        let targets = plan.payload.iter().map(|&symbol| registers.home(symbol, symbols));
        let targets: Vec<_> = targets.filter(|_| time == PAYLOAD - 1).collect();
        // What the payload would overwrite moves out of its way.
        let in_the_way = targets.iter().filter(|&&register| !store.is_free(register, time));
        values.extend(in_the_way.map(|&r| (store.content(r), Expr::var(store.content(r)))));

        let values: Vec<_> =
            values.iter().map(|(symbol, value)| (*symbol, store.locate(value))).collect();
        let mut assignments = Vec::new();
        for (symbol, value) in values {
            let is_free = |register| store.is_free(register, time) && !targets.contains(&register);
            let home = registers.home(symbol, symbols);
            let register = wanted.get(&symbol).copied().filter(|&register| is_free(register));
            let register = register.unwrap_or_else(|| registers.free(home, is_free));
            store.put(register, symbol, time);
            assignments.push((register, value));
        }
        let step = plan.steps.get(&time);
        let invariant = step.iter().flat_map(|step| &step.1).map(|part| store.locate(part));
        let update =
            Update { node: step.map(|step| step.0), assignments, invariant: invariant.collect() };
        if !update.assignments.is_empty() || update.node.is_some_and(&is_loop) {
            if time < PAYLOAD { &mut schedule.before } else { &mut schedule.after }.push(update);
        }
        if time == PAYLOAD - 1 {
            targets
                .iter()
                .zip(&plan.payload)
                .for_each(|(&r, &symbol)| store.put(r, symbol, PAYLOAD));
            schedule.tests = plan.tests.iter().map(|test| store.locate(test)).collect();
        }
    }
    let moves =
        plan.finish.iter().filter(|&(&register, &symbol)| store.content(register) != symbol);
    let assignments: Vec<_> =
        moves.map(|(&register, &symbol)| (register, store.locate(&Expr::var(symbol)))).collect();
    if !assignments.is_empty() {
        schedule.after.push(Update { node: None, assignments, invariant: Vec::new() });
    }
    schedule
}

type ByTime = BTreeMap<usize, Vec<(Var, Expr)>>;

/// When each symbol is last read, and the formulas of those that are read and computed.
fn reads(plan: &Plan, symbols: &Symbols) -> (FxHashMap<Var, usize>, ByTime) {
    let invariants =
        plan.steps.iter().flat_map(|(time, step)| step.1.iter().map(move |part| (time + 1, part)));
    let tests = plan.tests.iter().map(|test| (PAYLOAD + 1, test)).chain(invariants);
    let at = |(time, expr): (usize, &Expr)| {
        expr.free_vars().into_iter().map(move |symbol| (symbol, time))
    };
    let mut pending: Vec<_> = tests.flat_map(at).collect();
    pending.extend(plan.finish.values().map(|&symbol| (symbol, FINISH)));
    let (mut last_read, mut computed) = (FxHashMap::default(), ByTime::new());
    while let Some((symbol, time)) = pending.pop() {
        if let Some(known) = symbols.get(symbol).filter(|_| !last_read.contains_key(&symbol))
            && let Source::Computed(value) = &known.source
        {
            computed.entry(known.time).or_default().push((symbol, value.clone()));
            pending.extend(at((known.time, value)));
        }
        let last = last_read.entry(symbol).or_insert(time);
        *last = time.max(*last);
    }
    computed.values_mut().for_each(|values| values.sort_by_key(|value| value.0.index));
    (last_read, computed)
}
