//! What could come next.

mod item;
mod snippets;
mod values;

use ga_model::{Span, SymbolKind, Type};
use ga_syntax::Language;

pub use self::item::{Completion, CompletionKind};
use crate::{
    cursor::{Cursor, Expected, Local},
    describe,
    snapshot::Snapshot,
};

pub struct Completions {
    /// What an item replaces.
    pub span: Span,
    /// Best first.
    pub items: Vec<Completion>,
    /// Whether typing on can bring up items that are not in this list.
    pub cut: bool,
}

pub fn completions(snapshot: &Snapshot, offset: usize) -> Option<Completions> {
    let cursor = Cursor::at(snapshot, offset)?;
    let language = snapshot.source().language();
    let mut list = Completions { span: cursor.typed, items: Vec::new(), cut: false };
    let locals = match &cursor.expected {
        Expected::Predicate { locals, .. } => &locals[..],
        _ => &[],
    };
    if !cursor.path.is_empty() {
        let items = values::after_dot(snapshot, &cursor, locals).unwrap_or_default();
        return Some(Completions { items, ..list });
    }
    // Editors ask after every dot, and one that ends a step must not open a list.
    if snapshot.text()[..offset].ends_with('.') {
        return Some(list);
    }
    match &cursor.expected {
        Expected::Step { .. } if language == Language::Ga => {
            list.roles(snapshot, &cursor, None);
            list.loops(snapshot, &cursor);
        }
        Expected::Role { except } => list.roles(snapshot, &cursor, *except),
        Expected::AimedArm { chooser, .. } => list.roles(snapshot, &cursor, Some(chooser)),
        Expected::Loop => list.loops(snapshot, &cursor),
        Expected::Protocol => list.declared(snapshot, &cursor, SymbolKind::Protocol, "protocol"),
        Expected::Type => list.types(snapshot, &cursor),
        Expected::Payload { sender, listed } => list.passable(snapshot, &cursor, sender, listed),
        Expected::Variable | Expected::Argument => list.variables(snapshot, &cursor, None, &[]),
        Expected::Predicate { sender, sees_steps: true, .. } => {
            list.variables(snapshot, &cursor, *sender, locals);
        }
        Expected::Predicate { .. } => list.items.extend(locals.iter().map(introduced)),
        _ => {}
    }
    if let Expected::Argument | Expected::Constant | Expected::Predicate { .. } = cursor.expected {
        list.items.extend(values::known_to_all(snapshot));
    }
    list.items.extend(snippets::keywords_and_snippets(language, &cursor.expected));
    Some(list)
}

fn introduced(local: &Local) -> Completion {
    Completion::name(local.name, SymbolKind::Variable, "introduced here")
}

impl Completions {
    fn roles(&mut self, snapshot: &Snapshot, cursor: &Cursor, except: Option<&str>) {
        let roles = cursor.roles(snapshot).into_iter().filter(|&role| Some(role) != except);
        self.items.extend(roles.map(|role| Completion::name(role, SymbolKind::Role, "role")));
    }

    fn loops(&mut self, snapshot: &Snapshot, cursor: &Cursor) {
        let (open, close) =
            if snapshot.source().language() == Language::Ga { ("<", ">") } else { (" [", "]") };
        let has_arguments =
            snapshot.text()[self.span.end..].trim_start().starts_with(['<', '⟨', '[']);
        for (name, place) in cursor.loops(snapshot) {
            let Some(place) = place else {
                self.items.push(Completion::name(name, SymbolKind::Loop, format!("rec {name}")));
                continue;
            };
            let protocol = snapshot.protocol(place.protocol);
            let stops: Vec<_> = (protocol.bindings(&protocol[place.node].vars).iter().zip(1..))
                .map(|(value, stop)| format!("${{{stop}:{}}}", value.name))
                .collect();
            // A file in the paper's symbols keeps them.
            let symbols = snapshot.slice(protocol[place.node].span).contains('⟨');
            let (open, close) = if symbols { ("⟨", "⟩") } else { (open, close) };
            let snippet = (!stops.is_empty() && !has_arguments)
                .then(|| format!("{name}{open}{}{close}", stops.join(", ")));
            let detail = format!("rec {}", describe::loop_head(protocol, place.node));
            self.items
                .push(Completion { snippet, ..Completion::name(name, SymbolKind::Loop, detail) });
        }
    }

    /// Leaves out what the step itself declares, since no type contains itself.
    fn declared(&mut self, snapshot: &Snapshot, cursor: &Cursor, kind: SymbolKind, detail: &str) {
        for name in &snapshot.file().occurrences {
            let label = snapshot.slice(name.span);
            let is_declaration = name.kind == kind && name.span == name.definition;
            if is_declaration
                && !(cursor.step..=self.span.end).contains(&name.span.start)
                && self.items.iter().all(|item| item.label != label)
            {
                self.items.push(Completion::name(label, kind, detail));
            }
        }
    }

    fn types(&mut self, snapshot: &Snapshot, cursor: &Cursor) {
        let last =
            if snapshot.source().language() == Language::Ga { Type::Real } else { Type::Unit };
        let built_in = [Type::Int, Type::Bool, Type::String, last];
        self.items
            .extend(built_in.map(|ty| Completion::name(&ty.to_string(), SymbolKind::Type, "type")));
        self.declared(snapshot, cursor, SymbolKind::Type, "type");
    }

    /// Those that the step introduces come first.
    fn variables(
        &mut self,
        snapshot: &Snapshot,
        cursor: &Cursor,
        sender: Option<&str>,
        locals: &[Local],
    ) {
        let mut visible = cursor.variables(snapshot);
        let is_new = |local: &&Local| {
            local.ty.is_some() || visible.iter().all(|found| found.value.name != local.name)
        };
        let new: Vec<_> = locals.iter().filter(is_new).collect();
        visible.retain(|found| new.iter().all(|local| local.name != found.value.name));
        let (items, cut) = values::variables(snapshot, cursor, visible, sender);
        self.items.extend(new.into_iter().map(introduced).chain(items));
        self.cut = cut;
    }

    /// The values from above that the payload does not list yet.
    fn passable(&mut self, snapshot: &Snapshot, cursor: &Cursor, sender: &str, listed: &[Local]) {
        let mut visible = cursor.variables(snapshot);
        visible.retain(|found| listed.iter().all(|local| local.name != found.value.name));
        (self.items, self.cut) = values::variables(snapshot, cursor, visible, Some(sender));
        for item in &mut self.items {
            item.detail = item.detail.take().map(|detail| format!("pass on: {detail}"));
        }
    }
}
