//! Who knows which variable.
//!
//! One node introduces a variable, so the same roles know it wherever it is in scope.

use ga_model::{Cmp, Expr, Kind, NodeId, Protocol, RoleId, Step, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Knowledge {
    /// For each variable, the roles that know it, or `None` if all do.
    knowers: Vec<Option<Vec<RoleId>>>,
}

/// How a role knows a variable, or why it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Sent,
    Received,
    /// It knows every value that the loop parameter is given.
    Computes,
    /// The loop parameter is located at it.
    Holds,
    /// An error leaves it in doubt.
    Assumed,
    NotParty,
    NotHolder,
    /// The `rec` or call `at` gives the loop parameter a value with `var`, which it does not know.
    Lacks {
        at: NodeId,
        var: Var,
    },
}

impl Knowledge {
    pub fn of(protocol: &Protocol) -> Knowledge {
        let mut knowers = vec![None; protocol.variables.len()];
        for node in protocol.nodes.iter().filter(|node| !node.damaged) {
            for &var in &node.vars {
                knowers[var.index as usize] = match &node.step {
                    Step::Message(message) => Some(message.parties().collect::<Vec<_>>()),
                    _ => protocol[var].holders.clone(),
                };
            }
        }
        // The greatest solution: everyone knows a parameter until a value of it says otherwise.
        let mut feeds: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
        for (parameter, value) in protocol.ids().flat_map(|id| assignments(protocol, id)) {
            if protocol[parameter].holders.is_none() {
                value
                    .free_vars()
                    .into_iter()
                    .for_each(|v| feeds.entry(v).or_default().push(parameter));
            }
        }
        let mut changed: Vec<_> = feeds.keys().copied().collect();
        while let Some(source) = changed.pop() {
            let Some(allowed) = knowers[source.index as usize].clone() else { continue };
            for &parameter in feeds.get(&source).into_iter().flatten() {
                let own = &mut knowers[parameter.index as usize];
                let before = own.as_ref().map(Vec::len);
                let own = own.get_or_insert_with(|| allowed.clone());
                own.retain(|role| allowed.contains(role));
                changed.extend((before != Some(own.len())).then_some(parameter));
            }
        }
        Knowledge { knowers }
    }

    pub fn knows(&self, role: RoleId, var: Var) -> bool {
        let knowers = self.knowers.get(var.index as usize).and_then(Option::as_ref);
        knowers.is_none_or(|roles| roles.contains(&role))
    }

    /// The roles that know `var`. For a message's variable, its sender comes first.
    pub fn knowers(&self, protocol: &Protocol, var: Var) -> Vec<RoleId> {
        self.knowers[var.index as usize].clone().unwrap_or_else(|| protocol.role_ids().collect())
    }

    pub fn how(&self, protocol: &Protocol, role: RoleId, var: Var) -> How {
        let origin = protocol[var].node;
        let located = protocol[var].holders.is_some();
        match (&protocol[origin].step, self.knows(role, var)) {
            _ if protocol[origin].damaged => How::Assumed,
            (Step::Message(message), true) if message.sender == role => How::Sent,
            (Step::Message(_), true) => How::Received,
            (Step::Message(_), false) => How::NotParty,
            (Step::Loop(_), true) if located => How::Holds,
            (Step::Loop(_), true) => How::Computes,
            (Step::Loop(_), false) if located => How::NotHolder,
            (Step::Loop(_), false) => self.lack(protocol, role, var),
            _ => How::Assumed,
        }
    }

    fn lack(&self, protocol: &Protocol, role: RoleId, parameter: Var) -> How {
        let origin = protocol[parameter].node;
        let sources = std::iter::once(origin).chain(protocol.calls(origin)).flat_map(|at| {
            let values = assignments(protocol, at).filter(|(own, _)| *own == parameter);
            values.flat_map(|(_, value)| value.free_vars()).map(move |var| (at, var))
        });
        // A value from outside the loop's parameters is the first cause.
        sources
            .filter(|&(_, var)| var != parameter && !self.knows(role, var))
            .min_by_key(|&(_, var)| protocol[var].node == origin)
            .map_or(How::NotHolder, |(at, var)| How::Lacks { at, var })
    }
}

/// The parameters that a `rec` or a call sets, with their values, unless an error is in the way.
pub(crate) fn assignments(protocol: &Protocol, id: NodeId) -> impl Iterator<Item = (Var, &Expr)> {
    let entry = protocol
        .entry(id)
        .filter(|&(target, _)| !protocol[id].damaged && !protocol[target].damaged);
    let pairs = entry
        .into_iter()
        .flat_map(|(target, values)| protocol[target].vars.iter().copied().zip(values));
    pairs.filter(|(_, value)| !value.is_broken())
}

/// The variables at or above `at` that equations of two variables tie to `var`, oldest first.
pub fn copies(protocol: &Protocol, at: NodeId, var: Var) -> Vec<Var> {
    let mut ties: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    for id in std::iter::once(at).chain(protocol.ancestors(at)) {
        for conjunct in protocol[id].predicate.conjuncts() {
            if let Kind::Cmp(Cmp::Eq, a, b) | Kind::Iff(a, b) = conjunct.kind()
                && let (Some(a), Some(b)) = (a.as_var(), b.as_var())
            {
                ties.entry(a).or_default().push(b);
                ties.entry(b).or_default().push(a);
            }
        }
    }
    let (mut found, mut next) = (Vec::new(), vec![var]);
    while let Some(own) = next.pop() {
        if let Some(tied) = ties.remove(&own) {
            found.extend((own != var).then_some(own));
            next.extend(tied);
        }
    }
    found.sort();
    found
}
