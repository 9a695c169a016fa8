//! What to say about the thing under the pointer.

mod role;
mod step;
mod variable;

use ga_check::Knowledge;
use ga_model::{Expr, File, NodeId, Occurrence, Protocol, RoleId, Span, SymbolKind, Var};
use ga_syntax::Language;

use crate::{Markup, Snapshot, describe, references};

pub struct Hover {
    pub span: Span,
    pub text: String,
}

pub fn hover(snapshot: &Snapshot, offset: usize, markup: Markup) -> Option<Hover> {
    let name = snapshot.occurrence(offset);
    let places = snapshot.places_at(offset);
    let Some(&place) = places.first() else {
        return declared_role(snapshot, name.filter(|name| name.kind == SymbolKind::Role)?, markup);
    };
    let page = Page::new(snapshot, place.protocol, markup);
    let about_name = name.and_then(|name| {
        let paragraphs = match name.kind {
            SymbolKind::Variable | SymbolKind::Parameter => {
                page.variable(place.node, snapshot.variable(place, name.definition)?)
            }
            SymbolKind::Role => {
                page.role(Some(place.node), snapshot.role(place, name)?, snapshot.slice(name.span))
            }
            _ => return None,
        };
        Some((name.span, paragraphs))
    });
    let (span, mut paragraphs) = about_name.unwrap_or_else(|| {
        let own = page.protocol[place.node].span;
        (if own.touches(offset) { own } else { Span::at(offset) }, page.step(place.node))
    });
    paragraphs.push((places.len() > 1).then(|| {
        format!("The protocol reaches this step in {} ways. This is the first.", places.len())
    }));
    Some(Hover { span, text: join(paragraphs) })
}

/// A role in the head of its protocol.
fn declared_role(snapshot: &Snapshot, name: Occurrence, markup: Markup) -> Option<Hover> {
    let own = snapshot.file().protocols.iter().enumerate().find_map(|(index, protocol)| {
        Some((index, protocol.role_ids().find(|&role| protocol[role].span == name.definition)?))
    });
    // In a protocol that only `do` runs, the steps show who is passed for it.
    let passed = || {
        references(snapshot, name.span.start).into_iter().find_map(|used| {
            let place = *snapshot.places_at(used.span.start).first()?;
            Some((place.protocol, snapshot.role(place, used)?))
        })
    };
    let (index, role) = own.or_else(passed)?;
    let paragraphs = Page::new(snapshot, index, markup).role(None, role, snapshot.slice(name.span));
    Some(Hover { span: name.span, text: join(paragraphs) })
}

/// Each is left out where there is nothing to say.
type Paragraphs = Vec<Option<String>>;

fn join(paragraphs: Paragraphs) -> String {
    paragraphs.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

/// What every hover needs in order to speak of one protocol.
struct Page<'a> {
    file: &'a File,
    protocol: &'a Protocol,
    knowledge: &'a Knowledge,
    language: Language,
    markup: Markup,
}

impl Page<'_> {
    fn new(snapshot: &Snapshot, index: usize, markup: Markup) -> Page<'_> {
        Page {
            file: snapshot.file(),
            protocol: snapshot.protocol(index),
            knowledge: snapshot.knowledge(index),
            language: snapshot.source().language(),
            markup,
        }
    }

    fn head(&self, code: &str) -> Option<String> {
        let language = if self.language == Language::Ga { "gassert" } else { "scribble" };
        Some(self.markup.code_block(language, code))
    }

    fn line(&self, node: NodeId) -> usize {
        self.file.line(self.protocol[node].span)
    }

    fn names(&self, roles: &[RoleId]) -> String {
        self.markup.text(&describe::roles(self.protocol, roles))
    }

    fn var(&self, var: Var) -> String {
        self.markup.code(&self.protocol[var].name)
    }

    fn expr(&self, expr: &Expr) -> String {
        self.markup.code(&self.protocol.print(expr))
    }

    /// The predicate of a node, if one is written and can be read.
    fn predicate(&self, node: NodeId) -> Option<&Expr> {
        Some(&self.protocol[node].predicate).filter(|p| !p.is(true) && !p.is_broken())
    }

    /// The comment that documents a step.
    fn doc(&self, node: NodeId) -> Option<String> {
        let lines = self.protocol[node].doc.as_ref()?.split(['\n', '\r']);
        Some(lines.map(|line| self.markup.text(line.trim())).collect::<Vec<_>>().join("\n"))
    }

    /// What a receiver may assume once the message has come.
    fn reliance(&self, node: NodeId, role: RoleId) -> Option<String> {
        let relied = ga_endpoint::reliance(self.protocol, self.knowledge, node, role)?;
        (!relied.is(true) && !relied.is_broken())
            .then(|| format!("{} may rely on {}.", self.names(&[role]), self.expr(&relied)))
    }
}
