//! The parameters of the call that is being typed.

use std::ops::Range;

use ga_model::{Span, SymbolKind};
use ga_syntax::Language;

use crate::{
    cursor::{Callee, Cursor},
    describe,
    snapshot::{Place, Snapshot},
};

/// The name of each, its parameters, and what it gives.
const FUNCTIONS: [(&str, &[&str], &str); 4] = [
    ("len", &["value"], "the length of a string or a list"),
    ("min", &["a", "b", "…"], "the smallest of some numbers"),
    ("max", &["a", "b", "…"], "the largest of some numbers"),
    ("abs", &["a"], "a number without its sign"),
];

pub struct Signature {
    pub label: String,
    /// Where each parameter is in the label, and a remark on it.
    pub parameters: Vec<(Range<usize>, Option<String>)>,
    pub active: usize,
    /// The comment above the loop, or what the function gives.
    pub doc: Option<String>,
}

pub fn signature(snapshot: &Snapshot, offset: usize) -> Option<Signature> {
    let cursor = Cursor::at(snapshot, offset)?;
    let call = cursor.call.as_ref()?;
    let mut signature = Signature {
        label: call.name.into(),
        parameters: Vec::new(),
        active: call.argument,
        doc: None,
    };
    if call.callee == Callee::Function {
        let &(_, parameters, doc) = FUNCTIONS.iter().find(|(name, ..)| *name == call.name)?;
        signature.list("(", parameters.iter().map(|&name| (name.into(), None)), ")");
        let active = signature.active.min(parameters.len() - 1);
        return Some(Signature { active, doc: Some(doc.into()), ..signature });
    }
    if call.callee == Callee::Protocol {
        let roles = declared_roles(snapshot, call.name)?.map(|role| (format!("role {role}"), None));
        signature.list("(", roles, ")");
        return Some(signature);
    }
    let named = |place: &Place| {
        let protocol = snapshot.protocol(place.protocol);
        describe::is_loop(protocol, place.node) && protocol.loop_name(place.node) == call.name
    };
    let scribble = snapshot.source().language() == Language::Scribble;
    // The loop that a `do` enters is a protocol, which can be declared anywhere.
    let anywhere = snapshot.places().filter(|_| scribble);
    let around = cursor.loops(snapshot).into_iter().filter_map(|(_, place)| place);
    let place = around.chain(anywhere).find(named)?;
    let protocol = snapshot.protocol(place.protocol);
    let node = &protocol[place.node];
    let knowledge = snapshot.knowledge(place.protocol);
    let parameters = protocol.bindings(&node.vars).into_iter().map(|value| {
        let known = describe::known_to(protocol, |role| knowledge.knows(role, value.vars[0]));
        let known = format!("{} is {known}.", value.name);
        (describe::declaration(&value), (!node.damaged).then_some(known))
    });
    let (open, close) = if scribble { (" [", "]") } else { ("<", ">") };
    signature.list(open, parameters, close);
    let invariant = node.written();
    if !invariant.is(true) && !invariant.is_broken() {
        signature.label += &format!(" where {}", protocol.print(&invariant));
    }
    signature.doc = node.doc.clone();
    Some(signature)
}

impl Signature {
    fn list(
        &mut self,
        open: &str,
        all: impl Iterator<Item = (String, Option<String>)>,
        close: &str,
    ) {
        self.label += open;
        for (text, remark) in all {
            if !self.parameters.is_empty() {
                self.label += ", ";
            }
            self.parameters.push((self.label.len()..self.label.len() + text.len(), remark));
            self.label += &text;
        }
        self.label += close;
    }
}

/// The roles in the head of the Scribble protocol called `name`.
fn declared_roles<'a>(snapshot: &'a Snapshot, name: &str) -> Option<impl Iterator<Item = &'a str>> {
    let head =
        snapshot.file().occurrences.iter().find(|found| {
            found.kind == SymbolKind::Protocol && snapshot.slice(found.span) == name
        })?;
    let rest = snapshot.occurrences_in(Span::new(head.definition.end, snapshot.text().len()));
    let roles = rest.iter().take_while(|o| o.kind == SymbolKind::Role && o.span == o.definition);
    Some(roles.map(|role| snapshot.slice(role.span)))
}
