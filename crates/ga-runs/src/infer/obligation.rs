//! One thing that the invariants must give, with the facts that bear on it.

use ga_facts::Path;
use ga_model::{Expr, NodeId, Protocol, Var};

use crate::{
    flow::{Flow, has_state, loops_before},
    terms::{assigned, distinct, equal},
};

/// An obligation takes this many facts, and the invariants of this many loops. With fewer, a proof
/// may be missed, but none is wrong. With more, loops in a row would cost quadratic time.
const FACTS: usize = 48;
const LOOPS: usize = 4;
/// It also has room for those of this many steps of its own round.
const LONG_ROUND: usize = 200;
/// Those loops are among this many nearest ones, or their parameters are in the claim.
const NEAR_LOOPS: usize = 16;

pub(super) enum Claim {
    /// No run comes here with this true.
    Never(Expr),
    /// This `rec` or call gives values that meet the invariant of its loop.
    Keeps { rec: NodeId, arguments: Vec<(Var, Expr)> },
}

pub(super) struct Obligation {
    pub node: NodeId,
    pub claim: Claim,
    /// Those whose invariants are assumed, nearest first.
    pub loops: Vec<NodeId>,
    /// With the written invariant of the loop that is entered, since a run meets that.
    pub facts: Vec<Expr>,
    /// The variables of the invariants, which a model must have values for.
    vars: Vec<Var>,
}

impl Claim {
    pub(super) fn keeps(flow: &Flow, entry: NodeId) -> Claim {
        let (rec, arguments) = flow.arguments(entry);
        Claim::Keeps { rec, arguments }
    }
}

impl Obligation {
    /// `vars_of` gives the variables that the invariant of a loop may mention.
    pub(super) fn new(
        flow: &Flow,
        path: &mut Path,
        (node, claim): (NodeId, Claim),
        vars_of: &mut dyn FnMut(NodeId) -> Vec<Var>,
    ) -> Obligation {
        let protocol = flow.protocol;
        let (mut vars, written) = match &claim {
            Claim::Never(condition) => (condition.free_vars(), Expr::bool(true)),
            Claim::Keeps { rec, arguments } => {
                let next =
                    vars_of(*rec).into_iter().map(|var| assigned(&Expr::var(var), arguments));
                let written = assigned(flow.condition(*rec), arguments);
                (distinct(next.chain([written.clone()]).flat_map(|e| e.free_vars())), written)
            }
        };
        let is_about = |id: NodeId, vars: &[Var]| vars.iter().any(|&var| protocol[var].node == id);
        let before = loops_before(protocol, node).enumerate();
        let before = before.filter(|&(far, id)| far < NEAR_LOOPS || is_about(id, &vars));
        let before: Vec<_> = before.map(|(_, id)| id).collect();

        let round =
            protocol.ancestors(node).take(LONG_ROUND).take_while(|&id| !has_state(protocol, id));
        let limit = FACTS + round.map(|id| protocol[id].predicate.conjuncts().len()).sum::<usize>();
        path.go_to(node);
        let mut loops = Vec::new();
        let mut facts = path.slice(&vars, usize::MAX, limit).facts;
        while loops.len() < LOOPS {
            let linked: Vec<_> = facts.iter().flat_map(Expr::free_vars).collect();
            let mut others = before.iter().copied().filter(|id| !loops.contains(id));
            let next = others.clone().find(|&id| is_about(id, &vars));
            let next = next.or_else(|| others.find(|&id| id == before[0] || is_about(id, &linked)));
            let Some(next) = next else { break };
            loops.push(next);
            vars = distinct(vars.into_iter().chain(vars_of(next)));
            facts = path.slice(&vars, usize::MAX, limit).facts;
        }
        loops.sort_by_key(|&id| std::cmp::Reverse(id));
        facts.push(written);
        Obligation { node, claim, loops, facts, vars }
    }

    /// The loops whose invariants the answer depends on.
    pub(super) fn involved(&self) -> impl Iterator<Item = NodeId> {
        let entered = if let Claim::Keeps { rec, .. } = self.claim { Some(rec) } else { None };
        self.loops.iter().copied().chain(entered)
    }

    /// What has no solution if these invariants meet the obligation.
    pub(super) fn question(
        &self,
        protocol: &Protocol,
        invariant: &dyn Fn(NodeId) -> Expr,
    ) -> Vec<Expr> {
        let mut parts = self.facts.clone();
        let assumed = |id| if self.loops.contains(&id) { invariant(id) } else { Expr::bool(true) };
        // A loop in an arm speaks through the join that the arm goes on to.
        let speakers = self.loops.iter().filter_map(|&id| match protocol.is_above(id, self.node) {
            true => Some(id),
            false => protocol.ancestors(self.node).take_while(|&above| above > id).last(),
        });
        for id in distinct(speakers) {
            parts.push(if protocol[id].is_join() {
                with(protocol, id, &assumed)
            } else {
                assumed(id)
            });
        }
        parts.extend(self.vars.iter().map(|&var| equal(Expr::var(var), Expr::var(var))));
        parts.push(match &self.claim {
            Claim::Never(condition) => condition.clone(),
            Claim::Keeps { rec, arguments } => assigned(&invariant(*rec), arguments).negated(),
        });
        parts
    }
}

/// The predicate of a node if loops had these conjuncts too.
fn with(protocol: &Protocol, id: NodeId, more: &dyn Fn(NodeId) -> Expr) -> Expr {
    match protocol[id].is_join() {
        true => protocol.joined(id, &|id| with(protocol, id, more)),
        false => Expr::and([protocol[id].predicate.clone(), more(id)]),
    }
}
