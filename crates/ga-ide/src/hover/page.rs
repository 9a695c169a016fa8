//! What every hover needs in order to speak of one protocol.

use ga_check::Knowledge;
use ga_model::{Expr, File, NodeId, Protocol, RoleId, Var};
use ga_syntax::Language;

use crate::{describe, learning, markup::Markup, snapshot::Snapshot};

/// Each is left out where there is nothing to say.
pub(super) type Paragraphs = Vec<Option<String>>;

pub(super) struct Page<'a> {
    pub file: &'a File,
    pub protocol: &'a Protocol,
    pub knowledge: &'a Knowledge,
    pub language: Language,
    pub markup: Markup,
}

impl Page<'_> {
    pub(super) fn new(snapshot: &Snapshot, index: usize, markup: Markup) -> Page<'_> {
        Page {
            file: snapshot.file(),
            protocol: snapshot.protocol(index),
            knowledge: snapshot.knowledge(index),
            language: snapshot.source().language(),
            markup,
        }
    }

    pub(super) fn head(&self, code: &str) -> Option<String> {
        let language = if self.language == Language::Ga { "gassert" } else { "scribble" };
        Some(self.markup.code_block(language, code))
    }

    /// For a join, that of its choice.
    pub(super) fn line(&self, id: NodeId) -> usize {
        let choice = self.protocol[id].parent.filter(|_| self.protocol[id].is_join());
        self.file.line(self.protocol[choice.unwrap_or(id)].span)
    }

    pub(super) fn names(&self, roles: &[RoleId]) -> String {
        self.markup.text(&describe::roles(self.protocol, roles))
    }

    /// The name of the whole value that `var` is, or is a part of.
    pub(super) fn value(&self, var: Var) -> String {
        self.markup.code(&self.protocol.binding(var).name)
    }

    /// The names of the values behind `vars`, each once.
    pub(super) fn values(&self, vars: &[Var]) -> Vec<String> {
        self.protocol.bindings(vars).iter().map(|value| self.markup.code(&value.name)).collect()
    }

    pub(super) fn expr(&self, expr: &Expr) -> String {
        self.markup.code(&self.protocol.print(expr))
    }

    /// What a step states, if it states anything and that can be read.
    pub(super) fn predicate(&self, id: NodeId) -> Option<Expr> {
        Some(describe::stated(self.protocol, id)).filter(is_worth_showing)
    }

    pub(super) fn knows_for(&self, role: RoleId, var: Var, at: NodeId) -> bool {
        learning::knows_for(self.protocol, self.knowledge, role, var, at)
    }

    /// The comment that documents a step.
    pub(super) fn doc(&self, id: NodeId) -> Option<String> {
        Some(self.comment(self.protocol[id].doc.as_ref()?))
    }

    pub(super) fn comment(&self, text: &str) -> String {
        let lines = text.split(['\n', '\r']).map(|line| self.markup.text(line.trim()));
        lines.collect::<Vec<_>>().join("\n")
    }

    /// What a receiver may assume once the message has come.
    pub(super) fn reliance(&self, id: NodeId, role: RoleId) -> Option<String> {
        let relied = ga_endpoint::reliance(self.protocol, self.knowledge, id, role)?;
        let is_news = |part: &Expr| !describe::goes_without_saying(self.protocol, part);
        let relied = Expr::and(relied.conjuncts().into_iter().filter(is_news));
        let relied = Some(relied).filter(is_worth_showing)?;
        Some(format!("{} may rely on {}.", self.names(&[role]), self.expr(&relied)))
    }
}

pub(super) fn is_worth_showing(predicate: &Expr) -> bool {
    !predicate.is(true) && !predicate.is_broken()
}
