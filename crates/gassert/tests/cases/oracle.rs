//! The meaning of a bounded protocol, by listing its states. It shares only the parser and the
//! evaluation of expressions with the product.

use std::collections::{BTreeMap, BTreeSet};

use ga_model::{Expr, NodeId, Protocol, RoleId, Step, Value, Var};

/// Wider than any variable's bounds, so that a repair which loosened one would show.
const VALUES: std::ops::RangeInclusive<i64> = -1..=4;

type State = BTreeMap<Var, i64>;

/// Nodes go by names that a repair does not change. Messages that a repair adds have none.
#[derive(Default)]
pub(crate) struct Meaning {
    pub names: Vec<String>,
    /// The values, by name, with which each node can be passed.
    pub states: BTreeMap<String, Vec<BTreeMap<String, i64>>>,
    /// Stuck nodes, and nodes with each variable that their sender does not know.
    pub violations: BTreeSet<(String, Option<String>)>,
}

pub(crate) fn meaning(protocol: &Protocol) -> Meaning {
    let mut meaning = Meaning::default();
    let mut passed: Vec<Vec<State>> = Vec::new();
    let start = vec![State::new()];
    for id in protocol.ids() {
        let node = &protocol[id];
        let (name, is_added) = name(protocol, id, &meaning.names);
        let before = node.parent.map_or(&start, |parent| &passed[parent.0]);
        let after: Vec<_> =
            before.iter().flat_map(|state| extensions(protocol, id, state)).collect();
        if before.iter().any(|state| is_stuck(protocol, id, state)) {
            meaning.violations.insert((name.clone(), None));
        }
        for var in node.predicate.free_vars().into_iter().chain(node.carried()) {
            if node.actor().is_some_and(|role| !knows(protocol, role, (var, id), &[])) {
                meaning.violations.insert((name.clone(), Some(protocol[var].name.clone())));
            }
        }
        if !is_added {
            let by_name = |state: &State| {
                state.iter().map(|(&var, &n)| (protocol[var].name.clone(), n)).collect()
            };
            meaning.states.insert(name.clone(), after.iter().map(by_name).collect());
        }
        meaning.names.push(name);
        passed.push(after);
    }
    meaning
}

/// An added message takes the name of the node above it.
fn name(protocol: &Protocol, id: NodeId, names: &[String]) -> (String, bool) {
    let above = protocol[id].parent.map_or("the start", |parent| &names[parent.0]);
    match &protocol[id].step {
        Step::Message(message) => match &message.label {
            Some(label) if label.starts_with('m') || protocol.choice_of(id).is_some() => {
                (label.clone(), false)
            }
            _ => (above.into(), true),
        },
        _ => (format!("after {above}"), false),
    }
}

fn value(expr: &Expr, state: &State) -> Value {
    expr.evaluate(&|var| state.get(&var).map(|&n| Value::Int(n.into()))).unwrap()
}

fn extensions(protocol: &Protocol, id: NodeId, state: &State) -> Vec<State> {
    let mut states = vec![state.clone()];
    for &var in &protocol[id].vars {
        let with = |state: State| {
            VALUES.map(move |n| state.clone().into_iter().chain([(var, n)]).collect())
        };
        states = states.into_iter().flat_map(with).collect();
    }
    states.retain(|state| value(&protocol[id].predicate, state) == Value::Bool(true));
    states
}

fn is_stuck(protocol: &Protocol, id: NodeId, state: &State) -> bool {
    if let Some((target, args)) = protocol.entry(id) {
        let mut next = state.clone();
        for (&var, arg) in protocol[target].vars.iter().zip(args) {
            next.insert(var, value(arg, state).to_string().parse().unwrap());
        }
        return value(&protocol[target].predicate, &next) == Value::Bool(false);
    }
    match protocol[id].is_choice() {
        true => protocol.children(id).all(|arm| extensions(protocol, arm, state).is_empty()),
        false => protocol.choice_of(id).is_none() && extensions(protocol, id, state).is_empty(),
    }
}

fn knows(protocol: &Protocol, role: RoleId, (var, at): (Var, NodeId), assumed: &[Var]) -> bool {
    let origin = protocol[var].node;
    let tells = |id: NodeId| {
        protocol[id].carried().any(|carried| carried == var)
            && protocol[id].message().is_some_and(|it| it.parties().any(|party| party == role))
    };
    if protocol.ancestors(at).chain([origin]).any(tells) {
        return true;
    } else if protocol[origin].message().is_some() {
        return false;
    }
    let position = protocol[origin].vars.iter().position(|&other| other == var).unwrap();
    let entries = protocol.ids().filter_map(|id| Some((id, protocol.entry(id)?)));
    let mut sources = entries.filter(|(_, entry)| entry.0 == origin).flat_map(|(id, (_, args))| {
        args[position].free_vars().into_iter().map(move |source| (source, id))
    });
    assumed.contains(&var)
        || sources.all(|source| knows(protocol, role, source, &[assumed, &[var]].concat()))
}
