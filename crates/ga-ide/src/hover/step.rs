//! A step: what it asks for, and the facts that hold there.

use ga_model::{Expr, NodeId, Step};

use super::{Page, Paragraphs};
use crate::describe;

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
        let requirement = || {
            let needed = ga_check::requirement(self.protocol, at);
            (!needed.is(true) && !needed.is_broken()).then(|| self.expr(&needed))
        };
        Some(match &self.protocol[at].step {
            Step::Message(message) => {
                let (sender, owed) = (self.names(&[message.sender]), self.predicate(at)?);
                match self.protocol.choice_of(at) {
                    Some(_) if !message.carries => {
                        format!("{sender} may choose this arm when {}.", self.expr(owed))
                    }
                    _ => format!("{sender} must guarantee {}.", self.expr(owed)),
                }
            }
            Step::Choice(choice) => {
                format!(
                    "{} has an arm to choose when {}.",
                    self.names(&[choice.chooser]),
                    requirement()?
                )
            }
            Step::Loop(_) | Step::Call(_) => {
                let invariant = self.expr(self.predicate(self.protocol.entry(at)?.0)?);
                format!(
                    "Every round starts with {invariant}, so {} must hold here.",
                    requirement()?
                )
            }
            Step::Secret(secret) => format!(
                "{} must not learn {}, or a copy of it.",
                self.names(&secret.from),
                self.var(secret.var)
            ),
            Step::Let(_) | Step::Join(_) | Step::Gap => return None,
        })
    }

    /// Where there are many, keeps those that bear on the step's variables, then the nearest.
    fn facts(&self, at: NodeId) -> Option<String> {
        let mut used = self.protocol[at].predicate.free_vars();
        let arguments = self.protocol.entry(at).into_iter().flat_map(|(_, args)| args);
        used.extend(arguments.flat_map(Expr::free_vars));
        let introduces_used = |id: &NodeId| used.iter().any(|&var| self.protocol[var].node == *id);
        let stated = |id: &NodeId| !self.protocol[*id].predicate.is(true);
        let (mut nodes, others): (Vec<_>, Vec<_>) =
            self.protocol.ancestors(at).filter(stated).partition(introduces_used);
        let total = nodes.len() + others.len();
        nodes.extend(others.into_iter().take(MAX_FACTS));
        nodes.truncate(MAX_FACTS);
        nodes.sort();
        let item = |&id: &NodeId| match self.predicate(id) {
            Some(fact) => format!("{} (line {})", self.expr(fact), self.file.line(fact.span)),
            None => format!("whatever line {} says, once its error is mended", self.line(id)),
        };
        let items: Vec<_> = nodes.iter().map(item).collect();
        let section = self.markup.section("Facts here", &items, total - items.len());
        section.or_else(|| Some("No facts hold here yet.".into()))
    }
}
