//! From the conditions that a search added to the changes and words that a person would choose.

use ga_model::{Change, Expr, Kind as Form, NodeId, Step, words};

use crate::{
    Kind,
    facts::Fact,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
};

/// How many lifted conditions a title spells out.
const SPELLED_OUT: usize = 3;

pub(super) fn proposal(scene: &Scene, added: &[Fact], sequel: Sequel) -> Option<Proposal> {
    let mut nodes: Vec<_> = added.iter().map(|(node, _)| *node).collect();
    nodes.sort();
    nodes.dedup();
    // From the top, so that each condition is simplified under those that stay above it.
    let (mut kept, mut changes, mut shown) = (Vec::new(), Vec::new(), Vec::new());
    for node in nodes {
        let predicate = &scene.protocol[node].predicate;
        let wanted =
            Expr::and(added.iter().filter(|fact| fact.0 == node).map(|fact| fact.1.clone()));
        let facts = scene.facts(node, &[&wanted, predicate], &kept);
        let context = [&facts[..], &predicate.conjuncts()].concat();
        let condition = scene.session.simplify(&context, &wanted, &scene.subjects(node));
        if !condition.is(true) {
            let kind = super::kind(scene, node, &condition).unwrap_or(Kind::Lift);
            shown.push((kind, node, add(scene, node, &facts, &condition, &mut changes)));
            kept.push((node, condition));
        }
    }
    let summary = Summary { clauses: clauses(scene, shown), ..Summary::default() };
    (!changes.is_empty()).then_some(Proposal { changes, summary, sequel })
}

/// Adds `condition` to a node, in place of the bounds that it subsumes. Returns what is written.
fn add(
    scene: &Scene,
    node: NodeId,
    facts: &[Expr],
    condition: &Expr,
    changes: &mut Vec<Change>,
) -> Expr {
    let is_bound = |expr: &Expr| matches!(expr.kind(), Form::Cmp(..));
    let mut own = scene.protocol[node].predicate.conjuncts();
    let (mut unplaced, mut written) = (condition.conjuncts(), Vec::new());
    for index in (0..own.len()).filter(|&index| is_bound(&own[index])).collect::<Vec<_>>() {
        let old = std::mem::replace(&mut own[index], Expr::bool(true));
        let merged = unplaced.iter().enumerate().find_map(|(place, new)| {
            let both =
                ga_logic::tidy(&Expr::and([new.clone(), old.clone()]), &scene.subjects(node));
            is_bound(&both).then_some((place, both))
        });
        let without = [facts, &own].concat();
        let follows = |facts: &[Expr]| scene.session.implies(facts, &old);
        let with = match merged {
            Some((place, both)) => (unplaced.remove(place), both).1,
            None if follows(&[&without[..], &unplaced].concat()) == Some(true)
                && follows(&without) == Some(false) =>
            {
                if unplaced.len() == 1 {
                    unplaced.remove(0)
                } else {
                    Expr::bool(true)
                }
            }
            None => {
                own[index] = old;
                continue;
            }
        };
        changes.push(Change::Replace { node, conjunct: old.span, with: with.clone() });
        written.push(with.clone());
        own[index] = with;
    }
    changes.extend(unplaced.iter().map(|new| Change::Require { node, conjunct: new.clone() }));
    Expr::and(written.into_iter().chain(unplaced))
}

fn clauses(scene: &Scene, shown: Vec<(Kind, NodeId, Expr)>) -> Vec<(Kind, String)> {
    let (mut clauses, mut lifts) = (Vec::new(), Vec::new());
    for (kind, node, condition) in shown.into_iter().rev() {
        let (condition, line) = (scene.quote(&condition), scene.line(node));
        match &scene.protocol[node].step {
            Step::Loop(own) => {
                clauses.push((kind, format!("invariant of {} gains {condition}", own.name)))
            }
            Step::Message(arm) if kind == Kind::Guard => {
                let arm =
                    arm.label.as_deref().filter(|label| !label.is_empty()).unwrap_or("the arm");
                clauses.push((kind, format!("guard {arm} on line {line} with {condition}")));
            }
            _ => lifts.push((format!("{condition} to line {line}"), line)),
        }
    }
    let mut parts: Vec<_> = lifts.iter().map(|(text, _)| text.clone()).collect();
    if let Some((_, top)) = lifts.last().filter(|_| lifts.len() > SPELLED_OUT) {
        parts.splice(1.., [format!("{} more conditions, up to line {top}", lifts.len() - 1)]);
    }
    clauses
        .extend((!parts.is_empty()).then(|| (Kind::Lift, format!("lift {}", words::list(parts)))));
    clauses
}
