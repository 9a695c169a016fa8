//! Giving a case that has no arm to an arm beside it, or to a new `else`.

use std::cmp::Reverse;

use ga_model::{Change, Cmp, Expr, Guard, NodeId, words};

use crate::{
    budget,
    proposal::Proposal,
    scene::Scene,
    shape::{self, arms, comparison, relaxed},
    wording,
};

/// How much of a guard must change for it to take a case, the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Extent {
    /// `<` becomes `<=`.
    UpperEnd,
    /// `>` becomes `>=`.
    LowerEnd,
    /// It has no more comparisons than before.
    Reworded,
    /// A test of flags gains an alternative.
    Alternative,
    /// A test is lost.
    Dropped,
    /// A range gains an alternative, so the case is not next to it.
    Apart,
}

struct Widening {
    extent: Extent,
    changes: Vec<Change>,
    clause: String,
}

/// For a choice whose guards leave a case out.
pub(super) fn close_gap(scene: &Scene) -> Vec<Proposal> {
    let (protocol, choice) = (scene.protocol, scene.site.node);
    let arms = arms(protocol, choice);
    let guards: Vec<_> = arms.iter().map(|&arm| (arm, shape::guard(protocol, arm))).collect();
    let gap = uncovered(&guards, None);
    let widened = widenings(scene, &guards, None).into_iter();
    let is_taken =
        |name: &str| arms.iter().any(|&arm| shape::arm_name(protocol, arm) == Some(name));
    let label = words::fresh_name("other", is_taken);
    let facts = scene.facts(choice, &[&gap], &[]);
    let case = wording::with_equations(scene, &facts, &scene.session.simplify(&facts, &gap, &[]));
    let clause =
        format!("add an `else` arm on line {}, for {}", scene.line(choice), scene.quote(&case));
    let otherwise = Proposal::suggestion(vec![Change::AddElse { choice, label }], clause);
    widened.map(|it| Proposal::suggestion(it.changes, it.clause)).chain([otherwise]).collect()
}

/// Guards `arm` with `test`, and lets another arm take what it no longer does. Nothing if the
/// other arms take that already, since the guard alone is then a repair.
pub(super) fn hand_over(scene: &Scene, arm: NodeId, test: &Expr) -> Vec<Proposal> {
    let protocol = scene.protocol;
    let arms = protocol.choice_of(arm).map_or(Vec::new(), |choice| arms(protocol, choice));
    let guard = shape::guard(protocol, arm);
    let tightened = |other: NodeId| match other == arm {
        true => (other, Expr::and([guard.clone(), test.clone()])),
        false => (other, shape::guard(protocol, other)),
    };
    let guards: Vec<_> = arms.iter().copied().map(tightened).collect();
    let case = uncovered(&guards, None);
    let facts = scene.facts(arm, &[&case], &[]);
    if scene.proves(&facts, &[], &case.negated()) {
        return Vec::new();
    }
    let (changes, written) = wording::add(scene, arm, (&facts, guard.conjuncts()), test, &[]);
    let guarded = format!("guard {} with {}", scene.arm(arm), scene.quote(&written));
    let is_else = |&other: &NodeId| {
        protocol[other].message().is_some_and(|message| matches!(message.guard, Guard::Else(_)))
    };
    if !is_else(&arm) && arms.iter().any(is_else) {
        // Adding to the guard would write the `else` out, so the guard is written anew.
        let is_replaced = |old: &Expr| {
            changes
                .iter()
                .any(|c| matches!(c, Change::Replace { conjunct, .. } if *conjunct == old.span))
        };
        let staying = guard.conjuncts().into_iter().filter(|old| !is_replaced(old));
        let change = Change::SetGuard { node: arm, guard: Expr::and(staying.chain([written])) };
        return vec![Proposal::suggestion(
            vec![change],
            format!("{guarded}, and leave the rest to `else`"),
        )];
    }
    let both = |it: Widening| {
        Proposal::suggestion(
            [changes.clone(), it.changes].concat(),
            format!("{guarded}; {}", it.clause),
        )
    };
    widenings(scene, &guards, Some(arm)).into_iter().map(both).collect()
}

/// That no guard holds, but perhaps that of `except`.
fn uncovered(guards: &[(NodeId, Expr)], except: Option<NodeId>) -> Expr {
    let others = guards.iter().filter(|(arm, _)| Some(*arm) != except);
    Expr::or(others.map(|(_, guard)| guard.clone())).negated()
}

/// The arms but `except` that are next to what `guards` leave out, each widened to take it. A later
/// arm is likelier to be the one for whatever is left.
fn widenings(scene: &Scene, guards: &[(NodeId, Expr)], except: Option<NodeId>) -> Vec<Widening> {
    let arms = guards.iter().rev().map(|(arm, _)| *arm).filter(|&arm| Some(arm) != except);
    let widened = |arm| Some((arm, widen(scene, arm, guards)?));
    let mut found: Vec<_> = arms.take(budget::WATCHED).filter_map(widened).collect();
    found.sort_by_key(|(arm, it)| {
        (it.extent, (it.extent <= Extent::LowerEnd).then_some(*arm), Reverse(*arm))
    });
    if found.first().is_some_and(|(_, best)| best.extent <= Extent::Reworded) {
        found.retain(|(_, it)| it.extent != Extent::Apart);
    }
    found.into_iter().map(|(_, it)| it).take(budget::OF_A_SORT).collect()
}

fn widen(scene: &Scene, node: NodeId, guards: &[(NodeId, Expr)]) -> Option<Widening> {
    let case = &uncovered(guards, None);
    let guard = shape::guard(scene.protocol, node);
    let facts = scene.facts(node, &[&guard, case], &[]);
    let holds = |part: &Expr| scene.proves(&facts, std::slice::from_ref(case), part);
    let (staying, failing): (Vec<_>, Vec<_>) = guard.conjuncts().into_iter().partition(holds);
    let old = Expr::and(failing.clone());
    let wider = Expr::or([old.clone(), uncovered(guards, Some(node))]);
    let replace = |old: &Expr, with: Expr| Change::Replace { node, conjunct: old.span, with };
    let clause = |new: &Expr| {
        let (arm, old) = (scene.arm(node), scene.quote(&old));
        match new.is(true) {
            true => format!("widen {arm}: drop {old}"),
            false => format!("widen {arm} from {old} to {}", scene.quote(new)),
        }
    };
    if let Some(ends) = failing.iter().map(relaxed).collect::<Option<Vec<_>>>()
        && holds(&Expr::and(ends.clone()))
        && scene.proves(&facts, &[&staying[..], &ends].concat(), &wider)
    {
        let is_upper = matches!(comparison(failing.first()?), Some((Cmp::Lt, ..)));
        return Some(Widening {
            extent: if is_upper { Extent::UpperEnd } else { Extent::LowerEnd },
            clause: clause(&Expr::and(ends.clone())),
            changes: failing.iter().zip(ends).map(|(old, end)| replace(old, end)).collect(),
        });
    }
    let facts = [facts.clone(), staying.clone()].concat();
    let new = scene.session.simplify(&facts, &wider, &old.free_vars());
    let new = wording::with_equations(scene, &facts, &new);
    let extent = match shape::size(&new) {
        _ if new.is(true) => Extent::Dropped,
        size if size <= shape::size(&old) => Extent::Reworded,
        size if size > shape::size(&old) + budget::EXTRA_COMPARISONS => return None,
        _ if shape::is_flag(scene.protocol, &old) => Extent::Alternative,
        _ => Extent::Apart,
    };
    let changes = match &failing[..] {
        [_, _, ..] if staying.is_empty() => vec![Change::SetGuard { node, guard: new.clone() }],
        _ => {
            let news = std::iter::once(new.clone()).chain(std::iter::repeat(Expr::bool(true)));
            failing.iter().zip(news).map(|(old, with)| replace(old, with)).collect()
        }
    };
    Some(Widening { extent, changes, clause: clause(&new) })
}
