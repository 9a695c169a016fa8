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
        let (knowledge, ahead): (_, Vec<_>) = match at {
            Some(at) => (
                self.knowledge_at(at, role),
                std::iter::once(at).chain(protocol.below(at)).collect(),
            ),
            None => (self.knowledge_overall(role), protocol.ids().collect()),
        };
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

    /// The latest variables come first, since a long list is cut.
    fn knowledge_at(&self, at: NodeId, role: RoleId) -> String {
        let mut names = FxHashSet::default();
        let (known, unknown): (Vec<_>, Vec<_>) = (self
            .named(std::iter::once(at).chain(self.protocol.ancestors(at))))
        .filter(|&var| names.insert(&self.protocol[var].name))
        .partition(|&var| self.knows(role, var));
        let list = |vars: Vec<Var>| vars.into_iter().map(|var| self.var(var)).collect();
        let knows = sentence("Here it knows", list(known));
        let lacks = sentence("It does not know", list(unknown));
        join([knows.or(Some("Here it knows no variable.".into())), lacks])
    }

    /// Where the role learns only some of the variables of one name, each comes with its place.
    fn knowledge_overall(&self, role: RoleId) -> String {
        let protocol = self.protocol;
        let vars = || self.named(protocol.ids()).map(|var| (var, self.knows(role, var)));
        let fates: FxHashSet<_> = vars().map(|(var, knows)| (&protocol[var].name, knows)).collect();
        let mut arms: Vec<Option<&str>> = Vec::new();
        for id in protocol.ids() {
            arms.push(self.arm_label(id).or_else(|| arms[protocol[id].parent?.0]));
        }
        let show = |(var, knows): (Var, bool)| {
            let (name, node) = (&protocol[var].name, protocol[var].node);
            if !fates.contains(&(name, !knows)) {
                return (self.var(var), knows);
            }
            let arm = arms[node.0].map(|label| format!(", arm {}", self.markup.code(label)));
            (
                format!("{} (line {}{})", self.var(var), self.line(node), arm.unwrap_or_default()),
                knows,
            )
        };
        let mut shown: Vec<_> = vars().map(show).collect();
        let mut all = FxHashSet::default();
        shown.retain(|item| all.insert(item.clone()));
        let list = |wanted: bool, is_mixed: bool| {
            let fits = |(text, knows): &&(String, bool)| {
                *knows == wanted && all.contains(&(text.clone(), !wanted)) == is_mixed
            };
            shown.iter().filter(fits).map(|(text, _)| text.clone()).collect()
        };
        let known = sentence("It comes to know", list(true, false));
        let mixed = sentence("It learns only some of the values of", list(true, true));
        let nothing =
            (known.is_none() && mixed.is_none()).then(|| "It never learns a variable.".into());
        join([known.or(nothing), mixed, sentence("It never learns", list(false, false))])
    }

    fn named(&self, nodes: impl Iterator<Item = NodeId>) -> impl Iterator<Item = Var> {
        let vars = nodes.flat_map(|id| &self.protocol[id].vars).copied();
        vars.filter(|&var| !self.protocol[var].name.is_empty())
    }

    /// The label of the arm that starts at `id`.
    fn arm_label(&self, id: NodeId) -> Option<&str> {
        let arm = self.protocol.choice_of(id).and(self.protocol[id].message())?;
        arm.label.as_deref().filter(|label| !label.is_empty())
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
            let arm =
                self.arm_label(id).map(|label| format!(", to choose {}", self.markup.code(label)));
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

fn sentence(start: &str, items: Vec<String>) -> Option<String> {
    (!items.is_empty()).then(|| format!("{start} {}.", short_list(items.into_iter())))
}

fn join(sentences: impl IntoIterator<Item = Option<String>>) -> String {
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
