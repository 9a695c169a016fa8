//! What one new condition takes, and from whom. `cost` says how much each finding weighs.

use ga_facts::{assignments, copies};
use ga_model::{
    Arith, Cmp, Expr, Kind as Form, NodeId, Protocol, RBig, RoleId, Step, Type, Value, Var,
};

use crate::{
    cost::{Concern, Place},
    scene::Scene,
    shape::{self, mentions_any},
};

/// How much arithmetic `condition` has that the author did not write: each `||` between numbers,
/// each quotient and each quantifier. `!express || kg <= 5` has none.
pub(crate) fn new_arithmetic(scene: &Scene, condition: &Expr) -> usize {
    let (protocol, written) = (scene.protocol, scene.written_at_site());
    let is_written = |divisor: &Expr| {
        let divides = |part: &Expr| matches!(part.kind(), Form::Arith(Arith::Div, _, by) if by.unnamed() == divisor.unnamed());
        protocol.nodes.iter().any(|node| node.predicate.any(&divides))
    };
    let mut found =
        alternatives(protocol, condition).saturating_sub(alternatives(protocol, &written));
    condition.walk(&mut |part| match part.kind() {
        Form::Arith(Arith::Div, _, divisor) if !is_written(divisor) => found += 1,
        Form::Quantified(..) if !written.has_quantifier() => found += 1,
        _ => {}
    });
    found
}

/// Whether `condition` multiplies, or takes a remainder, by a number that the author did not use
/// so at the site, nor where a variable of it is introduced.
pub(crate) fn has_new_factor(scene: &Scene, condition: &Expr) -> bool {
    let protocol = scene.protocol;
    let origin = |var: Var| protocol[protocol[var].node].predicate.clone();
    let origins = condition.free_vars().into_iter().map(origin);
    let known =
        factors(&Expr::and(origins.chain([scene.written_at_site()])), &[Arith::Mul, Arith::Mod]);
    factors(condition, &[Arith::Mul, Arith::Mod]).iter().any(|factor| !known.contains(factor))
}

/// The same for a number by which the protocol nowhere multiplies or divides. A lifted condition
/// may have the factors of any step that it passed.
pub(crate) fn has_foreign_factor(protocol: &Protocol, condition: &Expr) -> bool {
    let is_written = |factor: &Value| {
        protocol.ids().any(|id| {
            let values = assignments(protocol, id).map(|(_, value)| value);
            let all = [Arith::Mul, Arith::Div, Arith::Mod];
            values.chain([&protocol[id].predicate]).any(|expr| factors(expr, &all).contains(factor))
        })
    };
    !factors(condition, &[Arith::Mul, Arith::Mod]).iter().all(is_written)
}

/// The constant operands of these operators, without their signs.
fn factors(expr: &Expr, operators: &[Arith]) -> Vec<Value> {
    let size = |operand: &Expr| {
        let number = match operand.evaluate(&|_| None)? {
            Value::Int(number) => RBig::from(number),
            Value::Real(number) => number,
            _ => return None,
        };
        Some(Value::Real(number.clone().max(-number)))
    };
    let mut found = Vec::new();
    expr.walk(&mut |part| {
        if matches!(part.kind(), Form::Arith(op, ..) if operators.contains(op)) {
            found.extend(part.children().filter_map(size));
        }
    });
    found
}

/// How often a condition leaves a choice between statements about numbers.
pub(crate) fn alternatives(protocol: &Protocol, condition: &Expr) -> usize {
    let mut found = 0;
    condition.walk(&mut |part| {
        if matches!(part.kind(), Form::Or(_) | Form::Implies(..) | Form::If(..)) {
            let numeric = part.children().filter(|case| !shape::is_flag(protocol, case));
            found += numeric.count().saturating_sub(1);
        }
    });
    found
}

/// Whether `new` gives a conjunct of `old` by worst cases alone: it would do so even if what it
/// brings in came from another run. That is true of `width <= 50` for `width <= wall`, and not of
/// `width <= gap` where `gap <= wall`.
pub(crate) fn is_worst_case(scene: &Scene, facts: &[Expr], old: &Expr, new: &Expr) -> bool {
    let elsewhere = |var: Var| Expr::var(scene.new_var(var, var.index as usize));
    let other_run = facts.iter().map(|fact| fact.substitute(&|var| Some(elsewhere(var))));
    let both_runs: Vec<_> = facts.iter().cloned().chain(other_run).collect();
    let is_lost = |part: &Expr| {
        let apart = new.substitute(&|var| (!part.mentions(var)).then(|| elsewhere(var)));
        part.free_vars().iter().any(|&var| !new.mentions(var))
            && scene.proves(&both_runs, &[apart], part)
            && !scene.proves(facts, &[], part)
    };
    // A value that the author fixed has no other case.
    let is_fixed = |var: Var| new.mentions(var) || shape::is_forced(scene.protocol, var);
    old.conjuncts().iter().any(is_lost)
        && !(old.free_vars().into_iter().all(is_fixed)
            && scene.proves(facts, std::slice::from_ref(old), new))
}

/// Whether adding `condition` to a step makes its role answer for another's choice.
pub(crate) fn burden(scene: &Scene, node: NodeId, condition: &Expr) -> Option<Concern> {
    let protocol = scene.protocol;
    let message = protocol[node].message()?;
    let mut older =
        condition.free_vars().into_iter().filter(|var| !protocol[node].vars.contains(var));
    if !mentions_any(condition, &protocol[node].vars) {
        let is_foreign = |var| is_counter(protocol, var) && !keeps_count(scene, node, var);
        return older.any(is_foreign).then_some(Concern::OthersCounter);
    }
    let is_tie = |var: Var| {
        let origin = protocol[protocol[source(protocol, node, var)].node].message();
        let equates = |part: &Expr| {
            matches!(shape::comparison(part), Some((Cmp::Eq | Cmp::Ne, ..)))
                && part.mentions(var)
                && mentions_any(part, &protocol[node].vars)
        };
        origin.is_some_and(|other| {
            let is_peer = other.label.is_some()
                && (&other.label, &other.receivers) == (&message.label, &message.receivers);
            other.sender != message.sender
                && (is_peer || (condition.any(&equates) && !scene.may_use(node, var)))
        })
    };
    older.any(is_tie).then_some(Concern::TiesChoices)
}

/// The oldest variable of which `var` is a copy at `node`.
fn source(protocol: &Protocol, node: NodeId, var: Var) -> Var {
    let above = protocol[node].parent.into_iter();
    above.flat_map(|parent| copies(protocol, parent, var)).fold(var, Var::min)
}

/// Whether `var` is a loop parameter that moves by itself, whatever anyone sends.
fn is_counter(protocol: &Protocol, var: Var) -> bool {
    let rec = protocol[var].node;
    let values = protocol.calls(rec).flat_map(|call| assignments(protocol, call));
    let mut values = values.filter(|&(parameter, _)| parameter == var).map(|(_, value)| value);
    matches!(protocol[rec].step, Step::Loop(_))
        && values.all(|value| value.free_vars().iter().all(|&used| used == var))
}

/// Whether a counter belongs to the chooser of `arm`. It belongs to those whose guards test the
/// loop's counters. If none do, it belongs to the role that starts a round or is stuck, and to one
/// that has more than one other arm to take.
fn keeps_count(scene: &Scene, arm: NodeId, counter: Var) -> bool {
    let protocol = scene.protocol;
    let (rec, chooser) = (protocol[counter].node, protocol[arm].actor());
    let mut counters = protocol[rec].vars.clone();
    counters.retain(|&var| is_counter(protocol, var));
    let tests = |&id: &NodeId| {
        shape::is_arm(protocol, id) && mentions_any(&shape::guard(protocol, id), &counters)
    };
    let testers: Vec<_> =
        protocol.below(rec).filter(tests).map(|id| protocol[id].actor()).collect();
    if !testers.is_empty() {
        return testers.contains(&chooser);
    }
    protocol.below(rec).find_map(|id| protocol[id].actor()) == chooser
        || protocol[scene.site.node].actor() == chooser
        || protocol.choice_of(arm).is_some_and(|choice| protocol.children(choice).count() > 2)
}

/// How fitting it is to bound a message's own values by `condition`.
pub(crate) fn place_of_lift(scene: &Scene, node: NodeId, condition: &Expr) -> Place {
    let (protocol, sender) = (scene.protocol, scene.protocol[node].actor());
    let is_its_end = |bound: &Expr| {
        let Some((Cmp::Le | Cmp::Ge, a, b)) = shape::comparison(bound) else { return false };
        let is_end = Expr::compare(Cmp::Eq, a.clone(), b.clone());
        mentions_any(bound, &condition.free_vars())
            && scene.proves(&[bound.clone(), condition.negated()], &[], &is_end)
    };
    let is_new_tie = |var: Var| {
        !protocol[node].predicate.mentions(var)
            && protocol[protocol[source(protocol, node, var)].node].actor() != sender
    };
    if is_report(protocol, node) {
        Place::Report
    } else if only_answers(protocol, sender) || condition.free_vars().into_iter().any(is_new_tie) {
        Place::Bystander
    } else if protocol[node].predicate.conjuncts().iter().any(is_its_end) {
        Place::Boundary
    } else {
        Place::Source
    }
}

/// Whether a role neither opens the protocol nor ever chooses an arm.
fn only_answers(protocol: &Protocol, role: Option<RoleId>) -> bool {
    protocol.nodes.iter().find_map(|node| node.actor()) != role
        && !protocol.nodes.iter().any(|node| node.is_choice() && node.actor() == role)
}

/// Whether a message only says how much of a third role's amount came about, as an usher's
/// `0 <= came <= invited` does.
pub(crate) fn is_report(protocol: &Protocol, id: NodeId) -> bool {
    let (node, conjuncts) = (&protocol[id], protocol[id].predicate.conjuncts());
    let Some(message) = node.message() else { return false };
    let is_of_third_role = |var: Var| {
        let owner = protocol[protocol[source(protocol, id, var)].node].actor();
        owner.is_some_and(|owner| message.parties().all(|party| party != owner))
    };
    let is_part = |&var: &Var| {
        let at = |bound: &Expr, n: i32| bound.holds(&|v| (v == var).then(|| Value::Int(n.into())));
        let starts_at_none =
            |bound: &Expr| (at(bound, -1), at(bound, 0)) == (Some(false), Some(true));
        let is_capped = |bound: &Expr| {
            bound.mentions(var) && bound.free_vars().into_iter().any(is_of_third_role)
        };
        var.ty == Type::Int
            && conjuncts.iter().any(starts_at_none)
            && conjuncts.iter().any(is_capped)
    };
    node.vars.iter().any(is_part) && only_answers(protocol, node.actor())
}

/// Whether the other arms of the choice of `arm` do anything with a variable of `condition`, beyond
/// testing it in their guards.
pub(crate) fn serves_other_arms(protocol: &Protocol, arm: NodeId, condition: &Expr) -> bool {
    let mut vars = condition.free_vars();
    vars.extend(vars.clone().into_iter().flat_map(|var| copies(protocol, arm, var)));
    let uses = |id: NodeId| {
        let [_, payload] = shape::guard_and_payload(protocol, id, &protocol[id].predicate);
        mentions_any(&payload, &vars) || protocol[id].carried().any(|var| vars.contains(&var))
    };
    let others = protocol.choice_of(arm).into_iter().flat_map(|choice| protocol.children(choice));
    others.filter(|&other| other != arm).any(|other| uses(other) || protocol.below(other).any(uses))
}

/// Whether `sender` chose a value that the guard at the site compares with `var`.
pub(crate) fn is_checked_against(scene: &Scene, sender: RoleId, var: Var) -> bool {
    let (protocol, node) = (scene.protocol, scene.site.node);
    let chooser = |var| protocol[protocol[source(protocol, node, var)].node].actor();
    let is_entry = |entry: Var| {
        chooser(entry) == Some(sender) && !shape::is_forced(protocol, source(protocol, node, entry))
    };
    let faces = |a: &Expr, b: &Expr| a.mentions(var) && b.free_vars().into_iter().any(is_entry);
    chooser(var) != Some(sender)
        && shape::is_arm(protocol, node)
        && shape::guard(protocol, node).any(&|part| {
            shape::comparison(part).is_some_and(|(_, a, b)| faces(a, b) || faces(b, a))
        })
}
