//! The price of a repair: the plainest values of a run that it removes.

use ga_model::{Cmp, Expr, File, NodeId, Var};
use ga_smt::Session;

/// What a step of the repaired protocol allowed and no longer does.
#[derive(Clone)]
pub(crate) struct Removal {
    /// The index of the protocol.
    pub protocol: usize,
    pub node: NodeId,
    pub facts: Vec<Expr>,
    /// The conjuncts of the step that stay.
    pub staying: Vec<Expr>,
    /// That its old conjuncts hold and its new ones do not.
    pub condition: Expr,
}

impl Removal {
    pub(crate) fn values(&self, repaired: &File, session: &Session) -> Vec<(String, String)> {
        let protocol = &repaired.protocols[self.protocol];
        let session = &crate::scene::hasty(session, protocol);
        let given = [&self.facts[..], &self.staying, &self.in_a_run(repaired, session)].concat();
        let named = |(var, value): (Var, _)| {
            Some((protocol.name_of(var)?, ga_check::shown_value(protocol, var, &value)))
        };
        session.smallest_values(&given, &self.condition).into_iter().filter_map(named).collect()
    }

    /// Equations for the older variables, if they come from a loop and a run is found. The facts
    /// alone allow a parameter values that no run gives it.
    fn in_a_run(&self, repaired: &File, session: &Session) -> Vec<Expr> {
        let protocol = &repaired.protocols[self.protocol];
        let step = Expr::and(self.staying.iter().chain([&self.condition]).cloned());
        let possible = Expr::exists(&protocol[self.node].vars, step);
        let related = Expr::and(self.facts.iter().chain([&possible]).cloned()).free_vars();
        if !related.into_iter().any(|var| protocol.entry(protocol[var].node).is_some()) {
            return Vec::new();
        }
        let run = ga_check::reaching(repaired, (self.protocol, self.node), &possible, session);
        let equation = |(var, value): (Var, ga_model::Value)| {
            Some(Expr::compare(Cmp::Eq, Expr::var(var), value.to_expr()?))
        };
        run.into_iter().flatten().filter_map(equation).collect()
    }
}
