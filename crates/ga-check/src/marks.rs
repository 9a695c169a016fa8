//! The labels that say how a run came to a stuck step.

use ga_model::{Guard, Label, NodeId, Protocol, Run, Span, Value, Var, words};
use ga_runs::{Cause, What};

/// The guards of a stuck choice are marked if it has at most this many arms.
const MAX_GUARDS: usize = 6;

/// A label for each cause in a run. The values that one step gives share one.
pub(crate) fn of_causes(protocol: &Protocol, causes: &[Cause], run: Option<&Run>) -> Vec<Label> {
    let rounds = run.map_or(&[][..], |run| &run.rounds);
    let is_one_label = |a: &Cause, b: &Cause| {
        (a.node, a.round) == (b.node, b.round)
            && std::mem::discriminant(&a.what) == std::mem::discriminant(&b.what)
    };
    let label = |group: &[Cause]| {
        let Cause { node, round, what } = &group[0];
        let values: Vec<_> = group.iter().filter_map(value_of).collect();
        let shown = equations(protocol, &values);
        let who = protocol[*node].actor().map_or("", |role| &protocol[role].name);
        let is_earlier = round.is_some_and(|round| round + 1 < rounds.len());
        let round = round.and_then(|round| rounds.get(round));
        let is_among_loops = rounds.iter().any(|other| other.node != rounds[0].node);
        let when = round.map(|round| match is_among_loops {
            true => format!(" in round {} of {}", round.number, round.name),
            false => format!(" in round {}", round.number),
        });
        let is_dated = match what {
            What::Parameter(..) => round.is_some_and(|round| round.node == *node),
            _ => is_earlier,
        };
        let when = when.filter(|_| is_dated).unwrap_or_default();
        let (span, text) = match (what, values.first()) {
            (What::Chosen(..), Some(first)) => {
                (protocol[first.0].span, format!("{who} may choose {shown}"))
            }
            (What::Fixed(..), Some(first)) => {
                (protocol[first.0].span, format!("{who} must send {shown}"))
            }
            (_, Some(first)) => (protocol[first.0].span, shown),
            // An arm whose payload is marked needs no second label.
            _ if causes.iter().any(|other| other.node == *node && value_of(other).is_some())
                && guard(protocol, *node).is_none() =>
            {
                return None;
            }
            _ => arm(protocol, *node, who),
        };
        Some(Label { span, message: text + &when })
    };
    causes.chunk_by(is_one_label).filter_map(label).collect()
}

fn value_of(cause: &Cause) -> Option<(Var, Value)> {
    match &cause.what {
        What::Chosen(var, value) | What::Fixed(var, value) | What::Parameter(var, value) => {
            Some((*var, value.clone()))
        }
        What::Arm => None,
    }
}

fn arm(protocol: &Protocol, id: NodeId, who: &str) -> (Span, String) {
    let label = protocol[id].message().and_then(|message| message.label.as_deref());
    let name =
        label.filter(|label| !label.is_empty()).map_or("this arm".into(), |l| format!("`{l}`"));
    match guard(protocol, id) {
        Some(span) => (span, format!("this lets {who} choose {name}")),
        None => (protocol[id].span, format!("{who} may choose {name}")),
    }
}

/// Where the guard of an arm is written.
fn guard(protocol: &Protocol, arm: NodeId) -> Option<Span> {
    match &protocol[arm].message()?.guard {
        Guard::Written(guard) | Guard::Else(guard) => {
            Some(guard.span).filter(|span| !span.is_empty())
        }
        Guard::None => None,
    }
}

/// A label for each arm of a stuck choice.
pub(crate) fn of_arms(protocol: &Protocol, choice: NodeId) -> Vec<Label> {
    let arms: Vec<_> = protocol.children(choice).collect();
    let label = |&arm: &NodeId| {
        let span = guard(protocol, arm).filter(|_| protocol[arm].vars.is_empty());
        let (span, text) =
            span.map_or((protocol[arm].span, "this cannot be met"), |span| (span, "this is false"));
        Label { span, message: text.into() }
    };
    arms.iter().filter(|_| arms.len() <= MAX_GUARDS).map(label).collect()
}

/// Where no run is known: who or what may give these values, oldest first.
pub(crate) fn of_values(protocol: &Protocol, values: &[(Var, Value)]) -> Vec<Label> {
    let label = |group: &[(Var, Value)]| {
        let (shown, id) = (equations(protocol, group), protocol[group[0].0].node);
        let message = match protocol[id].actor() {
            Some(role) => format!("{} may choose {shown}", protocol[role].name),
            None if protocol.entry(id).is_none() => format!("this may give {shown}"),
            None if protocol[id].written().is(true) => format!("no invariant rules out {shown}"),
            None => format!("the invariant allows {shown}"),
        };
        Label { span: protocol[group[0].0].span, message }
    };
    values.chunk_by(|a, b| protocol[a.0].node == protocol[b.0].node).map(label).collect()
}

/// A value as a message shows it: a member by its name, and a long string by its length.
pub fn shown(protocol: &Protocol, var: Var, value: &Value) -> String {
    match value {
        Value::Str(text) => ga_model::Datum::Str(text.clone()).to_string(),
        _ => protocol.print_value(var, value),
    }
}

fn equations(protocol: &Protocol, values: &[(Var, Value)]) -> String {
    let equation = |(var, value): &(Var, Value)| {
        format!("{} = {}", protocol[*var].name, shown(protocol, *var, value))
    };
    words::list(values.iter().map(equation))
}
