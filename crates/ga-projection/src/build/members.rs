//! The state after a transition: where the runs stand, and which register has which value.

use std::collections::{BTreeMap, BTreeSet};

use ga_facts::assignments;
use ga_model::{Expr, Kind, Step, Var};
use rustc_hash::FxHashMap;

use super::{Builder, Member, conditions::take_common, schedule::FINISH};
use crate::{
    StateId,
    moves::Place,
    symbols::{Source, Symbols},
    walk::{Walk, equal},
};

/// How many conjuncts of a member wait for a message that tells the members apart.
const MAX_CASE: usize = 16;

/// A run at the end of a transition.
pub(super) struct Arrived<'w> {
    pub place: Place,
    pub walk: Walk<'w>,
    /// What holds if it is the real one, in symbols.
    pub case: Vec<Expr>,
}

/// A member in symbols.
struct Merged {
    place: Place,
    values: BTreeMap<Var, Option<Var>>,
    case: Vec<Expr>,
}

impl Builder<'_> {
    /// The state, and for each register that it needs the symbol.
    pub(super) fn arrive(
        &mut self,
        mut runs: Vec<Arrived>,
        symbols: &mut Symbols,
    ) -> (StateId, BTreeMap<Var, Var>) {
        runs.sort_by_key(|run| run.place);
        // Any other variable stays in its register, whichever run is the real one.
        let named = runs.iter().flat_map(|run| &run.walk.values);
        let mut touched: BTreeSet<_> = named.flat_map(|(&var, &symbol)| [var, symbol]).collect();
        touched.extend(runs.iter().flat_map(|run| &run.case).flat_map(Expr::free_vars));
        touched.extend(symbols.origins());
        let homes = touched.into_iter().map(|symbol| self.registers.home(symbol, symbols));
        let touched: BTreeSet<_> = homes.filter(|&var| self.registers.is_variable(var)).collect();

        let is_alone = runs.iter().all(|run| run.place == runs[0].place);
        let groups = runs.chunk_by(|a, b| a.place == b.place);
        let merge = |runs: &[Arrived]| Merged {
            place: runs[0].place,
            values: self.merge_values(runs, &touched, symbols),
            case: if is_alone { Vec::new() } else { self.merge_cases(runs, symbols) },
        };
        let mut merged: Vec<_> = groups.map(merge).collect();
        take_common(merged.iter_mut().map(|member| &mut member.case));
        let (members, finish) = self.allocate(merged, symbols);
        (self.intern(members), finish)
    }

    fn merge_values(
        &mut self,
        runs: &[Arrived],
        touched: &BTreeSet<Var>,
        symbols: &mut Symbols,
    ) -> BTreeMap<Var, Option<Var>> {
        let Some(place) = runs[0].place else { return BTreeMap::new() };
        let mut merged = BTreeMap::new();
        for &var in touched.iter().filter(|&&var| self.sight.holds(var, place)) {
            let values: Option<Vec<_>> =
                runs.iter().map(|run| run.walk.held(var, symbols)).collect();
            let value =
                values.and_then(|values| match values.iter().all(|&value| value == values[0]) {
                    true => Some(values[0]),
                    false if self.is_determined(var, runs, symbols) => Some(values[0]),
                    false => self.choose(var, runs, &values, symbols),
                });
            self.troubled.extend(value.is_none().then_some(var));
            merged.insert(var, value);
        }
        merged
    }

    /// Whether `var` is a `let` that all runs computed from the same values.
    fn is_determined(&self, var: Var, runs: &[Arrived], symbols: &Symbols) -> bool {
        let (protocol, mut pending, mut seen) = (self.sight.protocol, vec![var], BTreeSet::new());
        while let Some(var) = pending.pop() {
            let first = runs[0].walk.held(var, symbols);
            let is_shared =
                first.is_some() && runs.iter().all(|run| run.walk.held(var, symbols) == first);
            if !is_shared && seen.insert(var) {
                let origin = protocol[var].node;
                let value = assignments(protocol, origin).find(|(set, _)| *set == var);
                match (&protocol[origin].step, value) {
                    (Step::Let(_), Some((_, value))) => pending.extend(value.free_vars()),
                    _ => return false,
                }
            }
        }
        true
    }

    /// The value of the first run whose case holds, if that is the value in every such run.
    fn choose(
        &self,
        var: Var,
        runs: &[Arrived],
        values: &[Var],
        symbols: &mut Symbols,
    ) -> Option<Var> {
        self.nearby?;
        for (i, j) in (0..runs.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let both = [&runs[i], &runs[j]].map(|run| run.case.iter().chain(&run.walk.facts));
            let facts = both.into_iter().flatten().filter(|fact| !symbols.hides(fact));
            let goal = equal(Expr::var(values[i]), Expr::var(values[j]));
            self.budget.spend(crate::budget::Budget::QUESTION).ok()?;
            if values[i] != values[j]
                && self.session.implies(&facts.cloned().collect::<Vec<_>>(), &goal) != Some(true)
            {
                return None;
            }
        }
        let cases = runs.iter().map(|run| Expr::and(run.case.clone()));
        let mut options = cases.zip(values.iter().copied().map(Expr::var)).rev();
        let last = options.next()?.1;
        let value = options.fold(last, |otherwise, (case, value)| match case.is(true) {
            true => value,
            false => Kind::If(case, [value, otherwise]).into(),
        });
        Some(symbols.fresh(var, Source::Computed(value), FINISH - 1))
    }

    /// A case must not grow from round to round. A role that needs it keeps its truth in a flag,
    /// and any other forgets it.
    fn merge_cases(&mut self, runs: &[Arrived], symbols: &mut Symbols) -> Vec<Expr> {
        let has_looped = runs.iter().any(|run| run.walk.has_looped());
        let mut cases: Vec<_> = runs.iter().map(|run| run.case.clone()).collect();
        let mut case = take_common(cases.iter_mut());
        if self.nearby.is_none() {
            case.retain(|part| !has_looped && runs[0].place.is_some() && !symbols.hides(part));
            return case.split_off(case.len().saturating_sub(MAX_CASE));
        }
        case.extend(Expr::or(cases.into_iter().map(Expr::and)).conjuncts());
        case.retain(|part| !part.is_broken() && !symbols.hides(part));
        let is_old =
            |part: &Expr| part.free_vars().into_iter().any(|symbol| symbols.get(symbol).is_none());
        if case.len() > MAX_CASE || ((has_looped || runs.len() > 1) && case.iter().any(is_old)) {
            let (flag, value) = (self.registers.flag(runs[0].place), Expr::and(case));
            return vec![Expr::var(symbols.fresh(flag, Source::Computed(value), FINISH - 1))];
        }
        case
    }

    /// Gives out the registers in a way that depends only on which values are the same, so that a
    /// state is found again. Members share a register where they can.
    fn allocate(
        &mut self,
        merged: Vec<Merged>,
        symbols: &Symbols,
    ) -> (Vec<Member>, BTreeMap<Var, Var>) {
        let mut finish = BTreeMap::<Var, Var>::new();
        let mut holders = FxHashMap::<Var, Var>::default();
        let mut members = Vec::new();
        for Merged { place, values, case } in &merged {
            let (mut moved, mut new) = (Vec::new(), Vec::new());
            for (&var, &symbol) in values {
                let register = symbol.map(|symbol| match holders.get(&symbol) {
                    _ if finish.get(&var) == Some(&symbol) => var,
                    Some(&shared) => shared,
                    None => {
                        let register = self.registers.free(var, |r| !finish.contains_key(&r));
                        self.troubled.extend((register != var).then_some(var));
                        finish.insert(register, symbol);
                        new.push((symbol, register));
                        register
                    }
                });
                moved.extend((register != Some(var)).then_some((var, register)));
            }
            holders.extend(new.into_iter().rev());
            for symbol in case.iter().flat_map(Expr::free_vars) {
                holders.entry(symbol).or_insert_with(|| {
                    let home = self.registers.home(symbol, symbols);
                    let register = self.registers.free(home, |r| !finish.contains_key(&r));
                    finish.insert(register, symbol);
                    register
                });
            }
            let locate = |part: &Expr| {
                part.substitute(&|symbol| holders.get(&symbol).copied().map(Expr::var))
            };
            members.push(Member { place: *place, moved, case: case.iter().map(locate).collect() });
        }
        (members, finish)
    }
}
