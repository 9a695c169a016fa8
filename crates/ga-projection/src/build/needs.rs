//! What a role relies on, and how long it must keep each value for that and for its guarantees.

use ga_facts::assignments;
use ga_model::{NodeId, Step, Var};
use rustc_hash::FxHashMap;

use crate::{
    reliance::{Learnt, Receiver},
    sight::Sight,
};

/// How many steps back all the messages that a role receives look, together.
const TOTAL_REACH: usize = 20_000;
/// How many steps back each looks at least.
const MIN_REACH: usize = 16;

/// What each message tells the role, if it has every value that it can have.
pub(super) struct Reliances {
    reach: usize,
    learnt: FxHashMap<NodeId, Learnt>,
}

impl Reliances {
    pub(super) fn of(sight: &Sight) -> Reliances {
        let received = sight.protocol.ids().filter(|&id| sight.takes_part(id) && !sight.acts(id));
        let received: Vec<_> = received.collect();
        let reach = (TOTAL_REACH / received.len().max(1)).max(MIN_REACH);
        let learn = |id| (id, learns(sight, id, reach, &|var| sight.can_hold(var, id)));
        Reliances { reach, learnt: received.into_iter().map(learn).collect() }
    }

    /// What the message `id` tells the role in terms of the variables that it `has`.
    pub(super) fn at(&self, sight: &Sight, id: NodeId, has: &dyn Fn(Var) -> bool) -> Learnt {
        let fits =
            |learnt: &&Learnt| learnt.conjuncts.iter().flat_map(|part| part.free_vars()).all(has);
        let anew = || learns(sight, id, self.reach, &|var| sight.can_hold(var, id) && has(var));
        self.learnt.get(&id).filter(fits).cloned().unwrap_or_else(anew)
    }
}

fn learns(sight: &Sight, id: NodeId, reach: usize, has: &dyn Fn(Var) -> bool) -> Learnt {
    let (Sight { protocol, knowledge, .. }, hidden) = (sight, &|var| !has(var));
    let receiver = sight.role.map(|role| Receiver { protocol, knowledge, role, hidden, reach });
    receiver.map(|receiver| receiver.learns(id)).unwrap_or_default()
}

/// For each variable, a node from which on no run gets to a use of it.
pub(super) fn needed_until(sight: &Sight, reliances: &Reliances) -> Vec<NodeId> {
    let protocol = sight.protocol;
    // For each node, the nearest loop above it.
    let mut loops = Vec::<Option<NodeId>>::with_capacity(protocol.nodes.len());
    for node in &protocol.nodes {
        let is_loop = |id: NodeId| matches!(protocol[id].step, Step::Loop(_));
        loops.push(node.parent.and_then(|id| if is_loop(id) { Some(id) } else { loops[id.0] }));
    }
    let mut until = vec![NodeId(0); protocol.variables.len()];
    // A use inside a loop comes again in its next round.
    let need = |until: &mut [NodeId], var: Var, at: NodeId, least: NodeId| {
        let around = std::iter::successors(loops[at.0], |id| loops[id.0]);
        let outermost = around.take_while(|&id| id > protocol[var].node).last();
        let end = outermost.map_or(NodeId(at.0 + 1), |id| protocol[id].end);
        until[var.index as usize] = until[var.index as usize].max(end).max(least);
    };
    for id in protocol.ids().rev() {
        let (node, mut used) = (&protocol[id], Vec::new());
        match &node.step {
            Step::Message(_) if sight.takes_part(id) => {
                let relied = reliances.learnt.get(&id).map(|learnt| &learnt.conjuncts);
                match relied {
                    Some(parts) => used.extend(parts.iter().flat_map(|part| part.free_vars())),
                    None => used.extend(node.predicate.free_vars()),
                }
                used.extend(node.carried().filter(|&var| protocol[var].node != id));
            }
            Step::Let(_) => {
                for (var, value) in assignments(protocol, id) {
                    let end = until[var.index as usize];
                    let sources = value.free_vars().into_iter().filter(|_| end > id);
                    sources.for_each(|source| need(&mut until, source, id, end));
                }
            }
            Step::Join(join) => {
                let merged = node.vars.iter().enumerate();
                for (position, _) in merged.filter(|(_, var)| until[var.index as usize] > id) {
                    used.extend(join.arrivals.iter().map(|arrival| arrival.values[position]));
                }
            }
            _ => {}
        }
        if let Some((head, _)) = protocol.entry(id) {
            let kept = assignments(protocol, id).filter(|(var, _)| sight.can_hold(*var, head));
            for (var, value) in kept {
                until[var.index as usize] = protocol[head].end;
                used.extend(value.free_vars());
            }
            let invariant = protocol[head].predicate.free_vars().into_iter();
            used.extend(invariant.filter(|&var| protocol[var].node != head));
        }
        for var in used.into_iter().filter(|&var| protocol[var].node != id) {
            need(&mut until, var, id, id);
        }
    }
    until
}
