//! Why a diagnostic has no repair, and what the architect could change.

use ga_model::{Code, Expr, Node, NodeId, Step, Var, words};

use crate::{
    Kind, budget, draft::Job, gate::Refusal, lift::Failure, options::Options, scene::Scene, secrets,
};

pub(crate) fn notes(job: Job, options: &Options) -> Vec<String> {
    let Some(&site) = job.target.sites.first() else { return Vec::new() };
    let relevant: &[Kind] = match job.target.code {
        Code::HistorySensitivity => &[Kind::Strengthen, Kind::Propagate, Kind::Send],
        Code::TemporalSatisfiability => &[Kind::Lift, Kind::Guard, Kind::Invariant],
        Code::NotProjectable | Code::NeverTold => &[Kind::Send],
        _ => &[],
    };
    let mut notes = job.at(None, site, |scene| match job.target.code {
        Code::SecretDisclosed => secret(scene),
        _ if !relevant.iter().any(|&kind| scene.allows(kind)) => Vec::new(),
        Code::HistorySensitivity => history(scene, &options.refusals),
        Code::TemporalSatisfiability => temporal(scene, &options.failure, &options.refusals),
        _ => options.refusals.first().map(refused).into_iter().collect(),
    });
    let excluded: Vec<_> = relevant.iter().filter(|kind| !job.kinds.contains(kind)).collect();
    if !excluded.is_empty() {
        notes.push(format!("not tried: {}", words::list(excluded)));
    }
    notes
}

fn refused(refusal: &Refusal) -> String {
    let fault = match refusal {
        Refusal::Unwritable => "cannot be written in this file's syntax",
        Refusal::Unproved => "could not be verified by the solver",
        Refusal::CutsOff(arms) if arms.is_empty() => "would make a step unreachable",
        Refusal::CutsOff(arms) => &format!("would cut off {}", words::list(arms)),
        Refusal::Causes(Code::HistorySensitivity) => "needs a value that cannot be passed on",
        Refusal::Causes(Code::TemporalSatisfiability) => "would leave a role stuck",
        Refusal::Causes(Code::SecretDisclosed) => "would disclose a secret",
        Refusal::Causes(Code::NotProjectable) => "would leave a role unable to tell two arms apart",
        Refusal::Causes(Code::NeverTold) => "would leave a role waiting",
        Refusal::Causes(_) => "would cause another error",
    };
    format!("the best repair that was found {fault}")
}

fn secret(scene: &Scene) -> Vec<String> {
    let (Some(role), Some(var)) = (scene.site.role, scene.site.var) else { return Vec::new() };
    let (who, name) = (scene.role(role), scene.value_name(var));
    let advice = match scene.protocol[scene.site.node].step {
        Step::Secret(_) => format!("keep `{name}` away from {who}, or drop the secret"),
        _ => format!("let `{name}` differ from the secret, or keep {who} out of this message"),
    };
    vec![format!("a repair only tightens a contract, which hides nothing: {advice}")]
}

fn history(scene: &Scene, refusals: &[Refusal]) -> Vec<String> {
    let (Some(role), Some(var)) = (scene.site.role, scene.site.var) else { return Vec::new() };
    let (protocol, who, name) = (scene.protocol, scene.role(role), scene.value_name(var));
    let knowers = scene.knowledge.knowers_at(protocol, var, scene.site.node);
    let mut notes = Vec::new();
    if scene.allows(Kind::Strengthen) && protocol[scene.site.node].message().is_some() {
        notes.push(format!("nothing that {who} knows can stand in for `{name}`"));
    }
    let is_secret = |node: &Node| matches!(&node.step, Step::Secret(secret) if secret.var == var);
    notes.extend(if let Some(line) = secrets::unreadable_secret(scene) {
        return vec![format!("no value is passed on while the secret on line {line} has an error")];
    } else if secrets::barred(scene, var).contains(&role) {
        let which = if protocol.nodes.iter().any(is_secret) { "" } else { " equals a value that" };
        Some(format!("`{name}`{which} must stay secret from {who}"))
    } else if knowers.is_empty() {
        Some(format!("no role knows `{name}`, so none can pass it on"))
    } else if protocol.receivers_validate {
        Some(format!(
            "a receiver must validate what it gets, and {who} cannot validate a copy of `{name}`"
        ))
    } else if refusals.is_empty() && scene.allows(Kind::Propagate) {
        Some(format!("no chain of messages can carry `{name}` to {who}"))
    } else {
        refusals.last().map(refused)
    });
    notes.push(match words::either(knowers.iter().map(|&role| scene.role(role))) {
        knowers if knowers.is_empty() => format!("give `{name}` only values that {who} knows"),
        knowers => format!("leave the condition on `{name}` to {knowers}"),
    });
    notes
}

fn temporal(scene: &Scene, failure: &Failure, refusals: &[Refusal]) -> Vec<String> {
    let (protocol, node) = (scene.protocol, scene.site.node);
    let Some(needed) = failure.needed.as_ref().filter(|needed| !needed.is(false)) else {
        return vec![hopeless(scene, node)];
    };
    let mut notes = vec![format!(
        "no lift was found: this needs {}{}",
        scene.quote(needed),
        owners(scene, needed)
    )];
    // That a value could not be passed on says less than who lacks it.
    let refusal = refusals.iter().find(|it| **it != Refusal::Causes(Code::HistorySensitivity));
    match (refusal, &failure.invariant, &failure.dead_end) {
        (Some(refusal), ..) => {
            notes.push(refused(refusal));
            notes.push("loosen this step, or the conditions above that conflict with it".into());
        }
        (None, Some((id, condition)), _) => notes.extend(unkept(scene, *id, condition)),
        _ if scene.session.undecided() > 0 => {
            notes.push("the solver left a question open; a higher time limit may find one".into());
        }
        _ if failure.exhausted => {
            notes.push("the search reached its limit; state what this needs nearer to it".into());
        }
        (None, None, Some((id, goal))) => {
            let line = scene.line(*id);
            let unknown = goal.free_vars().into_iter().filter(|&var| !scene.may_use(*id, var));
            let unknown = words::list(unknown.map(|var| format!("`{}`", protocol[var].name)));
            let who = protocol[*id].actor().map_or("the loop", |role| scene.role(role));
            let cause = if unknown.is_empty() {
                String::new()
            } else {
                format!(" without knowing {unknown}")
            };
            notes.push(format!(
                "the search ends on line {line}, where {who} would have to guarantee {}{cause}",
                scene.quote(goal)
            ));
            notes.push(format!("loosen this step or line {line}"));
        }
        (None, None, None) => notes.push("loosen this step".into()),
    }
    notes
}

/// For a requirement that is false under the facts.
fn hopeless(scene: &Scene, node: NodeId) -> String {
    let requirement = ga_facts::requirement(scene.protocol, node);
    let needed = scene.session.simplify(&[], &requirement, &[]);
    let step = match &scene.protocol[node].step {
        Step::Choice(_) => "add an arm, or loosen a guard",
        Step::Message(_) => "loosen this predicate",
        _ => "pass another value, or loosen the invariant",
    };
    match needed.is(false) {
        true => format!("no lift exists, since no earlier value makes a difference; {step}"),
        false => format!(
            "no lift exists: this needs {}{}, and the steps above rule that out; {step}",
            scene.quote(&needed),
            owners(scene, &needed)
        ),
    }
}

/// Who fixes each variable of `condition`.
fn owners(scene: &Scene, condition: &Expr) -> String {
    let mut vars = condition.free_vars();
    vars.truncate(budget::NOTE_VARIABLES);
    vars.sort();
    let owner = |group: &[Var]| {
        let id = scene.protocol[group[0]].node;
        let names = words::list(group.iter().map(|&var| format!("`{}`", scene.protocol[var].name)));
        let who = match (&scene.protocol[id].step, scene.protocol[id].actor()) {
            (Step::Loop(rec), _) => &format!("the loop {}", rec.name),
            (Step::Let(_), _) => "a `let`",
            (Step::Join(_), _) => "the choice above",
            (_, actor) => actor.map_or("a step", |role| scene.role(role)),
        };
        format!("{who} fixes {names} on line {}", scene.line(id))
    };
    if vars.is_empty() {
        String::new()
    } else {
        format!(
            ", where {}",
            words::list(
                vars.chunk_by(|a, b| scene.protocol[*a].node == scene.protocol[*b].node).map(owner)
            )
        )
    }
}

/// For a loop whose invariant could not be made to include `condition`.
fn unkept(scene: &Scene, id: NodeId, condition: &Expr) -> [String; 2] {
    let protocol = scene.protocol;
    let name = protocol.loop_name(id);
    let values = protocol.entry(id).map_or(&[][..], |(_, values)| values);
    let initial = |var| {
        protocol[id]
            .vars
            .iter()
            .position(|&other| other == var)
            .and_then(|i| values.get(i).cloned())
    };
    let at_entry = condition.substitute(&initial);
    let (shown, line) = (scene.quote(condition), scene.line(id));
    let facts = scene.facts(id, &[&at_entry], &[]);
    if scene.session.implies(&facts, &at_entry.negated()) == Some(true) {
        let cause = format!(
            "lifting fails on line {line}, where {name} starts with a value that breaks {shown}"
        );
        return [cause, format!("start {name} with another value, or loosen this step")];
    }
    let counters = protocol[id].vars.iter().filter(|&&var| condition.mentions(var));
    let counters = words::either(counters.map(|&var| format!("`{}`", protocol[var].name)));
    let is_leaf = |&node: &NodeId| protocol.next(node).next().is_none();
    let leaves_loop = |node| protocol.entry(node).is_none_or(|(target, _)| target < id);
    let counts = |call| {
        let values = protocol.entry(call).map_or(&[][..], |(_, values)| values);
        protocol[id]
            .vars
            .iter()
            .zip(values)
            .any(|(&var, value)| condition.mentions(var) && value.mentions(var))
    };
    let advice = match protocol.below(id).filter(is_leaf).any(leaves_loop) {
        _ if !protocol.calls(id).any(counts) => {
            format!("pass other values for {counters} when {name} is called, or loosen this step")
        }
        true => {
            format!("stop the calls before {counters} runs out, with guards or other values")
        }
        false => format!(
            "{name} needs an exit before {counters} runs out: add a choice with an arm that ends"
        ),
    };
    [
        format!(
            "lifting fails on line {line}: no invariant was found that keeps {shown} true in every round"
        ),
        advice,
    ]
}
