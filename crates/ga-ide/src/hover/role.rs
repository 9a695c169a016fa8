//! A role: what it knows at a step, and what it owes from there on.

use ga_model::{Expr, NodeId, RoleId, Var};
use ga_syntax::Language;
use rustc_hash::FxHashSet;

use super::page::{Page, Paragraphs};
use crate::{describe::arm_label, learning, markup::short_list};

const MAX_DEBTS: usize = 5;

impl Page<'_> {
    /// Without a step, speaks of the whole protocol.
    pub(super) fn role(&self, at: Option<NodeId>, role: RoleId, written: &str) -> Paragraphs {
        let protocol = self.protocol;
        let (knowledge, ahead): (_, Vec<_>) = match at {
            Some(at) => (
                self.knowledge_at(at, role),
                std::iter::once(at).chain(protocol.future(at)).collect(),
            ),
            None => (self.knowledge_overall(role), protocol.ids().collect()),
        };
        let receives = |&at: &NodeId| {
            protocol[at].message().is_some_and(|message| message.receivers.contains(&role))
        };
        let keyword = if protocol[role].service { "service" } else { "role" };
        vec![
            self.head(&format!("{keyword} {}", protocol[role].name)),
            protocol[role]
                .service
                .then(|| "It acts on demand, so a run may end without it.".into()),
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
        .partition(|&var| self.knows_for(role, var, at));
        let list = |vars: Vec<Var>| self.values(&vars);
        let knows = sentence("Here it knows", list(known));
        let lacks = sentence("It does not know", list(unknown));
        join([knows.or(Some("Here it knows no variable.".into())), lacks])
    }

    /// Where the role learns only some of the variables of one name, each comes with its place.
    fn knowledge_overall(&self, role: RoleId) -> String {
        let protocol = self.protocol;
        let lessons = learning::first_lessons(protocol, self.knowledge, role);
        let learns =
            |var: Var| self.knowledge.knows(role, var) || lessons[var.index as usize].is_some();
        let steps = || protocol.ids().filter(|&id| !protocol[id].is_join());
        let vars = || self.named(steps()).map(|var| (var, learns(var)));
        let fates: FxHashSet<_> = vars().map(|(var, knows)| (&protocol[var].name, knows)).collect();
        let mut arms: Vec<Option<&str>> = Vec::new();
        for id in protocol.ids() {
            arms.push(arm_label(self.protocol, id).or_else(|| arms[protocol[id].parent?.0]));
        }
        let show = |(var, knows): (Var, bool)| {
            let (name, node) = (&protocol[var].name, protocol[var].node);
            if !fates.contains(&(name, !knows)) {
                return (self.value(var), knows);
            }
            let arm = arms[node.0].map(|label| format!(", arm {}", self.markup.code(label)));
            (
                format!(
                    "{} (line {}{})",
                    self.value(var),
                    self.line(node),
                    arm.unwrap_or_default()
                ),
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

    /// One variable for each value that the nodes give a name.
    fn named(&self, nodes: impl Iterator<Item = NodeId>) -> impl Iterator<Item = Var> {
        let values = nodes.flat_map(|id| self.protocol.bindings(&self.protocol[id].vars));
        values.filter(|value| !value.name.is_empty()).map(|value| value.vars[0])
    }

    /// In Scribble, `do` can pass a role under another name.
    fn alias(&self, written: &str, role: RoleId) -> Option<String> {
        (self.language == Language::Scribble && written != self.protocol[role].name)
            .then(|| format!("It plays the part of {}.", self.markup.text(written)))
    }

    fn debts(&self, at: Option<NodeId>, role: RoleId, ahead: &[NodeId]) -> Option<String> {
        let mut written = FxHashSet::default();
        let owed: Vec<_> = (ahead.iter())
            .filter(|&&id| self.protocol[id].actor() == Some(role))
            .filter_map(|&id| Some((id, self.predicate(id)?)))
            .filter(|(id, _)| written.insert(self.protocol[*id].span))
            .collect();
        let item = |(id, predicate): &(NodeId, Expr)| {
            let id = *id;
            let place =
                if Some(id) == at { "here".into() } else { format!("on line {}", self.line(id)) };
            let arm = arm_label(self.protocol, id)
                .map(|label| format!(", to choose {}", self.markup.code(label)));
            let mut lacked = self.protocol[id].written().free_vars();
            lacked.retain(|&var| !self.knows_for(role, var, id));
            let lacked = self.values(&lacked);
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
