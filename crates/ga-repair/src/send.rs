//! Send: add a message that tells a role a value.

use ga_model::{Change, NewMessage, NodeId, Protocol};

use crate::{
    Kind, propagate,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
};

/// How many of the roles that know a value are tried as its sender.
const SENDERS: usize = 3;

/// Messages that give the role its unknown variable: just before it is needed, or, for a sender
/// that is not told of the choices on the way, as soon as it exists.
pub(crate) fn values(scene: &Scene) -> Vec<Proposal> {
    let (protocol, Some(role), Some(var)) = (scene.protocol, scene.site.role, scene.site.var)
    else {
        return Vec::new();
    };
    let barred = propagate::barred(scene, var);
    if !scene.allows(Kind::Send) || barred.contains(&role) {
        return Vec::new();
    }
    let origin = protocol[var].node;
    let mut places = vec![start_of_step(protocol, scene.site.node), NodeId(origin.0 + 1)];
    places.dedup();
    let mut senders = scene.knowledge.knowers(protocol, var);
    senders.retain(|sender| !barred.contains(sender));
    senders.truncate(SENDERS);

    let (name, copy, who) = (&protocol[var].name, scene.fresh_name(var, &[]), scene.role(role));
    let propose = |(node, sender)| {
        let message =
            NewMessage { sender, receiver: role, label: None, copy: Some((copy.clone(), var)) };
        let mut changes = propagate::use_copy(scene, &copy);
        changes.push(Change::SendBefore { node, message });
        let clause = format!(
            "send {name} from {} to {who} before line {}",
            scene.role(sender),
            scene.line(node)
        );
        let told = vec![(name.clone(), who.into())];
        let summary = Summary { told, messages: 1, ..Summary::of(Kind::Send, clause) };
        Proposal { changes, summary, sequel: Sequel::Nothing }
    };
    let ways =
        places.into_iter().flat_map(|node| senders.iter().map(move |&sender| (node, sender)));
    ways.map(propose).collect()
}

/// The node itself, or for an arm the choice that it belongs to.
fn start_of_step(protocol: &Protocol, node: NodeId) -> NodeId {
    std::iter::successors(Some(node), |&node| protocol.choice_of(node)).last().unwrap_or(node)
}
