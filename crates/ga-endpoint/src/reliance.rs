//! What a message tells its receiver: the facts, with the variables that it does not know
//! quantified away.
//!
//! Leaving a fact out only weakens the result, so every limit here errs on the safe side.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Expr, NodeId, Protocol, RoleId, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::hide::hide;

/// The size of the largest formula that is worth carrying from one elimination to the next.
const MAX_SIZE: usize = 1000;

pub(crate) struct Receiver<'a> {
    pub protocol: &'a Protocol,
    pub role: RoleId,
    pub hidden: &'a dyn Fn(Var) -> bool,
    /// How many steps back to look.
    pub reach: usize,
}

#[derive(Default)]
pub(crate) struct Learnt {
    pub conjuncts: Vec<Expr>,
    /// Whether it is more than a part of the message's own predicate, as written.
    pub derived: bool,
    /// Who guarantees the facts that went into it, in messages that the role does not see.
    pub guarantors: BTreeSet<RoleId>,
}

type Fact = (NodeId, Expr);

impl Receiver<'_> {
    pub fn learns(&self, node: NodeId) -> Learnt {
        // A message that the role does not see could always be sent, so by itself it says nothing
        // about what the role knows. The guard of an arm does.
        let unseen = self.above(node).take_while(|&id| !self.receives(id));
        let guards = unseen.filter(|&id| self.protocol.choice_of(id).is_some() && !self.sees(id));
        let news = std::iter::once(node).chain(guards).flat_map(|id| self.facts(id));
        let (seeds, plain): (Vec<_>, Vec<_>) =
            news.partition(|(_, fact)| self.hidden_in(fact).next().is_some());
        let related = self.related(node, seeds);

        let used = || plain.iter().chain(&related).map(|(id, _)| *id);
        let unseen = used().filter(|&id| !self.sees(id));
        let guarantors = unseen.filter_map(|id| self.protocol[id].actor()).collect();
        let derived = !related.is_empty() || used().any(|id| id != node);
        let mut conjuncts: Vec<_> = plain.into_iter().map(|(_, fact)| fact).collect();
        if derived {
            conjuncts.extend(self.eliminate(related));
            conjuncts =
                ga_logic::tidy(&Expr::and(conjuncts), &self.protocol[node].vars).conjuncts();
        }
        Learnt { conjuncts, derived, guarantors }
    }

    /// `seeds`, and the facts that are tied to them by hidden variables.
    fn related(&self, node: NodeId, seeds: Vec<Fact>) -> Vec<Fact> {
        if seeds.is_empty() {
            return seeds;
        }
        let mut mentions = FxHashMap::<Var, Vec<Fact>>::default();
        for fact in self.above(node).flat_map(|id| self.facts(id)) {
            self.hidden_in(&fact.1).for_each(|v| mentions.entry(v).or_default().push(fact.clone()));
        }
        let limit = seeds.len() + 4 * self.reach;
        let mut found = seeds;
        let mut taken: FxHashSet<_> = found.iter().map(|(_, fact)| fact.clone()).collect();
        let mut followed = FxHashSet::default();
        let mut next = 0;
        while next < found.len() && found.len() < limit {
            for var in self.hidden_in(&found[next].1.clone()).filter(|&var| followed.insert(var)) {
                // Where a variable is introduced counts however far back that is.
                let origin = self.facts(self.protocol[var].node).filter(|(_, e)| e.mentions(var));
                let facts = mentions.remove(&var).unwrap_or_default().into_iter().chain(origin);
                found.extend(facts.filter(|(_, fact)| taken.insert(fact.clone())));
            }
            next += 1;
        }
        found
    }

    /// Quantifies the hidden variables away, newest first, so that a chain stays a small formula.
    fn eliminate(&self, facts: Vec<Fact>) -> Vec<Expr> {
        let mut fuel = MAX_SIZE + 50 * self.reach;
        let mut by_newest = BTreeMap::<Option<Var>, Vec<Expr>>::new();
        let file = |by_newest: &mut BTreeMap<_, Vec<_>>, fact: Expr| {
            by_newest.entry(self.hidden_in(&fact).max()).or_default().push(fact);
        };
        facts.into_iter().for_each(|(_, fact)| file(&mut by_newest, fact));
        while let Some((newest, facts)) = by_newest.pop_last() {
            let Some(var) = newest else { return facts };
            if let Some(left) = fuel.checked_sub(facts.iter().map(size).sum()) {
                fuel = left;
                let parts = hide(var, facts).conjuncts();
                // A part without variables holds wherever the message can be reached.
                let useful = |part: &Expr| size(part) <= MAX_SIZE && !part.free_vars().is_empty();
                let parts = parts.into_iter().filter(|part| part.is(false) || useful(part));
                parts.for_each(|part| file(&mut by_newest, part));
            }
        }
        Vec::new()
    }

    fn above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.protocol.ancestors(node).take(self.reach)
    }

    fn facts(&self, id: NodeId) -> impl Iterator<Item = Fact> + use<> {
        let conjuncts = self.protocol[id].predicate.conjuncts().into_iter();
        conjuncts.filter(|fact| !fact.is_broken()).map(move |fact| (id, fact))
    }

    fn hidden_in(&self, fact: &Expr) -> impl Iterator<Item = Var> {
        fact.free_vars().into_iter().filter(|&var| (self.hidden)(var))
    }

    fn receives(&self, id: NodeId) -> bool {
        self.protocol[id].message().is_some_and(|message| message.receivers.contains(&self.role))
    }

    fn sees(&self, id: NodeId) -> bool {
        self.receives(id) || self.protocol[id].actor() == Some(self.role)
    }
}

fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}
