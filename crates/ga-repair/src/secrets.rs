//! Keeping secrets: whom a value must not reach, and the gate's own test.

use ga_facts::Knowledge;
use ga_model::{Cmp, Expr, Kind as Form, Protocol, RoleId, Secret, Step, Type, Var};
use ga_smt::Session;

use crate::{
    budget::GATE_FACTS,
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

/// Whether no new condition makes a copy of a secret, as the guard `c = n` does for a role that
/// holds `c`. The check finds only the copies that are sent. `None` if that is undecided.
pub(crate) fn are_kept(
    [old, new]: [&Protocol; 2],
    matching: &Matching,
    facts: &Facts,
    session: &Session,
) -> Option<bool> {
    let secrets = new.nodes.iter().filter_map(|node| match &node.step {
        Step::Secret(secret) => Some(secret),
        _ => None,
    });
    let parts = |secret: &Secret| new.binding(secret.var).vars.clone();
    let secrets = secrets.flat_map(|it| parts(it).into_iter().map(|var| (var, &it.from)));
    let secrets: Vec<_> = secrets.collect();
    if secrets.is_empty() {
        return Some(true);
    }
    let knowledge = Knowledge::of(new);
    for (before, after) in matching.changed(old, new) {
        let (was, is) = (matching.expr(&old[before].predicate), &new[after].predicate);
        let given = facts.near(after, &[is], GATE_FACTS);
        let related = Expr::and(given.iter().chain([is]).cloned()).free_vars();
        for &(secret, barred) in secrets.iter().filter(|(var, _)| related.contains(var)) {
            let is_held =
                |&&var: &&Var| barred.iter().any(|&role| knowledge.knows_after(role, var, after));
            for same in related.iter().filter(is_held).filter_map(|&var| equal(var, secret)) {
                let follows = |predicate: &Expr| {
                    let given = [&given[..], std::slice::from_ref(predicate)].concat();
                    session.implies(&given, &same)
                };
                if follows(is)? && !follows(&was)? {
                    return Some(false);
                }
            }
        }
    }
    Some(true)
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
