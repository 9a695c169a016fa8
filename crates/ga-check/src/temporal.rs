//! `temporal-satisfiability`: earlier choices can leave a role with no way to go on.

use ga_model::{Code, Diagnostic, Expr, NodeId, Protocol, Span, Step, Value, Var, words};

use crate::{counterexample::Shrinker, judge::Context, requirement, requirement_with};

/// Describes a node that can be stuck under `facts`. `above` is whether it is surely reached.
pub(crate) fn violation(
    context: Context,
    id: NodeId,
    facts: &[Expr],
    above: Option<bool>,
) -> Diagnostic {
    let protocol = context.protocol;
    let blank =
        context.diagnostic(Code::TemporalSatisfiability, id, protocol[id].span, String::new());
    if !context.explain {
        return blank;
    }
    let (mut shrinker, mut model) =
        Shrinker::new(context.session, facts, &requirement(protocol, id).negated());
    let owner = protocol.entry(id).map_or(id, |(target, _)| target);
    let stuck = |parts: &[Expr]| match protocol[id].step {
        Step::Choice(_) => requirement(protocol, id).negated(),
        _ => requirement_with(protocol, id, &|_| Expr::and(parts.to_vec())).negated(),
    };
    let conflict = shrinker.conflict(protocol[owner].predicate.conjuncts(), stuck, &mut model);
    let values = shrinker.values(&stuck(&conflict), model);

    let mut diagnostic = headline(context, id, &conflict, values.is_empty(), blank);
    for group in values.chunk_by(|a, b| protocol[a.0].node == protocol[b.0].node) {
        diagnostic = diagnostic.with_related(protocol[group[0].0].span, origin(protocol, group));
    }
    diagnostic.related.sort_by_key(|label| label.span);
    let named = |(var, value): &(Var, Value)| (protocol[*var].name.clone(), value.to_string());
    diagnostic.counterexample = values.iter().map(named).collect();
    if above.is_none() {
        diagnostic =
            diagnostic.with_note("this assumes that the undecided steps above can be passed");
    }
    diagnostic
}

/// Sets the message, the place and the label. `always` is whether no earlier value matters.
fn headline(
    context: Context,
    id: NodeId,
    conflict: &[Expr],
    always: bool,
    blank: Diagnostic,
) -> Diagnostic {
    let protocol = context.protocol;
    let who = blank.role.clone().unwrap_or_default();
    let (then, has) = if always { ("", "has") } else { ("then ", "may have") };
    let mut parts = places(&context.file.text, protocol, id, conflict).into_iter();
    let shown = protocol.print(&Expr::and(conflict.to_vec()));
    let (span, message, label, other) = match &protocol[id].step {
        Step::Choice(choice) => {
            let label = match protocol.children(id).any(|arm| !protocol[arm].vars.is_empty()) {
                true => "no arm has a value to send",
                false => "no guard holds",
            };
            (choice.chooser_span, format!("{who} {has} no arm to choose"), label.into(), "")
        }
        Step::Loop(own) => {
            let breaks = if always { "breaks" } else { "may break" };
            let message = format!("entering `{}` {breaks} its invariant", own.name);
            (own.args_span, message, format!("{shown} is false on entry"), "")
        }
        Step::Call(call) => {
            let breaks = if always { "breaks" } else { "may break" };
            let name = protocol.loop_name(call.target);
            let message = format!("this call {breaks} the invariant of `{name}`");
            (
                call.args_span,
                message,
                format!("{shown} is false in the next round"),
                "the invariant",
            )
        }
        _ => {
            let span = parts.next().unwrap_or(protocol[id].span);
            let vars =
                protocol[id].vars.iter().filter(|&&v| conflict.iter().any(|c| c.mentions(v)));
            let names: Vec<_> = vars.map(|&var| &protocol[var].name).collect();
            let quoted = words::list(names.iter().map(|name| format!("`{name}`")));
            let (message, label) = match names[..] {
                [] if always => {
                    (format!("{who} can never send this message"), "this is false".into())
                }
                [] => (format!("{who} may be unable to send this message"), "this is false".into()),
                [name] => (
                    format!("{who} {has} no value to send for {quoted}"),
                    format!("no {name} satisfies this"),
                ),
                _ => (
                    format!("{who} {has} no values to send for {quoted}"),
                    format!("no {} satisfy this", words::list(names)),
                ),
            };
            (span, message, label, "together with this")
        }
    };
    let diagnostic = Diagnostic { span, message, ..blank }.with_label(format!("{then}{label}"));
    parts.filter(|_| !other.is_empty()).fold(diagnostic, |d, place| d.with_related(place, other))
}

/// Where the conflict is written: one span for each run of neighbouring conjuncts.
fn places(text: &str, protocol: &Protocol, id: NodeId, conflict: &[Expr]) -> Vec<Span> {
    let all = protocol[protocol.entry(id).map_or(id, |(target, _)| target)].predicate.conjuncts();
    let guilty = |part: &Expr| conflict.iter().any(|own| own.span == part.span);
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

/// Who or what gives the variables of one node these values.
fn origin(protocol: &Protocol, group: &[(Var, Value)]) -> String {
    let values =
        words::list(group.iter().map(|(var, value)| format!("{} = {value}", protocol[*var].name)));
    let id = protocol[group[0].0].node;
    match protocol[id].actor() {
        Some(role) => format!("{} may choose {values}", protocol[role].name),
        None if protocol[id].predicate.is(true) => format!("no invariant rules out {values}"),
        None => format!("the invariant allows {values}"),
    }
}
