//! Tell: add messages that tell a role the outcome of a choice.

use ga_model::{Change, NewMessage, NodeId, Protocol, Step, words};

use crate::{
    Kind,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
};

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
