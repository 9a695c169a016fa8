//! What must hold for a node to go on.

use ga_model::{Expr, NodeId, Protocol, Step};

pub fn requirement(protocol: &Protocol, node: NodeId) -> Expr {
    requirement_with(protocol, node, &|id| protocol[id].predicate.clone())
}

/// The requirement that a node would have if the nodes had these predicates.
pub fn requirement_with(
    protocol: &Protocol,
    id: NodeId,
    predicate: &dyn Fn(NodeId) -> Expr,
) -> Expr {
    if let Some((target, values)) = protocol.entry(id) {
        let parameters = &protocol[target].vars;
        return predicate(target).substitute(&|var| {
            parameters
                .iter()
                .position(|&parameter| parameter == var)
                .and_then(|i| values.get(i).cloned())
        });
    }
    match protocol[id].step {
        Step::Message(_) => Expr::exists(&protocol[id].vars, predicate(id)),
        Step::Choice(_) => {
            Expr::or(protocol.children(id).map(|arm| guard(protocol, arm, predicate)))
        }
        _ => Expr::bool(true),
    }
}

/// When an arm can be taken. A loop that is called must be able to start with no choice before
/// it, so it is judged by itself, as a call is.
fn guard(protocol: &Protocol, arm: NodeId, predicate: &dyn Fn(NodeId) -> Expr) -> Expr {
    match protocol[arm].step {
        _ if protocol[arm].damaged => Expr::bool(true),
        Step::Message(_) | Step::Choice(_) => requirement_with(protocol, arm, predicate),
        _ if runs_once(protocol, arm) => Expr::and(protocol.children(arm).map(|first| {
            let guard = guard(protocol, first, predicate);
            Expr::forall(&protocol[arm].vars, predicate(arm).implies(&guard))
        })),
        _ => Expr::bool(true),
    }
}

fn runs_once(protocol: &Protocol, id: NodeId) -> bool {
    matches!(protocol[id].step, Step::Loop(_)) && protocol.calls(id).next().is_none()
}

/// The node whose requirement covers this one's: for an arm its choice, and otherwise itself.
pub fn judged_at(protocol: &Protocol, id: NodeId) -> NodeId {
    if protocol.entry(id).is_some() || protocol[id].is_join() {
        return id;
    }
    let is_loop = |id: &NodeId| matches!(protocol[*id].step, Step::Loop(_));
    let run = || protocol.ancestors(id).take_while(|id| protocol[*id].is_choice() || is_loop(id));
    if !run().any(|id| protocol[id].is_choice()) {
        return id;
    }
    let around = run().take_while(|id| !is_loop(id) || runs_once(protocol, *id));
    around.filter(|&id| protocol[id].is_choice()).last().unwrap_or(id)
}
