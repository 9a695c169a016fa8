//! `history-sensitivity`: a role must guarantee something about a value that it does not know.

use ga_model::{Code, Diagnostic, Expr, NodeId, Protocol, RoleId, Site, Step, Var, words};

use ga_facts::{How, Knowledge, assignments};

/// What a role needs a variable for.
#[derive(Clone, Copy)]
enum Duty {
    Guarantee,
    Validate,
    Compute(Var),
}

pub(crate) fn check(protocol: &Protocol, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for id in protocol.ids().filter(|&id| !protocol[id].damaged) {
        let mut seen = Vec::new();
        for (role, expr, duty) in duties(protocol, id) {
            expr.walk(&mut |part| {
                let Some(var) = part.as_var() else { return };
                if !knowledge.knows(role, var) && !seen.contains(&(role, var)) {
                    seen.push((role, var));
                    let site = Site { protocol: index, node: id, role: Some(role), var: Some(var) };
                    let mut diagnostic = describe(protocol, knowledge, (role, var), expr, duty);
                    diagnostic.sites.push(site);
                    found.push(diagnostic);
                }
            });
        }
    }
    found
}

fn duties(protocol: &Protocol, id: NodeId) -> Vec<(RoleId, &Expr, Duty)> {
    let predicate = &protocol[id].predicate;
    let mut duties = Vec::new();
    if let Some(message) = protocol[id].message() {
        duties.push((message.sender, predicate, Duty::Guarantee));
        let validators = message.receivers.iter().filter(|_| protocol.receivers_validate);
        duties.extend(validators.map(|&role| (role, predicate, Duty::Validate)));
    }
    for (parameter, value) in assignments(protocol, id) {
        let holders = protocol[parameter].holders.iter().flatten();
        duties.extend(holders.map(|&role| (role, value, Duty::Compute(parameter))));
    }
    duties
}

fn describe(
    protocol: &Protocol,
    knowledge: &Knowledge,
    (role, var): (RoleId, Var),
    expr: &Expr,
    duty: Duty,
) -> Diagnostic {
    let (who, name) = (&protocol[role].name, &protocol[var].name);
    let names = |roles: &[RoleId]| words::list(roles.iter().map(|&role| &protocol[role].name));
    let knowers = knowledge.knowers(protocol, var);
    let others = match knowers.len() {
        0 => "nor does any other role".to_string(),
        1 => format!("only {} does", names(&knowers)),
        _ => format!("only {} do", names(&knowers)),
    };
    let label = match duty {
        Duty::Guarantee => format!("{who} must guarantee this without knowing {name}"),
        Duty::Validate => format!("{who} must validate this without knowing {name}"),
        Duty::Compute(parameter) => {
            format!("{who} needs {name} to compute {}", protocol[parameter].name)
        }
    };
    let (place, origin) =
        match (knowledge.how(protocol, role, var), &protocol[protocol[var].node].step) {
            (How::Lacks { at, var: source }, _) => {
                let values = assignments(protocol, at).filter(|(parameter, _)| *parameter == var);
                let place = values.flat_map(|(_, value)| value.uses(source)).next();
                let source = &protocol[source].name;
                let origin =
                    format!("{name} gets its value from {source}, which {who} does not know");
                (place.unwrap_or(protocol[at].span), origin)
            }
            (_, Step::Message(message)) => {
                let (sender, receivers) =
                    (&protocol[message.sender].name, names(&message.receivers));
                (protocol[var].span, format!("{sender} sends {name} to {receivers}"))
            }
            _ => (protocol[var].span, format!("{name} is located at {}", names(&knowers))),
        };
    let span = expr.uses(var).first().copied().unwrap_or(expr.span);
    let message = format!("{who} does not know `{name}`; {others}");
    let diagnostic = Diagnostic::new(Code::HistorySensitivity, span, message);
    Diagnostic { role: Some(who.clone()), variable: Some(name.clone()), ..diagnostic }
        .with_label(label)
        .with_related(place, origin)
}
