//! Propagate: carry a value to a role along messages that are there already (Φ2).

use ga_model::{Change, Cmp, Expr, NodeId, RoleId, Step, Var, words};
use rustc_hash::FxHashMap;

use crate::{
    Kind,
    proposal::{Proposal, Sequel, Summary},
    scene::Scene,
};

/// How the value can get to a role.
#[derive(Clone)]
struct Chain {
    /// The variable, or a copy of it, that the first sender knows.
    source: Var,
    hops: Vec<NodeId>,
    told: Vec<RoleId>,
}

pub(crate) fn propose(scene: &Scene) -> Option<Proposal> {
    let (role, var) = (scene.site.role?, scene.site.var?);
    let chain = best_chain(scene, role, var).filter(|_| scene.allows(Kind::Propagate))?;
    let (protocol, mut changes, mut names) = (scene.protocol, Vec::new(), Vec::new());
    let mut latest = chain.source;
    for &node in &chain.hops {
        let (copy, name) = (scene.new_var(var, names.len()), scene.fresh_name(var, &names));
        let conjunct = Expr::compare(Cmp::Eq, Expr::var(copy), Expr::var(latest));
        changes.push(Change::Carry { node, var: copy, name: name.clone(), like: var });
        changes.push(Change::Require { node, conjunct });
        names.push(name);
        latest = copy;
    }
    let copy = names.last().unwrap_or(&protocol[chain.source].name);
    changes.extend(use_copy(scene, copy));

    let (name, who) = (&protocol[var].name, scene.role(role));
    let senders = chain.hops.iter().filter_map(|&hop| protocol[hop].actor());
    let clause = match words::list(senders.map(|sender| scene.role(sender))) {
        senders if senders.is_empty() => format!("propagate {name} to {who} by its copy {copy}"),
        senders => format!("propagate {name} to {who} through {senders}"),
    };
    let told = chain.told.iter().map(|&role| (name.clone(), scene.role(role).into())).collect();
    let summary = Summary { told, ..Summary::of(Kind::Propagate, clause) };
    Some(Proposal { changes, summary, sequel: Sequel::Nothing })
}

/// The chain that tells the fewest roles; of those the shortest, and of those the latest.
fn best_chain(scene: &Scene, role: RoleId, var: Var) -> Option<Chain> {
    let (protocol, node) = (scene.protocol, scene.site.node);
    let barred = barred(scene, var);
    let mut sources = ga_check::copies(protocol, protocol[node].parent?, var);
    sources.push(var);
    let has_value = |role| sources.iter().any(|&source| scene.knowledge.knows(role, source));
    let mut chains: FxHashMap<RoleId, Chain> = FxHashMap::default();
    for id in protocol.ancestors(node).collect::<Vec<_>>().into_iter().rev() {
        if let Some(message) = protocol[id].message().filter(|m| m.carries && !protocol[id].damaged)
            && !message.parties().any(|party| barred.contains(&party))
            && let Some(mut chain) = chains.get(&message.sender).cloned()
        {
            chain.hops.push(id);
            let new =
                message.receivers.iter().filter(|&&r| !has_value(r) && !chain.told.contains(&r));
            chain.told.extend(new.collect::<Vec<_>>());
            let cost = |chain: &Chain| (chain.told.len(), chain.hops.len());
            for &receiver in &message.receivers {
                if chains.get(&receiver).is_none_or(|own| cost(&chain) <= cost(own)) {
                    chains.insert(receiver, chain.clone());
                }
            }
        }
        for &source in protocol[id].vars.iter().filter(|own| sources.contains(own)) {
            for knower in scene.knowledge.knowers(protocol, source) {
                if source == var || chains.get(&knower).is_none_or(|own| !own.hops.is_empty()) {
                    chains.insert(knower, Chain { source, hops: Vec::new(), told: Vec::new() });
                }
            }
        }
    }
    chains.remove(&role)
}

/// The roles from which `var`, or a variable that equals it at the site, must be kept.
pub(crate) fn barred(scene: &Scene, var: Var) -> Vec<RoleId> {
    if unreadable_secret(scene).is_some() {
        return scene.protocol.role_ids().collect();
    }
    let equal = |other: Var| {
        let same = Expr::compare(Cmp::Eq, Expr::var(var), Expr::var(other));
        scene.session.implies(&scene.facts(scene.site.node, &[&same], &[]), &same) != Some(false)
    };
    let secrets = scene.protocol.nodes.iter().filter_map(|node| match &node.step {
        Step::Secret(secret) if secret.var.ty == var.ty => Some(secret),
        _ => None,
    });
    secrets
        .filter(|s| s.var == var || equal(s.var))
        .flat_map(|secret| secret.from.clone())
        .collect()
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

/// Writes `copy` for the unknown variable at the site, and in the other arms of its choice.
pub(crate) fn use_copy(scene: &Scene, copy: &str) -> Vec<Change> {
    let (protocol, site) = (scene.protocol, scene.site);
    let used: Vec<&Expr> = match (protocol.entry(site.node), protocol.choice_of(site.node)) {
        (Some((target, values)), _) => {
            let holds = |parameter: Var| {
                protocol[parameter].holders.iter().flatten().any(|&r| Some(r) == site.role)
            };
            let pairs = protocol[target].vars.iter().zip(values);
            pairs.filter(|(parameter, _)| holds(**parameter)).map(|(_, value)| value).collect()
        }
        (None, Some(choice)) => {
            let arms = protocol.children(choice).filter(|&arm| protocol[arm].message().is_some());
            arms.map(|arm| &protocol[arm].predicate).collect()
        }
        (None, None) => vec![&protocol[site.node].predicate],
    };
    let spans =
        used.into_iter().flat_map(|expr| site.var.map(|var| expr.uses(var)).unwrap_or_default());
    spans.map(|span| Change::Rename { span, name: copy.into() }).collect()
}
