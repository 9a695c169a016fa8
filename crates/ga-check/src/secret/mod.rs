//! `secret-disclosed`: on a run through `secret n from P`, `P` knows `n` or handles a copy of it.

mod copied;
mod equal;
mod known;
#[cfg(test)]
mod tests;

use ga_model::{Diagnostic, NodeId, Protocol, RoleId, Secret, Site, Step, Var};

pub(crate) use self::{copied::copied, known::known};

fn secrets(protocol: &Protocol) -> impl Iterator<Item = (NodeId, &Secret)> {
    protocol.ids().filter(|&id| !protocol[id].damaged).filter_map(|id| match &protocol[id].step {
        Step::Secret(secret) => Some((id, secret)),
        _ => None,
    })
}

/// The steps that share a run with the step `line`, in order.
fn on_runs_through(protocol: &Protocol, line: NodeId) -> Vec<NodeId> {
    let mut steps: Vec<_> = protocol.past(line).collect();
    steps.reverse();
    steps.extend(protocol.future(line));
    steps
}

fn blame(
    protocol: &Protocol,
    diagnostic: Diagnostic,
    (index, node): (usize, NodeId),
    role: RoleId,
    var: Var,
) -> Diagnostic {
    Diagnostic {
        role: Some(protocol[role].name.clone()),
        variable: Some(protocol.binding(var).name.clone()),
        sites: vec![Site { protocol: index, node, role: Some(role), var: Some(var) }],
        ..diagnostic
    }
}
