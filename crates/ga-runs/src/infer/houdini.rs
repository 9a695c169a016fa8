//! Houdini, led by the targets: the largest inductive set of candidates, of which only those that a
//! proof calls for are ever put to the solver.
//!
//! The solver is asked for a state that breaks an obligation under the candidates *in use*. If a
//! spare candidate rules that state out, it goes into use. If none does, the state is possible for
//! all we know: a target has then failed, and at a `rec` or a call the candidates that are false in
//! the next round are dropped. For `rec L<0>{ n }` with `L<n + 2>` and the target `n = 1`:
//!
//! ```text
//! in use     the solver's state      what follows
//! nothing    target, with n = 1      use n != 1
//! n != 1     call, with n = -1       use n >= 0
//! both       none                    proved, and neither can be left out
//! ```

use std::{collections::BTreeMap, rc::Rc};

use ga_facts::Path;
use ga_model::{Expr, NodeId, Value, Var};
use ga_smt::{Answer, Model};

use super::{
    Conjuncts,
    obligation::{Claim, Obligation},
    pool::Pool,
};
use crate::{flow::Flow, machine::Target, terms::assigned};

/// After this many batches of questions no more candidates go into use, so the rest ends soon.
const MAX_WAVES: usize = 120;

#[derive(Clone)]
pub(super) struct Houdini<'a> {
    flow: &'a Flow<'a>,
    pools: BTreeMap<NodeId, Rc<Pool>>,
    /// The targets first.
    obligations: Vec<(Rc<Obligation>, Status)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Open,
    /// With the version of the pools under which it was.
    Met(usize),
    Failed,
}

impl<'a> Houdini<'a> {
    /// Also says for each target whether it is proved. The pools of `started` have candidates in use.
    pub(super) fn run<'b>(
        flow: &'a Flow<'a>,
        targets: &[&Target],
        started: impl Iterator<Item = &'b NodeId>,
        pool: &dyn Fn(NodeId) -> Pool,
    ) -> (Houdini<'a>, Vec<bool>) {
        let pools = started.map(|&id| (id, Rc::new(pool(id)))).collect();
        let mut houdini = Houdini { flow, pools, obligations: Vec::new() };
        let mut path = Path::new(flow.protocol);
        for target in targets {
            houdini.oblige(&mut path, (target.node, Claim::Never(target.condition.clone())), pool);
        }
        let mut obliged = std::collections::BTreeSet::new();
        for wave in 0.. {
            let used = houdini.pools.iter().filter(|(_, pool)| !pool.used().is_empty());
            let new: Vec<_> = used.map(|(&id, _)| id).filter(|&id| obliged.insert(id)).collect();
            for entry in new.iter().flat_map(|rec| std::iter::once(rec).chain(flow.calls(*rec))) {
                houdini.oblige(&mut path, (*entry, Claim::keeps(flow, *entry)), pool);
            }
            if !houdini.wave(wave < MAX_WAVES, |_| true) {
                break;
            }
        }
        let statuses = houdini.obligations[..targets.len()].iter();
        let proved = statuses.map(|(_, status)| *status != Status::Failed).collect();
        (houdini, proved)
    }

    fn oblige(&mut self, path: &mut Path, claim: (NodeId, Claim), pool: &dyn Fn(NodeId) -> Pool) {
        let mut vars_of = |id| self.pools.entry(id).or_insert_with(|| Rc::new(pool(id))).vars();
        let obligation = Obligation::new(self.flow, path, claim, &mut vars_of);
        self.obligations.push((Rc::new(obligation), Status::Open));
    }

    fn version(&self, obligation: &Obligation) -> usize {
        obligation.involved().map(|id| self.pools[&id].version).sum()
    }

    fn pool(&mut self, id: NodeId) -> &mut Pool {
        Rc::make_mut(self.pools.get_mut(&id).expect("an obligation makes the pools of its loops"))
    }

    /// Asks about those of the `chosen` obligations that may not be met. False if there is none.
    fn wave(&mut self, may_add: bool, chosen: impl Fn(&Claim) -> bool) -> bool {
        let (mut asked, mut questions) = (Vec::new(), Vec::new());
        for (index, (obligation, status)) in self.obligations.iter().enumerate() {
            let version = self.version(obligation);
            if chosen(&obligation.claim) && ![Status::Failed, Status::Met(version)].contains(status)
            {
                let invariant = |id| Expr::and(self.pools[&id].used().to_vec());
                questions.push(obligation.question(self.flow.protocol, &invariant));
                asked.push((index, version));
            }
        }
        let answers = self.flow.session.solve_all(&questions);
        for (&(index, version), answer) in asked.iter().zip(answers) {
            let obligation = self.obligations[index].0.clone();
            let is_stale = version != self.version(&obligation);
            self.obligations[index].1 = match (answer, &obligation.claim) {
                (Answer::Unsat, _) => Status::Met(version),
                (Answer::Sat(model), _) if is_stale && self.is_outdated(&obligation, &model) => {
                    Status::Open
                }
                (Answer::Sat(model), _) if may_add && self.rule_out(&obligation, &model) => {
                    Status::Open
                }
                (_, Claim::Never(_)) => Status::Failed,
                (Answer::Sat(model), Claim::Keeps { rec, arguments }) => {
                    self.pool(*rec).admit(&next_round(&model, arguments));
                    Status::Open
                }
                // With nothing in use, there is nothing to keep.
                (Answer::Unknown(_), Claim::Keeps { rec, .. }) => {
                    self.pool(*rec).drop_hard();
                    match self.pools[rec].used() {
                        [] => Status::Met(self.version(&obligation)),
                        _ => Status::Open,
                    }
                }
            };
        }
        !asked.is_empty()
    }

    /// Whether what has gone into use or been dropped since the question has dealt with its answer.
    fn is_outdated(&self, obligation: &Obligation, model: &Model) -> bool {
        let used = |id: &NodeId| self.pools[id].used().iter();
        let is_kept = match &obligation.claim {
            Claim::Keeps { rec, arguments } => {
                used(rec).all(|used| model.meets(&assigned(used, arguments)) != Some(false))
            }
            Claim::Never(_) => false,
        };
        is_kept
            || obligation.loops.iter().flat_map(used).any(|used| model.meets(used) == Some(false))
    }

    /// Puts into use the plainest spare candidate that is false in `model`, if there is one.
    fn rule_out(&mut self, obligation: &Obligation, model: &Model) -> bool {
        let spare = |&id: &NodeId| Some((id, self.pools[&id].spare_against(model)?));
        let found = obligation.loops.iter().find_map(spare);
        found.map(|(id, candidate)| self.pool(id).use_candidate(candidate)).is_some()
    }

    pub(super) fn used(&self) -> Conjuncts {
        let pools = self.pools.iter().filter(|(_, pool)| !pool.used().is_empty());
        pools.map(|(&id, pool)| (id, pool.used().to_vec())).collect()
    }

    /// Leaves out each candidate, the least plain first, if the targets stay proved without it and
    /// without what only it had kept true.
    pub(super) fn minimised(mut self) -> Conjuncts {
        self.obligations.retain(|(_, status)| *status != Status::Failed);
        let used = self.used().into_iter();
        let used = used.flat_map(|(id, used)| used.into_iter().rev().map(move |used| (id, used)));
        for (id, candidate) in used {
            let mut trial = self.clone();
            if trial.pool(id).give_up(&candidate) && trial.still_proves() {
                self = trial;
            }
        }
        self.used()
    }

    fn still_proves(&mut self) -> bool {
        loop {
            self.wave(false, |claim| matches!(claim, Claim::Never(_)));
            if self.obligations.iter().any(|(_, status)| *status == Status::Failed) {
                return false;
            }
            if !self.wave(false, |claim| matches!(claim, Claim::Keeps { .. })) {
                return true;
            }
        }
    }
}

/// The values with which a loop's body starts, after a `rec` or a call in the state `model`.
fn next_round<'a>(model: &'a Model, arguments: &'a [(Var, Expr)]) -> impl Fn(Var) -> Option<Value> {
    |var| assigned(&Expr::var(var), arguments).evaluate(&|var| model.spelled(var))
}
