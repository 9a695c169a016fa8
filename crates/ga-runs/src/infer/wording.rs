//! Writing an invariant as a person would: `0 <= inside <= room`, `attempt < 3 => delay <= 2000`.

use ga_model::{Cmp, Expr, Kind, NodeId, Var};

use crate::flow::Flow;

pub(super) fn plainly(flow: &Flow, id: NodeId, conjuncts: Vec<Expr>) -> Expr {
    let parameters = &flow.protocol[id].vars;
    // A later parameter is more often the one that follows an earlier one.
    let subjects: Vec<_> = parameters.iter().rev().copied().collect();
    // Tidying would put numbers for the author's constants, and cases for `min` and `max`.
    let is_authors =
        |e: &Expr| e.any(&|e| matches!(e.kind(), Kind::Named(..) | Kind::Apply(..) | Kind::If(..)));
    let (cases, simple): (Vec<_>, Vec<_>) =
        conjuncts.into_iter().partition(|e| matches!(e.kind(), Kind::Or(_)));
    let (authors, ours): (Vec<_>, Vec<_>) = simple.into_iter().partition(is_authors);
    let simple = [ga_logic::tidy(&Expr::and(ours), &subjects).conjuncts(), authors].concat();

    let known = [&simple[..], std::slice::from_ref(flow.condition(id))].concat();
    let cases =
        cases.iter().flat_map(|case| flow.session.simplify(&known, case, parameters).conjuncts());
    let mut cases: Vec<_> = cases.map(|case| implication(&case)).collect();
    cases.sort();
    let all = Expr::and(chained(parameters, simple).into_iter().chain(cases));
    flow.protocol.with_members(&unplaced(&all))
}

/// The bounds of each parameter in turn, a lower and an upper one as a chain, and then the rest.
fn chained(parameters: &[Var], mut conjuncts: Vec<Expr>) -> Vec<Expr> {
    let mut groups = Vec::new();
    for &var in parameters.iter().rev() {
        let mut bounds = Vec::new();
        conjuncts.retain(|conjunct| bound(conjunct, var).map(|bound| bounds.push(bound)).is_none());
        bounds.sort_by_key(|(op, _)| matches!(op, Cmp::Le | Cmp::Lt));
        let upper = bounds.iter().position(|(op, _)| matches!(op, Cmp::Le | Cmp::Lt));
        let write = |(at, (op, limit)): (usize, (Cmp, Expr))| match op {
            Cmp::Ge | Cmp::Gt if Some(at + 1) == upper => {
                Expr::compare(op.mirrored(), limit, Expr::var(var))
            }
            _ => Expr::compare(op, Expr::var(var), limit),
        };
        groups.push(bounds.into_iter().enumerate().map(write).collect::<Vec<_>>());
    }
    groups.into_iter().rev().flatten().chain(conjuncts).collect()
}

/// `conjunct` as `var op limit`.
fn bound(conjunct: &Expr, var: Var) -> Option<(Cmp, Expr)> {
    match conjunct.kind() {
        Kind::Cmp(op, a, b) if a.as_var() == Some(var) => Some((*op, b.clone())),
        Kind::Cmp(op, a, b) if b.as_var() == Some(var) => Some((op.mirrored(), a.clone())),
        _ => None,
    }
}

/// `a < 3 => b <= 5` for `a >= 3 || b <= 5`.
fn implication(expr: &Expr) -> Expr {
    let Kind::Or(parts) = expr.kind() else { return expr.clone() };
    let denied = |part: &Expr| match part.kind() {
        Kind::Cmp(Cmp::Eq, ..) => None,
        Kind::Cmp(op, a, b) => Some(Expr::compare(op.negated(), a.clone(), b.clone())),
        Kind::Not(inner) => Some(inner.clone()),
        _ => None,
    };
    let mut premises = parts.iter().enumerate().filter_map(|(at, part)| Some((at, denied(part)?)));
    let Some((at, premise)) = premises.next().filter(|_| parts.len() == 2) else {
        return expr.clone();
    };
    Kind::Implies(premise, parts[1 - at].clone()).into()
}

/// Without the places of the text that it was drawn from.
fn unplaced(expr: &Expr) -> Expr {
    expr.map(unplaced).kind().clone().into()
}
