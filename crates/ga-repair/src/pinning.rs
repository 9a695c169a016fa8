//! Noticing that a repair leaves a variable a single value. That is sound, and seldom wanted.

use ga_model::{Cmp, Expr, NodeId, Protocol, Type, Value, Var};
use ga_smt::{Answer, Session};

use crate::{
    facts::Facts,
    matching::{Matching, comparable},
};

const FACTS: usize = 32;
/// How many variables of changed nodes are looked at, from the top.
const VARIABLES: usize = 6;

/// The first variable of a changed node that had a choice of values and has none, with its value.
pub(crate) fn pinned(
    old: &Protocol,
    new: &Protocol,
    matching: &Matching,
    session: &Session,
) -> Option<(String, Value)> {
    let is_changed = |id: &NodeId| {
        matching.expr(&old[*id].predicate) != comparable(&new[matching.node(*id)].predicate)
    };
    let vars = old.ids().filter(is_changed).flat_map(|id| old[id].vars.clone());
    // A truth value that can be only one of two is an ordinary condition.
    let mut vars = vars.filter(|var| var.ty != Type::Bool).take(VARIABLES).peekable();
    vars.peek()?;
    let (before, after) = (Facts::new(old), Facts::new(new));
    vars.find_map(|var| {
        let value = only_value(new, &after, matching.var(var), session)?;
        only_value(old, &before, var, session).is_none().then(|| (old[var].name.clone(), value))
    })
}

fn only_value(protocol: &Protocol, facts: &Facts, var: Var, session: &Session) -> Option<Value> {
    let node = protocol[var].node;
    let predicate = &protocol[node].predicate;
    let given = [facts.near(node, &[predicate], &[], FACTS), vec![predicate.clone()]].concat();
    given.iter().all(ga_logic::is_linear).then_some(())?;
    let Answer::Sat(model) = session.solve(&given) else { return None };
    let value = model.get(var)?;
    let is_that = Expr::compare(Cmp::Eq, Expr::var(var), value.to_expr()?);
    session.implies(&given, &is_that)?.then_some(value)
}
