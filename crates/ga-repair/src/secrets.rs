//! Keeping secrets: whom a value must not reach, and the gate's own test.

use ga_facts::Knowledge;
use ga_model::{Cmp, Expr, Kind as Form, NodeId, Protocol, RoleId, Step, Type, Var};
use ga_smt::Session;
use rustc_hash::FxHashSet;

use crate::{
    budget,
    matching::Matching,
    scene::{Facts, Scene},
};

/// The roles from which `var`, or a variable that equals it at the site, must be kept. This only
/// steers a chain around them: the gate has the last word.
pub(crate) fn barred(scene: &Scene, var: Var) -> Vec<RoleId> {
    if unreadable_secret(scene).is_some() {
        return scene.protocol.role_ids().collect();
    }
    let is_equal = |part: Var, secret: Var| {
        equal(part, secret).is_some_and(|same| {
            let facts = scene.facts(scene.site.node, &[&same], &[]);
            part == secret || scene.session.implies(&facts, &same) != Some(false)
        })
    };
    let parts = &scene.protocol.binding(var).vars;
    let is_secret = |var: Var| {
        let secret = scene.protocol.binding(var);
        parts.iter().any(|&part| secret.vars.iter().any(|&other| is_equal(part, other)))
    };
    let barred = scene.protocol.nodes.iter().flat_map(|node| match &node.step {
        Step::Secret(secret) if is_secret(secret.var) => &secret.from[..],
        _ => &[],
    });
    barred.copied().collect()
}

/// A line that seems to state a secret and has an error, so that any value may be one.
pub(crate) fn unreadable_secret(scene: &Scene) -> Option<usize> {
    let file = scene.file;
    let text = |line| {
        &file.text[file.lines.start(line).unwrap_or(0)
            ..file.lines.start(line + 1).unwrap_or(file.text.len())]
    };
    let mut lines = file.diagnostics.iter().filter(|d| d.is_error()).map(|d| file.line(d.span));
    lines.find(|&line| text(line).split_whitespace().any(|word| word == "secret"))
}

/// Whether no role can now work out a secret that is kept from it, as it could from `cost + 100`,
/// from the guard `c = n`, or from being told which arm a secret chose. The check finds only the
/// copies that are sent. `site` is the step of `old` that is repaired. `None` if that is undecided.
pub(crate) fn are_kept(
    [old, new]: [&Protocol; 2],
    (matching, site): (&Matching, Option<NodeId>),
    session: &Session,
) -> Option<bool> {
    let mut secrets = Vec::new();
    for node in &old.nodes {
        if let Step::Secret(secret) = &node.step {
            let parts = old.binding(secret.var).vars.clone();
            secrets.extend(
                parts.into_iter().flat_map(|var| secret.from.iter().map(move |&role| (var, role))),
            );
        }
    }
    if secrets.is_empty() {
        return Some(true);
    }
    // Each step to look at, after the step of `old` to compare it with.
    let mut steps = matching.changed(old, new);
    let ends = old.ids().filter(|&id| old.next(id).next().is_none()).take(budget::WATCHED);
    steps.extend(site.into_iter().chain(ends).map(|id| (id, matching.node(id))));
    let kept: FxHashSet<_> = old.ids().map(|id| matching.node(id)).collect();
    let added = new.ids().filter(|id| !kept.contains(id));
    steps.extend(added.filter_map(|id| Some((site?, id))));

    let [before, after] =
        [old, new].map(|protocol| (protocol, Facts::new(protocol), Knowledge::of(protocol)));
    for (var, role) in secrets {
        let namesake = new.role_ids().find(|&other| new[other].name == old[role].name)?;
        for &(was, is) in &steps {
            if can_work_out(&after, (namesake, matching.var(var)), is, session)?
                && !can_work_out(&before, (role, var), was, session)?
            {
                return Some(false);
            }
        }
    }
    Some(true)
}

/// Whether all runs through `node` in which the role has the same values have the same `secret`.
/// Only linear facts count.
fn can_work_out(
    (protocol, facts, knowledge): &(&Protocol, Facts, Knowledge),
    (role, secret): (RoleId, Var),
    node: NodeId,
    session: &Session,
) -> Option<bool> {
    let twin = |var: Var| Var { index: var.index + protocol.variables.len() as u32, ..var };
    let Some(same) = equal(secret, twin(secret)) else { return Some(false) };
    let predicate = &protocol[node].predicate;
    let mut run = facts.near(node, &[&Expr::var(secret), predicate], budget::GATE_FACTS);
    run.extend(predicate.conjuncts());
    run.retain(|fact| ga_logic::is_linear(fact) && !fact.is_broken());
    // A value that the role is to send, but cannot compute, tells it nothing.
    let is_beyond = |id: NodeId| {
        let lacks = |var| !knowledge.knows_at(role, var, id);
        protocol[id].actor() == Some(role)
            && protocol[id].written().free_vars().into_iter().any(lacks)
    };
    let is_seen =
        |var: Var| knowledge.knows_after(role, var, node) && !is_beyond(protocol[var].node);
    let unseen = |var: Var| (!is_seen(var)).then(|| Expr::var(twin(var)));
    let other: Vec<_> = run.iter().map(|fact| fact.substitute(&unseen)).collect();
    session.implies(&[run, other].concat(), &same)
}

/// That two variables are equal, if they can be.
fn equal(a: Var, b: Var) -> Option<Expr> {
    let widened = |var: Var| match var.ty {
        Type::Int if a.ty != b.ty => Form::ToReal(Expr::var(var)).into(),
        _ => Expr::var(var),
    };
    let (a, b): (Expr, Expr) = (widened(a), widened(b));
    (a.ty() == b.ty() && a.ty() != Type::Unit).then(|| Expr::compare(Cmp::Eq, a, b))
}
