//! Propagate: carry a value to a role along messages that are there already (Φ2).
//!
//! One walk from the top keeps, for each role, the best chain of messages that brings it the value.
//! At a join, a role has a chain if it has one in every arm.

use ga_facts::{How, copies};
use ga_model::{Change, Cmp, Expr, NodeId, RoleId, Var, words};
use rustc_hash::FxHashMap;

use crate::{
    Kind,
    cost::Cost,
    harm,
    proposal::{Proposal, Sequel, Summary},
    rename::use_copy,
    scene::Scene,
    secrets::barred,
};

/// How the value can get to a role.
#[derive(Clone)]
struct Chain {
    /// The variable, or a copy of it, that the first sender knows.
    source: Var,
    hops: Vec<Hop>,
    told: Vec<RoleId>,
}

/// A message that is to carry the value. Where that takes copies, each is known by the first role
/// that receives it, so that the arms of a choice agree on its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Hop {
    node: NodeId,
    source: Var,
    /// The copy that the sender has, unless it knows `source`.
    from: Option<RoleId>,
    to: RoleId,
}

impl Chain {
    fn copy(&self) -> Option<RoleId> {
        self.hops.last().map(|hop| hop.to)
    }
}

type Chains = FxHashMap<RoleId, Chain>;

struct Walk<'a> {
    scene: &'a Scene<'a>,
    var: Var,
    /// `var`, its copies, and what it stands for in the arms of a join.
    sources: Vec<Var>,
    barred: Vec<RoleId>,
}

/// Carries the first of its [`needs`] that a chain can bring to the role.
pub(crate) fn propose(scene: &Scene) -> Option<Proposal> {
    let role = scene.site.role.filter(|_| scene.allows(Kind::Propagate))?;
    needs(scene).into_iter().find_map(|(var, at)| {
        Some(proposal(scene, role, var, &Walk::new(scene, var, at).chains(at).remove(&role)?))
    })
}

/// The unknown variable, then one that the role lacks to compute that, and so on. Each comes with
/// the step by which the role must know it.
pub(crate) fn needs(scene: &Scene) -> Vec<(Var, NodeId)> {
    let (protocol, Some(role), Some(var)) = (scene.protocol, scene.site.role, scene.site.var)
    else {
        return Vec::new();
    };
    let mut found = vec![(var, scene.site.node)];
    // A role computes nothing from copies.
    while let Some(&(var, at)) = found.last().filter(|_| scene.passes_on)
        && let How::Lacks { at: step, var: cause } = scene.knowledge.how_at(protocol, role, var, at)
    {
        let at = if protocol.entry(step).is_some() { step } else { at };
        if !scene.is_in_scope(at, cause) || found.iter().any(|&(other, _)| other == cause) {
            break;
        }
        found.push((cause, at));
    }
    found
}

fn proposal(scene: &Scene, role: RoleId, var: Var, chain: &Chain) -> Proposal {
    let protocol = scene.protocol;
    let passed = chain.hops.iter().map(|hop| Change::Pass { node: hop.node, var: hop.source });
    let (mut changes, copy) = match scene.passes_on || chain.hops.is_empty() {
        true => (passed.collect(), protocol[chain.source].name.clone()),
        false => carry_copies(scene, var, &chain.hops),
    };
    if copy != protocol[var].name {
        changes.extend(use_copy(scene, var, &copy));
    }

    let mut senders: Vec<_> =
        chain.hops.iter().filter_map(|hop| protocol[hop.node].actor()).collect();
    senders.dedup();
    let (name, who) = (scene.value_name(var), scene.role(role));
    let clause = match words::list(senders.iter().map(|&sender| scene.role(sender))) {
        senders if senders.is_empty() => format!("propagate {name} to {who} by its copy {copy}"),
        senders => format!("propagate {name} to {who} through {senders}"),
    };
    senders.retain(|&sender| harm::is_checked_against(scene, sender, var));
    let summary = Summary {
        told: chain.told.iter().map(|&role| (name.clone(), scene.role(role).into())).collect(),
        harm: Cost { self_checks: senders.len(), ..Cost::default() },
        ..Summary::of(Kind::Propagate, clause)
    };
    Proposal { changes, summary, sequel: Sequel::Nothing }
}

/// The changes that add a copy of `var` to each hop, and the name of the last.
fn carry_copies(scene: &Scene, var: Var, hops: &[Hop]) -> (Vec<Change>, String) {
    let (mut changes, mut names, mut last) = (Vec::new(), Vec::new(), String::new());
    let mut offsets = FxHashMap::default();
    for &Hop { node, source, from, to } in hops {
        let offset = *offsets.entry(to).or_insert(names.len());
        if offset == names.len() {
            names.push(scene.fresh_name(var, &names));
        }
        let copy = scene.new_var(var, offset);
        let held =
            from.and_then(|role| offsets.get(&role)).map_or(source, |&at| scene.new_var(var, at));
        let conjunct = Expr::compare(Cmp::Eq, Expr::var(copy), Expr::var(held));
        last = names[offset].clone();
        changes.push(Change::Carry { node, var: copy, name: last.clone(), like: var });
        changes.push(Change::Require { node, conjunct });
    }
    (changes, last)
}

impl<'a> Walk<'a> {
    fn new(scene: &'a Scene<'a>, var: Var, at: NodeId) -> Walk<'a> {
        let protocol = scene.protocol;
        let mut sources = vec![var];
        let mut next = 0;
        while let Some(&merged) = sources.get(next) {
            let join = protocol[merged].node;
            let position = protocol[join].vars.iter().position(|&other| other == merged);
            sources
                .extend(protocol.arrivals(join).iter().filter_map(|way| way.values.get(position?)));
            next += 1;
        }
        // A copy serves only where the text mentions a plain variable, whose name it can take.
        let is_plain = |var| protocol.binding(var).vars.len() == 1;
        if Some(var) == scene.site.var && is_plain(var) && !protocol[at].carried().any(|v| v == var)
        {
            let all =
                protocol[at].parent.into_iter().flat_map(|parent| copies(protocol, parent, var));
            sources.extend(all.filter(|&copy| is_plain(copy)));
        }
        Walk { scene, var, sources, barred: barred(scene, var) }
    }

    /// For each role, the chain above `at` that tells the fewest roles; of those the shortest, and
    /// of those the latest.
    fn chains(&self, at: NodeId) -> Chains {
        let mut above: Vec<_> = self.scene.protocol.ancestors(at).collect();
        above.reverse();
        self.follow(&above, Chains::default())
    }

    fn follow(&self, steps: &[NodeId], mut chains: Chains) -> Chains {
        let (protocol, knowledge) = (self.scene.protocol, &self.scene.knowledge);
        for &id in steps {
            if protocol[id].is_join() {
                chains = self.join(id, &chains);
            }
            self.extend(id, &mut chains);
            let parties = protocol[id].message().into_iter().flat_map(|message| message.parties());
            let is_origin = protocol[id].vars.iter().any(|var| self.sources.contains(var));
            let roles: Vec<_> =
                if is_origin { protocol.role_ids().collect() } else { parties.collect() };
            for role in roles {
                let knows = |&&var: &&Var| {
                    self.scene.is_in_scope(id, var) && knowledge.knows_after(role, var, id)
                };
                if let Some(&source) = self.sources.iter().find(knows) {
                    chains.insert(role, Chain { source, hops: Vec::new(), told: Vec::new() });
                }
            }
        }
        chains
    }

    /// Lets the message `id` carry the value, if its sender can have it.
    fn extend(&self, id: NodeId, chains: &mut Chains) {
        let node = &self.scene.protocol[id];
        let Some(message) = node.message().filter(|m| m.carries && !node.damaged) else { return };
        let Some(mut chain) = chains.get(&message.sender).cloned() else { return };
        if message.parties().any(|party| self.barred.contains(&party)) {
            return;
        }
        chain.hops.push(Hop {
            node: id,
            source: chain.source,
            from: chain.copy(),
            to: message.receivers[0],
        });
        let has_value = |role: &RoleId| chains.get(role).is_some_and(|known| known.hops.is_empty());
        let new =
            message.receivers.iter().filter(|role| !has_value(role) && !chain.told.contains(role));
        chain.told.extend(new.collect::<Vec<_>>());
        let rank = |chain: &Chain| {
            let is_copy = self.scene.value_name(chain.source) != self.scene.value_name(self.var);
            (chain.told.len(), chain.hops.len(), is_copy)
        };
        for &receiver in &message.receivers {
            if chains.get(&receiver).is_none_or(|best| rank(&chain) <= rank(best)) {
                chains.insert(receiver, chain.clone());
            }
        }
    }

    fn join(&self, id: NodeId, before: &Chains) -> Chains {
        let protocol = self.scene.protocol;
        let ways = protocol.arrivals(id).iter().map(|arrival| protocol.way(id, arrival));
        let arms: Vec<_> = ways.map(|way| self.follow(&way, before.clone())).collect();
        let mut after = before.clone();
        for role in protocol.role_ids() {
            let all: Option<Vec<_>> = arms.iter().map(|chains| chains.get(&role)).collect();
            let Some([first, others @ ..]) = all.as_deref() else { continue };
            let name = &protocol[first.source].name;
            let named =
                |&&var: &&Var| protocol[var].name == *name && self.scene.is_in_scope(id, var);
            let Some(&source) = self.sources.iter().find(named) else { continue };
            let is_alike = |chain: &&Chain| {
                protocol[chain.source].name == *name
                    && (self.scene.passes_on || chain.copy() == first.copy())
            };
            if others.iter().all(is_alike) {
                let mut chain = Chain { source, ..(*first).clone() };
                for other in others {
                    chain.hops.extend(&other.hops);
                    let new = other.told.iter().filter(|role| !chain.told.contains(role));
                    chain.told.extend(new.collect::<Vec<_>>());
                }
                chain.hops.sort();
                chain.hops.dedup();
                after.insert(role, chain);
            }
        }
        after
    }
}
