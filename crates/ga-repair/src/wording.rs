//! Making a condition one that a person would write.

use ga_model::{Arith, Change, Cmp, Expr, Kind as Form, NodeId};

use crate::scene::Scene;

/// How many comparisons a condition has.
pub(crate) fn size(expr: &Expr) -> usize {
    match expr.kind() {
        Form::And(_) | Form::Or(_) | Form::Quantified(..) => expr.children().map(size).sum(),
        _ => 1,
    }
}

/// How hard some conditions are to read.
pub(crate) fn clutter(conditions: &[Expr]) -> usize {
    let mut total = 0;
    for condition in conditions {
        condition.walk(&mut |part| match part.kind() {
            Form::Or(parts) => total += parts.len() - 1,
            Form::Arith(Arith::Div, ..) | Form::Quantified(..) => total += 2,
            _ => {}
        });
    }
    total
}

/// The clutter that is a reason to remove more runs than need be. A lone `a || b` is none.
pub(crate) fn excess(conditions: &[Expr]) -> usize {
    match (clutter(conditions), conditions) {
        (1, [lone]) if size(lone) == 2 => 0,
        (clutter, _) => clutter,
    }
}

/// A stronger condition without `||` that can still hold with `facts`. Of each disjunction it
/// keeps the case that says most about the node's own variables.
pub(crate) fn plainer(
    scene: &Scene,
    node: NodeId,
    facts: &[Expr],
    condition: &Expr,
) -> Option<Expr> {
    let own = &scene.protocol[node].vars;
    let oddness = |case: &Expr| {
        let foreign = !own.iter().any(|&var| case.mentions(var));
        let narrow = case.any(&|part| matches!(part.kind(), Form::Cmp(Cmp::Eq, ..)));
        let related = std::cmp::Reverse(case.free_vars().len().min(2));
        (foreign, clutter(std::slice::from_ref(case)), narrow, size(case), related)
    };
    let (mut open, mut kept) = (condition.conjuncts(), Vec::new());
    open.reverse();
    while let Some(part) = open.pop() {
        let Form::Or(cases) = part.kind() else {
            kept.push(part);
            continue;
        };
        let mut cases = cases.clone();
        cases.sort_by_cached_key(oddness);
        let context = [facts, &kept, &open].concat();
        let fits = |case: &Expr| scene.session.implies(&context, &case.negated()) == Some(false);
        open.extend(cases.into_iter().find(fits)?.conjuncts());
    }
    Some(scene.session.simplify(facts, &Expr::and(kept), &scene.subjects(node)))
}

/// The changes that add `condition` to the conjuncts `own` of a node, where `facts` hold. A bound
/// that it subsumes makes way. What is left goes in place of `removed`, or else at the end.
/// Also returns all that is written.
pub(crate) fn add(
    scene: &Scene,
    node: NodeId,
    (facts, mut own): (&[Expr], Vec<Expr>),
    condition: &Expr,
    removed: &[Expr],
) -> (Vec<Change>, Expr) {
    let (mut changes, mut written) = (Vec::new(), Vec::new());
    let (mut unplaced, before) = (condition.conjuncts(), own.clone());
    for index in 0..own.len() {
        let old = std::mem::replace(&mut own[index], Expr::bool(true));
        let merged = |new| merged(scene, node, new, &old, removed.is_empty());

        let follows = |facts: &[Expr]| scene.session.implies(facts, &old);
        let with = if let Some((i, both)) =
            unplaced.iter().enumerate().find_map(|(i, new)| Some((i, merged(new)?)))
        {
            unplaced.remove(i);
            both
        } else if follows(&[facts, &own, &unplaced].concat()) == Some(true)
            && follows(&[facts, &before[..index], &before[index + 1..]].concat()) == Some(false)
        {
            if unplaced.len() == 1 { unplaced.remove(0) } else { Expr::bool(true) }
        } else {
            own[index] = old;
            continue;
        };
        changes.push(Change::Replace { node, conjunct: old.span, with: with.clone() });
        written.push(with.clone());
        own[index] = with;
    }
    written.extend(unplaced.clone());
    for old in removed {
        changes.push(Change::Replace {
            node,
            conjunct: old.span,
            with: Expr::and(unplaced.drain(..)),
        });
    }
    changes.extend(unplaced.into_iter().map(|conjunct| Change::Require { node, conjunct }));
    (changes, Expr::and(written))
}

fn comparison(expr: &Expr) -> Option<Cmp> {
    if let Form::Cmp(op, ..) = expr.kind() { Some(*op) } else { None }
}

/// One comparison that says what two do. A lift leaves `0 < a` beside `a < 2`, as the paper does.
fn merged(scene: &Scene, node: NodeId, new: &Expr, old: &Expr, is_lift: bool) -> Option<Expr> {
    let both = ga_logic::tidy(&Expr::and([new.clone(), old.clone()]), &scene.subjects(node));
    let ops = (comparison(new)?, comparison(old)?, comparison(&both)?);
    let is_open_range = matches!(ops, (Cmp::Lt | Cmp::Gt, Cmp::Lt | Cmp::Gt, Cmp::Eq));
    (!(is_lift && is_open_range)).then_some(both)
}
