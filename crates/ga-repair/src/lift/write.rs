//! From the conditions that a search added to the changes and words that a person would choose.

use ga_facts::Fact;
use ga_model::{Change, Expr, Invariants, NodeId, Protocol, Step, words};

use crate::{
    Kind, budget,
    cost::{Concern, Cost, Place},
    harm,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
    shape::{self, mentions_any},
    wording,
};

/// What a goal passed before a step took it on.
#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    pub free_choices: usize,
    /// Free choices that only report on an earlier amount, which then stands in for them.
    pub reports: usize,
    /// Whether it left an arm whose variables other arms use too.
    pub is_shared: bool,
    pub concern: Option<Concern>,
}

impl Way {
    pub(super) fn has_passed_choice(self) -> bool {
        self.free_choices + self.reports > 0
    }
}

/// What it is called to add `condition` to a node, unless the node has no say in it.
pub(super) fn kind(protocol: &Protocol, id: NodeId, condition: &Expr) -> Option<Kind> {
    match protocol[id].step {
        Step::Loop(_) => Some(Kind::Invariant),
        Step::Message(_) if mentions_any(condition, &protocol[id].vars) => Some(Kind::Lift),
        _ => shape::is_arm(protocol, id).then_some(Kind::Guard),
    }
}

/// The ways to write what was added: without its invariants if they may be inferred, then in full.
pub(super) fn proposals(
    scene: &Scene,
    added: &[Fact],
    ways: &[Way],
    sequel: Sequel,
) -> Vec<Proposal> {
    let mut nodes: Vec<_> = added.iter().map(|fact| fact.node).collect();
    nodes.sort();
    nodes.dedup();
    // From the top, so that each condition is simplified under those that stay above it.
    let (mut kept, mut parts) = (Vec::new(), Vec::new());
    for node in nodes {
        let predicate = &scene.protocol[node].predicate;
        let here = || added.iter().zip(ways).filter(move |(fact, _)| fact.node == node);
        let wanted = Expr::and(here().map(|(fact, _)| fact.expr.clone()));
        let facts = scene.facts(node, &[&wanted, predicate], &kept);
        let holding = match kind(scene.protocol, node, &wanted) {
            Some(Kind::Guard) => shape::guard(scene.protocol, node),
            _ => predicate.clone(),
        };
        let context = [&facts[..], &holding.conjuncts()].concat();
        let condition = scene.session.simplify(&context, &wanted, &scene.subjects(node));
        let condition = wording::as_the_author_would(scene, node, &condition);
        if condition.is(true) {
            continue;
        }
        let kind = kind(scene.protocol, node, &condition).unwrap_or(Kind::Lift);
        let (edits, written) =
            wording::add(scene, node, (&facts, holding.conjuncts()), &condition, &[]);
        let replaces = edits.iter().any(|change| matches!(change, Change::Replace { .. }));
        let way = here().next().map(|(_, way)| *way).unwrap_or_default();
        let cost = cost(scene, (kind, node), &condition, way, replaces);
        parts.push(Part { kind, node, changes: edits, written, cost });
        kept.push(Fact { node, expr: condition });
    }
    let all: Vec<_> = parts.iter().collect();
    let mut lean = all.clone();
    lean.retain(|part| part.kind != Kind::Invariant);
    let may_infer = scene.session.invariants() == Invariants::Inferred && lean.len() < all.len();
    let versions = may_infer.then_some(lean).into_iter().chain([all]);
    versions
        .filter(|parts| !parts.is_empty())
        .map(|parts| proposal(scene, &parts, sequel))
        .collect()
}

/// What one step gains.
struct Part {
    kind: Kind,
    node: NodeId,
    changes: Vec<Change>,
    written: Expr,
    cost: Cost,
}

fn proposal(scene: &Scene, parts: &[&Part], sequel: Sequel) -> Proposal {
    let written = Expr::and(parts.iter().map(|part| part.written.clone()));
    let summary = Summary {
        clauses: clauses(scene, parts),
        new_arithmetic: harm::new_arithmetic(scene, &written)
            .max(usize::from(harm::has_foreign_factor(scene.protocol, &written))),
        harm: parts.iter().fold(Cost::default(), |sum, part| sum + part.cost),
        ..Summary::default()
    };
    Proposal {
        changes: parts.iter().flat_map(|part| part.changes.clone()).collect(),
        summary,
        sequel,
    }
}

/// `replaces` is whether the condition takes the place of a weaker one.
fn cost(
    scene: &Scene,
    (kind, node): (Kind, NodeId),
    condition: &Expr,
    way: Way,
    replaces: bool,
) -> Cost {
    let protocol = scene.protocol;
    let place = match kind {
        Kind::Lift if way.is_shared => {
            harm::place_of_lift(scene, node, condition).max(Place::Bystander)
        }
        Kind::Lift => harm::place_of_lift(scene, node, condition),
        Kind::Guard if replaces => Place::Intended,
        Kind::Guard if protocol[node].actor() == protocol[scene.site.node].actor() => {
            Place::Decision
        }
        Kind::Guard => Place::Guard,
        _ => Place::Intended,
    };
    let worst_cases = way.free_choices + if kind == Kind::Lift { 0 } else { way.reports };
    let cost = Cost { places: 1, worst_cases, place, ..Cost::default() };
    cost.with(way.concern).with(harm::burden(scene, node, condition))
}

fn clauses(scene: &Scene, parts: &[&Part]) -> Vec<(Kind, String)> {
    let (mut clauses, mut lifts) = (Vec::new(), Vec::new());
    for &&Part { kind, node, ref written, .. } in parts.iter().rev() {
        let (condition, line) = (scene.quote(written), scene.line(node));
        let name = scene.protocol.loop_name(node);
        match kind {
            Kind::Invariant => {
                clauses.push((kind, format!("invariant of {name} gains {condition}")))
            }
            Kind::Guard => {
                clauses.push((kind, format!("guard {} with {condition}", scene.arm(node))))
            }
            _ => lifts.push((format!("{condition} to line {line}"), line)),
        }
    }
    let mut parts: Vec<_> = lifts.iter().map(|(text, _)| text.clone()).collect();
    if let Some((_, top)) = lifts.last().filter(|_| lifts.len() > budget::TITLE_CONDITIONS) {
        parts.splice(1.., [format!("{} more conditions, up to line {top}", lifts.len() - 1)]);
    }
    clauses
        .extend((!parts.is_empty()).then(|| (Kind::Lift, format!("lift {}", words::list(parts)))));
    clauses
}
