//! When a transition may be taken, and what it asks of the values.

use ga_model::{Expr, NodeId, Var};

use super::{Builder, Member, Way};
use crate::{
    budget::{Budget, Spent},
    moves::Goal,
    reliance::{Learnt, eliminate},
    symbols::Symbols,
    walk::Walk,
};

impl<'b> Builder<'b> {
    /// A run at the place of `member`.
    pub(super) fn walk(&self, member: &Member, symbols: &mut Symbols) -> Walk<'b> {
        let mut walk = Walk::new(self.sight, self.nearby, member.place);
        for &(var, register) in &member.moved {
            let symbol = register.unwrap_or_else(|| walk.hide(var, symbols));
            walk.values.insert(var, symbol);
        }
        member.place.into_iter().for_each(|at| walk.reach(at, symbols));
        walk
    }

    /// For a role that needs its values: gives each way the guard that the facts on it amount to,
    /// and drops those that no run takes. Returns what all guards say, and so always holds.
    pub(super) fn add_guards(&self, ways: &mut Vec<Way>) -> Result<Vec<Expr>, Spent> {
        if self.nearby.is_none() || ways.len() == 1 {
            return Ok(Vec::new());
        }
        for way in ways.iter_mut() {
            self.budget.spend(Budget::QUESTION)?;
            let mut symbols = Symbols::default();
            let mut walk = self.walk(way.member, &mut symbols);
            walk.follow(&way.next.passes, &mut symbols);
            match way.next.node {
                Some(id) if way.next.goal == Goal::End => walk.finish(id, &mut symbols),
                Some(id) => walk.reach(id, &mut symbols),
                None => {}
            }
            walk.facts.retain(ga_logic::is_linear);
            way.guard = way.member.case.clone();
            way.guard.extend(eliminate(walk.facts, &|symbol| symbols.get(symbol).is_some(), None));
        }
        ways.retain(|way| {
            way.guard.is_empty() || self.session.satisfiable(&way.guard) != Some(false)
        });
        Ok(take_common(ways.iter_mut().map(|way| &mut way.guard)))
    }

    /// When the registers allow one of `ways`.
    pub(super) fn guard(&self, ways: &[Way], context: &[Expr]) -> Expr {
        let either = Expr::or(ways.iter().map(|way| Expr::and(way.guard.clone())));
        if either.is(true) || either.is(false) {
            return either;
        }
        self.session.simplify(context, &either, &[])
    }

    /// Takes the message `id`. Returns what that run asks of the role or tells it, in symbols.
    /// `is_confused` says whether another run may be the real one.
    pub(super) fn take(
        &mut self,
        walk: &mut Walk,
        id: NodeId,
        payload: &[Var],
        is_confused: bool,
        symbols: &mut Symbols,
    ) -> Learnt {
        let sight = self.sight;
        let mut passing = walk.take(id, payload, symbols);
        let must_be_exact = sight.acts(id) || (is_confused && self.nearby.is_some());
        if !must_be_exact {
            let mut learnt = self.reliances.at(sight, id, &|var| walk.held(var, symbols).is_some());
            learnt.conjuncts.iter_mut().for_each(|part| *part = walk.read(part, symbols));
            passing.retain(|part| !symbols.hides(part));
            learnt.conjuncts.extend(passing);
            return learnt;
        }
        let mut conjuncts = walk.read(&sight.protocol[id].predicate, symbols).conjuncts();
        conjuncts.extend(passing);
        let has_error =
            sight.acts(id) && (sight.lacks_input(id) || sight.protocol[id].predicate.is_broken());
        if has_error || !conjuncts.iter().any(|part| symbols.hides(part)) {
            return Learnt { conjuncts, ..Learnt::default() };
        }
        self.lacks_values = true;
        let related =
            walk.facts.iter().filter(|fact| ga_logic::is_linear(fact) && symbols.hides(fact));
        conjuncts.retain(|part| !part.is_broken());
        conjuncts.extend(related.cloned());
        let conjuncts = eliminate(conjuncts, &|symbol| symbols.is_hidden(symbol), None);
        Learnt { conjuncts, derived: true, ..Learnt::default() }
    }
}

/// Removes the conjuncts that every case has, and returns them.
pub(super) fn take_common<'c>(cases: impl Iterator<Item = &'c mut Vec<Expr>>) -> Vec<Expr> {
    let mut cases: Vec<_> = cases.collect();
    let Some((first, others)) = cases.split_first_mut() else { return Vec::new() };
    let shared = |part: &mut Expr| others.iter().all(|parts| parts.contains(part));
    let common: Vec<_> = first.extract_if(.., shared).collect();
    others.iter_mut().for_each(|parts| parts.retain(|part| !common.contains(part)));
    common
}
