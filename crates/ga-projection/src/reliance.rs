//! What a message tells its receiver: the facts, with the variables that it does not hold
//! quantified away.
//!
//! Leaving a fact out only weakens the result, so every limit here errs on the safe side.

use std::collections::{BTreeMap, BTreeSet};

use ga_facts::{Fact, Knowledge, facts_of};
use ga_model::{Arith, Expr, Kind, NodeId, Protocol, Quantifier, RoleId, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many steps back a hover looks.
const HOVER_REACH: usize = 64;
/// The size of the largest formula that is worth carrying from one elimination to the next.
const MAX_SIZE: usize = 1000;
/// A larger condition that keeps a quantifier is more than a person reads, and is left out.
const MAX_QUANTIFIED: usize = 100;

/// What `role` may rely on when it receives the message at `node`; `None` if it does not receive
/// it. Needs no solver and looks only a bounded way back, so it may say less than the role's
/// machine does.
pub fn reliance(
    protocol: &Protocol,
    knowledge: &Knowledge,
    node: NodeId,
    role: RoleId,
) -> Option<Expr> {
    let hidden = |var: Var| {
        let origin = protocol[var].node;
        let in_scope = origin == node || protocol.is_above(origin, node);
        !in_scope || !knowledge.knows_after(role, var, node)
    };
    let receiver = Receiver { protocol, knowledge, role, hidden: &hidden, reach: HOVER_REACH };
    receiver.receives(node).then(|| Expr::and(receiver.learns(node).conjuncts))
}

pub(crate) struct Receiver<'a> {
    pub protocol: &'a Protocol,
    pub knowledge: &'a Knowledge,
    pub role: RoleId,
    pub hidden: &'a dyn Fn(Var) -> bool,
    /// How many steps back to look.
    pub reach: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Learnt {
    pub conjuncts: Vec<Expr>,
    /// Whether it is more than a part of the message's own predicate, as written.
    pub derived: bool,
    /// Who guarantees the facts that went into it, in messages that the role does not see.
    pub guarantors: BTreeSet<RoleId>,
}

impl Receiver<'_> {
    pub(crate) fn learns(&self, node: NodeId) -> Learnt {
        // A message that the role does not see could always be sent, so by itself it says nothing
        // about what the role knows. The guard of an arm does.
        let unseen = self.above(node).take_while(|&id| !self.receives(id));
        let guards = unseen.filter(|&id| self.protocol.choice_of(id).is_some() && !self.sees(id));
        let news = std::iter::once(node).chain(guards).flat_map(|id| self.facts(id));
        let (seeds, mut plain): (Vec<_>, Vec<_>) = news.partition(|fact| self.hides(fact));
        let (related, handed): (Vec<_>, Vec<_>) =
            self.related(node, seeds).into_iter().partition(|fact| self.hides(fact));
        plain.extend(handed.into_iter().filter(|fact| !fact.expr.free_vars().is_empty()));

        let used = || plain.iter().chain(&related).map(|fact| fact.node);
        let unseen = used().filter(|&id| !self.sees(id));
        let guarantors = unseen.filter_map(|id| self.protocol[id].actor()).collect();
        let derived = !related.is_empty() || used().any(|id| id != node);
        let mut conjuncts: Vec<_> = plain.into_iter().map(|fact| fact.expr).collect();
        if !related.is_empty() {
            // Tidying merges bounds, and would only turn the author's other terms around.
            let is_rich = |part: &mut Expr| {
                part.any(&|e| matches!(e.kind(), Kind::Named(..) | Kind::If(..) | Kind::Apply(..)))
            };
            let rich: Vec<_> = conjuncts.extract_if(.., is_rich).collect();
            let facts = related.into_iter().map(|fact| fact.expr).collect();
            conjuncts.extend(self.consequences(facts));
            let subjects: Vec<_> = self.protocol[node].carried().collect();
            conjuncts =
                [rich, ga_logic::tidy(&Expr::and(conjuncts), &subjects).conjuncts()].concat();
        }
        let mut seen = FxHashSet::default();
        conjuncts.retain(|part| seen.insert(part.clone()));
        Learnt { conjuncts, derived, guarantors }
    }

    /// What the facts say of the variables that are not hidden. Nobody can read the quotients that
    /// elimination makes of a division, so those give way to what holds without it.
    fn consequences(&self, facts: Vec<Expr>) -> Vec<Expr> {
        let solve = |facts| eliminate(facts, self.hidden, Some(MAX_SIZE + 50 * self.reach));
        let mut found = solve(facts.clone());
        if found.iter().any(has_quotient) {
            found.extend(solve(facts.iter().map(|fact| without_quotients(fact, true)).collect()));
        }
        found.retain(|part| !has_quotient(part));
        found.retain(|part| !part.has_quantifier() || size(part) <= MAX_QUANTIFIED);
        found
    }

    /// `seeds`, the facts about the values that the message passes on to the role, and the facts
    /// that are tied to either by hidden variables.
    fn related(&self, node: NodeId, seeds: Vec<Fact>) -> Vec<Fact> {
        let is_new = |&var: &Var| self.knowledge.learned(self.role, var, node) == Some(node);
        let handed: Vec<_> = self.protocol[node].carried().filter(is_new).collect();
        if seeds.is_empty() && handed.is_empty() {
            return seeds;
        }
        let mut mentions = FxHashMap::<Var, Vec<Fact>>::default();
        for fact in self.above(node).flat_map(|id| self.facts(id)) {
            let vars = fact.expr.free_vars().into_iter();
            for var in vars.filter(|var| (self.hidden)(*var) || handed.contains(var)) {
                mentions.entry(var).or_default().push(fact.clone());
            }
        }
        let limit = seeds.len() + 4 * self.reach;
        let mut found = seeds;
        let mut taken: FxHashSet<_> = found.iter().map(|fact| fact.expr.clone()).collect();
        let mut followed = FxHashSet::default();
        let (mut vars, mut next) = (handed, 0);
        loop {
            for var in vars.into_iter().filter(|&var| followed.insert(var)) {
                // Where a variable is introduced counts however far back that is. For one of an
                // arm that is over, the join speaks.
                let origin = Some(self.protocol[var].node);
                let origin = origin.filter(|&origin| self.protocol.is_above(origin, node));
                let origin = origin.into_iter().flat_map(|id| self.facts(id));
                let origin = origin.filter(|fact| fact.expr.mentions(var));
                let facts = mentions.remove(&var).unwrap_or_default().into_iter().chain(origin);
                found.extend(facts.filter(|fact| taken.insert(fact.expr.clone())));
            }
            let Some(fact) = found.get(next).filter(|_| found.len() < limit) else { return found };
            vars = fact.expr.free_vars().into_iter().filter(|&var| (self.hidden)(var)).collect();
            next += 1;
        }
    }

    fn above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.protocol.ancestors(node).take(self.reach)
    }

    fn facts(&self, id: NodeId) -> impl Iterator<Item = Fact> + use<> {
        facts_of(self.protocol, id).filter(|fact| !fact.expr.is_broken())
    }

    fn hides(&self, fact: &Fact) -> bool {
        fact.expr.free_vars().into_iter().any(self.hidden)
    }

    fn receives(&self, id: NodeId) -> bool {
        self.protocol[id].message().is_some_and(|message| message.receivers.contains(&self.role))
    }

    fn sees(&self, id: NodeId) -> bool {
        self.receives(id) || self.protocol[id].actor() == Some(self.role)
    }
}

/// Quantifies the hidden variables away, newest first, so that a chain stays a small formula. With
/// `fuel` it leaves out what is too large. Without, the result is exact.
pub(crate) fn eliminate(
    facts: Vec<Expr>,
    hidden: &dyn Fn(Var) -> bool,
    mut fuel: Option<usize>,
) -> Vec<Expr> {
    let mut by_newest = BTreeMap::<Option<Var>, Vec<Expr>>::new();
    let file = |by_newest: &mut BTreeMap<_, Vec<_>>, fact: Expr| {
        let newest = fact.free_vars().into_iter().filter(|&var| hidden(var)).max();
        by_newest.entry(newest).or_default().push(fact);
    };
    facts.into_iter().for_each(|fact| file(&mut by_newest, fact));
    while let Some((newest, facts)) = by_newest.pop_last() {
        let Some(var) = newest else { return facts };
        if let Some(left) = fuel {
            let Some(left) = left.checked_sub(facts.iter().map(size).sum()) else { continue };
            fuel = Some(left);
        }
        // A part without variables holds wherever the message can be reached.
        let useful = |part: &Expr| size(part) <= MAX_SIZE && !part.free_vars().is_empty();
        let parts = hide(var, facts).conjuncts().into_iter();
        let parts = parts.filter(|part| fuel.is_none() || part.is(false) || useful(part));
        parts.for_each(|part| file(&mut by_newest, part));
    }
    Vec::new()
}

/// `exists var. part && part && …`, with some effort to leave no quantifier: one is hard to read,
/// and costs a monitor a question to the solver for every message.
fn hide(var: Var, mut parts: Vec<Expr>) -> Expr {
    // What stood in the way of an earlier variable may go with this one.
    let mut vars = vec![var];
    for index in 0..parts.len() {
        if let Kind::Quantified(Quantifier::Exists, bound, body) = parts[index].clone().kind()
            && !bound.iter().any(|&inner| parts.iter().any(|part| part.mentions(inner)))
            && !bound.iter().any(|inner| vars.contains(inner))
        {
            vars.extend(bound);
            parts[index] = body.clone();
        }
    }
    ga_logic::eliminate(&Expr::exists(&vars, Expr::and(parts)))
}

fn has_quotient(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part.kind(), Kind::Arith(Arith::Div, ..)) && part.ty() == Type::Int)
}

/// A predicate with no integer division that is `weaker` than `expr`, or else stronger.
fn without_quotients(expr: &Expr, weaker: bool) -> Expr {
    let parts = || expr.children().map(|part| without_quotients(part, weaker));
    match expr.kind() {
        _ if !has_quotient(expr) => expr.clone(),
        Kind::And(_) => Expr::and(parts()),
        Kind::Or(_) => Expr::or(parts()),
        Kind::Not(inner) => without_quotients(inner, !weaker).negated(),
        _ => Expr::bool(weaker),
    }
}

fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}
