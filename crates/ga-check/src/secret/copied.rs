//! The messages that carry a copy of a secret to or from a role that is barred from it.
//!
//! A copy is a value that must equal the secret once both the message and the `secret` line are
//! passed. A loop parameter that is given such a value holds the secret for that round, so a value
//! that must equal the parameter is a copy too.

use ga_facts::assignments;
use ga_model::{Cmp, Code, Diagnostic, Expr, NodeId, RoleId, Secret, Step, Var};

use super::{
    blame,
    equal::{Doubt, Equality},
    on_runs_through, secrets,
};
use crate::{judge::Context, undecided};

/// A variable that holds the secret.
struct Holder {
    var: Var,
    /// The step from which it does: the `secret` line, or the `rec` of a parameter.
    since: NodeId,
    /// What else holds while it does.
    round: Expr,
    /// The steps where it may be handled.
    steps: Vec<NodeId>,
}

pub(crate) fn copied(context: Context, reachable: &[Option<bool>]) -> Vec<Diagnostic> {
    let protocol = context.protocol;
    let is_judged = |id: NodeId| {
        reachable[id.0] != Some(false)
            && !protocol[id].damaged
            && !protocol[id].written().is_broken()
    };
    let mut found = Vec::new();
    let lines = secrets(protocol).filter(|&(line, _)| is_judged(line));
    // Each field of a record is a secret of its own.
    let parts = lines.flat_map(|(line, secret)| {
        let parts = protocol.binding(secret.var).vars.clone();
        parts.into_iter().map(move |var| (line, Secret { var, ..secret.clone() }))
    });
    for (line, secret) in parts {
        let mut equality = Equality::new(protocol, context.session);
        // A field that the contract itself fixes is known to all who read the contract.
        if protocol.binding(secret.var).vars.len() > 1 && equality.is_constant(secret.var) {
            continue;
        }
        let mut check = Check { context, line, secret: &secret, equality, found: &mut found };
        let steps = on_runs_through(protocol, line);
        let mut holders =
            vec![Holder { var: secret.var, since: line, round: Expr::bool(true), steps }];
        let mut seen = vec![secret.var];
        while let Some(holder) = holders.pop() {
            let steps = holder.steps.iter().copied().filter(|&id| is_judged(id));
            for id in steps.take_while(|_| !context.session.is_cancelled()) {
                check.message(id, &holder);
                holders.extend(check.entry(id, &holder, &mut seen));
            }
        }
    }
    found
}

struct Check<'a> {
    context: Context<'a>,
    line: NodeId,
    secret: &'a Secret,
    equality: Equality<'a>,
    found: &'a mut Vec<Diagnostic>,
}

impl Check<'_> {
    fn message(&mut self, id: NodeId, holder: &Holder) {
        let protocol = self.context.protocol;
        let Some(message) = protocol[id].message() else { return };
        let barred: Vec<_> = message.parties().filter(|r| self.secret.from.contains(r)).collect();
        // The secret under its own name is a matter of knowledge.
        let whole = protocol.binding(self.secret.var);
        let carried = protocol[id].carried().filter(|var| !whole.vars.contains(var));
        for var in carried.filter(|_| !barred.is_empty()).collect::<Vec<_>>() {
            if self.is_copy(id, &Expr::var(var), holder) {
                let copies: Vec<_> =
                    barred.iter().map(|&role| self.copy(id, role, var, holder)).collect();
                self.found.extend(copies);
            }
        }
    }

    /// The parameters to which a `rec` or a call gives the secret, but for those in `seen`.
    fn entry(&mut self, id: NodeId, holder: &Holder, seen: &mut Vec<Var>) -> Vec<Holder> {
        let protocol = self.context.protocol;
        let Some((rec, _)) = protocol.entry(id) else { return Vec::new() };
        let is_outer = |value: &Expr| value.free_vars().iter().all(|&var| protocol[var].node < rec);
        let fixed = assignments(protocol, id).filter(|(_, value)| is_outer(value));
        let round =
            Expr::and(fixed.map(|(parameter, value)| {
                Expr::compare(Cmp::Eq, Expr::var(parameter), value.clone())
            }));
        let mut holders = Vec::new();
        for (var, value) in assignments(protocol, id) {
            if !seen.contains(&var) && self.is_copy(id, value, holder) {
                seen.push(var);
                let mut steps: Vec<_> = protocol.future(rec).collect();
                if matches!(protocol[id].step, Step::Loop(_)) {
                    steps.retain(|step| holder.steps.binary_search(step).is_ok());
                }
                holders.push(Holder { var, since: rec, round: round.clone(), steps });
            }
        }
        holders
    }

    fn is_copy(&mut self, id: NodeId, value: &Expr, holder: &Holder) -> bool {
        let protocol = self.context.protocol;
        let answer = self.equality.is_forced(value, holder.var, (id, holder.since), &holder.round);
        answer.unwrap_or_else(|doubt| {
            let (value, name) = (protocol.print(value), &protocol[self.secret.var].name);
            let question = format!("`{value}` discloses the secret `{name}`");
            self.found.push(match doubt {
                Doubt::Solver(reason) => undecided::warning(self.context, id, &question, &reason),
                Doubt::TooManyWays => undecided::question(self.context, id, &question)
                    .with_label("too many ways through the choices above lead here"),
            });
            false
        })
    }

    fn copy(&self, id: NodeId, role: RoleId, var: Var, holder: &Holder) -> Diagnostic {
        let protocol = self.context.protocol;
        let (who, copy) = (&protocol[role].name, &protocol[var].name);
        let name = &protocol[self.secret.var].name;
        let verb = if protocol[id].actor() == Some(role) { "sends" } else { "receives" };
        let message = match copy == name {
            true => format!("{who} {verb} `{name}`, which must be secret from {who}"),
            false => format!("{who} {verb} `{copy}`, which is a copy of the secret `{name}`"),
        };
        let label = if holder.var != self.secret.var {
            let (rec, parameter) = (protocol.loop_name(holder.since), &protocol[holder.var].name);
            format!("{parameter} is {name} in a round of {rec}")
        } else if protocol.past(id.max(self.line)).any(|step| protocol[step].is_join()) {
            format!("{copy} equals {name} on some way through the choices above")
        } else {
            format!("{copy} always equals {name}")
        };
        let mut carried = protocol.payload(id).into_iter();
        let place = carried.find(|carried| carried.binding.vars.contains(&var));
        let place = place.map_or(protocol[var].span, |carried| carried.span);
        let diagnostic = Diagnostic::new(Code::SecretDisclosed, place, message)
            .with_label(label)
            .with_related(protocol[self.line].span, format!("{name} must be secret from {who}"));
        blame(protocol, diagnostic, (self.context.index, id), role, var)
    }
}
