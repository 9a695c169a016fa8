//! The edges of a comparison that is about a loop parameter, in rounds after the first.
//!
//! In the first round of `rec t<0>{ taken }`, `taken + amt <= 500` is just `amt <= 500`, so a
//! program that forgets `taken` keeps it. Each edge is therefore sought again with `taken != 0`.
//! No run may come to the very edge, as when `amt` is a multiple of 20. So a case is also sought in
//! which the parameter tips the comparison: `taken + amt > 500`, though `0 + amt <= 500`.

use ga_model::{Cmp, Expr, Kind, Step, Type, Var};
use rustc_hash::FxHashMap;

use super::edge::Edge;
use crate::chart::Chart;

/// A comparison of more parameters than this gets later edges for its first ones only.
const MAX_PARAMETERS: usize = 4;
/// A `let` of more terms than this is not looked into, since a chain of them can double each time.
const MAX_TERMS: usize = 100;

#[derive(Default)]
pub(super) struct Parameters {
    initial: FxHashMap<Var, Expr>,
    /// The value of each `let`, with those before it written out.
    lets: FxHashMap<Var, Expr>,
}

impl Parameters {
    pub(super) fn new(chart: &Chart) -> Parameters {
        let transitions = chart.machine.states.iter().flat_map(|state| &state.transitions);
        let updates = transitions.flat_map(|t| t.before.iter().chain(&t.after));
        let mut updates: Vec<_> = chart.machine.setup.iter().chain(updates).collect();
        updates.sort_by_key(|update| update.node);
        let mut found = Parameters::default();
        for update in updates {
            match update.node.map(|node| &chart.machine.protocol[node].step) {
                Some(Step::Loop(_)) => found.initial.extend(update.assignments.iter().cloned()),
                Some(Step::Let { .. }) => {
                    for (var, value) in &update.assignments {
                        let (value, mut terms) = (found.written_out(value), 0);
                        value.walk(&mut |_| terms += 1);
                        found.lets.extend((terms <= MAX_TERMS).then_some((*var, value)));
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// The conditions for `edge` in later rounds. Some may be impossible.
    pub(super) fn later(&self, edge: &Edge) -> Vec<Expr> {
        let (atom, mut found) = (self.written_out(&edge.atom), Vec::new());
        let parameters = atom.free_vars().into_iter();
        let parameters = parameters.filter_map(|var| Some((var, self.initial.get(&var)?)));
        for (var, initial) in parameters.take(MAX_PARAMETERS) {
            let at_first = atom.substitute(&|other| (other == var).then(|| initial.clone()));
            found.push([edge.decisive.clone(), differ(atom.clone(), at_first)]);
            found.push([edge.condition.clone(), differ(Expr::var(var), initial.clone())]);
        }
        found.into_iter().map(|parts| ga_logic::tidy(&Expr::and(parts), &[])).collect()
    }

    fn written_out(&self, expr: &Expr) -> Expr {
        expr.substitute(&|var| self.lets.get(&var).cloned())
    }
}

fn differ(a: Expr, b: Expr) -> Expr {
    match a.ty() {
        Type::Bool => Expr::from(Kind::Iff(a, b)).negated(),
        _ => Expr::compare(Cmp::Ne, a, b),
    }
}
