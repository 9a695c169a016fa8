//! The first messages of a choice: the chooser must send them, and they must differ.

use ga_model::{Code, Diagnostic, NodeId, Protocol, Step};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the file's own tool lets pass.
#[derive(Clone, Copy)]
pub(super) struct Leniency {
    /// With a pragma, nuScr lets a receiver tell arms apart by their refinements.
    pub shared_labels: bool,
    /// Session* reads a choice of one arm as a plain block, whoever sends first.
    pub plain_blocks: bool,
}

/// Reports what is wrong with the arms, and marks it as damaged.
pub(super) fn check(protocol: &mut Protocol, leniency: Leniency) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    let mut damaged = Vec::new();
    // Each choice may look through a jump at all the arms of another one.
    let mut allowance = 16 * protocol.nodes.len();
    let is_block = |id: NodeId| protocol[id].is_choice() && protocol.children(id).nth(1).is_none();
    for choice in protocol.ids().filter(|&id| protocol[id].is_choice() && !protocol[id].damaged) {
        let Some(chooser) = protocol[choice].actor() else { continue };
        let mut labels = FxHashMap::default();
        let mut jumps = FxHashSet::default();
        let mut pending = vec![choice];
        while let Some(id) = pending.pop() {
            let node = &protocol[id];
            match (&node.step, node.actor()) {
                _ if node.damaged => {}
                (_, Some(actor)) if actor != chooser && !is_block(id) => {
                    let is_harmless = leniency.plain_blocks && is_block(choice);
                    let code = if is_harmless { Code::LikelySlip } else { Code::Syntax };
                    let [actor, chooser] = [actor, chooser].map(|role| &protocol[role].name);
                    let message = format!(
                        "{chooser} chooses, so this arm must start with a message from {chooser}"
                    );
                    let diagnostic = Diagnostic::new(code, node.span, message)
                        .with_label(format!("{actor} cannot know that this arm was chosen"));
                    diagnostics.push(diagnostic.with_related(protocol[choice].span, "the choice"));
                    damaged.extend((!is_harmless).then_some(choice));
                }
                (Step::Message(message), _) => {
                    let seen =
                        message.receivers.iter().map(|to| labels.insert((to, &message.label), id));
                    if let Some(first) = seen.flatten().last().filter(|&first| first != id) {
                        diagnostics.push(same_label(protocol, first, id, leniency.shared_labels));
                        damaged.push(choice);
                    }
                }
                (Step::Call(call), _) if allowance > 0 && jumps.insert(call.target) => {
                    pending.push(call.target);
                }
                _ => {
                    let first = pending.len();
                    pending.extend(protocol.children(id));
                    pending[first..].reverse();
                }
            }
            allowance = allowance.saturating_sub(jumps.len().min(1));
        }
    }
    damaged.into_iter().for_each(|id| protocol.nodes[id.0].damaged = true);
    diagnostics
}

fn same_label(protocol: &Protocol, first: NodeId, second: NodeId, allowed: bool) -> Diagnostic {
    let (code, message) = match protocol[second]
        .message()
        .and_then(|message| message.label.as_ref())
    {
        _ if allowed => {
            (Code::Unsupported, "arms that start with the same label are not supported".into())
        }
        Some(label) => (Code::DuplicateName, format!("this choice already has an arm `{label}`")),
        None => (Code::DuplicateName, "this choice already has an arm without a label".into()),
    };
    Diagnostic::new(code, protocol[second].span, message)
        .with_related(protocol[first].span, "the first one is here")
}
