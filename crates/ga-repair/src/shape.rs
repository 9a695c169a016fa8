//! What can be read off a step or a condition without a solver.

use ga_facts::judged_at;
use ga_model::{Cmp, Expr, Kind as Form, NodeId, Protocol, Step, Type, Var};

/// Whether `id` is a message that its sender may pass over for another.
pub(crate) fn is_arm(protocol: &Protocol, id: NodeId) -> bool {
    protocol[id].message().is_some() && judged_at(protocol, id) != id
}

/// The arms of a choice that are messages. None for any other step.
pub(crate) fn arms(protocol: &Protocol, choice: NodeId) -> Vec<NodeId> {
    let is_message = |&arm: &NodeId| protocol[arm].message().is_some();
    protocol.children(choice).filter(|_| protocol[choice].is_choice()).filter(is_message).collect()
}

/// Whether the predicate of `upper` is a fact at `lower`: it is above, or is the one arm that goes
/// on to a join above.
pub(crate) fn holds_at(protocol: &Protocol, upper: NodeId, lower: NodeId) -> bool {
    let is_only_way = |join: NodeId| {
        matches!(protocol.arrivals(join), [only] if protocol.way(join, only)[0] == upper)
            && protocol.is_above(join, lower)
    };
    protocol.is_above(upper, lower)
        || protocol
            .choice_of(upper)
            .and_then(|choice| protocol.join_of(choice))
            .is_some_and(is_only_way)
}

pub(crate) fn mentions_any(expr: &Expr, vars: &[Var]) -> bool {
    vars.iter().any(|&var| expr.mentions(var))
}

/// The conjuncts of an arm's `predicate` that are its guard, and those about its payload.
pub(crate) fn guard_and_payload(protocol: &Protocol, arm: NodeId, predicate: &Expr) -> [Expr; 2] {
    let parts = predicate.conjuncts().into_iter();
    let (payload, guard): (Vec<_>, Vec<_>) =
        parts.partition(|part| mentions_any(part, &protocol[arm].vars));
    [Expr::and(guard), Expr::and(payload)]
}

pub(crate) fn guard(protocol: &Protocol, arm: NodeId) -> Expr {
    let [guard, _] = guard_and_payload(protocol, arm, &protocol[arm].predicate);
    guard
}

/// Whether an equation gives the value of `var`, so that nobody chooses it.
pub(crate) fn is_forced(protocol: &Protocol, var: Var) -> bool {
    let node = &protocol[protocol[var].node];
    let gives = |part: &Expr| {
        matches!(part.kind(), Form::Cmp(Cmp::Eq, ..) | Form::Iff(..))
            && part.mentions(var)
            && node.vars.iter().all(|&other| other <= var || !part.mentions(other))
    };
    !matches!(node.step, Step::Loop(_)) && node.predicate.conjuncts().iter().any(gives)
}

/// How many comparisons a condition has.
pub(crate) fn size(expr: &Expr) -> usize {
    match expr.kind() {
        Form::And(_) | Form::Or(_) | Form::Quantified(..) => expr.children().map(size).sum(),
        _ => 1,
    }
}

pub(crate) fn comparison(expr: &Expr) -> Option<(Cmp, &Expr, &Expr)> {
    if let Form::Cmp(op, a, b) = expr.kind() { Some((*op, a, b)) } else { None }
}

/// `a <= b` for `a < b`.
pub(crate) fn relaxed(expr: &Expr) -> Option<Expr> {
    let (op, a, b) = comparison(expr)?;
    let op = match op {
        Cmp::Lt => Cmp::Le,
        Cmp::Gt => Cmp::Ge,
        _ => return None,
    };
    Some(Expr::compare(op, a.clone(), b.clone()))
}

/// Whether a condition has no arithmetic: it only tests truth values, members and texts.
pub(crate) fn is_flag(protocol: &Protocol, condition: &Expr) -> bool {
    let is_number =
        |var: Var| matches!(var.ty, Type::Int | Type::Real) && protocol.members(var).is_empty();
    !condition
        .any(&|part| part.as_var().is_some_and(is_number) || matches!(part.kind(), Form::Len(_)))
}

/// The label of an arm, for a title.
pub(crate) fn arm_name(protocol: &Protocol, arm: NodeId) -> Option<&str> {
    protocol[arm].message()?.label.as_deref().filter(|label| !label.is_empty())
}
