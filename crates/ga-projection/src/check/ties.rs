//! Which values are equal in two runs that a role confuses.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Expr, NodeId, Var};

use crate::{
    envelope::parts,
    moves::{Move, Place},
    nearby::Nearby,
    sight::Sight,
    symbols::{Source, Symbols},
    walk::{Walk, equal},
};

/// How many equations between different variables are kept, so that a pair stays small.
const MAX_EQUAL: usize = 256;
/// How many equations between computed values the solver is asked for at one step.
const MAX_ASKED: usize = 16;

/// A variable that the role holds in both runs has one value in both, unless it is `apart`.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Ties {
    pub apart: BTreeSet<Var>,
    /// A variable of the first run with another of the second.
    equal: BTreeSet<(Var, Var)>,
}

impl Ties {
    /// What holds whichever of the two does.
    pub(super) fn either(&self, other: &Ties) -> Ties {
        Ties { apart: &self.apart | &other.apart, equal: &self.equal & &other.equal }
    }

    pub(super) fn len(&self) -> usize {
        self.apart.len() + self.equal.len()
    }
}

/// Two runs, followed side by side.
pub(super) struct Runs<'w> {
    sight: &'w Sight<'w, 'w>,
    pub symbols: Symbols,
    pub walks: [Walk<'w>; 2],
}

impl<'w> Runs<'w> {
    pub(super) fn new(
        sight: &'w Sight,
        nearby: Option<&'w Nearby<'w>>,
        places: [Place; 2],
        ties: &Ties,
    ) -> Runs<'w> {
        let mut symbols = Symbols::default();
        let [mut left, mut right] = places.map(|place| Walk::new(sight, nearby, place));
        let mut shared = BTreeMap::new();
        for &var in &ties.apart {
            left.hide(var, &mut symbols);
            right.hide(var, &mut symbols);
        }
        for &(a, b) in &ties.equal {
            let is_default = |var| {
                !ties.apart.contains(&var)
                    && places.iter().all(|place| place.is_some_and(|at| sight.holds(var, at)))
            };
            let known = [(0, a), (1, b)].map(|(side, var)| {
                shared.get(&(side, var)).copied().or(is_default(var).then_some(var))
            });
            if let [Some(first), Some(second)] = known {
                left.state(equal(Expr::var(first), Expr::var(second)));
                continue;
            }
            let symbol = known[0].or(known[1]).unwrap_or_else(|| symbols.fresh(a, Source::Seen, 0));
            shared.extend([((0, a), symbol), ((1, b), symbol)]);
            left.values.insert(a, symbol);
            right.values.insert(b, symbol);
        }
        let mut walks = [left, right];
        for (walk, place) in walks.iter_mut().zip(places) {
            place.into_iter().for_each(|at| walk.reach(at, &mut symbols));
        }
        Runs { sight, symbols, walks }
    }

    /// Takes each run up to the step that its move leads to.
    pub(super) fn follow(&mut self, moves: [&Move; 2]) {
        for (walk, next) in self.walks.iter_mut().zip(moves) {
            walk.follow(&next.passes, &mut self.symbols);
            next.node.into_iter().for_each(|id| walk.reach(id, &mut self.symbols));
        }
    }

    /// Lets both runs take a message with the same values. Returns what each asks of those.
    pub(super) fn take(&mut self, nodes: [NodeId; 2]) -> [Expr; 2] {
        let vars = parts(self.sight.protocol, nodes[0]).into_iter();
        let payload: Vec<_> = vars.map(|var| self.symbols.fresh(var, Source::Seen, 0)).collect();
        [0, 1].map(|side| {
            let passing = self.walks[side].take(nodes[side], &payload, &mut self.symbols);
            let predicate = &self.sight.protocol[nodes[side]].predicate;
            let predicate = self.walks[side].read(predicate, &mut self.symbols);
            Expr::and(predicate.conjuncts().into_iter().chain(passing))
        })
    }

    /// The facts of both runs, as far as a solver decides them quickly.
    pub(super) fn facts(&self) -> Vec<Expr> {
        let all = self.walks.iter().flat_map(|walk| &walk.facts);
        all.filter(|fact| ga_logic::is_linear(fact)).cloned().collect()
    }

    /// The ties where the runs now stand. `follows` says whether the facts give an equation.
    pub(super) fn ties(
        &mut self,
        places: [Place; 2],
        mut follows: impl FnMut(Expr) -> bool,
    ) -> Ties {
        let ([Some(left), Some(right)], mut ties) = (places, Ties::default()) else {
            return Ties::default();
        };
        let named = self.walks.iter().flat_map(|walk| &walk.values);
        let named = named.flat_map(|(&var, &symbol)| [var, symbol]);
        let touched: BTreeSet<_> = named.filter(|&var| self.symbols.get(var).is_none()).collect();
        let [left, right] = [(0, left), (1, right)].map(|(side, at)| {
            let held = touched.iter().filter(|&&var| self.sight.holds(var, at));
            let value = |&var: &Var| (var, self.walks[side].value(var, &mut self.symbols));
            held.map(value).collect::<BTreeMap<_, _>>()
        });
        let mut asked = 0;
        let mut is_equal = |a: Var, b: Var| {
            asked += 1;
            let is_open =
                asked <= MAX_ASKED && !self.symbols.is_hidden(a) && !self.symbols.is_hidden(b);
            is_open && follows(equal(Expr::var(a), Expr::var(b)))
        };
        let mut by_symbol = BTreeMap::<Var, Vec<Var>>::new();
        right.iter().for_each(|(&var, &symbol)| by_symbol.entry(symbol).or_default().push(var));
        let is_computed = |symbol: Var| {
            self.symbols.get(symbol).is_some_and(|s| matches!(s.source, Source::Computed(_)))
        };
        let computed: Vec<_> = right.iter().filter(|(_, symbol)| is_computed(**symbol)).collect();
        for (&var, &symbol) in &left {
            if let Some(&other) = right.get(&var) {
                if other == symbol || is_equal(symbol, other) {
                    continue;
                }
                ties.apart.insert(var);
            }
            for &(&other, &value) in computed.iter().filter(|_| is_computed(symbol)) {
                if other != var && value != symbol && value.ty == var.ty && is_equal(symbol, value)
                {
                    ties.equal.insert((var, other));
                }
            }
        }
        let is_tied =
            |var| left.contains_key(var) && right.contains_key(var) && !ties.apart.contains(var);
        for (var, symbol) in &left {
            let same = by_symbol.get(symbol).into_iter().flatten();
            let news = same.filter(|&other| !is_tied(var) || !is_tied(other));
            ties.equal.extend(news.map(|&other| (*var, other)));
        }
        while ties.equal.len() > MAX_EQUAL {
            ties.equal.pop_first();
        }
        ties
    }
}
