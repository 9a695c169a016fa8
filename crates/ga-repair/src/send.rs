//! Send: add messages, which tell a role a value or the outcome of a choice.

use ga_model::{Change, NewMessage, NodeId, Protocol, Step, words};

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

/// A message at the start of each arm that tells the role which arm it is.
pub(crate) fn outcome(scene: &Scene) -> Option<Proposal> {
    let (protocol, choice, role) = (scene.protocol, scene.site.node, scene.site.role?);
    let sender =
        protocol[choice].actor().filter(|&sender| sender != role && scene.allows(Kind::Send))?;
    let mut labels: Vec<String> = Vec::new();
    let mut changes = Vec::new();
    for node in first_messages(protocol, choice) {
        let message = protocol[node].message()?;
        let own = message.label.as_deref().filter(|own| own.starts_with(char::is_alphabetic));
        let label =
            words::fresh_name(own.unwrap_or("arm"), |name| labels.iter().any(|l| l == name));
        labels.push(label.clone());
        if !message.receivers.contains(&role) {
            let message = NewMessage { sender, receiver: role, label: Some(label), copy: None };
            changes.push(Change::SendAfter { node, message });
        }
    }
    let (from, to, line) = (scene.role(sender), scene.role(role), scene.line(choice));
    let clause = format!("send the choice on line {line} from {from} to {to}");
    let summary = Summary { messages: changes.len(), ..Summary::of(Kind::Send, clause) };
    (!changes.is_empty()).then_some(Proposal { changes, summary, sequel: Sequel::Nothing })
}

fn first_messages(protocol: &Protocol, node: NodeId) -> Vec<NodeId> {
    let mut found = Vec::new();
    let mut next = node;
    while next < protocol[node].end {
        let is_message = matches!(protocol[next].step, Step::Message(_));
        found.extend(is_message.then_some(next));
        next = if is_message { protocol[next].end } else { NodeId(next.0 + 1) };
    }
    found
}
