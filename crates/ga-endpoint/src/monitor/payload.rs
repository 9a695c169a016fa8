//! Giving the values of a log entry to the variables of a message.

use ga_model::{NodeId, Protocol, Type, Value, Var, words};

use super::{
    entry::Given,
    value::{self, Unfit},
};
use crate::project::type_name;

pub(super) enum Mismatch {
    /// What the sender did wrong, to follow its name.
    Breach(String),
    Malformed(String),
}

/// Of several merged messages, the one whose names the entry uses.
pub(super) fn best_fit(protocol: &Protocol, nodes: &[NodeId], given: &[Given]) -> NodeId {
    let fits = |&id: &NodeId| {
        let mut named = protocol[id].vars.iter().filter(|var| var.ty != Type::Unit);
        named.all(|&var| find(given, &protocol[var].name).is_some())
    };
    let unnamed = |&id: &NodeId| protocol[id].vars.iter().all(|&v| protocol[v].name.is_empty());
    let nodes = || nodes.iter().copied();
    let first = nodes().next().expect("a way has a node");
    if nodes().len() == 1 {
        return first;
    }
    nodes().find(fits).or_else(|| nodes().find(unnamed)).unwrap_or(first)
}

/// Values go by name. Those in an array, and those whose name the message does not have, go in
/// order to the variables that are left. Nothing can mention a unit or an unnamed variable, so
/// its value may be left out.
pub(super) fn bind(
    protocol: &Protocol,
    node: NodeId,
    given: &[Given],
    values: &mut Vec<(Var, Value)>,
) -> Result<(), Mismatch> {
    let vars = &protocol[node].vars;
    let declared = |name: &str| !name.is_empty() && vars.iter().any(|&v| protocol[v].name == name);
    let mut spare =
        given.iter().filter(|(name, _)| !name.as_deref().is_some_and(declared)).peekable();
    let (mut used, mut missing) = (0, Vec::new());
    for &var in vars {
        let name = protocol[var].name.as_str();
        let takes = |(own, json): &&Given| match var.ty {
            Type::Unit => json.get() == "null",
            _ => own.is_none() || name.is_empty(),
        };
        let Some((_, json)) = find(given, name).or_else(|| spare.next_if(takes)) else {
            missing.extend((!name.is_empty() && var.ty != Type::Unit).then(|| format!("`{name}`")));
            continue;
        };
        used += 1;
        let subject = || if name.is_empty() { "a value".into() } else { format!("`{name}`") };
        match value::read(json, var.ty) {
            Ok(_) if var.ty == Type::Unit => {}
            Ok(value) => values.push((var, value)),
            Err(Unfit::WrongType) => {
                let (subject, ty) = (subject(), type_name(protocol, var));
                return Err(Mismatch::Breach(format!("sent {json} for {subject} of type {ty}")));
            }
            Err(Unfit::Unreadable(why)) => {
                return Err(Mismatch::Malformed(format!("{} {why}", subject())));
            }
        }
    }
    if !missing.is_empty() {
        return Err(Mismatch::Breach(format!("sent no value for {}", words::list(missing))));
    }
    match spare.next() {
        Some((Some(name), _)) => {
            Err(Mismatch::Breach(format!("sent `{}`, which this message does not carry", &**name)))
        }
        Some((None, _)) => {
            Err(Mismatch::Breach("sent more values than this message carries".into()))
        }
        None if used < given.len() => Err(Mismatch::Malformed("`values` has a name twice".into())),
        None => Ok(()),
    }
}

fn find<'a, 'b>(given: &'a [Given<'b>], name: &str) -> Option<&'a Given<'b>> {
    given.iter().find(|(own, _)| !name.is_empty() && own.as_deref() == Some(name))
}
