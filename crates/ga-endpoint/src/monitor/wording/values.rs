//! Reports about the values of a message.

use ga_model::{DataType, Datum, Expr, Guard, NodeId, RoleId, Type, Var, words};
use ga_projection::{Slot, Transition, Update};

use crate::monitor::{
    elements::Flaw,
    entry::Entry,
    report::{Fault, Report, Verdict},
    rules::{Naming, Rules},
    store::{Held, Store},
};

const NO_ANSWER: &str = "the solver gave no answer; `--timeout` gives it longer";

/// What a conjunct is a part of.
#[derive(Clone, Copy)]
pub(in crate::monitor) enum Claim<'r> {
    Message(&'r Transition, &'r Naming),
    /// With the sender of the message that led into the loop.
    Invariant(&'r Update, Option<RoleId>),
}

impl Rules<'_> {
    pub(in crate::monitor) fn broken(&self, store: &Store, claim: Claim, part: &Expr) -> Fault {
        let predicate = self.print(claim, part);
        let (message, blame, note) = match claim {
            Claim::Invariant(update, cause) => (
                format!("the invariant `{predicate}` does not hold"),
                self.source(update).or(cause),
                Some("the protocol itself may allow this; see `gassert check`".into()),
            ),
            Claim::Message(transition, naming) => {
                let mut message = format!("{} broke `{predicate}`", self.name(transition.sender));
                if let Some(role) = self.machine.role.filter(|_| transition.derived) {
                    message += &format!(", which {} relies on", self.name(role));
                }
                let note = self.unseen_cause(transition).or_else(|| self.origin(naming.node, part));
                (message, Some(transition.sender), note)
            }
        };
        let blame = blame.map(|role| self.name(role).to_string());
        Box::new(Report { blame, note, ..self.about(Verdict::Breach, message, store, claim) })
    }

    pub(in crate::monitor) fn undecided(&self, store: &Store, claim: Claim, part: &Expr) -> Report {
        let message = format!("could not decide `{}`", self.print(claim, part));
        let unknown = part.free_vars().into_iter().find(|&var| store.get(var).is_none());
        let note = match unknown.and_then(|var| self.variable(claim, var)) {
            Some(name) => {
                let who = self.machine.role.map_or("the monitor", |role| self.name(role));
                format!("{who} does not know `{name}`")
            }
            None => NO_ANSWER.into(),
        };
        Report { note: Some(note), ..self.about(Verdict::Undecided, message, store, claim) }
    }

    pub(in crate::monitor) fn unknown_value(&self, name: &str, node: NodeId) -> Report {
        let message = format!("could not work out `{name}`, which is passed on here");
        Report { protocol_line: Some(self.line(node)), ..Report::new(Verdict::Undecided, message) }
    }

    /// A value that is passed on was sent as `sent`, but is `held`.
    pub(in crate::monitor) fn changed(
        &self,
        entry: &Entry,
        node: NodeId,
        (name, ty): (&str, &DataType),
        held: &[Held],
        sent: &[Held],
    ) -> Fault {
        let (name, held, sent) = differing_parts(name, ty, held, sent).unwrap_or_default();
        self.breach_by(
            entry,
            Some(node),
            &format!("passed on `{name}` as {sent}, but it is {held}"),
        )
    }

    /// The first place where two copies of a message differ, and what each has there.
    pub(in crate::monitor) fn difference(
        &self,
        slots: &[Slot],
        naming: &Naming,
        mut first: &[Held],
        mut second: &[Held],
    ) -> Option<Difference> {
        slots.iter().zip(&naming.names).find_map(|(slot, name)| {
            let size = ..slot.vars.len();
            differing_parts(name, &slot.ty, first.split_off(size)?, second.split_off(size)?)
        })
    }

    pub(in crate::monitor) fn flawed(&self, entry: &Entry, node: NodeId, flaw: Flaw) -> Report {
        let Flaw { is_decided, conjunct, values } = flaw;
        let report = match is_decided {
            true => *self.breach_by(entry, None, &format!("broke `{conjunct}`")),
            false => Report {
                note: Some(NO_ANSWER.into()),
                ..Report::new(Verdict::Undecided, format!("could not decide `{conjunct}`"))
            },
        };
        Report { protocol_line: Some(self.line(node)), values, ..report }
    }

    /// An invariant is nobody's duty, so the blame goes to whoever sent the newest value that was
    /// passed to the loop.
    fn source(&self, update: &Update) -> Option<RoleId> {
        let protocol = self.machine.protocol;
        let passed = update.assignments.iter().flat_map(|(_, value)| value.free_vars());
        let passed = passed.filter_map(|var| self.machine.origin(var));
        let senders = passed.filter_map(|var| Some((var, protocol[protocol[var].node].actor()?)));
        senders.max().map(|(_, sender)| sender)
    }

    fn unseen_cause(&self, transition: &Transition) -> Option<String> {
        let others = transition.guarantors.iter().filter(|&&role| role != transition.sender);
        let others = words::either(others.map(|&role| self.name(role)));
        let role = self.name(self.machine.role.filter(|_| !others.is_empty())?);
        Some(format!("{others} may have caused it, in a message that {role} does not see"))
    }

    /// Where a conjunct comes from, if it is not written on the message.
    fn origin(&self, node: NodeId, part: &Expr) -> Option<String> {
        let node = &self.machine.protocol[node];
        match &node.message()?.guard {
            Guard::Else(meaning) if meaning.conjuncts().contains(part) => {
                Some("this is the `else` arm, which is open only if no other guard holds".into())
            }
            _ if node.implies(part) && !part.span.is_empty() => {
                Some(format!("the type on line {} asks for it", self.file.line(part.span)))
            }
            _ => None,
        }
    }

    fn about(&self, verdict: Verdict, text: String, store: &Store, claim: Claim) -> Report {
        let (conjuncts, mut vars, node): (_, Vec<_>, _) = match claim {
            Claim::Message(transition, naming) => {
                let carried = transition.payload.iter().flat_map(|slot| slot.vars.clone());
                (&transition.conjuncts, carried.collect(), Some(naming.node))
            }
            Claim::Invariant(update, _) => (&update.invariant, Vec::new(), update.node),
        };
        vars.extend(conjuncts.iter().flat_map(Expr::free_vars));
        vars.retain(|var| var.ty != Type::Unit);
        vars.sort();
        vars.dedup();
        let (protocol, mut values) = (self.machine.protocol, Vec::<(String, String)>::new());
        for &var in vars.iter().rev() {
            let name = self.variable(claim, var).filter(|name| !name.is_empty());
            let known = name.zip(store.get(var)).zip(self.machine.origin(var));
            let Some(((mut name, held), origin)) = known else { continue };
            if values.iter().any(|(later, _)| *later == name) {
                name += &format!("@{}", self.file.line(protocol[origin].span));
            }
            values.push((name, protocol.print_value(origin, &held.value)));
        }
        values.reverse();
        let protocol_line = node.map(|node| self.line(node));
        Report { protocol_line, values, ..Report::new(verdict, text) }
    }

    fn print(&self, claim: Claim, part: &Expr) -> String {
        let protocol = self.machine.protocol;
        protocol.notation.print(&protocol.with_members(part), &|var| self.variable(claim, var))
    }

    /// The name of a variable, as the merged message that the entry was taken for has it.
    fn variable(&self, claim: Claim, var: Var) -> Option<String> {
        let Claim::Message(transition, naming) = claim else { return self.machine.name_of(var) };
        let carried = transition.payload.iter().zip(&naming.names).find_map(|(slot, name)| {
            let index = slot.vars.iter().position(|&part| part == var)?;
            Some(slot.ty.parts(name).swap_remove(index).name)
        });
        carried.or_else(|| self.machine.name_of(var))
    }
}

/// A place in a value, such as `order.items[2]`, and two things that stand there.
type Difference = (String, String, String);

fn differing_parts(name: &str, ty: &DataType, a: &[Held], b: &[Held]) -> Option<Difference> {
    let datum = |parts: &[Held]| Held::datum(ty, &mut parts.iter());
    if a == b { None } else { differing(name.into(), &datum(a)?, &datum(b)?) }
}

fn differing(name: String, a: &Datum, b: &Datum) -> Option<Difference> {
    match (a, b) {
        _ if a == b => None,
        (Datum::Record(a), Datum::Record(b)) => (a.iter().zip(b))
            .find_map(|((field, a), (_, b))| differing(format!("{name}.{field}"), a, b)),
        (Datum::List(a), Datum::List(b)) if a.len() == b.len() => (a.iter().zip(b).enumerate())
            .find_map(|(index, (a, b))| differing(format!("{name}[{index}]"), a, b)),
        // Long strings are shown by their length alone, which may be the same.
        _ if a.to_string() == b.to_string() => Some((name, a.to_json(), b.to_json())),
        _ => Some((name, a.to_string(), b.to_string())),
    }
}
