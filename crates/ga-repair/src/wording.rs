//! Making a condition one that a person would write.

use ga_facts::assignments;
use ga_model::{Arith, Change, Cmp, Expr, Function, Kind as Form, NodeId, Protocol};

use crate::{
    harm,
    scene::Scene,
    shape::{self, comparison, mentions_any},
};

/// A stronger condition without `||` that can still hold with `facts` and `later`. Of each disjunction it
/// keeps the case that says most about the node's own variables.
pub(crate) fn plainer(
    scene: &Scene,
    node: NodeId,
    (facts, later): (&[Expr], &[Expr]),
    condition: &Expr,
) -> Option<Expr> {
    let oddness = |case: &Expr| {
        let foreign = !mentions_any(case, &scene.protocol[node].vars);
        let narrow = case.any(&|part| matches!(part.kind(), Form::Cmp(Cmp::Eq, ..)));
        let related = std::cmp::Reverse(case.free_vars().len().min(2));
        (foreign, harm::new_arithmetic(scene, case), narrow, shape::size(case), related)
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
        let context = [facts, later, &kept, &open].concat();
        let fits = |case: &Expr| scene.session.implies(&context, &case.negated()) == Some(false);
        open.extend(cases.into_iter().find(fits)?.conjuncts());
    }
    Some(scene.session.simplify(facts, &Expr::and(kept), &scene.subjects(node)))
}

/// `condition` with `min(a, b) >= c` as `a >= c && b >= c`, of which the facts often give a part.
pub(crate) fn unfolded(condition: &Expr) -> Expr {
    let each = |op: Cmp, many: &Expr, other: &Expr| match (many.kind(), op) {
        (Form::Apply(Function::Min, terms), Cmp::Gt | Cmp::Ge)
        | (Form::Apply(Function::Max, terms), Cmp::Lt | Cmp::Le) => {
            let parts = terms.iter().map(|term| Expr::compare(op, term.clone(), other.clone()));
            Some(unfolded(&Expr::and(parts)))
        }
        _ => None,
    };
    match condition.kind() {
        Form::And(_) | Form::Or(_) => condition.map(unfolded),
        Form::Cmp(op, a, b) => {
            each(*op, a, b).or_else(|| each(op.mirrored(), b, a)).unwrap_or(condition.clone())
        }
        _ => condition.clone(),
    }
}

/// `condition` for `node`, with sums in the order in which the protocol has them, a lone variable
/// on the left, and the numbers of the site.
pub(crate) fn as_the_author_would(scene: &Scene, node: NodeId, condition: &Expr) -> Expr {
    let (protocol, chosen) = (scene.protocol, &scene.protocol[node].vars);
    let (op, left, right) = match condition.kind() {
        Form::And(_) | Form::Or(_) => {
            return condition.map(|part| as_the_author_would(scene, node, part));
        }
        Form::Cmp(op, left, right) => {
            (*op, as_written(protocol, left), as_written(protocol, right))
        }
        _ => return condition.clone(),
    };
    let leads =
        right.as_var().is_some_and(|var| chosen.contains(&var) || !mentions_any(&left, chosen));
    if leads && matches!(left.kind(), Form::Arith(Arith::Mul, ..)) {
        return Expr::compare(op.mirrored(), right, left);
    }
    let written = scene.written_at_site();
    let is_written = |number: &Expr| written.any(&|part| part == number);
    match other_end(op, &right) {
        Some((op, number)) if is_written(&number) && !is_written(&right) => {
            Expr::compare(op, left, number)
        }
        _ => Expr::compare(op, left, right),
    }
}

/// The first sum in the protocol that has the terms of `term`, or else `term`.
fn as_written(protocol: &Protocol, term: &Expr) -> Expr {
    let Form::Sum(terms) = term.kind() else { return term.clone() };
    let mut found = None;
    for id in protocol.ids() {
        let values = assignments(protocol, id).map(|(_, value)| value);
        for expr in values.chain([&protocol[id].predicate]) {
            expr.walk(&mut |part| match part.kind() {
                Form::Sum(others)
                    if others.len() == terms.len()
                        && terms.iter().all(|it| others.contains(it)) =>
                {
                    found.get_or_insert(part);
                }
                _ => {}
            });
        }
    }
    found.unwrap_or(term).clone()
}

/// `< 3` for `<= 2`.
fn other_end(op: Cmp, right: &Expr) -> Option<(Cmp, Expr)> {
    let Form::Int(n) = right.kind() else { return None };
    match op {
        Cmp::Le => Some((Cmp::Lt, Expr::int(n + 1))),
        Cmp::Lt => Some((Cmp::Le, Expr::int(n - 1))),
        Cmp::Ge => Some((Cmp::Gt, Expr::int(n - 1))),
        Cmp::Gt => Some((Cmp::Ge, Expr::int(n + 1))),
        Cmp::Eq | Cmp::Ne => None,
    }
}

/// `condition` with `n <= 0` as `n = 0` where the facts leave nothing else, and a test of one enum
/// as the members that pass it.
pub(crate) fn with_equations(scene: &Scene, facts: &[Expr], condition: &Expr) -> Expr {
    if let [var] = condition.free_vars()[..]
        && let members @ [_, ..] = &scene.protocol.members(var)[..]
    {
        let passes =
            |member: &&Expr| condition.holds(&|_| member.evaluate(&|_| None)) == Some(true);
        let is_it = |member: &Expr| Expr::compare(Cmp::Eq, Expr::var(var), member.clone());
        return Expr::or(members.iter().filter(passes).map(is_it));
    }
    match condition.kind() {
        Form::And(_) | Form::Or(_) => condition.map(|part| with_equations(scene, facts, part)),
        Form::Cmp(Cmp::Le | Cmp::Ge, a, b) => {
            let equation = Expr::compare(Cmp::Eq, a.clone(), b.clone());
            let is_all = scene.proves(facts, std::slice::from_ref(condition), &equation);
            if is_all { equation } else { condition.clone() }
        }
        _ => condition.clone(),
    }
}

/// The changes that add `condition` to a node, where `facts` hold. Of the conjuncts that stay, a
/// bound that it subsumes makes way. What is left goes in place of `removed`, or else at the end.
/// Also returns all that is written.
pub(crate) fn add(
    scene: &Scene,
    node: NodeId,
    (facts, staying): (&[Expr], Vec<Expr>),
    condition: &Expr,
    removed: &[Expr],
) -> (Vec<Change>, Expr) {
    let step = &scene.protocol[node];
    // A guard and a payload are written apart, and what a type says is not written at all.
    let may_yield = |old: &Expr| {
        !step.implies(old)
            && (!shape::is_arm(scene.protocol, node)
                || mentions_any(old, &step.vars) == mentions_any(condition, &step.vars))
    };
    let (before, fixed): (Vec<_>, Vec<_>) = staying.into_iter().partition(may_yield);
    let facts = &[facts, &fixed].concat()[..];
    let (mut changes, mut written) = (Vec::new(), Vec::new());
    let (mut unplaced, mut now) = (condition.conjuncts(), before.clone());
    for (index, old) in before.iter().enumerate() {
        now[index] = Expr::bool(true);
        let merged = |new| merged(scene, node, new, old, removed.is_empty());
        let was_needed = || {
            let others = [facts, &before[..index], &before[index + 1..]].concat();
            scene.session.implies(&others, old) == Some(false)
        };
        let with = if let Some((i, both)) =
            unplaced.iter().enumerate().find_map(|(i, new)| Some((i, merged(new)?)))
        {
            unplaced.remove(i);
            both
        } else if mentions_any(old, &condition.free_vars())
            && scene.proves(facts, &[&now[..], &unplaced].concat(), old)
            && was_needed()
        {
            if unplaced.len() == 1 { unplaced.remove(0) } else { Expr::bool(true) }
        } else {
            now[index] = old.clone();
            continue;
        };
        changes.push(Change::Replace { node, conjunct: old.span, with: with.clone() });
        written.push(with.clone());
        now[index] = with;
    }
    written.extend(unplaced.clone());
    for old in removed {
        let with = Expr::and(unplaced.drain(..));
        changes.push(Change::Replace { node, conjunct: old.span, with });
    }
    changes.extend(unplaced.into_iter().map(|conjunct| Change::Require { node, conjunct }));
    (changes, Expr::and(written))
}

/// One comparison that says what two do. A lift leaves `0 < a` beside `a < 2`, as the paper does.
fn merged(scene: &Scene, node: NodeId, new: &Expr, old: &Expr, is_lift: bool) -> Option<Expr> {
    let both = ga_logic::tidy(&Expr::and([new.clone(), old.clone()]), &scene.subjects(node));
    let ops = (comparison(new)?.0, comparison(old)?.0, comparison(&both)?.0);
    let is_open_range = matches!(ops, (Cmp::Lt | Cmp::Gt, Cmp::Lt | Cmp::Gt, Cmp::Eq));
    (!(is_lift && is_open_range)).then_some(both)
}
