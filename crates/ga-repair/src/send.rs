//! Send: add a message that tells a role a value.

use ga_model::{Change, NewMessage, NodeId, Protocol, RoleId, Var};

use crate::{
    Kind, budget,
    cost::Cost,
    harm, propagate,
    proposal::{Proposal, Sequel, Summary},
    rename,
    scene::Scene,
    secrets,
};

/// Messages that give the role a value that it needs, from the value's owner first: just before it is
/// needed, or, for a sender that is not told of the choices on the way, as soon as it exists.
pub(crate) fn values(scene: &Scene) -> Vec<Proposal> {
    let protocol = scene.protocol;
    let has_knower =
        |&(var, at): &(Var, NodeId)| !scene.knowledge.knowers_at(protocol, var, at).is_empty();
    let need = propagate::needs(scene).into_iter().find(has_knower);
    let (Some(role), Some((var, at))) = (scene.site.role, need) else { return Vec::new() };
    let barred = secrets::barred(scene, var);
    if !scene.allows(Kind::Send) || barred.contains(&role) {
        return Vec::new();
    }
    let mut places = vec![start_of_step(protocol, at), NodeId(protocol[var].node.0 + 1)];
    places.dedup();
    let mut ways = Vec::new();
    for node in places {
        let senders = scene.knowledge.knowers_at(protocol, var, node).into_iter();
        let senders = senders.filter(|sender| !barred.contains(sender)).take(budget::SENDERS);
        ways.extend(senders.enumerate().map(|(rank, sender)| (rank, node, sender)));
    }
    ways.sort_by_key(|&(rank, ..)| rank);

    let name = if scene.passes_on { scene.value_name(var) } else { scene.fresh_name(var, &[]) };
    let new_message = |(_, node, sender)| {
        let copy = Some((name.clone(), var));
        let message = NewMessage { sender, receiver: role, label: None, copy };
        let mut changes = vec![Change::SendBefore { node, message }];
        if !scene.passes_on {
            changes.extend(rename::use_copy(scene, var, &name));
        }
        proposal(scene, changes, (sender, role, var), &format!("before line {}", scene.line(node)))
    };
    one_more_receiver(scene, role, var)
        .into_iter()
        .chain(ways.into_iter().map(new_message))
        .collect()
}

/// Makes the role a receiver of the message that introduces the value, if that has nothing else.
fn one_more_receiver(scene: &Scene, role: RoleId, var: Var) -> Option<Proposal> {
    let (protocol, node) = (scene.protocol, scene.protocol[var].node);
    let sender = protocol[node].message()?.sender;
    let changes = vec![Change::AddReceiver { node, role }];
    let fits =
        scene.passes_on && protocol.choice_of(node).is_none() && protocol.payload(node).len() == 1;
    let place = format!("too, on line {}", scene.line(node));
    fits.then(|| proposal(scene, changes, (sender, role, var), &place))
}

fn proposal(
    scene: &Scene,
    changes: Vec<Change>,
    (sender, receiver, var): (RoleId, RoleId, Var),
    place: &str,
) -> Proposal {
    let (name, from, to) = (scene.value_name(var), scene.role(sender), scene.role(receiver));
    let clause = format!("send {name} from {from} to {to} {place}");
    let self_checks = usize::from(harm::is_checked_against(scene, sender, var));
    let summary = Summary {
        told: vec![(name, to.into())],
        messages: 1,
        harm: Cost { self_checks, ..Cost::default() },
        ..Summary::of(Kind::Send, clause)
    };
    Proposal { changes, summary, sequel: Sequel::Nothing }
}

/// The node itself, or for an arm the choice that it belongs to.
fn start_of_step(protocol: &Protocol, node: NodeId) -> NodeId {
    std::iter::successors(Some(node), |&node| protocol.choice_of(node)).last().unwrap_or(node)
}
