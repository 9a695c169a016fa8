//! Who is held up by way of the messages that a role does not see.
//!
//! In `R -> A : ask. A -> B : ask. B -> R : answer`, R's machine has only the first and the last.
//! Yet while R has not asked, A is held up, and so is B: `answer` cannot be in the log.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{NodeId, Protocol, RoleId};

/// The roles that cannot send yet, since a message that they must send or receive first is missing.
pub(super) type Blocked = BTreeSet<RoleId>;

/// Who is blocked on every way from one of the messages `from` to one of `to`, on which `role`
/// takes no part. Also returns how many steps that took.
pub(super) fn spread(
    protocol: &Protocol,
    role: RoleId,
    (from, to): (&[NodeId], &[NodeId]),
    blocked: &Blocked,
) -> (Blocked, usize) {
    let mut before = BTreeMap::<NodeId, Blocked>::new();
    let mut pending: Vec<_> = from.iter().map(|&node| (node, blocked.clone())).collect();
    let mut steps = 0;
    while let Some((node, after)) = pending.pop() {
        steps += 1;
        for next in protocol.next(protocol.entry(node).map_or(node, |(target, _)| target)) {
            let mut blocked = match before.get(&next) {
                Some(known) if known.is_subset(&after) => continue,
                Some(known) => known & &after,
                None => after.clone(),
            };
            before.insert(next, blocked.clone());
            match protocol[next].message() {
                Some(message) if message.parties().any(|party| party == role) => continue,
                Some(message) if blocked.contains(&message.sender) => {
                    blocked.extend(&message.receivers);
                }
                _ => {}
            }
            pending.push((next, blocked));
        }
    }
    let at_ends = to.iter().filter_map(|node| before.remove(node));
    (at_ends.reduce(|a, b| &a & &b).unwrap_or_else(|| blocked.clone()), steps)
}
