//! Short descriptions of parts of a protocol, which several features show. They speak of the values
//! that the author named, and never of the variables behind a record or a list.

use ga_model::{Binding, Expr, NodeId, Protocol, RoleId, Step};

use crate::markup::short_list;

/// `n: int`
pub(crate) fn declaration(value: &Binding) -> String {
    format!("{}: {}", value.name, value.ty)
}

/// `Round<r: int, s: bool>`
pub(crate) fn loop_head(protocol: &Protocol, id: NodeId) -> String {
    let name = protocol.loop_name(id);
    let parameters = protocol.bindings(&protocol[id].vars);
    let parameters: Vec<_> = parameters.iter().map(|value| declaration(value)).collect();
    if parameters.is_empty() { name.into() } else { format!("{name}<{}>", parameters.join(", ")) }
}

pub(crate) fn is_loop(protocol: &Protocol, id: NodeId) -> bool {
    matches!(protocol[id].step, Step::Loop(_))
}

/// The label of the arm that starts at `id`.
pub(crate) fn arm_label(protocol: &Protocol, id: NodeId) -> Option<&str> {
    let arm = protocol.choice_of(id).and(protocol[id].message())?;
    arm.label.as_deref().filter(|label| !label.is_empty())
}

/// What holds by a step, by its types or by inference.
pub(crate) fn stated(protocol: &Protocol, id: NodeId) -> Expr {
    let node = &protocol[id];
    if node.implied.is_empty() {
        return node.predicate.clone();
    }
    let is_news = |part: &Expr| !part.span.is_empty() || !goes_without_saying(protocol, part);
    Expr::and(node.predicate.conjuncts().into_iter().filter(is_news))
}

/// Whether a conjunct says only that a length is not negative, or that an enum is a member.
pub(crate) fn goes_without_saying(protocol: &Protocol, conjunct: &Expr) -> bool {
    let [var] = conjunct.free_vars()[..] else { return false };
    if protocol.variables.get(var.index as usize).is_none_or(|variable| variable.binding.is_none())
    {
        return false;
    }
    let ty = protocol.data_type(var);
    let is_length = ty.element().is_some() && ty.underlying().conjuncts(&[var]).contains(conjunct);
    is_length || protocol.with_members(conjunct).is(true)
}

/// `Alice and Bob`
pub(crate) fn roles(protocol: &Protocol, roles: &[RoleId]) -> String {
    short_list(roles.iter().map(|&role| protocol[role].name.clone()))
}

/// `known to Alice and Bob`
pub(crate) fn known_to(protocol: &Protocol, knows: impl Fn(RoleId) -> bool) -> String {
    let knowing: Vec<_> = protocol.role_ids().filter(|&role| knows(role)).collect();
    match knowing.len() {
        0 => "known to nobody".into(),
        n if n > 2 && n == protocol.roles.len() => "known to everyone".into(),
        _ => format!("known to {}", roles(protocol, &knowing)),
    }
}
