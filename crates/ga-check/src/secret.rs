//! `secret-disclosed`: after `secret n from P`, `P` knows `n` or handles a copy of it.

use ga_facts::Search;
use ga_model::{
    Cmp, Code, Diagnostic, Expr, Kind, NodeId, Protocol, RoleId, Secret, Site, Step, Type, Var,
};
use ga_smt::Answer;

use crate::{How, Knowledge, judge::Context, undecided};

/// The roles that know a secret which is to be kept from them.
pub(crate) fn known(protocol: &Protocol, index: usize, knowledge: &Knowledge) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for id in protocol.ids().filter(|&id| !protocol[id].damaged) {
        let Step::Secret(secret) = &protocol[id].step else { continue };
        for &role in &secret.from {
            let (who, name) = (&protocol[role].name, &protocol[secret.var].name);
            let how = match knowledge.how(protocol, role, secret.var) {
                How::Sent => format!("{who} sends {name}"),
                How::Received => format!("{who} receives {name}"),
                How::Computes | How::Holds => format!("{who} can compute {name}"),
                _ => continue,
            };
            let message = format!("{who} knows `{name}`, which must be secret from {who}");
            let diagnostic = Diagnostic::new(Code::SecretDisclosed, secret.var_span, message);
            let diagnostic = diagnostic.with_related(protocol[secret.var].span, how);
            found.push(blame(protocol, diagnostic, (index, id), role, secret.var));
        }
    }
    found
}

/// The variables of a reachable message that must equal one of `secrets`, which are above it.
pub(crate) fn copied(
    context: Context,
    id: NodeId,
    secrets: &[NodeId],
    search: &mut Search,
) -> Vec<Diagnostic> {
    let (protocol, node) = (context.protocol, &context.protocol[id]);
    let Some(message) = node.message().filter(|_| !node.damaged && !node.predicate.is_broken())
    else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for &at in secrets {
        let Step::Secret(secret) = &protocol[at].step else { continue };
        let roles: Vec<_> = message.parties().filter(|role| secret.from.contains(role)).collect();
        for &var in node.vars.iter().filter(|_| !roles.is_empty()) {
            let Some(differs) = differs(var, secret.var) else { continue };
            match search.find(id, &Expr::and([node.predicate.clone(), differs])).answer {
                Answer::Sat(_) => {}
                Answer::Unsat => found
                    .extend(roles.iter().map(|&role| copy(context, id, (at, secret), role, var))),
                Answer::Unknown(reason) => {
                    let (own, name) = (&protocol[var].name, &protocol[secret.var].name);
                    let question = format!("`{own}` discloses the secret `{name}`");
                    found.push(undecided::warning(context, id, &question, &reason));
                }
            }
        }
    }
    found
}

fn differs(a: Var, b: Var) -> Option<Expr> {
    let widened = |var: Var| match var.ty {
        Type::Int if a.ty != b.ty => Kind::ToReal(Expr::var(var)).into(),
        _ => Expr::var(var),
    };
    let (a, b): (Expr, Expr) = (widened(a), widened(b));
    (a.ty() == b.ty()).then(|| Expr::compare(Cmp::Ne, a, b))
}

fn copy(
    context: Context,
    id: NodeId,
    (at, secret): (NodeId, &Secret),
    role: RoleId,
    var: Var,
) -> Diagnostic {
    let protocol = context.protocol;
    let (who, own, name) = (&protocol[role].name, &protocol[var].name, &protocol[secret.var].name);
    let verb = if protocol[id].actor() == Some(role) { "sends" } else { "receives" };
    let message = format!("{who} {verb} `{own}`, which is a copy of the secret `{name}`");
    let diagnostic = Diagnostic::new(Code::SecretDisclosed, protocol[var].span, message)
        .with_label(format!("{own} always equals {name}"))
        .with_related(protocol[at].span, format!("{name} must be secret from {who}"));
    blame(protocol, diagnostic, (context.index, id), role, var)
}

fn blame(
    protocol: &Protocol,
    diagnostic: Diagnostic,
    (index, node): (usize, NodeId),
    role: RoleId,
    var: Var,
) -> Diagnostic {
    Diagnostic {
        role: Some(protocol[role].name.clone()),
        variable: Some(protocol[var].name.clone()),
        sites: vec![Site { protocol: index, node, role: Some(role), var: Some(var) }],
        ..diagnostic
    }
}
