//! A role: what it knows at a step, and what it owes from there on.

use ga_model::{NodeId, RoleId, Var};
use ga_syntax::Language;
use rustc_hash::FxHashSet;

use super::{Page, Paragraphs};
use crate::markup::short_list;

const MAX_DEBTS: usize = 5;

impl Page<'_> {
    /// Without a step, speaks of the whole protocol.
    pub(super) fn role(&self, at: Option<NodeId>, role: RoleId, written: &str) -> Paragraphs {
        let protocol = self.protocol;
        let (seen, ahead): (Vec<_>, Vec<_>) = match at {
            Some(at) => (
                std::iter::once(at).chain(protocol.ancestors(at)).collect(),
                std::iter::once(at).chain(protocol.below(at)).collect(),
            ),
            None => (protocol.ids().collect(), protocol.ids().collect()),
        };
        // At a step the latest come first, since a long list is cut.
        let mut names = FxHashSet::default();
        let (known, unknown): (Vec<Var>, Vec<Var>) = (seen.iter())
            .flat_map(|&id| &protocol[id].vars)
            .filter(|&&var| !protocol[var].name.is_empty())
            .filter(|&&var| {
                names.insert((&protocol[var].name, at.is_none() && self.knows(role, var)))
            })
            .partition(|&&var| self.knows(role, var));
        let list = |vars: &[Var]| short_list(vars.iter().map(|&var| self.var(var)));
        let (knows, lacks, nothing) = match at {
            Some(_) => ("Here it knows", "It does not know", "Here it knows no variable."),
            None => ("It comes to know", "It never learns", "It never learns a variable."),
        };
        let mut knowledge = match known[..] {
            [] => nothing.into(),
            _ => format!("{knows} {}.", list(&known)),
        };
        if !unknown.is_empty() {
            knowledge += &format!(" {lacks} {}.", list(&unknown));
        }
        let receives = |&at: &NodeId| {
            protocol[at].message().is_some_and(|message| message.receivers.contains(&role))
        };
        vec![
            self.head(&format!("role {}", protocol[role].name)),
            self.alias(written, role),
            Some(knowledge),
            at.filter(receives).and_then(|at| self.reliance(at, role)),
            self.debts(at, role, &ahead),
        ]
    }

    /// In Scribble, `do` can pass a role under another name.
    fn alias(&self, written: &str, role: RoleId) -> Option<String> {
        (self.language == Language::Scribble && written != self.protocol[role].name)
            .then(|| format!("It plays the part of {}.", self.markup.text(written)))
    }

    fn knows(&self, role: RoleId, var: Var) -> bool {
        self.knowledge.knows(role, var)
    }

    fn debts(&self, at: Option<NodeId>, role: RoleId, ahead: &[NodeId]) -> Option<String> {
        let mut written = FxHashSet::default();
        let owed: Vec<_> = (ahead.iter())
            .filter(|&&id| self.protocol[id].actor() == Some(role))
            .filter_map(|&id| Some((id, self.predicate(id)?)))
            .filter(|(id, _)| written.insert(self.protocol[*id].span))
            .collect();
        let item = |&(id, predicate): &(NodeId, &ga_model::Expr)| {
            let place =
                if Some(id) == at { "here".into() } else { format!("on line {}", self.line(id)) };
            let arm = self.protocol.choice_of(id).and(self.protocol[id].message());
            let label = arm.and_then(|arm| arm.label.as_ref()).filter(|label| !label.is_empty());
            let arm = label.map(|label| format!(", to choose {}", self.markup.code(label)));
            let lacked = predicate.free_vars().into_iter().filter(|&var| !self.knows(role, var));
            let lacked: Vec<_> = lacked.map(|var| self.var(var)).collect();
            let mut text = format!("{} {place}{}", self.expr(predicate), arm.unwrap_or_default());
            if !lacked.is_empty() {
                text += &format!(", without knowing {}", short_list(lacked.into_iter()));
            }
            text
        };
        let items: Vec<_> = owed.iter().take(MAX_DEBTS).map(item).collect();
        let none = if at.is_some() { "It owes nothing from here on." } else { "It owes nothing." };
        self.markup.section("Owes", &items, owed.len() - items.len()).or_else(|| Some(none.into()))
    }
}
