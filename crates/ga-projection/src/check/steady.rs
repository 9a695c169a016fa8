//! Which variables can have different values in two runs that a role confuses. The others are
//! *steady*: what the role has sent and received decides them.

use ga_facts::assignments;
use ga_model::{NodeId, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{moves::Pass, sight::Sight};

/// `groups` are the sets of messages that the role may take for one another.
pub(super) fn unsteady(sight: &Sight, groups: &[Vec<NodeId>]) -> FxHashSet<Var> {
    let protocol = sight.protocol;
    let mut pending: Vec<_> =
        groups.iter().flatten().flat_map(|&id| protocol[id].carried()).collect();
    let joins = protocol.nodes.iter().filter(|node| node.is_join());
    pending.extend(joins.flat_map(|join| &join.vars));
    // A parameter is steady only if each of its new values is sure to follow a message of the
    // role's, and follows all that look like it.
    let entering =
        |id: NodeId| assignments(protocol, id).filter(move |_| protocol.entry(id).is_some());
    if protocol.ids().any(|id| entering(id).next().is_some()) {
        pending.extend(unannounced(sight).into_iter().flat_map(entering).map(|(var, _)| var));
        for group in groups {
            let sequel = |&id: &NodeId| {
                let passes = sight.sequel(Some(id)).passes.into_iter();
                let steps = passes
                    .filter_map(|pass| if let Pass::Set(id) = pass { Some(id) } else { None });
                steps.flat_map(entering).collect::<Vec<_>>()
            };
            let sequels: Vec<_> = group.iter().map(sequel).collect();
            if sequels.iter().any(|sequel| *sequel != sequels[0]) {
                pending.extend(sequels.iter().flatten().map(|(var, _)| var));
            }
        }
    }
    let mut feeds = FxHashMap::<Var, Vec<Var>>::default();
    for (var, value) in protocol.ids().flat_map(|id| assignments(protocol, id)) {
        value.free_vars().into_iter().for_each(|source| feeds.entry(source).or_default().push(var));
    }
    let mut found = FxHashSet::default();
    while let Some(var) = pending.pop() {
        found.insert(var);
        pending.extend(feeds.remove(&var).unwrap_or_default());
    }
    found
}

/// The silent steps that a run may or may not take before the role's next message.
fn unannounced(sight: &Sight) -> FxHashSet<NodeId> {
    let protocol = sight.protocol;
    let mut pending: Vec<_> = protocol.ids().filter(|&id| protocol[id].is_choice()).collect();
    pending.retain(|&choice| sight.silent_join(choice).is_none());
    let mut found = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if sight.is_active(id) && !sight.is_visible(id) && found.insert(id) {
            pending.extend(sight.successors(id));
        }
    }
    found
}
