//! Short descriptions of parts of a protocol, which several features show.

use ga_check::Knowledge;
use ga_model::{NodeId, Protocol, RoleId, Step, Var};

use crate::markup::short_list;

pub(crate) fn type_name(protocol: &Protocol, var: Var) -> String {
    protocol[var].type_name.as_deref().map_or_else(|| var.ty.to_string(), String::from)
}

/// `n: int`
pub(crate) fn declaration(protocol: &Protocol, var: Var) -> String {
    format!("{}: {}", protocol[var].name, type_name(protocol, var))
}

/// `Round<r: int, s: bool>`
pub(crate) fn loop_head(protocol: &Protocol, id: NodeId) -> String {
    let name = loop_name(protocol, id).unwrap_or_default();
    let parameters: Vec<_> = protocol[id].vars.iter().map(|&v| declaration(protocol, v)).collect();
    if parameters.is_empty() { name.into() } else { format!("{name}<{}>", parameters.join(", ")) }
}

pub(crate) fn loop_name(protocol: &Protocol, id: NodeId) -> Option<&str> {
    if let Step::Loop(own) = &protocol[id].step { Some(&own.name) } else { None }
}

/// `Alice and Bob`
pub(crate) fn roles(protocol: &Protocol, roles: &[RoleId]) -> String {
    short_list(roles.iter().map(|&role| protocol[role].name.clone()))
}

/// `known to Alice and Bob`
pub(crate) fn known_to(protocol: &Protocol, knowledge: &Knowledge, var: Var) -> String {
    let knowing: Vec<_> = protocol.role_ids().filter(|&role| knowledge.knows(role, var)).collect();
    match knowing.len() {
        0 => "known to nobody".into(),
        n if n > 2 && n == protocol.roles.len() => "known to everyone".into(),
        _ => format!("known to {}", roles(protocol, &knowing)),
    }
}
