//! A view with its contract: for each way, what must hold and what is assigned. The endpoint
//! assertion prints this, and the monitor runs it.

use std::collections::BTreeSet;

use ga_check::{Action, Knowledge, View, Way};
use ga_model::{Expr, File, NodeId, Protocol, RoleId, Var};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::reliance::Receiver;

/// How many steps back all the messages that a role receives look, together.
const TOTAL_REACH: usize = 20_000;
/// How many steps back each looks at least.
const MIN_REACH: usize = 16;
/// How many conjuncts of a merged arm wait for a message that tells the arms apart.
const MAX_WAITING: usize = 32;

pub(crate) struct Machine<'a> {
    pub protocol: &'a Protocol,
    pub view: View,
    /// One for each way of the view.
    pub terms: Vec<Terms>,
}

#[derive(Default)]
pub(crate) struct Terms {
    /// A guarantee, a reliance or an invariant, in the variables of the view.
    pub conjuncts: Vec<Expr>,
    /// Whether they were computed, and not just taken from the text.
    pub derived: bool,
    /// Who guarantees a part of a reliance in messages that the role does not see.
    pub guarantors: BTreeSet<RoleId>,
    /// The loop parameters that the role keeps, with their new values.
    pub assignments: Vec<(Var, Expr)>,
}

/// What holds if the run is at this node, of several that the role cannot tell apart yet.
type Waiting = Vec<(NodeId, Vec<Expr>)>;

impl<'a> Machine<'a> {
    /// Without a role, the machine follows the whole protocol.
    pub fn new(file: &'a File, index: usize, role: Option<RoleId>, session: &Session) -> Self {
        let protocol = &file.protocols[index];
        let knowledge = Knowledge::of(protocol);
        let view = View::of(file, index, &knowledge, role, session);
        let lost = view.lost_parameters(protocol);
        let hidden = |var| role.is_some_and(|r| !knowledge.knows(r, var) || lost.contains(&var));
        let received = view.ways.iter().filter(|way| way.action == Action::Receive);
        let received: usize = received.map(|way| way.nodes.len()).sum();
        let reach = (TOTAL_REACH / received.max(1)).max(MIN_REACH);
        let receiver = role.map(|role| Receiver { protocol, role, hidden: &hidden, reach });

        let mut machine = Machine { protocol, view, terms: Vec::new() };
        let mut waiting = FxHashMap::<usize, Waiting>::default();
        for (point, ways) in machine.view.points.iter().enumerate() {
            let before = waiting.remove(&point).unwrap_or_default();
            for way in &machine.view.ways[ways.clone()] {
                let mut cases: Waiting =
                    way.nodes.iter().map(|&id| (id, machine.inherited(&before, id))).collect();
                let terms = match (way.action, &receiver) {
                    (Action::Receive, Some(receiver)) => machine.reliance(receiver, &mut cases),
                    (Action::Send, _) => machine.guarantee(way),
                    (Action::Loop | Action::Continue, _) => machine.entry(way, &hidden),
                    _ => Terms::default(),
                };
                machine.terms.push(terms);
                cases.retain(|(_, conjuncts)| !conjuncts.is_empty());
                if way.next > point && !cases.is_empty() {
                    waiting.insert(way.next, cases);
                }
            }
        }
        machine
    }

    fn inherited(&self, waiting: &Waiting, id: NodeId) -> Vec<Expr> {
        let earlier = &waiting[..waiting.partition_point(|(above, _)| *above < id)];
        let case = earlier.last().filter(|(above, _)| self.protocol.is_above(*above, id));
        case.map(|(_, conjuncts)| conjuncts.clone()).unwrap_or_default()
    }

    fn guarantee(&self, way: &Way) -> Terms {
        let conjuncts = self.view.localize(&self.protocol[way.nodes[0]].predicate).conjuncts();
        Terms { conjuncts, ..Terms::default() }
    }

    /// What holds in one case or another. The differences stay in `cases`.
    fn reliance(&self, receiver: &Receiver, cases: &mut Waiting) -> Terms {
        let mut terms = Terms::default();
        for (id, conjuncts) in cases.iter_mut() {
            let learnt = receiver.learns(*id);
            terms.derived |= learnt.derived || !conjuncts.is_empty();
            terms.guarantors.extend(learnt.guarantors);
            conjuncts.drain(..conjuncts.len().saturating_sub(MAX_WAITING));
            conjuncts.extend(learnt.conjuncts.iter().map(|part| self.view.localize(part)));
        }
        terms.conjuncts = take_common(cases);
        let either = Expr::or(cases.iter().map(|(_, rest)| Expr::and(rest.iter().cloned())));
        terms.derived |= !either.is(true);
        terms.conjuncts.extend(either.conjuncts());
        terms
    }

    fn entry(&self, way: &Way, hidden: &dyn Fn(Var) -> bool) -> Terms {
        let mut terms = Terms::default();
        let mut invariants = Waiting::new();
        for (target, args) in way.nodes.iter().filter_map(|&id| self.protocol.entry(id)) {
            let head = &self.protocol[target];
            for (&param, arg) in head.vars.iter().zip(args).filter(|(param, _)| !hidden(**param)) {
                let param = self.view.variable(param);
                if terms.assignments.iter().all(|(own, _)| *own != param) {
                    terms.assignments.push((param, self.view.localize(arg)));
                }
            }
            let known = |part: &&Expr| !part.free_vars().into_iter().any(hidden);
            let parts = head.predicate.conjuncts();
            let parts = parts.iter().filter(known).map(|part| self.view.localize(part));
            invariants.push((target, parts.collect()));
        }
        terms.conjuncts = take_common(&mut invariants);
        terms
    }
}

/// Removes the conjuncts that every case has, and returns them.
fn take_common(cases: &mut Waiting) -> Vec<Expr> {
    let Some(((_, first), others)) = cases.split_first_mut() else { return Vec::new() };
    let shared = |part: &mut Expr| others.iter().all(|(_, parts)| parts.contains(part));
    let common: Vec<_> = first.extract_if(.., shared).collect();
    others.iter_mut().for_each(|(_, parts)| parts.retain(|part| !common.contains(part)));
    common
}
