//! Each state as a struct, whose methods use it up.

use super::{
    comment, doc,
    terms::{self, Moves, is_copy, quoted, strings, type_name},
};
use crate::{
    plan::{Carried, Case, Next, Plan, State, Step, Ty},
    text::{Writer, code_span, field, joined},
};

pub(super) fn write(out: &mut Writer, plan: &Plan) {
    doc(out, "Starts a run.");
    let first = state_type(plan, &plan.start);
    out.line(format!("pub fn start<T: Transport>(transport: T) -> {first} {{"));
    out.line("let link = Link::new(&PROTOCOL, transport);");
    lets(out, &plan.start);
    let (open, fields) = construct(plan, &plan.start, "link", &[]);
    out.list(&open, &fields, "}");
    out.line("}");
    plan.states.iter().for_each(|it| state(out, plan, it));
}

fn state(out: &mut Writer, plan: &Plan, state: &State) {
    let name = &state.name;
    doc(out, &state.doc);
    out.line("#[derive(Debug)]");
    if !state.may_finish {
        out.line("#[must_use = \"the run is not over\"]");
    }
    out.line(format!("pub struct {name}<T> {{"));
    out.line("link: Link<T>,");
    for held in &state.held {
        out.line(format!("{}: {},", held.name, type_name(&held.ty)));
    }
    out.line("}");
    if let Some(name) = &state.outcome {
        outcome(out, plan, state, name);
    }

    out.gap();
    out.line(format!("impl<T: Transport> {name}<T> {{"));
    for held in &state.held {
        let (name, borrow) = (&held.name, if is_copy(&held.ty) { "" } else { "&" });
        doc(out, &format!("The value of {}.", code_span(&held.written)));
        out.line(format!("pub fn {name}(&self) -> {borrow}{} {{", type_name(&held.ty)));
        out.line(format!("{borrow}self.{name}"));
        out.line("}");
    }
    state.sends.iter().for_each(|step| send(out, plan, step));
    match (&state.outcome, &state.receives[..]) {
        (Some(outcome), []) => decide(out, plan, &state.cases, outcome),
        (Some(outcome), _) => receive_any(out, plan, state, outcome),
        (None, [only]) => receive_one(out, plan, only),
        (None, _) => {}
    }
    if state.may_finish {
        doc(out, "Ends the run, and gives the transport back.");
        out.line("pub fn finish(self) -> Result<T, Error> {");
        out.line("self.link.finish()");
        out.line("}");
    }
    out.line("}");
}

fn outcome(out: &mut Writer, plan: &Plan, state: &State, name: &str) {
    doc(out, &format!("What can come of [`{}`].", state.name));
    out.line("#[derive(Debug)]");
    out.line("#[must_use = \"the run is not over\"]");
    out.line(format!("pub enum {name}<T> {{"));
    for step in &state.receives {
        comment(out, &step.doc);
        let values = step.locals().map(|(name, ty)| field(name, &type_name(ty)));
        let fields: Vec<_> = values.chain([field("next", &state_type(plan, &step.next))]).collect();
        out.list(&format!("{} {{", step.name), &fields, "},");
    }
    for case in state.cases.iter().chain(&state.ended) {
        comment(out, &case.doc);
        out.line(format!("{} {{ next: {} }},", case.name, state_type(plan, &case.next)));
    }
    out.line("}");
}

fn send(out: &mut Writer, plan: &Plan, step: &Step) {
    let converts = |ty: &Ty| matches!(ty.underlying(), Ty::Int | Ty::Real | Ty::Text | Ty::Json);
    let parameter = |(name, ty)| match converts(ty) {
        true => format!("{name}: impl Into<{}>", type_name(ty)),
        false => format!("{name}: {}", type_name(ty)),
    };
    let parameters: Vec<_> =
        ["mut self".into()].into_iter().chain(step.locals().map(parameter)).collect();
    doc(out, &step.doc);
    let result = format!(") -> Result<{}, Error> {{", state_type(plan, &step.next));
    out.list(&format!("pub fn {}(", step.name), &parameters, &result);
    for (name, ty) in step.locals() {
        let value = if converts(ty) { format!("{name}.into()") } else { name.into() };
        let value = if may_hold_text(ty) { format!("normalized({value})") } else { value };
        if value != name {
            out.line(format!("let {name}: {} = {value};", type_name(ty)));
        }
    }
    lets(out, &step.next);

    let names = step.names_to_send();
    let values = step.values.iter().enumerate().filter_map(|(position, value)| {
        let json = match value {
            Carried::Local(name, _) => format!("{name}.to_json()"),
            Carried::Held(term) => terms::value(term).method("to_json()").1,
            Carried::Unit if names.is_some() => return None,
            Carried::Unit => "Json::Null".into(),
        };
        Some(format!("({}, {json})", quoted(names.map_or("", |names| &names[position]))))
    });
    let (to, label) = (joined(strings(&step.peers)), quoted(&step.label));
    let open = format!("let message = Message::new(ROLE, &[{to}], {label}, vec![");
    out.list(&open, &values.collect::<Vec<_>>(), "]);");
    checks(out, step);
    out.line("self.link.send(&message)?;");
    let (open, fields) = construct(plan, &step.next, "self.link", &[]);
    out.list(&format!("Ok({open}"), &fields, "})");
    out.line("}");
}

fn receive_one(out: &mut Writer, plan: &Plan, step: &Step) {
    let tuple = |items: Vec<String>| match &items[..] {
        [only] => only.clone(),
        _ => format!("({})", joined(items)),
    };
    let types = step.locals().map(|(_, ty)| type_name(ty)).chain([state_type(plan, &step.next)]);
    doc(out, &step.doc);
    out.line(format!("pub fn receive(mut self) -> Result<{}, Error> {{", tuple(types.collect())));
    let is_used = step.locals().next().is_some() || !step.checks.is_empty();
    let keep = if is_used { "let message = " } else { "" };
    out.list(&format!("{keep}self.link.receive(&["), &due(step).collect::<Vec<_>>(), "])?;");
    let results = read(out, plan, step);
    out.line(format!("Ok({})", tuple(results)));
    out.line("}");
}

fn receive_any(out: &mut Writer, plan: &Plan, state: &State, outcome: &str) {
    let all_due: Vec<_> = state.receives.iter().flat_map(due).collect();
    doc(out, "Waits for the next message.");
    out.line(format!("pub fn receive(mut self) -> Result<{outcome}<T>, Error> {{"));
    if let Some(ended) = &state.ended {
        out.list("let Some(message) = self.link.receive_or_end(&[", &all_due, "])? else {");
        take_case(out, plan, ended, outcome);
        out.line("};");
    } else {
        out.list("let message = self.link.receive(&[", &all_due, "])?;");
    }
    out.line("match message.heading {");
    for step in &state.receives {
        out.line(format!("({}, {}) => {{", quoted(&step.peers[0]), quoted(&step.label)));
        let results = read(out, plan, step);
        out.list(&format!("Ok({outcome}::{} {{", step.name), &results, "})");
        out.line("}");
    }
    out.line("_ => unreachable!(\"the link gives only what is due\"),");
    out.line("}");
    out.line("}");
}

fn decide(out: &mut Writer, plan: &Plan, cases: &[Case], outcome: &str) {
    doc(out, "Finds out how the run goes on.");
    out.line(format!("pub fn decide(self) -> Result<{outcome}<T>, Error> {{"));
    for case in cases {
        out.line(format!("if {} {{", terms::value(&case.holds)));
        take_case(out, plan, case, outcome);
        out.line("}");
    }
    out.line("Err(Error::Stuck)");
    out.line("}");
}

fn take_case(out: &mut Writer, plan: &Plan, case: &Case, outcome: &str) {
    let (open, fields) = construct(plan, &case.next, "self.link", &[]);
    out.list(&format!("let next = {open}"), &fields, "};");
    out.line(format!("return Ok({outcome}::{} {{ next }});", case.name));
}

fn due(step: &Step) -> impl Iterator<Item = String> {
    let (from, label) = (quoted(&step.peers[0]), quoted(&step.label));
    step.namings
        .iter()
        .map(move |names| format!("({from}, {label}, &[{}])", joined(strings(names))))
}

/// Takes in a message, and gives the variables to return.
fn read(out: &mut Writer, plan: &Plan, step: &Step) -> Vec<String> {
    for (position, (name, ty)) in step.locals().enumerate() {
        out.line(format!("let {name}: {} = message.value({position})?;", type_name(ty)));
    }
    lets(out, &step.next);
    checks(out, step);
    let locals: Vec<_> = step.locals().map(|(name, _)| name.to_string()).collect();
    let (open, fields) = construct(plan, &step.next, "self.link", &locals);
    out.list(&format!("let next = {open}"), &fields, "};");
    locals.into_iter().chain(["next".into()]).collect()
}

fn lets(out: &mut Writer, next: &Next) {
    for (name, term) in &next.lets {
        out.line(format!("let {name} = {};", terms::owned(term)));
    }
}

fn checks(out: &mut Writer, step: &Step) {
    for check in &step.checks {
        let mut arguments = vec![terms::value(&check.holds).1, quoted(&check.text)];
        let method = match &check.suspects[..] {
            [] if check.is_passing_on => "passes_on",
            [] => "require",
            suspects => {
                arguments.push(format!("&[{}]", joined(strings(suspects))));
                "rely"
            }
        };
        out.list(&format!("message.{method}("), &arguments, ")?;");
    }
}

/// The start of the next state's literal, and its fields. `kept` are needed afterwards too.
fn construct(plan: &Plan, next: &Next, link: &str, kept: &[String]) -> (String, Vec<String>) {
    let (state, mut moves) = (&plan.states[next.state], Moves::new(&next.values, kept));
    let values = state.held.iter().zip(&next.values);
    let fields = values.map(|(held, value)| field(&held.name, &moves.take(value)));
    (format!("{} {{", state.name), [field("link", link)].into_iter().chain(fields).collect())
}

fn state_type(plan: &Plan, next: &Next) -> String {
    format!("{}<T>", plan.states[next.state].name)
}

fn may_hold_text(ty: &Ty) -> bool {
    match ty.underlying() {
        Ty::List(element) => may_hold_text(element),
        other => matches!(other, Ty::Text | Ty::Json | Ty::Record(_)),
    }
}
