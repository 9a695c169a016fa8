//! A sweep in nearly linear time that clears most roles, by congruence closure.
//!
//! It takes confusion to be transitive. The two ends of a silent step fall into one class, and so do
//! the ends of two messages that start in one class and have one envelope. Places that the role
//! confuses then share a class, so a role that has one thing to do in each class can follow.

use std::collections::{BTreeMap, hash_map::Entry};

use ga_model::{Expr, NodeId, RoleId, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::steady::unsteady;
use crate::{
    envelope::{Envelope, agree, parts, values},
    sight::Sight,
};

/// What the sweep cannot rule out.
pub(super) struct Suspicion {
    /// That the role cannot follow.
    pub errs: bool,
    /// That it waits for a message that does not come.
    pub waits: bool,
}

/// A union-find with two elements for each node: the places before it and after it.
struct Classes<'a> {
    parents: Vec<usize>,
    /// For a class, the place after one of its messages with each envelope.
    exits: Vec<FxHashMap<Envelope<'a>, usize>>,
}

fn before(id: NodeId) -> usize {
    2 * id.0
}

fn after(id: NodeId) -> usize {
    2 * id.0 + 1
}

impl<'a> Classes<'a> {
    fn of(sight: &Sight<'a, '_>) -> Classes<'a> {
        let count = 2 * sight.protocol.nodes.len();
        let mut classes =
            Classes { parents: (0..count).collect(), exits: vec![FxHashMap::default(); count] };
        let mut pending = Vec::new();
        for id in sight.protocol.ids().filter(|&id| sight.is_active(id)) {
            match sight.envelope(id).filter(|_| sight.takes_part(id)) {
                Some(envelope) => _ = classes.exits[before(id)].insert(envelope, after(id)),
                None => pending.push((before(id), after(id))),
            }
            let next = sight.successors(id).filter(|&next| sight.is_active(next));
            pending.extend(next.map(|next| (after(id), before(next))));
        }
        while let Some((a, b)) = pending.pop() {
            let mut roots = [classes.find(a), classes.find(b)];
            roots.sort_by_key(|&root| classes.exits[root].len());
            let [small, large] = roots;
            if small != large {
                classes.parents[small] = large;
                for (envelope, place) in std::mem::take(&mut classes.exits[small]) {
                    pending.push((place, *classes.exits[large].entry(envelope).or_insert(place)));
                }
            }
        }
        classes
    }

    fn find(&mut self, mut place: usize) -> usize {
        while self.parents[place] != place {
            self.parents[place] = self.parents[self.parents[place]];
            place = self.parents[place];
        }
        place
    }
}

/// What the role does in one class.
#[derive(Default)]
struct Duties {
    senders: FxHashSet<RoleId>,
    /// For each choice of the role's, or message that it sends outside one, the messages.
    menus: BTreeMap<NodeId, Vec<NodeId>>,
    ends: bool,
    has_silent_round: bool,
}

pub(super) fn suspicion(sight: &Sight) -> Suspicion {
    let protocol = sight.protocol;
    let mut classes = Classes::of(sight);
    let mut duties = FxHashMap::<usize, Duties>::default();
    let mut groups = FxHashMap::<_, Vec<NodeId>>::default();
    for id in protocol.ids().filter(|&id| sight.is_active(id)) {
        let mut next = sight.successors(id).peekable();
        if next.peek().is_none() || next.any(|next| !sight.is_active(next)) {
            duties.entry(classes.find(after(id))).or_default().ends = true;
        }
        let Some(envelope) = sight.envelope(id).filter(|_| sight.takes_part(id)) else { continue };
        let class = classes.find(before(id));
        let duty = duties.entry(class).or_default();
        match sight.acts(id) {
            true => duty.menus.entry(protocol.choice_of(id).unwrap_or(id)).or_default().push(id),
            false => _ = duty.senders.insert(envelope.sender),
        }
        groups.entry((class, envelope)).or_default().push(id);
    }
    for &call in sight.silent_rounds.values().flatten() {
        duties.entry(classes.find(before(call))).or_default().has_silent_round = true;
    }
    let groups: Vec<_> = groups.into_values().filter(|nodes| nodes.len() > 1).collect();
    let unsteady = unsteady(sight, &groups);
    let errs = |duty: &Duties| {
        let mut menus = duty.menus.values().map(|nodes| menu(sight, nodes, &unsteady));
        let Some(first) = menus.next() else { return duty.senders.len() > 1 };
        let only_sends = duty.senders.is_empty() && !duty.ends && !duty.has_silent_round;
        !only_sends || first.is_none() || menus.any(|menu| menu != first)
    };
    Suspicion {
        errs: duties.values().any(errs) || !groups.iter().all(|nodes| all_agree(sight, nodes)),
        waits: duties.values().any(|duty| duty.ends && !duty.senders.is_empty()),
    }
}

fn all_agree(sight: &Sight, nodes: &[NodeId]) -> bool {
    let mut positions = FxHashMap::default();
    let mut stays = |(position, name): (usize, String)| match positions.entry(name) {
        Entry::Occupied(first) => *first.get() == position || first.key().is_empty(),
        Entry::Vacant(first) => *first.insert(position) == position,
    };
    nodes.iter().all(|&id| {
        let names = values(sight.protocol, id).into_iter().map(|value| value.name.clone());
        agree(sight.protocol, nodes[0], id) && names.enumerate().all(&mut stays)
    })
}

/// A message with its predicate, and for each position the variable that it passes on.
type Offer<'a> = (Envelope<'a>, Expr, Vec<Option<Var>>);

/// What the role may send, in a form that is equal for menus that ask the same of it. `None` if
/// that depends on an unsteady variable.
fn menu<'a>(
    sight: &Sight<'a, '_>,
    nodes: &[NodeId],
    unsteady: &FxHashSet<Var>,
) -> Option<Vec<Offer<'a>>> {
    let protocol = sight.protocol;
    let offer = |&id: &NodeId| {
        // The values of this message, and of one just before it, go by their position.
        let parent = protocol[protocol.choice_of(id).unwrap_or(id)].parent;
        let previous = parent.filter(|&parent| sight.takes_part(parent));
        let previous = previous.map(|id| parts(protocol, id)).unwrap_or_default();
        let payload = parts(protocol, id);
        let rename = |var: Var| {
            let position = match protocol[var].node == id {
                true => payload.iter().position(|&part| part == var).map(|i| 2 * i),
                false => previous.iter().position(|&part| part == var).map(|i| 2 * i + 1),
            };
            position.map(|i| Var { index: (protocol.variables.len() + i) as u32, ..var })
        };
        let is_steady = |var: Var| rename(var).is_some() || !unsteady.contains(&var);
        let passed = |&var: &Var| (protocol[var].node != id).then(|| rename(var).unwrap_or(var));
        let predicate = protocol[id].predicate.substitute(&|var| rename(var).map(Expr::var));
        let offer = (sight.envelope(id)?, predicate, payload.iter().map(passed).collect());
        sight.inputs(id).into_iter().all(is_steady).then_some(offer)
    };
    let mut menu = nodes.iter().map(offer).collect::<Option<Vec<_>>>()?;
    menu.sort();
    Some(menu)
}
