//! `history-sensitivity`: a role must guarantee something about a value that it does not know.

use ga_facts::{How, Knowledge, assignments};
use ga_model::{Code, Diagnostic, Expr, NodeId, Protocol, RoleId, Site, Span, Step, Var, words};

/// What a role needs a variable for.
#[derive(Clone, Copy)]
enum Duty {
    Pass,
    Guarantee,
    Validate,
    Compute(Var),
}

/// A variable that a role needs at one place.
#[derive(Clone, Copy)]
struct Need {
    role: RoleId,
    var: Var,
    span: Span,
    duty: Duty,
}

pub(crate) fn check(protocol: &Protocol, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for id in protocol.ids().filter(|&id| !protocol[id].damaged) {
        let mut seen = Vec::new();
        for need in needs(protocol, id) {
            let Need { role, var, .. } = need;
            let knows = match need.duty {
                Duty::Validate => knowledge.knows_after(role, var, id),
                _ => knowledge.knows_at(role, var, id),
            };
            // The parts of a value are known together, and get one error.
            if knows || seen.contains(&(role, protocol.binding(var).vars[0])) {
                continue;
            }
            seen.push((role, protocol.binding(var).vars[0]));
            let mut diagnostic = describe(protocol, knowledge, id, need);
            diagnostic.sites.push(Site {
                protocol: index,
                node: id,
                role: Some(role),
                var: Some(var),
            });
            found.push(diagnostic);
        }
    }
    found
}

/// A value that is passed on comes before its uses.
fn needs(protocol: &Protocol, id: NodeId) -> Vec<Need> {
    let mut needs = Vec::new();
    let uses = |role, expr: &Expr, duty| {
        let mut uses = Vec::new();
        expr.walk(&mut |part| {
            uses.extend(part.as_var().map(|var| Need { role, var, span: part.span, duty }));
        });
        uses
    };
    if let Some(message) = protocol[id].message() {
        let (role, written) = (message.sender, protocol[id].written());
        let passed = message.passed.iter();
        needs.extend(passed.map(|p| Need { role, var: p.var, span: p.span, duty: Duty::Pass }));
        needs.extend(uses(role, &written, Duty::Guarantee));
        let validators = message.receivers.iter().filter(|_| protocol.receivers_validate);
        needs.extend(validators.flat_map(|&role| uses(role, &written, Duty::Validate)));
    }
    for (parameter, value) in assignments(protocol, id) {
        let holders = protocol[parameter].holders.iter().flatten();
        needs.extend(holders.flat_map(|&role| uses(role, value, Duty::Compute(parameter))));
    }
    needs
}

fn describe(protocol: &Protocol, knowledge: &Knowledge, at: NodeId, need: Need) -> Diagnostic {
    let Need { role, var, span, duty } = need;
    let (who, name) = (&protocol[role].name, &protocol.binding(var).name);
    let knowers = knowledge.knowers_at(protocol, var, at);
    let others = match knowers.len() {
        0 => "nor does any other role".to_string(),
        1 => format!("only {} does", names(protocol, &knowers)),
        _ => format!("only {} do", names(protocol, &knowers)),
    };
    let label = match duty {
        Duty::Pass => format!("{who} must pass on {name} without knowing it"),
        Duty::Guarantee => format!("{who} must guarantee this without knowing {name}"),
        Duty::Validate => format!("{who} must validate this without knowing {name}"),
        Duty::Compute(parameter) => {
            format!("{who} needs {name} to compute {}", protocol[parameter].name)
        }
    };
    let (place, origin) = origin(protocol, knowledge, at, role, var);
    let message = format!("{who} does not know `{name}`; {others}");
    let diagnostic = Diagnostic::new(Code::HistorySensitivity, span, message);
    let diagnostic =
        Diagnostic { role: Some(who.clone()), variable: Some(name.clone()), ..diagnostic }
            .with_label(label)
            .with_related(place, origin);
    let mut past = protocol.past(at).take_while(|&step| step > protocol[var].node);
    match past.find(|&step| knowledge.learned(role, var, step) == Some(step)) {
        Some(step) if !protocol[step].is_join() => diagnostic.with_related(
            protocol[step].span,
            format!("{who} learns {name} here, but not in every arm"),
        ),
        _ => diagnostic,
    }
}

/// Where the value comes from, and why that does not tell the role.
fn origin(
    protocol: &Protocol,
    knowledge: &Knowledge,
    at: NodeId,
    role: RoleId,
    var: Var,
) -> (Span, String) {
    let (who, name) = (&protocol[role].name, &protocol.binding(var).name);
    match (knowledge.how_at(protocol, role, var, at), &protocol[protocol[var].node].step) {
        (How::Lacks { at: arm, var: in_arm }, Step::Join(_)) => {
            let arm = match protocol[arm].message().and_then(|message| message.label.as_ref()) {
                Some(label) => format!("the arm {label}"),
                None => "this arm".into(),
            };
            (protocol[in_arm].span, format!("{who} does not learn {name} in {arm}"))
        }
        (How::Lacks { at, var: source }, _) => {
            let values = assignments(protocol, at).filter(|(parameter, _)| *parameter == var);
            let place = values.flat_map(|(_, value)| value.uses(source)).next();
            let source = &protocol.binding(source).name;
            let origin = format!("{name} gets its value from {source}, which {who} does not know");
            (place.unwrap_or(protocol[at].span), origin)
        }
        (_, Step::Message(message)) => {
            let (sender, receivers) =
                (&protocol[message.sender].name, names(protocol, &message.receivers));
            (protocol[var].span, format!("{sender} sends {name} to {receivers}"))
        }
        _ => {
            let holders = names(protocol, &knowledge.knowers(protocol, var));
            (protocol[var].span, format!("{name} is located at {holders}"))
        }
    }
}

fn names(protocol: &Protocol, roles: &[RoleId]) -> String {
    words::list(roles.iter().map(|&role| &protocol[role].name))
}

#[cfg(test)]
mod tests {
    use crate::tests::marked;

    #[test]
    fn a_value_is_known_from_the_message_that_passes_it_on() {
        marked(
            "A -> B : { qty }.
             C -> A : { early | early = qty }.  //~ history-sensitivity qty
             B -> C : { qty }.
             C -> A : { late | late = qty }.
             D -> A : { qty }  //~ history-sensitivity qty",
        );
    }

    #[test]
    fn a_let_is_known_with_its_variables_or_when_received_and_tells_none_of_them() {
        marked(
            "A -> B : { price, fee }.
             let total = price + fee.
             B -> C : { total }.
             C -> A : { paid | paid = total }.
             C -> A : { part | part = fee }.  //~ history-sensitivity fee
             B -> D : { price }.
             D -> A : { guess | guess = total }.  //~ history-sensitivity total
             B -> D : { fee }.
             D -> A : { sum | sum = total }",
        );
    }

    #[test]
    fn after_a_choice_a_role_knows_what_it_knows_in_every_arm() {
        marked(
            "A -> B : { x, y }.
             A -> B : (
               left: B -> C : both { x, y, v }. let twice = 2 * y,
               right: B -> C : one { x }. B -> A : { v }. let twice = y + y
             ).
             C -> A : { a | a = x }.
             C -> A : { b | b = y }.  //~ history-sensitivity y
             C -> A : { c | c = v }.  //~ history-sensitivity v
             B -> C : { y }.
             C -> A : { d | d = twice }",
        );
    }

    #[test]
    fn a_parameter_is_known_by_who_has_learned_its_values_at_each_call() {
        let protocol = |step: &str, mark: &str| {
            marked(&format!(
                "rec L<0>{{ sum }}.
                 C -> A : {{ seen | seen = sum }}.  {mark}
                 A -> B : {{ more }}. {step}
                 L<sum + more>"
            ));
        };
        protocol("B -> C : { more }.", "");
        protocol("", "//~ history-sensitivity sum");
    }

    #[test]
    fn a_record_and_a_guard_beside_else_get_one_error() {
        marked(
            "record Order { qty, price }.
             A -> B : { order: Order }.
             C -> A : (
               { order.qty > order.price } big:,  //~ history-sensitivity order
               else small:
             )",
        );
    }
}
