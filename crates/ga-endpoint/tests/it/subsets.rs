//! Projectability against its meaning: in every set of places that a role can find itself in, it
//! has one thing to do. The sets are explored by brute force, on protocols without values.

use std::collections::BTreeSet;

use fastrand::Rng;
use ga_model::{Code, NodeId, Protocol, RoleId};

use crate::{
    generate::ROLES,
    support::{read, session},
};

fn body(rng: &mut Rng, mut loops: usize, depth: usize) -> String {
    let mut text = String::new();
    let is_loop = rng.bool();
    if is_loop {
        text += &format!("rec t{loops}. ");
        loops += 1;
    }
    let is_choice = depth > 0 && rng.u8(..4) > 0;
    let pair =
        |rng: &mut Rng| *rng.choice(&["A -> B", "A -> B", "B -> C", "A -> C", "C -> A"]).unwrap();
    for _ in 0..rng.usize(usize::from(is_loop && !is_choice)..2) {
        text += &format!("{} : m{}. ", pair(rng), rng.u8(..3));
    }
    if is_choice {
        let arms = [0, 1].map(|arm| format!("m{arm}: {}", body(rng, loops, depth - 1)));
        text + &format!("{} : ({})", pair(rng), arms.join(", "))
    } else if loops > 0 && rng.u8(..4) > 0 {
        text + &format!("t{}", rng.usize(..loops))
    } else {
        text + "end"
    }
}

/// Messages and choices, with `None` for the end.
type Places = BTreeSet<Option<NodeId>>;

/// What the role meets next. A loop that goes on for ever without it is the end, too.
fn next(protocol: &Protocol, role: RoleId, start: Option<NodeId>) -> Places {
    let (mut found, passed) = explore(protocol, role, start);
    if passed.into_iter().any(|place| explore(protocol, role, place).0.is_empty()) {
        found.insert(None);
    }
    found
}

/// The role's first steps from `start`, and all the places on the way.
fn explore(protocol: &Protocol, role: RoleId, start: Option<NodeId>) -> (Places, Places) {
    let (mut found, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![start]);
    while let Some(place) = pending.pop() {
        let is_own = |id: NodeId| match protocol[id].message() {
            Some(message) => message.parties().any(|party| party == role),
            None => protocol[id].actor() == Some(role),
        };
        match place {
            _ if !seen.insert(place) => {}
            Some(id) if !is_own(id) => {
                let id = protocol.entry(id).map_or(id, |(target, _)| target);
                pending.push(protocol.children(id).next());
                pending.extend(protocol.children(id).map(Some));
            }
            _ => _ = found.insert(place),
        }
    }
    (found, seen)
}

fn can_follow(protocol: &Protocol, role: RoleId) -> bool {
    let (mut seen, mut pending) =
        (BTreeSet::new(), vec![next(protocol, role, protocol.ids().next())]);
    while let Some(places) = pending.pop() {
        if !seen.insert(places.clone()) {
            continue;
        }
        let menu = |place: &Option<NodeId>| match *place {
            Some(id) if protocol[id].is_choice() => protocol.children(id).collect(),
            _ => Vec::from_iter(*place),
        };
        let look =
            |id: NodeId| protocol[id].message().map(|m| (m.sender, m.receivers[0], &m.label));
        let duty = |place| {
            let looks = menu(place).into_iter().filter_map(look);
            BTreeSet::from_iter(looks.map(|own| (own.0, (own.0 == role).then_some(own))))
        };
        if BTreeSet::from_iter(places.iter().map(duty)).len() > 1 {
            return false;
        }
        let messages: Vec<_> = places.iter().flat_map(menu).collect();
        for &message in &messages {
            let alike = messages.iter().filter(|&&id| look(id) == look(message));
            pending.push(
                alike.flat_map(|&id| next(protocol, role, protocol.children(id).next())).collect(),
            );
        }
    }
    true
}

#[test]
fn a_role_without_a_warning_can_follow_the_protocol() {
    let count = std::env::var("GASSERT_CASES").map_or(60, |count| count.parse().unwrap()) * 25;
    let (mut followable, mut accepted) = (0, 0);
    for seed in 0..count {
        let text = body(&mut Rng::with_seed(seed), 0, 1 + seed as usize % 3);
        let source = read(&format!("protocol P({}) {{ {text} }}", ROLES.join(", ")));
        let protocol = &source.file().protocols[0];
        let found = ga_check::verdicts(source.file(), &session()).diagnostics;
        let warned = |role| {
            found.iter().any(|d| d.code == Code::NotProjectable && d.sites[0].role == Some(role))
        };
        for role in protocol.role_ids() {
            assert!(
                warned(role) || can_follow(protocol, role),
                "{} in {text}",
                protocol[role].name
            );
            followable += usize::from(can_follow(protocol, role));
            accepted += usize::from(!warned(role));
        }
    }
    // Full merge does not unroll loops, so it refuses a few that a role could follow.
    assert!(accepted * 100 >= followable * 98, "{accepted} of {followable}");
}
