//! What could come next.

mod snippets;

use ga_model::{Span, SymbolKind, Type, Var};
use ga_syntax::Language;

use crate::{
    Snapshot,
    cursor::{Cursor, Expected},
    describe, matches_query,
};

/// Past this many variables, the list is cut and asked for again as the name grows.
const MAX_VARIABLES: usize = 100;

pub struct Completions {
    /// What an item replaces.
    pub span: Span,
    /// Best first.
    pub items: Vec<Completion>,
    /// Whether typing on can bring up items that are not in this list.
    pub cut: bool,
}

pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// What to insert in place of the label, with tab stops.
    pub snippet: Option<String>,
    /// For a variable that the sender does not know: a remark that says so.
    pub warning: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Name(SymbolKind),
    Keyword,
    Snippet,
}

impl Completion {
    fn new(label: &str, kind: CompletionKind) -> Completion {
        Completion { label: label.into(), kind, detail: None, snippet: None, warning: None }
    }

    fn name(label: &str, kind: SymbolKind, detail: impl Into<String>) -> Completion {
        Completion { detail: Some(detail.into()), ..Self::new(label, CompletionKind::Name(kind)) }
    }
}

pub fn completions(snapshot: &Snapshot, offset: usize) -> Option<Completions> {
    let cursor = Cursor::at(snapshot, offset)?;
    let language = snapshot.source().language();
    let mut list = Completions { span: cursor.typed, items: Vec::new(), cut: false };
    match &cursor.expected {
        Expected::Step { .. } if language == Language::Ga => {
            list.roles(snapshot, &cursor, None);
            list.loops(snapshot, &cursor);
        }
        Expected::Role { except } => list.roles(snapshot, &cursor, *except),
        Expected::Loop => list.loops(snapshot, &cursor),
        Expected::Protocol => list.declared(snapshot, SymbolKind::Protocol, "protocol"),
        Expected::Type => list.types(snapshot),
        Expected::Variable | Expected::Argument => list.variables(snapshot, &cursor, None, &[]),
        Expected::Predicate { sender, own } => list.variables(snapshot, &cursor, *sender, own),
        _ => {}
    }
    list.items.extend(snippets::keywords_and_snippets(language, &cursor.expected));
    Some(list)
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
            let stops: Vec<_> = (protocol[place.node].vars.iter().zip(1..))
                .map(|(&var, stop)| format!("${{{stop}:{}}}", protocol[var].name))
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

    fn declared(&mut self, snapshot: &Snapshot, kind: SymbolKind, detail: &str) {
        for name in &snapshot.file().occurrences {
            let label = snapshot.slice(name.span);
            let is_declaration = name.kind == kind && name.span == name.definition;
            if is_declaration
                && !name.span.touches(self.span.end)
                && self.items.iter().all(|item| item.label != label)
            {
                self.items.push(Completion::name(label, kind, detail));
            }
        }
    }

    fn types(&mut self, snapshot: &Snapshot) {
        let last =
            if snapshot.source().language() == Language::Ga { Type::Real } else { Type::Unit };
        let built_in = [Type::Int, Type::Bool, Type::String, last];
        self.items
            .extend(built_in.map(|ty| Completion::name(&ty.to_string(), SymbolKind::Type, "type")));
        self.declared(snapshot, SymbolKind::Type, "type");
    }

    /// The step's own first, then those that the sender knows, then the others.
    fn variables(
        &mut self,
        snapshot: &Snapshot,
        cursor: &Cursor,
        sender: Option<&str>,
        own: &[&str],
    ) {
        let typed = snapshot.slice(self.span);
        let mut vars = cursor.variables(snapshot);
        vars.retain(|&(index, var)| !own.contains(&&*snapshot.protocol(index)[var].name));
        if vars.len() > MAX_VARIABLES {
            self.cut = true;
            let name = |&(index, var): &(usize, Var)| &snapshot.protocol(index)[var].name;
            vars.retain(|found| matches_query(name(found), typed));
            vars.sort_by_key(|found| (name(found) != typed, !name(found).starts_with(typed)));
        }
        let unknown_to = |&(index, var): &(usize, Var)| {
            let protocol = snapshot.protocol(index);
            let role = protocol.role_ids().find(|&role| Some(&*protocol[role].name) == sender)?;
            sender.filter(|_| !snapshot.knowledge(index).knows(role, var))
        };
        vars.truncate(MAX_VARIABLES);
        vars.sort_by_cached_key(|found| unknown_to(found).is_some());
        let here = |name: &&str| Completion::name(name, SymbolKind::Variable, "introduced here");
        self.items.extend(own.iter().map(here));
        for found @ &(index, var) in &vars {
            let protocol = snapshot.protocol(index);
            let is_parameter = describe::loop_name(protocol, protocol[var].node).is_some();
            let kind = if is_parameter { SymbolKind::Parameter } else { SymbolKind::Variable };
            let known = describe::known_to(protocol, snapshot.knowledge(index), var);
            let detail = format!("{}, {known}", describe::type_name(protocol, var));
            let warning = unknown_to(found).map(|sender| format!("unknown to {sender}"));
            self.items.push(Completion {
                warning,
                ..Completion::name(&protocol[var].name, kind, detail)
            });
        }
    }
}
