//! Each state as a class, whose methods can be called once.

use super::{
    comment_at, doc,
    terms::{codec, quoted, strings, type_name, value},
};
use crate::{
    plan::{Carried, Case, Next, Plan, State, Step, Ty},
    text::{Writer, field, joined},
};

pub(super) fn write(out: &mut Writer, plan: &Plan) {
    doc(out, "Starts a run.");
    let first = state_type(plan, &plan.start);
    out.line(format!("export function start(transport: rt.Transport): {first} {{"));
    out.line("const link = new rt.Link(PROTOCOL, transport);");
    lets(out, &plan.start);
    construct(out, plan, "return", &plan.start);
    out.line("}");
    plan.states.iter().for_each(|it| state(out, plan, it));
}

fn state(out: &mut Writer, plan: &Plan, state: &State) {
    doc(out, &state.doc);
    let open = format!("export class {} extends rt.State<", state.name);
    match &typed(state.held.iter().map(|held| (held.name.as_str(), &held.ty)))[..] {
        [] => out.line(format!("{open}object> {{")),
        known => out.list(&format!("{open}{{"), known, "}> {"),
    }
    state.sends.iter().for_each(|step| send(out, plan, step));
    match (&state.outcome, &state.receives[..]) {
        (Some(outcome), []) => decide(out, plan, &state.cases, outcome),
        (Some(outcome), _) => receive_any(out, plan, state, outcome),
        (None, [only]) => receive_one(out, plan, only),
        (None, _) => {}
    }
    if state.may_finish {
        doc(out, "Ends the run. The transport stays open.");
        out.line("finish(): void {");
        out.line("this.leave().finish();");
        out.line("}");
    }
    out.line("}");
    if let Some(name) = &state.outcome {
        outcome(out, plan, state, name);
    }
}

fn outcome(out: &mut Writer, plan: &Plan, state: &State, name: &str) {
    doc(out, &format!("What can come of {{@link {}}}.", state.name));
    out.line(format!("export type {name} ="));
    let steps = state.receives.iter().map(|it| (&it.doc, &it.tag, result_type(plan, it)));
    let cases = state.cases.iter().chain(&state.ended);
    let cases = cases.map(|it| (&it.doc, &it.tag, vec![field("next", state_type(plan, &it.next))]));
    for (text, tag, fields) in steps.chain(cases) {
        comment_at(out, "  ", text);
        out.line(format!("  | {{ kind: {}, {} }}", quoted(tag), joined(fields)));
    }
    out.end_statement();
}

fn send(out: &mut Writer, plan: &Plan, step: &Step) {
    doc(out, &step.doc);
    let result = format!("): Promise<{}> {{", state_type(plan, &step.next));
    match &typed(step.locals())[..] {
        [] => out.line(format!("async {}({result}", step.name)),
        values => {
            out.list(&format!("async {}(values: {{", step.name), values, &format!("}}{result}"))
        }
    }
    for (name, ty) in step.locals() {
        out.line(format!("const {name} = rt.copy({}, values.{name});", codec(ty)));
    }
    lets(out, &step.next);

    let names = step.names_to_send();
    let values = step.values.iter().enumerate().filter_map(|(position, carried)| {
        let json = match carried {
            Carried::Local(name, ty) => format!("{}.encode({name})", codec(ty)),
            Carried::Held(term) => format!("{}.encode({})", codec(&term.ty), value(term)),
            Carried::Unit if names.is_some() => return None,
            Carried::Unit => "null".into(),
        };
        Some(names.map_or_else(|| json.clone(), |names| field(&key(&names[position]), &json)))
    });
    let (to, label) = (joined(strings(&step.peers)), quoted(&step.label));
    let (open, close) = if names.is_some() { ("{", "});") } else { ("[", "]);") };
    let open = format!("const message = new rt.Message(ROLE, [{to}], {label}, {open}");
    out.list(&open, &values.collect::<Vec<_>>(), close);
    checks(out, step);
    out.line("const link = this.leave();");
    out.line("await link.send(message);");
    construct(out, plan, "return", &step.next);
    out.line("}");
}

/// A name in the protocol, as a key of an object literal.
fn key(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    // Without the brackets, `__proto__` would set the prototype.
    if is_plain { name.into() } else { format!("[{}]", quoted(name)) }
}

fn receive_one(out: &mut Writer, plan: &Plan, step: &Step) {
    doc(out, &step.doc);
    out.list("async receive(): Promise<{", &result_type(plan, step), "}> {");
    out.line("const link = this.leave();");
    let is_used = step.locals().next().is_some() || !step.checks.is_empty();
    let keep = if is_used { "const message = " } else { "" };
    out.list(&format!("{keep}await link.receive(["), &due(step).collect::<Vec<_>>(), "]);");
    read(out, plan, step, None);
    out.line("}");
}

fn receive_any(out: &mut Writer, plan: &Plan, state: &State, outcome: &str) {
    doc(out, "Waits for the next message.");
    out.line(format!("async receive(): Promise<{outcome}> {{"));
    out.line("const link = this.leave();");
    let method = if state.ended.is_some() { "receiveOrEnd" } else { "receive" };
    let all_due: Vec<_> = state.receives.iter().flat_map(due).collect();
    out.list(&format!("const message = await link.{method}(["), &all_due, "]);");
    if let Some(ended) = &state.ended {
        take_case(out, plan, "message === undefined", ended);
    }
    let (last, others) = state.receives.split_last().expect("it receives");
    for step in others {
        out.line(format!(
            "if (message.is({}, {})) {{",
            quoted(&step.peers[0]),
            quoted(&step.label)
        ));
        read(out, plan, step, Some(&step.tag));
        out.line("}");
    }
    read(out, plan, last, Some(&last.tag));
    out.line("}");
}

fn decide(out: &mut Writer, plan: &Plan, cases: &[Case], outcome: &str) {
    doc(out, "Finds out how the run goes on.");
    out.line(format!("decide(): {outcome} {{"));
    out.line("const link = this.leave();");
    cases.iter().for_each(|case| take_case(out, plan, &value(&case.holds).1, case));
    out.line("throw new rt.Stuck();");
    out.line("}");
}

fn take_case(out: &mut Writer, plan: &Plan, condition: &str, case: &Case) {
    out.line(format!("if ({condition}) {{"));
    construct(out, plan, "const next =", &case.next);
    out.line(format!("return {{ kind: {}, next }};", quoted(&case.tag)));
    out.line("}");
}

fn due(step: &Step) -> impl Iterator<Item = String> {
    let (from, label) = (quoted(&step.peers[0]), quoted(&step.label));
    step.namings.iter().map(move |names| format!("[{from}, {label}, [{}]]", joined(strings(names))))
}

/// Takes in a message, and returns its values.
fn read(out: &mut Writer, plan: &Plan, step: &Step, tag: Option<&str>) {
    for (position, (name, ty)) in step.locals().enumerate() {
        out.line(format!("const {name} = message.value({position}, {});", codec(ty)));
    }
    lets(out, &step.next);
    checks(out, step);
    construct(out, plan, "const next =", &step.next);
    let kind = tag.map(|tag| field("kind", &quoted(tag))).into_iter();
    let fields = kind.chain(step.locals().map(|(name, _)| name.into())).chain(["next".into()]);
    out.list("return {", &fields.collect::<Vec<_>>(), "};");
}

fn lets(out: &mut Writer, next: &Next) {
    for (name, term) in &next.lets {
        out.line(format!("const {name} = {};", value(term)));
    }
}

fn checks(out: &mut Writer, step: &Step) {
    for check in &step.checks {
        let mut arguments = vec![value(&check.holds).1, quoted(&check.text)];
        if !check.suspects.is_empty() {
            arguments.push(format!("[{}]", joined(strings(&check.suspects))));
        }
        let method = if check.is_passing_on { "passesOn" } else { "require" };
        out.list(&format!("message.{method}("), &arguments, ");");
    }
}

fn construct(out: &mut Writer, plan: &Plan, start: &str, next: &Next) {
    let state = &plan.states[next.state];
    let values = state.held.iter().zip(&next.values);
    let fields: Vec<_> = values.map(|(held, term)| field(&held.name, &value(term).1)).collect();
    out.list(&format!("{start} new {}(link, {{", state.name), &fields, "});");
}

fn result_type(plan: &Plan, step: &Step) -> Vec<String> {
    [typed(step.locals()), vec![field("next", state_type(plan, &step.next))]].concat()
}

fn typed<'a>(values: impl Iterator<Item = (&'a str, &'a Ty)>) -> Vec<String> {
    values.map(|(name, ty)| format!("{name}: {}", type_name(ty))).collect()
}

fn state_type<'a>(plan: &'a Plan, next: &Next) -> &'a str {
    &plan.states[next.state].name
}
