//! Following the values of one run along a move, by symbolic execution.
//!
//! Runs that are followed side by side share their [`Symbols`], so that they get one symbol for what
//! they compute alike.

use ga_facts::assignments;
use ga_model::{Cmp, Expr, Kind, NodeId, Step, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    envelope::parts,
    moves::{Pass, Place},
    nearby::Nearby,
    sight::Sight,
    symbols::{Source, Symbols},
};

#[derive(Clone)]
pub(crate) struct Walk<'w> {
    sight: &'w Sight<'w, 'w>,
    /// Without it, no facts are gathered.
    nearby: Option<&'w Nearby<'w>>,
    start: Place,
    /// The outermost loop that was called. What it introduced before is gone.
    called: Option<NodeId>,
    /// The symbols of the variables that are not their own.
    pub values: FxHashMap<Var, Var>,
    pub facts: Vec<Expr>,
    stated: FxHashSet<Expr>,
    formulas: FxHashMap<Expr, usize>,
    pub time: usize,
}

impl<'w> Walk<'w> {
    pub(crate) fn new(sight: &'w Sight, nearby: Option<&'w Nearby<'w>>, start: Place) -> Walk<'w> {
        let (values, facts, stated, formulas) = Default::default();
        Walk { sight, nearby, start, called: None, values, facts, stated, formulas, time: 0 }
    }

    pub(crate) fn has_looped(&self) -> bool {
        self.called.is_some()
    }

    /// The symbol of `var`, if it has one yet.
    fn find(&self, var: Var) -> Option<Var> {
        let is_current = self.called.is_none_or(|called| self.sight.protocol[var].node < called);
        let is_held = || is_current && self.start.is_some_and(|at| self.sight.holds(var, at));
        self.values.get(&var).copied().or_else(|| is_held().then_some(var))
    }

    pub(crate) fn value(&mut self, var: Var, symbols: &mut Symbols) -> Var {
        self.find(var).unwrap_or_else(|| self.hide(var, symbols))
    }

    /// The symbol of `var`, if the role has its value.
    pub(crate) fn held(&self, var: Var, symbols: &Symbols) -> Option<Var> {
        self.find(var).filter(|&symbol| !symbols.is_hidden(symbol))
    }

    /// Gives `var` a value of which the role knows nothing.
    pub(crate) fn hide(&mut self, var: Var, symbols: &mut Symbols) -> Var {
        let symbol = symbols.fresh(var, Source::Hidden, 0);
        self.values.insert(var, symbol);
        symbol
    }

    /// `expr` in symbols.
    pub(crate) fn read(&mut self, expr: &Expr, symbols: &mut Symbols) -> Expr {
        let free = expr.free_vars().into_iter().map(|var| (var, self.value(var, symbols)));
        let changed: FxHashMap<_, _> = free.filter(|(var, symbol)| var != symbol).collect();
        if changed.is_empty() {
            return expr.clone();
        }
        expr.substitute(&|var| changed.get(&var).copied().map(Expr::var))
    }

    /// Adds a fact that is in symbols.
    pub(crate) fn state(&mut self, fact: Expr) {
        if self.nearby.is_some() && !fact.is_broken() && self.stated.insert(fact.clone()) {
            self.facts.push(fact);
        }
    }

    /// Adds the facts from when the step `id` begins.
    pub(crate) fn reach(&mut self, id: NodeId, symbols: &mut Symbols) {
        let Some(nearby) = self.nearby else { return };
        for fact in nearby.facts(id).iter() {
            let fact = self.read(fact, symbols);
            self.state(fact);
        }
    }

    /// Adds the facts from when the step `id` is done.
    pub(crate) fn finish(&mut self, id: NodeId, symbols: &mut Symbols) {
        self.reach(id, symbols);
        let node = &self.sight.protocol[id];
        // The predicate of a loop is about a round that has not begun.
        if self.nearby.is_some() && node.message().is_some() {
            let predicate = self.read(&node.predicate, symbols);
            predicate.conjuncts().into_iter().for_each(|fact| self.state(fact));
        }
    }

    pub(crate) fn follow(&mut self, passes: &[Pass], symbols: &mut Symbols) {
        passes.iter().for_each(|&pass| self.pass(pass, symbols));
    }

    pub(crate) fn pass(&mut self, pass: Pass, symbols: &mut Symbols) {
        let protocol = self.sight.protocol;
        self.time += 1;
        match pass {
            Pass::Set(id) => self.set(id, symbols),
            Pass::Join { join, last } => {
                let arrivals = protocol.arrivals(join);
                let found = arrivals.binary_search_by_key(&last, |arrival| Some(arrival.last));
                let Ok(position) = found else {
                    return protocol[join].vars.iter().for_each(|&var| _ = self.hide(var, symbols));
                };
                self.finish(arrivals[position].last, symbols);
                for (&merged, &var) in protocol[join].vars.iter().zip(&arrivals[position].values) {
                    let symbol = self.value(var, symbols);
                    self.values.insert(merged, symbol);
                }
            }
        }
    }

    fn set(&mut self, id: NodeId, symbols: &mut Symbols) {
        let protocol = self.sight.protocol;
        let target = protocol.entry(id).map_or(id, |(target, _)| target);
        let given = assignments(protocol, id).map(|(var, value)| (var, self.read(value, symbols)));
        let given: Vec<_> = given.collect();
        let kept = |(var, _): &&(Var, Expr)| {
            assignments(protocol, id).any(|(set, value)| set == *var && value.as_var() == Some(set))
        };
        let kept: Vec<_> = given.iter().filter(kept).map(|(var, _)| *var).collect();
        if matches!(protocol[id].step, Step::Call(_)) {
            self.reach(id, symbols);
            self.values.retain(|&var, _| protocol[var].node < target);
            self.called = Some(self.called.map_or(target, |called| called.min(target)));
        }
        protocol[target].vars.iter().for_each(|&var| _ = self.hide(var, symbols));
        let ready = given.iter().map(|(_, value)| symbols.ready(value));
        self.time = ready.fold(self.time, usize::max);
        // Silent rounds may have changed a lost parameter by the time that the role next acts.
        let drifts = self.sight.silent_rounds.contains_key(&target);
        for (var, value) in given {
            match value.as_var().filter(|_| kept.contains(&var)) {
                _ if drifts && self.sight.lost.contains(&var) => {}
                Some(symbol) => _ = self.values.insert(var, symbol),
                None => self.compute(var, value, target, symbols),
            }
        }
    }

    fn compute(&mut self, var: Var, value: Expr, at: NodeId, symbols: &mut Symbols) {
        if var.ty == Type::Unit {
            return;
        }
        let symbol = if self.sight.can_hold(var, at) && !symbols.hides(&value) {
            let count = self.formulas.entry(value.clone()).or_default();
            *count += 1;
            let key = (value.clone(), *count);
            let shared = symbols.computed.get(&key).copied();
            let source = Source::Computed(value.clone());
            let symbol = shared.unwrap_or_else(|| symbols.fresh(var, source, self.time));
            symbols.computed.insert(key, symbol);
            self.time = self.time.max(symbols.get(symbol).map_or(0, |symbol| symbol.time));
            symbol
        } else {
            symbols.fresh(var, Source::Hidden, 0)
        };
        self.values.insert(var, symbol);
        self.state(equal(Expr::var(symbol), value));
    }

    /// Takes the message `id`, whose values are `payload` by position. Returns the equations that
    /// say that a value which is passed on is the one from above.
    pub(crate) fn take(&mut self, id: NodeId, payload: &[Var], symbols: &mut Symbols) -> Vec<Expr> {
        let (protocol, mut ties) = (self.sight.protocol, Vec::new());
        for (var, &symbol) in parts(protocol, id).into_iter().zip(payload) {
            if protocol[var].node != id {
                let earlier = self.value(var, symbols);
                if earlier == symbol {
                    continue;
                }
                ties.push(equal(Expr::var(symbol), Expr::var(earlier)));
                if !symbols.is_hidden(earlier) && self.sight.holds(var, id) {
                    continue;
                }
            }
            self.values.insert(var, symbol);
        }
        ties
    }

    /// Computes each `let` whose last variable the message `id` brings.
    pub(crate) fn learn(&mut self, id: NodeId, symbols: &mut Symbols) {
        let protocol = self.sight.protocol;
        for &var in self.sight.lessons.get(&id).into_iter().flatten() {
            self.hide(var, symbols);
            let mut values = assignments(protocol, protocol[var].node);
            if let Some((_, value)) = values.find(|(set, _)| *set == var) {
                let value = self.read(value, symbols);
                self.time = symbols.ready(&value).max(self.time + 1);
                self.compute(var, value, id, symbols);
            }
        }
    }
}

pub(crate) fn equal(left: Expr, right: Expr) -> Expr {
    match left.ty() {
        Type::Bool => Kind::Iff(left, right).into(),
        _ => Expr::compare(Cmp::Eq, left, right),
    }
}
