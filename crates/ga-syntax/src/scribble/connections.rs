//! Explicit connections. Two roles talk only while they are connected, and connect only while they
//! are not. In an `explicit` protocol nobody starts connected, and in any other everybody does.
//!
//! For each pair of roles, a search follows the steps with one bit: whether the two are connected.

use std::collections::BTreeSet;

use ga_model::{Code, Diagnostic, NodeId, Protocol, RoleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::vet;
use crate::tree::Syntax;

/// Pairs of roles times steps. A search of this size takes about a second.
const MAX_SEARCH: usize = 10_000_000;

#[derive(Clone, Copy)]
pub(super) enum Link {
    /// The node is a message, and connects its parties.
    Connect,
    Disconnect(RoleId, RoleId),
}

/// The lower role first.
type Pair = (RoleId, RoleId);

#[derive(Clone, Copy, PartialEq)]
enum Act {
    Connect,
    Send,
    Disconnect,
}

/// Also marks the roles that join on demand.
pub(super) fn check(
    protocol: &mut Protocol,
    links: &[(NodeId, Link)],
    text: Syntax,
) -> Vec<Diagnostic> {
    let is_explicit = text.child("explicit").is_some();
    if links.is_empty() && !is_explicit {
        return Vec::new();
    }
    let acts = acts(protocol, links);
    let pairs: BTreeSet<_> = acts.keys().map(|&(_, pair)| pair).collect();
    if pairs.len() * protocol.nodes.len() > MAX_SEARCH {
        let message =
            "this protocol has too many steps and pairs of roles to check its connections";
        let name = text.field("name").unwrap_or(text);
        return vec![Diagnostic::new(Code::LimitExceeded, name.span(), message)];
    }
    let involved: BTreeSet<_> = pairs.iter().flat_map(|&(first, second)| [first, second]).collect();
    let links: FxHashMap<_, _> = links.iter().copied().collect();
    for role in involved {
        protocol.roles[role.0].service = joins_on_demand(protocol, &links, role);
    }
    // Whoever runs an `aux` protocol may have connected anybody.
    let start = (!vet::is_aux(text)).then_some(!is_explicit);
    let mut faults = Vec::new();
    for pair in pairs {
        let act = |id| acts.get(&(id, pair)).copied();
        let (wrong, right) = search(protocol, &act, start);
        let fault = |(id, act)| fault(protocol, id, act, pair, right.contains(&id), is_explicit);
        faults.extend(wrong.into_iter().map(fault));
    }
    faults
}

/// Whether `role` may accept a connection as its first step, or as its first since it disconnected.
fn joins_on_demand(protocol: &Protocol, links: &FxHashMap<NodeId, Link>, role: RoleId) -> bool {
    let mut is_away_after: Vec<bool> = Vec::new();
    for id in protocol.ids() {
        let is_away = match protocol.arrivals(id) {
            [] => protocol[id].parent.is_none_or(|parent| is_away_after[parent.0]),
            arrivals => arrivals.iter().any(|arrival| is_away_after[arrival.last.0]),
        };
        is_away_after.push(match (links.get(&id), protocol[id].message()) {
            (Some(Link::Connect), Some(sent)) if is_away && sent.receivers == [role] => {
                return true;
            }
            (Some(&Link::Disconnect(first, second)), _) => {
                is_away || [first, second].contains(&role)
            }
            (_, Some(sent)) => is_away && sent.parties().all(|party| party != role),
            _ => is_away,
        });
    }
    false
}

fn acts(protocol: &Protocol, links: &[(NodeId, Link)]) -> FxHashMap<(NodeId, Pair), Act> {
    let pair = |a: RoleId, b: RoleId| (a.min(b), a.max(b));
    let parties = |id: NodeId| {
        let message = protocol[id].message().into_iter();
        message
            .flat_map(move |sent| sent.receivers.iter().map(move |&to| (id, pair(sent.sender, to))))
    };
    let mut acts: FxHashMap<_, _> =
        protocol.ids().flat_map(parties).map(|place| (place, Act::Send)).collect();
    for &(id, link) in links {
        match link {
            Link::Connect => acts.extend(parties(id).map(|place| (place, Act::Connect))),
            Link::Disconnect(a, b) => acts.extend([((id, pair(a, b)), Act::Disconnect)]),
        }
    }
    acts
}

/// The steps that some run reaches in the wrong state, and those that one reaches in the right
/// state. A run is followed up to its first fault, or to damaged text.
fn search(
    protocol: &Protocol,
    act: &dyn Fn(NodeId) -> Option<Act>,
    start: Option<bool>,
) -> (Vec<(NodeId, Act)>, FxHashSet<NodeId>) {
    let (mut wrong, mut right, mut seen) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
    let mut pending: Vec<_> = protocol.ids().take(1).map(|first| (first, start)).collect();
    while let Some((id, mut connected)) = pending.pop() {
        if protocol[id].damaged || !seen.insert((id, connected)) {
            continue;
        }
        if let Some(act) = act(id) {
            if connected == Some(act == Act::Connect) {
                wrong.push((id, act));
                continue;
            }
            right.insert(id);
            connected = Some(act != Act::Disconnect);
        }
        let called = protocol.entry(id).map(|(target, _)| target).filter(|&target| target != id);
        pending.extend(protocol.next(id).chain(called).map(|next| (next, connected)));
    }
    (wrong, right)
}

fn fault(
    protocol: &Protocol,
    id: NodeId,
    act: Act,
    (first, second): Pair,
    only_sometimes: bool,
    is_explicit: bool,
) -> Diagnostic {
    let (first, second) = (&protocol[first].name, &protocol[second].name);
    let state = match (act, only_sometimes) {
        (Act::Connect, false) => "are already connected",
        (Act::Connect, true) => "may already be connected",
        (_, false) => "are not connected",
        (_, true) => "may not be connected",
    };
    let note = match act {
        Act::Connect if !is_explicit => {
            "all roles start connected, unless the protocol is `explicit`".into()
        }
        Act::Connect => format!("every way here needs `disconnect {first} and {second};` first"),
        _ => format!("every way here needs a `connect` between {first} and {second} first"),
    };
    Diagnostic::new(Code::Syntax, protocol[id].span, format!("{first} and {second} {state} here"))
        .with_note(note)
}
