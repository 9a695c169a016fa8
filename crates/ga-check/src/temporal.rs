//! `temporal-satisfiability`: earlier choices can leave a role with no way to go on.

use std::sync::Arc;

use ga_model::{
    Code, Diagnostic, Expr, Invariants, NodeId, Protocol, Span, Step, Value, Var, words,
};
use ga_runs::{Runs, follows_loop};
use ga_smt::Shrinker;

use crate::{
    judge::{Context, Stuck},
    marks, requirement, requirement_with,
};

/// A run of up to this many steps is always shown.
const SHORT_RUN: usize = 200;
/// Longer ones are shown until they have this many steps in all. With an error on every tenth line,
/// they would take quadratic time and space.
pub(crate) const LONG_RUNS: usize = 10_000;

/// Describes the steps that can be stuck. Those with a run come first, so that one of them speaks
/// for a piece of text that is several nodes. `budget` is for the steps of long runs. With none,
/// they are left out without a word.
pub(crate) fn violations(
    context: Context,
    runs: &Runs,
    stuck: &[Stuck],
    mut budget: Option<usize>,
) -> Vec<Diagnostic> {
    let protocol = context.protocol;
    let describe = |stuck: &Stuck| {
        let id = stuck.node;
        if !context.explain {
            return blank(context, id);
        }
        let has_room = budget > Some(0) || protocol.ancestors(id).nth(SHORT_RUN).is_none();
        let Some(example) = has_room.then(|| runs.example(id)).flatten() else {
            let note = without_run(context, runs, id, has_room || budget.is_none());
            return note.into_iter().fold(possible(context, stuck), Diagnostic::with_note);
        };
        let length = example.run.as_ref().map_or(0, |run| run.messages.len());
        budget =
            budget.map(|left| left.saturating_sub(if length > SHORT_RUN { length } else { 0 }));
        let mut diagnostic = headline(context, id, &example.conflict, &example.values);
        diagnostic.related.extend(marks::of_causes(
            protocol,
            &example.causes,
            example.run.as_ref(),
        ));
        diagnostic.related.sort_by_key(|label| label.span);
        if example.run.is_none() {
            diagnostic =
                diagnostic.with_note("a run is stuck here, but its values are too large to show");
        }
        Diagnostic { run: example.run.map(Arc::new), ..diagnostic }
    };
    let mut found: Vec<_> = stuck.iter().map(describe).collect();
    found.sort_by_key(|diagnostic| diagnostic.run.is_none());
    found
}

fn blank(context: Context, id: NodeId) -> Diagnostic {
    context.diagnostic(Code::TemporalSatisfiability, id, context.protocol[id].span, String::new())
}

/// Why an error has no run, where that is worth saying.
fn without_run(context: Context, runs: &Runs, id: NodeId, has_room: bool) -> Option<&'static str> {
    let is_open = follows_loop(context.protocol, id) && !runs.is_stuck(id);
    match context.session.invariants() {
        Invariants::Inferred if is_open => Some(
            "no run was found that is stuck here, and no invariant that rules one out; \
             if there is no such run, write a stronger invariant",
        ),
        _ if !has_room && !is_open => {
            Some("its run is long, and is shown once the errors above are mended")
        }
        _ => None,
    }
}

/// The error with values that the facts allow, whether or not a run has them.
fn possible(context: Context, stuck: &Stuck) -> Diagnostic {
    let (protocol, id) = (context.protocol, stuck.node);
    let owner = protocol.entry(id).map_or(id, |(target, _)| target);
    let fails = |parts: &[Expr]| match protocol[id].step {
        Step::Choice(_) => requirement(protocol, id).negated(),
        _ => requirement_with(protocol, id, &|_| Expr::and(parts.to_vec())).negated(),
    };
    let (mut conflict, mut values) = (protocol[owner].predicate.conjuncts(), Vec::new());
    if let Some(mut shrinker) = Shrinker::new(context.session, &stuck.facts, &fails(&conflict)) {
        conflict = shrinker.conflict(conflict, fails);
        values = shrinker.values(&fails(&conflict));
    }
    let mut diagnostic = headline(context, id, &conflict, &values);
    diagnostic.related.extend(marks::of_values(protocol, &values));
    diagnostic.related.sort_by_key(|label| label.span);
    match stuck.is_reached {
        true => diagnostic,
        false => diagnostic.with_note("this assumes that the undecided steps above can be passed"),
    }
}

/// The message, the place, the label and the counterexample.
fn headline(
    context: Context,
    id: NodeId,
    conflict: &[Expr],
    values: &[(Var, Value)],
) -> Diagnostic {
    let (protocol, node) = (context.protocol, &context.protocol[id]);
    let mut diagnostic = blank(context, id);
    let who = diagnostic.role.clone().unwrap_or_default();
    let always = values.is_empty();
    let (then, has, breaks) =
        if always { ("", "has", "breaks") } else { ("then ", "may have", "may break") };
    let owner = protocol.entry(id).map_or(id, |(target, _)| target);
    let mut parts = places(&context.file.text, &protocol[owner].written(), conflict);
    let (shown, name) = (protocol.print(&Expr::and(conflict.to_vec())), protocol.loop_name(id));
    let (span, message, label) = match &node.step {
        Step::Choice(choice) => {
            let label = match protocol.children(id).any(|arm| !protocol[arm].vars.is_empty()) {
                true => "no arm has a value to send",
                false => "no guard holds",
            };
            diagnostic.related = marks::of_arms(protocol, id);
            (choice.chooser_span, format!("{who} {has} no arm to choose"), label.into())
        }
        Step::Loop(rec) => {
            parts.clear();
            let message = format!("entering `{name}` {breaks} its invariant");
            (rec.args_span, message, format!("{shown} is false on entry"))
        }
        Step::Call(call) => {
            let message = format!("this call {breaks} the invariant of `{name}`");
            (call.args_span, message, format!("{shown} is false in the next round"))
        }
        _ => {
            let span = if parts.is_empty() { node.span } else { parts.remove(0) };
            let (message, label) = unsendable(protocol, id, conflict, &who, always);
            (span, message, label)
        }
    };
    let other = if owner == id { "together with this" } else { "the invariant" };
    diagnostic = parts.into_iter().fold(diagnostic, |d, place| d.with_related(place, other));
    // What a type says is written in its declaration.
    for part in
        conflict.iter().filter(|part| protocol[owner].implies(part) && !part.span.is_empty())
    {
        diagnostic = diagnostic
            .with_related(part.span, format!("the type requires {}", protocol.print(part)));
    }
    let named = |(var, value): &(Var, Value)| {
        (protocol[*var].name.clone(), marks::shown(protocol, *var, value))
    };
    let counterexample = values.iter().map(named).collect();
    Diagnostic { span, message, counterexample, ..diagnostic }.with_label(format!("{then}{label}"))
}

/// The message and the label for a message whose `conflict` cannot be met.
fn unsendable(
    protocol: &Protocol,
    id: NodeId,
    conflict: &[Expr],
    who: &str,
    always: bool,
) -> (String, String) {
    let names = |passed: bool| {
        let carried = protocol.payload(id).into_iter().filter(|carried| carried.passed == passed);
        let vars = carried.flat_map(|carried| carried.binding.vars.clone());
        let at_fault = vars.filter(|&var| conflict.iter().any(|part| part.mentions(var)));
        at_fault.map(|var| protocol[var].name.as_str()).collect::<Vec<_>>()
    };
    let quoted = |names: &[&str]| words::list(names.iter().map(|name| format!("`{name}`")));
    let (new, passed) = (names(false), names(true));
    let has = if always { "has" } else { "may have" };
    let message = match (&new[..], &passed[..]) {
        ([], _) if always => format!("{who} can never send this message"),
        ([], []) => format!("{who} may be unable to send this message"),
        ([], _) => {
            format!("{who} must guarantee this of {}, which it only passes on", quoted(&passed))
        }
        ([_], _) => format!("{who} {has} no value to send for {}", quoted(&new)),
        _ => format!("{who} {has} no values to send for {}", quoted(&new)),
    };
    let label = match &new[..] {
        [] => "this is false".into(),
        [name] => format!("no {name} satisfies this"),
        _ => format!("no {} satisfy this", words::list(new)),
    };
    (message, label)
}

/// Where the conflict is written: one span for each run of neighbouring conjuncts.
fn places(text: &str, written: &Expr, conflict: &[Expr]) -> Vec<Span> {
    let all = written.conjuncts();
    let guilty = |part: &Expr| conflict.iter().any(|other| other.span == part.span);
    let runs = all.chunk_by(|a, b| guilty(a) == guilty(b)).filter(|run| guilty(&run[0]));
    let spans = runs.filter_map(|run| run.iter().map(|part| part.span).reduce(Span::cover));
    spans.filter(|span| !span.is_empty()).map(|span| with_brackets(text, span)).collect()
}

/// Widens a span over the brackets beside it that it opens or closes.
fn with_brackets(text: &str, mut span: Span) -> Span {
    let (mut open, mut closed) = (0, 0);
    for c in text[span.range()].chars() {
        match c {
            '(' => open += 1,
            ')' if open > 0 => open -= 1,
            ')' => closed += 1,
            _ => {}
        }
    }
    for _ in 0..closed {
        span.start = text[..span.start].trim_end().strip_suffix('(').map_or(span.start, str::len);
    }
    for _ in 0..open {
        let rest = text[span.end..].trim_start().strip_prefix(')');
        span.end = rest.map_or(span.end, |rest| text.len() - rest.len());
    }
    span
}
