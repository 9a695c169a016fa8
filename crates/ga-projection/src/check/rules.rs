//! What must hold of two places that a role confuses.

use std::collections::BTreeMap;

use ga_model::{Expr, NodeId, Notation, Step};

use super::{
    fault::{Fault, Flaw},
    leaving::can_leave,
    pairs::{Options, Search},
};
use crate::{
    budget::Spent,
    envelope::{agree, label},
    moves::{Goal, Move},
    nearby::Nearby,
};

impl Search<'_> {
    /// Judges each move of the first run against the second. The mirrored pair does the reverse.
    pub(super) fn judge(
        &mut self,
        index: usize,
        left: &Options,
        right: &Options,
        nearby: &Nearby,
    ) -> Result<(), Spent> {
        let protocol = self.sight.protocol;
        let mut menus = BTreeMap::new();
        let mut by_sender = BTreeMap::<_, Vec<_>>::new();
        for next in &right.moves {
            menus.entry(next.menu).or_insert(next);
            match next.goal {
                Goal::Receive => by_sender.entry(next.node.and_then(|id| protocol[id].actor())),
                Goal::End => by_sender.entry(None),
                _ => continue,
            }
            .or_default()
            .push(next);
        }
        let is_service = self.sight.role.is_some_and(|role| protocol[role].service);
        for first in &left.moves {
            let Some(node) = first.node else { continue };
            match first.goal {
                Goal::Send => {
                    for &second in menus.values() {
                        if self.send(index, first, second, right, nearby)? {
                            break;
                        }
                    }
                }
                Goal::Receive => {
                    for (&sender, seconds) in &by_sender {
                        if sender != protocol[node].actor() && !(sender.is_none() && is_service) {
                            self.receive(index, first, seconds, nearby)?;
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The role sends `first` where the run may be at the menu of `second`. Returns whether that is
    /// at fault for a choice that is blamed already.
    fn send(
        &mut self,
        index: usize,
        first: &Move,
        second: &Move,
        right: &Options,
        nearby: &Nearby,
    ) -> Result<bool, Spent> {
        let (sight, Some(node)) = (self.sight, first.node) else { return Ok(false) };
        self.budget.spend(1)?;
        if second.goal == Goal::Round {
            let call = second.node.map(|id| &sight.protocol[id].step);
            let Some(Step::Call(call)) = call else { return Ok(false) };
            let leaves = || can_leave(sight, call.target, nearby, self.session);
            if *self.can_leave.entry(call.target).or_insert_with(leaves) {
                return Ok(false);
            }
        }
        let alike = sight.envelope(node).and_then(|envelope| right.by_envelope.get(&envelope));
        let mut alike = alike.into_iter().flatten().map(|&position| &right.moves[position]);
        let matches = |other: &&Move| {
            other.menu == second.menu
                && other.node.is_some_and(|id| agree(sight.protocol, node, id))
        };
        let Some((second, other)) = alike.find(matches).and_then(|m| Some((m, m.node?))) else {
            return self.suspect(index, [first, second], Flaw::Duties, nearby);
        };
        let [asked, allowed] = self.runs(index, [first, second], None)?.take([node, other]);
        let has_error = |id| sight.lacks_input(id) || sight.protocol[id].predicate.is_broken();
        if read_alike(&asked, &allowed) || has_error(node) || has_error(other) {
            return Ok(false);
        }
        self.suspect(index, [first, second], Flaw::Guarantees, nearby)
    }

    /// The role waits for `first` where the run may end, or another sender may come next.
    fn receive(
        &mut self,
        index: usize,
        first: &Move,
        seconds: &[&Move],
        nearby: &Nearby,
    ) -> Result<(), Spent> {
        let protocol = self.sight.protocol;
        let Some((node, sender)) = first.node.and_then(|id| Some((id, protocol[id].actor()?)))
        else {
            return Ok(());
        };
        for &second in seconds {
            self.budget.spend(1)?;
            let flaw = match second.node.filter(|_| second.goal == Goal::Receive) {
                Some(other) => {
                    let early = self.arrivals.early(self.sight, other, sender, &self.budget)?;
                    let Some(early) = early.get(&label(protocol, node)) else { continue };
                    Flaw::Overtakes(early.clone())
                }
                None => Flaw::Waits,
            };
            if self.suspect(index, [first, second], flaw, nearby)? {
                break;
            }
        }
        Ok(())
    }

    /// Records a fault, unless the facts rule it out. Returns whether its choice was blamed already.
    pub(super) fn suspect(
        &mut self,
        index: usize,
        moves: [&Move; 2],
        flaw: Flaw,
        nearby: &Nearby,
    ) -> Result<bool, Spent> {
        let sight = self.sight;
        let nodes = moves.map(|next| next.node);
        let inputs: Vec<_> = match flaw {
            Flaw::Guarantees => nodes.iter().flatten().flat_map(|&id| sight.inputs(id)).collect(),
            _ => Vec::new(),
        };
        let mut sources: Vec<_> = sight.sources(inputs).into_iter().collect();
        sources.sort();
        let trails = self.trails(index, moves, &sources)?;
        // A guard that is half typed may be what tells the role.
        if trails.iter().flatten().any(|&id| sight.protocol[id].predicate.is_broken()) {
            return Ok(false);
        }
        let mut fault = Fault::new(sight, flaw, moves, trails, &sources);
        if self.faults.covers(&fault) {
            return Ok(true);
        }
        let mut runs = self.runs(index, moves, Some(nearby))?;
        let mut goal = Expr::bool(true);
        match (&fault.flaw, nodes) {
            (Flaw::Guarantees, [Some(a), Some(b)]) => {
                let mut is_in_doubt = |id: NodeId| {
                    self.path.go_to(id);
                    self.path.is_in_doubt(&sight.inputs(id))
                };
                if is_in_doubt(a) || is_in_doubt(b) {
                    return Ok(false);
                }
                let [asked, allowed] = runs.take([a, b]);
                goal = Expr::and([asked, allowed.negated()]);
            }
            // What the role may send in the second run does not matter, as long as it gets there.
            _ => {
                for side in [0, 1].into_iter().filter(|&i| i == 0 || moves[i].goal != Goal::Send) {
                    let finish = |id| runs.walks[side].finish(id, &mut runs.symbols);
                    nodes[side].into_iter().for_each(finish);
                }
            }
        }
        let mut facts = runs.facts();
        facts.extend(goal.conjuncts());
        let answer = self.is_possible(&facts)?;
        if answer != Some(false) {
            fault.is_decided &= answer.is_some();
            self.faults.add(fault);
        }
        Ok(false)
    }
}

/// Whether two expressions differ only in the names of quantified variables.
fn read_alike(left: &Expr, right: &Expr) -> bool {
    let text = |expr: &Expr| {
        let free = expr.free_vars();
        Notation::ASCII.print(expr, &|var| free.contains(&var).then(|| format!("v{}", var.index)))
    };
    left == right || (left.has_quantifier() && text(left) == text(right))
}
