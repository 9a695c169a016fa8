//! Sending or receiving one message.

use ga_model::{DataType, NodeId, RoleId, Type, words};
use ga_projection::{Direction, Machine, Slot, Transition, Update};

use super::{Carried, Check, Root, Step, Term, frame::Frame, graph::Move, live::Cell};
use crate::text::code_span;

/// The step without its names, which depend on the state's other steps.
pub(super) fn plan(step: &Move, mut frame: Frame, target: &[Cell]) -> Result<Step, String> {
    let (machine, types, transition) = (frame.places.machine, frame.places.types, step.transition);
    let is_send = transition.direction == Direction::Send;
    let local = |slot: &Slot| {
        let is_filled_in = is_unit(&slot.ty) || (is_send && slot.held);
        (!is_filled_in).then(|| frame.locals.value(&slot.name))
    };
    let locals: Vec<_> = transition.payload.iter().map(local).collect();
    apply(&step.before, &mut frame)?;

    let (mut values, mut new) = (Vec::new(), Vec::new());
    for (slot, local) in transition.payload.iter().zip(locals) {
        let ty = types.ty(&slot.ty);
        let held = |frame: &Frame| frame.places.whole(&ty, &mut slot.vars.iter().copied());
        let Some(name) = local else {
            values.push(if is_unit(&slot.ty) {
                Carried::Unit
            } else {
                Carried::Held(held(&frame)?)
            });
            continue;
        };
        let place = Term::variable(Root::Local(name.clone()), &ty);
        if slot.held {
            frame.require_same(place, held(&frame), &slot.name)?;
        } else {
            new.push((slot, place));
        }
        values.push(Carried::Local(name, ty));
    }
    for (slot, place) in new {
        frame.places.bind(place, &mut slot.vars.iter().copied());
        frame.require_items(&slot.name, &slot.ty, &slot.vars)?;
    }

    let name = |&role: &RoleId| machine.protocol[role].name.clone();
    let suspects = transition.guarantors.iter().filter(|&&role| role != transition.sender);
    let suspects: Vec<_> = suspects.map(name).collect();
    for condition in &step.conditions {
        frame.require(&condition.test, &condition.written, &suspects)?;
    }
    let promised = frame.checks.len();
    apply(&step.after, &mut frame)?;

    let sent =
        values.iter().filter_map(|it| if let Carried::Held(term) = it { Some(term) } else { None });
    let (checks, next) = frame.enter(step.target, target, &sent.collect::<Vec<_>>())?;
    let peers =
        if is_send { &transition.receivers } else { std::slice::from_ref(&transition.sender) };
    Ok(Step {
        name: String::new(),
        tag: String::new(),
        doc: describe(machine, step, &checks[..promised]),
        peers: peers.iter().map(name).collect(),
        label: transition.label.clone().unwrap_or_default(),
        namings: namings(machine, transition),
        values,
        checks,
        next,
    })
}

fn apply(updates: &[Update], frame: &mut Frame) -> Result<(), String> {
    for update in updates {
        frame.assign(update);
        update.invariant.iter().try_for_each(|test| frame.require(test, test, &[]))?;
    }
    Ok(())
}

fn is_unit(ty: &DataType) -> bool {
    *ty == DataType::Base(Type::Unit)
}

fn namings(machine: &Machine, transition: &Transition) -> Vec<Vec<String>> {
    let of_node = |&node: &NodeId| {
        let values = machine.protocol.payload(node).into_iter().map(|it| it.binding);
        values
            .map(|it| if is_unit(&it.ty) { Carried::UNIT.into() } else { it.name.clone() })
            .collect()
    };
    let mut namings = Vec::new();
    for names in transition.nodes.iter().map(of_node) {
        if !namings.contains(&names) {
            namings.push(names);
        }
    }
    namings
}

/// "`quote` to Buyer", or "a message from Shop".
pub(super) fn heading(machine: &Machine, transition: &Transition) -> String {
    let name = |&role: &RoleId| &machine.protocol[role].name;
    let label = transition.label.as_deref().filter(|label| !label.is_empty());
    let what = label.map_or_else(|| "a message".into(), code_span);
    match transition.direction {
        Direction::Send => {
            format!("{what} to {}", words::list(transition.receivers.iter().map(name)))
        }
        Direction::Receive => format!("{what} from {}", name(&transition.sender)),
    }
}

fn describe(machine: &Machine, step: &Move, checks: &[Check]) -> String {
    let transition = step.transition;
    let (verb, duty) = match transition.direction {
        Direction::Send => ("Sends", "Guarantees"),
        Direction::Receive => ("Receives", "Relies on"),
    };
    let mut paragraphs = vec![format!("{verb} {}.", heading(machine, transition))];
    paragraphs.extend(transition.nodes.iter().find_map(|&node| machine.protocol[node].doc.clone()));
    let conditions = checks.iter().filter(|check| !check.is_passing_on);
    let conditions: Vec<_> =
        conditions.map(|check| format!("- {}", code_span(&check.text))).collect();
    match &conditions[..] {
        [] => {}
        [only] => paragraphs.push(format!("{duty} {}.", &only[2..])),
        _ => paragraphs.push(format!("{duty}:\n{}", conditions.join("\n"))),
    }
    let unchecked = |it| format!("Only a solver could check {}.", code_span(&machine.print(it)));
    paragraphs.extend(step.unchecked.iter().map(unchecked));
    paragraphs.join("\n\n")
}
