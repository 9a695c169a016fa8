//! Which messages can reach a role ahead of the one that is due.
//!
//! Say that the role has not yet read the message that is due. Then it is *blocked*: nothing that it
//! does later has happened. Who receives from a blocked role is blocked too. A message of a sender
//! that is not blocked is on its way regardless, and the first one in its channel is *available*.
//!
//! Fewer blocked roles only make more available, so each step keeps its smallest sets.

use std::{
    collections::{BTreeMap, BTreeSet, VecDeque, hash_map::Entry},
    rc::Rc,
};

use ga_model::{NodeId, RoleId};
use rustc_hash::FxHashMap;

use crate::{
    budget::{Budget, Spent},
    envelope::label,
    sight::Sight,
};

/// How many sets of blocked roles one step keeps. There can be exponentially many. Past this they
/// give way to the roles that all of them have, which can only find too much.
const MAX_SETS: usize = 32;

/// A message that can arrive ahead of its turn.
#[derive(Clone)]
pub(super) struct Early {
    /// The steps after the message that is due, up to this one.
    pub trail: Vec<NodeId>,
    pub is_certain: bool,
}

type ByLabel<'a> = Rc<BTreeMap<Option<&'a str>, Early>>;

#[derive(Default)]
pub(super) struct Arrivals<'a>(FxHashMap<(NodeId, RoleId), ByLabel<'a>>);

struct Visit {
    node: NodeId,
    blocked: BTreeSet<RoleId>,
    from: Option<usize>,
}

impl<'a> Arrivals<'a> {
    /// The messages from `sender` that are available while the role has not read `due`.
    pub(super) fn early(
        &mut self,
        sight: &Sight<'a, '_>,
        due: NodeId,
        sender: RoleId,
        budget: &Budget,
    ) -> Result<ByLabel<'a>, Spent> {
        Ok(Rc::clone(match self.0.entry((due, sender)) {
            Entry::Occupied(found) => found.into_mut(),
            Entry::Vacant(new) => new.insert(Rc::new(search(sight, due, sender, budget)?)),
        }))
    }
}

fn search<'a>(
    sight: &Sight<'a, '_>,
    due: NodeId,
    sender: RoleId,
    budget: &Budget,
) -> Result<BTreeMap<Option<&'a str>, Early>, Spent> {
    let protocol = sight.protocol;
    let start = |node| Visit { node, blocked: sight.role.into_iter().collect(), from: None };
    let mut pending: VecDeque<_> = sight.successors(due).map(start).collect();
    let mut smallest = FxHashMap::<NodeId, Vec<BTreeSet<RoleId>>>::default();
    let (mut visits, mut found) = (Vec::<(NodeId, Option<usize>)>::new(), BTreeMap::new());
    while let Some(Visit { node, mut blocked, from }) = pending.pop_front() {
        let sets = smallest.entry(node).or_default();
        budget.spend(1 + sets.len())?;
        let is_covered = sets.iter().any(|set| set.is_subset(&blocked));
        if is_covered || !sight.is_active(node) || sight.is_unreadable(node) {
            continue;
        }
        sets.retain(|set| !blocked.is_subset(set));
        if sets.len() == MAX_SETS {
            blocked = sets.drain(..).fold(blocked, |all, set| &all & &set);
        }
        sets.push(blocked.clone());
        visits.push((node, from));
        if let Some(message) = protocol[node].message() {
            if message.sender == sender && sight.takes_part(node) {
                let back = std::iter::successors(visits.last(), |visit| Some(&visits[visit.1?]));
                let mut trail: Vec<_> = back.map(|visit| visit.0).collect();
                trail.reverse();
                let is_certain = !is_blocked(sight, &trail, sender);
                if found.get(&label(protocol, node)).is_none_or(|first: &Early| !first.is_certain) {
                    found.insert(label(protocol, node), Early { trail, is_certain });
                }
                continue;
            }
            if blocked.contains(&message.sender) {
                blocked.extend(&message.receivers);
            }
        }
        if !blocked.contains(&sender) {
            let next =
                |node| Visit { node, blocked: blocked.clone(), from: Some(visits.len() - 1) };
            pending.extend(sight.successors(node).map(next));
        }
    }
    Ok(found)
}

fn is_blocked(sight: &Sight, trail: &[NodeId], sender: RoleId) -> bool {
    let mut blocked: BTreeSet<_> = sight.role.into_iter().collect();
    for message in trail.iter().filter_map(|&id| sight.protocol[id].message()) {
        if blocked.contains(&message.sender) {
            blocked.extend(&message.receivers);
        }
    }
    blocked.contains(&sender)
}
