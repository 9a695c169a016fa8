//! What a role can see of a message.

use std::sync::Arc;

use ga_model::{Binding, DataType, NodeId, Protocol, RoleId, Type, Var};

/// The parties and the label. Nothing else tells one message from another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Envelope<'a> {
    pub sender: RoleId,
    /// In order. Empty for a message that the role receives: it does not see who else does.
    pub receivers: Vec<RoleId>,
    pub label: Option<&'a str>,
}

pub(crate) fn label(protocol: &Protocol, id: NodeId) -> Option<&str> {
    protocol[id].message()?.label.as_deref().filter(|label| !label.is_empty())
}

/// The values of a message that have something to send.
pub(crate) fn values(protocol: &Protocol, id: NodeId) -> Vec<Arc<Binding>> {
    let all = protocol.payload(id).into_iter().map(|carried| carried.binding);
    all.filter(|binding| binding.vars.iter().any(|var| var.ty != Type::Unit)).collect()
}

/// The variables of [`values`], by position.
pub(crate) fn parts(protocol: &Protocol, id: NodeId) -> Vec<Var> {
    values(protocol, id).iter().flat_map(|binding| binding.vars.clone()).collect()
}

/// Whether one payload can be read as the other, by position and by name: the types agree, and no
/// name stands at two positions.
pub(crate) fn agree(protocol: &Protocol, left: NodeId, right: NodeId) -> bool {
    if left == right {
        return true;
    }
    let (left, right) = (values(protocol, left), values(protocol, right));
    let has_moved = |name: &str| !name.is_empty() && right.iter().any(|other| other.name == name);
    let fits = |(a, b): (&Arc<Binding>, &Arc<Binding>)| {
        travel_alike(&a.ty, &b.ty) && (a.name == b.name || !has_moved(&a.name))
    };
    left.len() == right.len() && left.iter().zip(&right).all(fits)
}

fn travel_alike(left: &DataType, right: &DataType) -> bool {
    // Nothing but their type says what holds of the elements of a list.
    left.underlying() == right.underlying()
}
