//! Judging a protocol by its real runs: what the written invariants leave open goes to `ga-runs`,
//! and the protocol is judged again with the invariants that come back.

use ga_facts::judged_at;
use ga_model::{
    Cmp, Code, Diagnostic, Expr, File, Invariant, NodeId, Protocol, Site, Step, Value, Var,
};
use ga_runs::{Questions, Runs, follows_loop, has_parameters, strengthened};
use ga_smt::Session;
use rustc_hash::FxHashMap;

use crate::judge::{Context, Judged, judge};

/// Whether inference can make a difference to this file's report.
pub fn infers(file: &File) -> bool {
    file.protocols.iter().any(has_parameters)
}

/// Whether a report with inferred invariants may drop or reword this diagnostic of one without.
pub fn may_withdraw(file: &File, diagnostic: &Diagnostic) -> bool {
    let is_open = |site: &Site| follows_loop(&file.protocols[site.protocol], site.node);
    crate::needs_solver(diagnostic.code)
        && diagnostic.code != Code::SecretDisclosed
        && diagnostic.sites.iter().any(is_open)
}

/// The plainest values that `condition` depends on, in a real run that comes to `node` with it true.
/// `None` if no such run is found.
pub fn reaching(
    file: &File,
    (protocol, node): (usize, NodeId),
    condition: &Expr,
    session: &Session,
) -> Option<Vec<(Var, Value)>> {
    Runs::new(file, protocol, session).reaching(node, condition)
}

/// The verdicts, and the invariants that they rest on.
pub(crate) fn judge_by_runs(context: Context, runs: &mut Runs) -> (Judged, Vec<(NodeId, Expr)>) {
    let protocol = context.protocol;
    let arms = protocol.ids().filter(|&id| is_guarded_arm(protocol, id));
    let mut doubts: Vec<_> = arms.map(|id| (id, protocol[id].predicate.clone())).collect();
    let arms = doubts.len();
    doubts.extend(possible_copies(protocol));
    // Walks settle most of these with no question, also those that the judge would have asked.
    let met = runs.met(&doubts);
    let mut taken = vec![false; protocol.nodes.len()];
    doubts[..arms].iter().zip(&met).for_each(|((id, _), met)| taken[id.0] = *met);
    let mut judged = judge(context, &taken);

    let is_open = |id: NodeId| follows_loop(protocol, id);
    let unmet = doubts.into_iter().zip(met).filter(|(_, met)| !met).map(|(doubt, _)| doubt);
    let doubts = unmet.filter(|(id, _)| judged.reachable[id.0] == Some(true) && is_open(*id));
    let risks = judged.risks.iter().filter(|(id, _)| is_open(*id));
    let questions = Questions {
        stuck: judged.stuck.iter().map(|stuck| stuck.node).filter(|&id| is_open(id)).collect(),
        risks: risks
            .map(|(id, risk)| (*id, Expr::exists(&protocol[*id].vars, risk.clone())))
            .collect(),
        doubts: doubts.collect(),
    };
    let invariants = runs.infer(&questions);
    if !invariants.is_empty() {
        let protocol = &strengthened(protocol, invariants.iter().cloned());
        judged = judge(Context { protocol, ..context }, &taken);
    }
    // Text with an error may be what keeps a parameter in bounds, so only a run counts.
    if runs.is_in_doubt() {
        judged.stuck.retain(|stuck| !is_open(stuck.node) || runs.is_stuck(stuck.node));
        judged.found.retain(|d| d.code != Code::DivisionByZero || !is_open(d.sites[0].node));
    }
    (judged, invariants)
}

fn is_guarded_arm(protocol: &Protocol, id: NodeId) -> bool {
    let node = &protocol[id];
    node.message().is_some() && !node.predicate.is(true) && judged_at(protocol, id) != id
}

/// For each value that a role handles after a secret is barred from it: that it differs from that.
fn possible_copies(protocol: &Protocol) -> Vec<(NodeId, Expr)> {
    let mut found = Vec::new();
    for line in protocol.ids() {
        let Step::Secret(secret) = &protocol[line].step else { continue };
        for id in
            protocol.future(line).filter(|&id| protocol.is_above(protocol[secret.var].node, id))
        {
            let mut parties =
                protocol[id].message().into_iter().flat_map(|message| message.parties());
            if parties.any(|role| secret.from.contains(&role)) {
                let values = protocol[id].carried().filter(|var| var.ty == secret.var.ty);
                found.extend(values.map(|var| {
                    let differs = Expr::compare(Cmp::Ne, Expr::var(var), Expr::var(secret.var));
                    (id, Expr::and([protocol[id].predicate.clone(), differs]))
                }));
            }
        }
    }
    found
}

/// Marks the loops whose inferred invariants speak of the guard of an arm that is never taken.
pub(crate) fn explain_unreachable(
    file: &File,
    proved: &[Vec<(NodeId, Expr)>],
    arm: Diagnostic,
) -> Diagnostic {
    let Site { protocol: index, node, .. } = arm.sites[0];
    let protocol = &file.protocols[index];
    let vars = protocol[node].predicate.free_vars();
    let about =
        proved[index].iter().filter(|(_, holds)| vars.iter().any(|&var| holds.mentions(var)));
    about.filter(|(rec, _)| protocol.is_above(*rec, node)).fold(arm, |arm, (rec, holds)| {
        arm.with_related(protocol[*rec].span, format!("every round has {}", protocol.print(holds)))
    })
}

/// One hint for each loop of the text. A loop that is several nodes has one only if they agree.
pub(crate) fn hints(file: &File, proved: &[Vec<(NodeId, Expr)>]) -> Vec<Invariant> {
    let mut hints: Vec<Option<Invariant>> = Vec::new();
    let mut places = FxHashMap::default();
    for (index, protocol) in
        file.protocols.iter().enumerate().filter(|_| proved.iter().any(|p| !p.is_empty()))
    {
        let proved: FxHashMap<_, _> = proved[index].iter().cloned().collect();
        for node in protocol.ids().filter(|&id| matches!(protocol[id].step, Step::Loop(_))) {
            let (span, Some(first)) = (protocol[node].span, protocol[node].vars.first()) else {
                continue;
            };
            let hint = proved.get(&node).map(|predicate| {
                let (text, predicate) = (protocol.print(predicate), predicate.clone());
                Invariant { protocol: index, node, span, predicate, text }
            });
            let place = *places.entry(protocol[*first].span).or_insert(hints.len());
            match hints.get_mut(place) {
                Some(first) => {
                    drop(first.take_if(|first| hint.is_none_or(|hint| hint.text != first.text)))
                }
                None => hints.push(hint),
            }
        }
    }
    hints.into_iter().flatten().collect()
}
