//! A step: what it asks for, and the facts that hold there.

use ga_model::{Expr, Guard, Message, NodeId, Step};

use super::page::{Page, Paragraphs, is_worth_showing};
use crate::{describe, markup::short_list};

const MAX_FACTS: usize = 8;
const MAX_RECEIVERS: usize = 3;

impl Page<'_> {
    pub(super) fn step(&self, at: NodeId) -> Paragraphs {
        let node = &self.protocol[at];
        let written = self.file.text[node.span.range()].trim_end_matches(['(', ':', ';', ' ']);
        let mut paragraphs = match self.protocol.entry(at) {
            Some((target, _)) => vec![
                self.head(&format!("rec {}", describe::loop_head(self.protocol, target))),
                self.doc(at).or_else(|| self.doc(target)),
            ],
            None => vec![self.head(written), self.doc(at)],
        };
        if !node.damaged {
            paragraphs.push(self.duty(at));
            let receivers = node.message().into_iter().flat_map(|message| &message.receivers);
            paragraphs.extend(receivers.take(MAX_RECEIVERS).map(|&role| self.reliance(at, role)));
        }
        paragraphs.push(self.facts(at));
        paragraphs
    }

    fn duty(&self, at: NodeId) -> Option<String> {
        let protocol = self.protocol;
        let requirement = || {
            let stated = |id| describe::stated(protocol, id);
            let needed = ga_check::requirement_with(protocol, at, &stated);
            // The fields of a record are not variables that an `exists` could name.
            let quantifies_part = |part: &Expr| match part.kind() {
                ga_model::Kind::Quantified(_, vars, _) => vars.iter().any(|&var| {
                    protocol.name_of(var).is_some_and(|name| protocol.binding(var).name != name)
                }),
                _ => false,
            };
            (is_worth_showing(&needed) && !needed.any(&quantifies_part)).then(|| self.expr(&needed))
        };
        Some(match &protocol[at].step {
            Step::Message(message) => return self.senders_duty(at, message),
            Step::Choice(choice) => {
                let chooser = self.names(&[choice.chooser]);
                format!("{chooser} has an arm to choose when {}.", requirement()?)
            }
            Step::Loop(_) | Step::Call(_) => {
                let invariant = self.expr(&self.predicate(protocol.entry(at)?.0)?);
                let needed = requirement()?;
                match needed == invariant {
                    true => format!("Every round starts with {invariant}, so it must hold here."),
                    false => {
                        format!("Every round starts with {invariant}, so {needed} must hold here.")
                    }
                }
            }
            Step::Secret(secret) => format!(
                "{} must not learn {}, or a copy of it.",
                self.names(&secret.from),
                self.markup.code(&self.file.text[secret.var_span.range()])
            ),
            Step::Let(_) => {
                let &var = protocol[at].vars.first()?;
                let known = describe::known_to(protocol, |role| self.knowledge.knows(role, var));
                format!("Nothing is sent. {} is {}.", self.value(var), self.markup.text(&known))
            }
            Step::Join(_) | Step::Gap => return None,
        })
    }

    fn senders_duty(&self, at: NodeId, message: &Message) -> Option<String> {
        let sender = self.names(&[message.sender]);
        let when = match &message.guard {
            Guard::Written(guard) if is_worth_showing(guard) => Some(self.expr(guard)),
            Guard::Else(guard) if is_worth_showing(guard) => {
                Some(format!("no other guard holds: {}", self.expr(guard)))
            }
            _ => None,
        };
        let passed: Vec<_> = message.passed.iter().map(|passed| passed.var).collect();
        let owed = Some(self.beyond_guard(at)).filter(is_worth_showing);
        let sentences = [
            when.map(|when| format!("{sender} may choose this arm when {when}.")),
            (!passed.is_empty()).then(|| {
                let values = short_list(self.values(&passed).into_iter());
                format!("{sender} must already know {values}, which it passes on.")
            }),
            owed.map(|owed| format!("{sender} must guarantee {}.", self.expr(&owed))),
        ];
        sentences.into_iter().flatten().reduce(|text, sentence| format!("{text} {sentence}"))
    }

    /// What a step states of its payload or its parameters.
    pub(super) fn beyond_guard(&self, id: NodeId) -> Expr {
        let stated = describe::stated(self.protocol, id);
        match self.protocol[id].message().map(|message| &message.guard) {
            Some(Guard::Written(guard) | Guard::Else(guard)) => {
                let guard = guard.conjuncts();
                Expr::and(stated.conjuncts().into_iter().filter(|part| !guard.contains(part)))
            }
            _ => stated,
        }
    }

    /// Where there are many, keeps those that bear on the step's variables, then the nearest.
    fn facts(&self, at: NodeId) -> Option<String> {
        let mut used = self.protocol[at].predicate.free_vars();
        let arguments = self.protocol.entry(at).into_iter().flat_map(|(_, args)| args);
        used.extend(arguments.flat_map(Expr::free_vars).chain(self.protocol[at].carried()));
        let introduces_used = |id: &NodeId| used.iter().any(|&var| self.protocol[var].node == *id);
        let says_something = |id: &NodeId| !self.fact(*id).is(true);
        let (mut nodes, others): (Vec<_>, Vec<_>) =
            self.protocol.ancestors(at).filter(says_something).partition(introduces_used);
        let total = nodes.len() + others.len();
        nodes.extend(others.into_iter().take(MAX_FACTS));
        nodes.truncate(MAX_FACTS);
        nodes.sort();
        let item = |&id: &NodeId| match (self.fact(id), self.line(id)) {
            (fact, line) if fact.is_broken() => {
                format!("whatever line {line} says, once its error is mended")
            }
            (fact, line) if self.protocol[id].is_join() => {
                format!("{} (from the choice on line {line})", self.expr(&fact))
            }
            (fact, line) => {
                let written = self.protocol[id].written().span;
                let line = if written.is_empty() { line } else { self.file.line(written) };
                format!("{} (line {line})", self.expr(&fact))
            }
        };
        let items: Vec<_> = nodes.iter().map(item).collect();
        let section = self.markup.section("Facts here", &items, total - items.len());
        section.or_else(|| Some("No facts hold here yet.".into()))
    }

    /// For a join, what one of its arms states. A merged variable has the name that the arms gave
    /// it, so the equations between the two are left out.
    fn fact(&self, id: NodeId) -> Expr {
        let protocol = self.protocol;
        if !protocol[id].is_join() {
            return describe::stated(protocol, id);
        }
        let arm =
            |arrival| Expr::and(protocol.way(id, arrival).into_iter().map(|id| self.fact(id)));
        Expr::or(protocol.arrivals(id).iter().map(arm))
    }
}
