//! The roles that know a secret itself. This needs no solver.

use ga_facts::{How, Knowledge};
use ga_model::{Code, Diagnostic, NodeId, Protocol, RoleId, Span, Var};

use super::{blame, on_runs_through, secrets};

pub(crate) fn known(protocol: &Protocol, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (line, secret) in secrets(protocol) {
        let var = secret.var;
        let name = &protocol.binding(var).name;
        for &role in &secret.from {
            let who = &protocol[role].name;
            let message = format!("{who} knows `{name}`, which must be secret from {who}");
            let at = |span| Diagnostic::new(Code::SecretDisclosed, span, &message);
            let verb = match knowledge.how(protocol, role, var) {
                How::Sent => Some("sends"),
                How::Received => Some("receives"),
                How::Computes | How::Holds => Some("can compute"),
                How::EachArm => Some("comes to know"),
                _ => None,
            };
            if let Some(verb) = verb {
                let how = format!("{who} {verb} {name}");
                let diagnostic = at(secret.var_span).with_related(protocol[var].span, how);
                found.push(blame(protocol, diagnostic, (index, line), role, var));
                continue;
            }
            for step in on_runs_through(protocol, line) {
                let is_intact = protocol[step].message().is_some() && !protocol[step].damaged;
                if !is_intact || knowledge.learned(role, var, step) != Some(step) {
                    continue;
                }
                let (place, how) = lesson(protocol, step, role, var);
                let (diagnostic, site) = if step < line {
                    (at(secret.var_span).with_related(place, how), line)
                } else {
                    let rule = format!("{name} must be secret from {who}");
                    (at(place).with_label(how).with_related(protocol[line].span, rule), step)
                };
                found.push(blame(protocol, diagnostic, (index, site), role, var));
            }
        }
    }
    found
}

/// Where and how a message teaches `role` the variable.
fn lesson(protocol: &Protocol, step: NodeId, role: RoleId, var: Var) -> (Span, String) {
    let (who, name) = (&protocol[role].name, &protocol.binding(var).name);
    let mut passed = protocol[step].message().into_iter().flat_map(|message| &message.passed);
    let verb = if protocol[step].actor() == Some(role) { "sends" } else { "receives" };
    match passed.find(|passed| passed.var == var) {
        Some(passed) => (passed.span, format!("{who} {verb} {name}")),
        None => (protocol[step].span, format!("after this, {who} can compute {name}")),
    }
}
