//! Whether a run can always get out of the silent rounds of a loop.
//!
//! A role that sends after such rounds does not wait for them, so the send must stay possible. On
//! labels it does, but a guard can close the way:
//!
//! ```text
//! rec L<false>{ blocked: bool }.
//! Shop -> Bank : (block: L<true>, { !blocked } ship: Courier -> Buyer : parcel)
//! ```
//!
//! The proof is the weakest precondition for getting out within a few rounds. Failing that, it is a
//! ranking function: the two sides of some comparison in the loop can always come closer.

use ga_facts::assignments;
use ga_model::{Cmp, Expr, Kind, NodeId, Step, Type, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::{
    nearby::Nearby,
    sight::Sight,
    symbols::{Source, Symbols},
};

/// How many more rounds a way out may take. Two Boolean parameters need three.
const ROUNDS: usize = 3;
/// How many steps go into one precondition. It also bounds the depth of the recursion.
const STEPS: usize = 300;
/// How many comparisons are tried as a ranking function.
const RANKS: usize = 6;

type Values = FxHashMap<Var, Expr>;

/// What counts as getting on, besides getting out.
#[derive(Clone, Copy)]
enum Progress<'e> {
    Rounds(usize),
    /// A round that lowers this term, which is not negative before.
    Rank(&'e Expr),
}

struct Exit<'s> {
    sight: &'s Sight<'s, 's>,
    head: NodeId,
    symbols: Symbols,
    steps: usize,
}

pub(super) fn can_leave(sight: &Sight, head: NodeId, nearby: &Nearby, session: &Session) -> bool {
    let protocol = sight.protocol;
    let calls = &sight.silent_rounds[&head];
    let last = calls.iter().max().map_or(head, |&call| call);
    let body = || protocol.below(head).take_while(|&id| id <= last || sight.is_active(id));
    let is_free = |id: NodeId| {
        let node = &protocol[id];
        protocol.choice_of(id).is_none() || node.predicate.is(true) || node.predicate.is_broken()
    };
    if body().all(is_free) {
        return true;
    }
    let holds = |progress| {
        calls.iter().all(|&call| {
            let mut exit = Exit { sight, head, symbols: Symbols::default(), steps: STEPS };
            let values = assignments(protocol, call).map(|(var, value)| (var, value.clone()));
            let goal = exit.round(values.collect(), progress);
            goal.is(true) || session.implies(&nearby.facts(call), &goal) == Some(true)
        })
    };
    let ranks = ranks(sight, head, body().take(STEPS));
    holds(Progress::Rounds(0))
        || ranks.iter().any(|rank| holds(Progress::Rank(rank)))
        || holds(Progress::Rounds(ROUNDS))
}

/// The differences of the integers that the loop's arms compare, where a parameter is among them.
fn ranks(sight: &Sight, head: NodeId, body: impl Iterator<Item = NodeId>) -> Vec<Expr> {
    let (protocol, mut found) = (sight.protocol, Vec::new());
    for arm in body.filter(|&id| protocol.choice_of(id).is_some()) {
        protocol[arm].predicate.walk(&mut |part| {
            let Kind::Cmp(_, a, b) = part.kind() else { return };
            let origins: Vec<_> = part.free_vars().iter().map(|&var| protocol[var].node).collect();
            if a.ty() == Type::Int && origins.iter().max() == Some(&head) {
                let minus =
                    |a: &Expr, b: &Expr| Kind::Sum(vec![a.clone(), Kind::Neg(b.clone()).into()]);
                found.extend([minus(a, b), minus(b, a)].map(Expr::from));
            }
        });
    }
    found.sort();
    found.dedup();
    found.truncate(2 * RANKS);
    found
}

fn read(expr: &Expr, values: &Values) -> Expr {
    expr.substitute(&|var| values.get(&var).cloned())
}

impl Exit<'_> {
    /// When a round that starts with these parameters can get on.
    fn round(&mut self, values: Values, progress: Progress) -> Expr {
        self.after(self.head, values, progress)
    }

    fn after(&mut self, id: NodeId, values: Values, progress: Progress) -> Expr {
        let next = self.sight.protocol.next(id);
        Expr::or(next.map(|next| self.at(next, id, values.clone(), progress)).collect::<Vec<_>>())
    }

    fn at(&mut self, id: NodeId, from: NodeId, mut values: Values, progress: Progress) -> Expr {
        let (protocol, node) = (self.sight.protocol, &self.sight.protocol[id]);
        let Some(steps) = self.steps.checked_sub(1) else { return Expr::bool(false) };
        self.steps = steps;
        let given = assignments(protocol, id).map(|(var, value)| (var, read(value, &values)));
        let given: Values = given.collect();
        let is_out = self.sight.is_visible(id) || !self.sight.is_active(id);
        match (&node.step, progress) {
            (Step::Message(_), _) => {
                let fresh = node.vars.iter().map(|&var| self.symbols.fresh(var, Source::Hidden, 0));
                let fresh: Vec<_> = fresh.collect();
                values.extend(node.vars.iter().copied().zip(fresh.iter().copied().map(Expr::var)));
                let predicate = read(&node.predicate, &values);
                let rest = if is_out { Expr::bool(true) } else { self.after(id, values, progress) };
                // Only an arm can be closed: any other message that a run gets to can be sent.
                if rest.is(true) && protocol.choice_of(id).is_none() {
                    return rest;
                }
                ga_logic::eliminate(&Expr::exists(&fresh, Expr::and([predicate, rest])))
            }
            _ if is_out => Expr::bool(true),
            (Step::Call(call), _) if call.target != self.head => {
                Expr::bool(call.target < self.head)
            }
            (Step::Call(_), Progress::Rounds(0)) => Expr::bool(false),
            (Step::Call(_), Progress::Rounds(left)) => {
                self.round(given, Progress::Rounds(left - 1))
            }
            (Step::Call(_), Progress::Rank(rank)) => {
                let (old, new) = (read(rank, &values), read(rank, &given));
                let bounded = Expr::compare(Cmp::Ge, old.clone(), Expr::int(0));
                Expr::and([bounded, Expr::compare(Cmp::Lt, new, old)])
            }
            _ => {
                let arrivals = protocol.arrivals(id).iter().filter(|arrival| arrival.last == from);
                let merged = arrivals.flat_map(|arrival| node.vars.iter().zip(&arrival.values));
                let merged = merged.map(|(&var, &value)| (var, read(&Expr::var(value), &values)));
                let merged: Vec<_> = merged.collect();
                values.extend(merged.into_iter().chain(given));
                self.after(id, values, progress)
            }
        }
    }
}
