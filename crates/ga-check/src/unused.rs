//! `unused-role` and `no-protocol`: something that was written takes no part in any check.

use ga_model::{Code, Diagnostic, File, Protocol, Span, Step};

/// Text with an error may hold the missing steps, so it gets neither.
pub(crate) fn check(file: &File) -> Vec<Diagnostic> {
    if file.diagnostics.iter().any(Diagnostic::is_error) {
        return Vec::new();
    }
    let with_steps: Vec<_> = file.protocols.iter().filter(|p| !p.nodes.is_empty()).collect();
    if with_steps.is_empty() {
        let message = "this file has no step, so nothing was checked";
        let note = "a step looks like `Client -> Shop : order { count | count > 0 }`";
        let diagnostic = Diagnostic::new(Code::NoProtocol, Span::at(0), message);
        let is_ga = file.protocols.iter().any(|protocol| protocol.notation.chains);
        return vec![if is_ga { diagnostic.with_note(note) } else { diagnostic }];
    }
    with_steps.into_iter().flat_map(idle_roles).collect()
}

fn idle_roles(protocol: &Protocol) -> Vec<Diagnostic> {
    let mut takes_part = vec![false; protocol.roles.len()];
    for node in &protocol.nodes {
        let roles = match &node.step {
            Step::Message(message) => message.parties().collect(),
            Step::Secret(secret) => secret.from.clone(),
            _ => Vec::new(),
        };
        roles.into_iter().for_each(|role| takes_part[role.0] = true);
    }
    let idle = protocol.roles.iter().zip(takes_part).filter(|(_, takes_part)| !takes_part);
    idle.map(|(role, _)| {
        let message = format!("{} takes no part in this protocol", role.name);
        let diagnostic = Diagnostic::new(Code::UnusedRole, role.span, message);
        Diagnostic { role: Some(role.name.clone()), ..diagnostic }
            .with_label("it neither sends nor receives")
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use crate::tests::marked;

    #[test]
    fn what_takes_no_part_gets_a_warning() {
        marked("//~ no-protocol");
        marked("protocol P(A, B) { }  //~ no-protocol");
        marked("protocol P(A, B, Idle) {  //~ unused-role\n A -> B : go }");
    }
}
