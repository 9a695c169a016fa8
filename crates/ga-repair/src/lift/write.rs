//! From the conditions that a search added to the changes and words that a person would choose.

use ga_model::{Expr, NodeId, Step, words};

use crate::{
    Kind,
    facts::Fact,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
    wording,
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
            let (own, written) =
                wording::add(scene, node, (&facts, predicate.conjuncts()), &condition, &[]);
            changes.extend(own);
            shown.push((kind, node, written));
            kept.push((node, condition));
        }
    }
    let conditions = kept.into_iter().map(|(_, condition)| condition).collect();
    let summary = Summary { clauses: clauses(scene, shown), conditions, ..Summary::default() };
    (!changes.is_empty()).then_some(Proposal { changes, summary, sequel })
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
