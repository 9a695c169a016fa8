//! The outline of a file.

use std::cmp::Reverse;

use ga_model::{Definition, Protocol, Span, Step, SymbolKind};

use crate::{
    declared::{self, Declared},
    describe,
    snapshot::Snapshot,
};

/// Editors read the outline by recursion, and loops in sequence nest without limit.
const MAX_DEPTH: usize = 24;

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    pub name_span: Span,
    /// All its text, which holds its name and its children.
    pub span: Span,
    pub children: Vec<Symbol>,
}

/// Declarations, and protocols with their roles, loops, labelled messages and variables.
pub fn symbols(snapshot: &Snapshot) -> Vec<Symbol> {
    let mut flat = Vec::new();
    for name in snapshot.file().occurrences.iter().filter(|name| name.span == name.definition) {
        let span = match name.kind {
            SymbolKind::Protocol => protocol_extent(snapshot, name.span),
            SymbolKind::Role => name.span,
            _ => continue,
        };
        flat.push(symbol(snapshot.slice(name.span), name.kind, None, name.span, span));
    }
    flat.extend(snapshot.declared().filter_map(|declared| declaration(snapshot, declared)));
    let mut blocks = snapshot.source().blocks();
    blocks.sort_by_key(|block| (block.start, Reverse(block.end)));
    for protocol in &snapshot.file().protocols {
        steps(snapshot, protocol, &blocks, &mut flat);
    }
    flat.retain(|symbol| !symbol.name.is_empty());
    // One piece of text can become several nodes.
    flat.sort_by_key(|symbol| (symbol.name_span, symbol.kind == SymbolKind::Role));
    flat.dedup_by_key(|symbol| (symbol.name_span, symbol.kind));
    nest(flat)
}

fn symbol(name: &str, kind: SymbolKind, detail: Option<String>, at: Span, span: Span) -> Symbol {
    let (name, span) = (name.into(), span.cover(at));
    Symbol { name, kind, detail, name_span: at, span, children: Vec::new() }
}

fn declaration(snapshot: &Snapshot, declared: Declared) -> Option<Symbol> {
    let at = declared.span();
    let (kind, detail, last) = match declared {
        Declared::Constant(constant) => {
            (SymbolKind::Constant, snapshot.protocol(0).print(&constant.value), None)
        }
        Declared::Type(ty) => {
            let last = match &ty.definition {
                Definition::Enum(members) => members.last().map(|member| member.span),
                Definition::Record(fields) => fields.last().map(|field| field.span),
                Definition::Opaque | Definition::Alias(_) | Definition::Refined(_) => None,
            };
            (SymbolKind::Type, declared::keyword(ty).into(), last)
        }
        Declared::Member(ty, _) => (SymbolKind::Member, ty.name.clone(), None),
        Declared::Field(ty, _) if matches!(ty.definition, Definition::Refined(_)) => return None,
        Declared::Field(_, field) => (SymbolKind::Field, field.ty.to_string(), None),
    };
    Some(symbol(snapshot.slice(at), kind, Some(detail), at, last.unwrap_or(at)))
}

fn protocol_extent(snapshot: &Snapshot, name: Span) -> Span {
    let named = snapshot.file().protocols.iter().find(|protocol| protocol.span.contains(name));
    let declaration = || {
        let mut around = snapshot.source().enclosing(name.start).into_iter();
        around.find(|span| span.contains(name) && snapshot.slice(*span).ends_with('}'))
    };
    named.map(|protocol| protocol.span).or_else(declaration).unwrap_or(name)
}

fn steps(snapshot: &Snapshot, protocol: &Protocol, blocks: &[Span], flat: &mut Vec<Symbol>) {
    let mut ends: Vec<_> = protocol.nodes.iter().map(|node| node.span.end).collect();
    for id in protocol.ids().rev() {
        if let Some(parent) = protocol[id].parent {
            ends[parent.0] = ends[parent.0].max(ends[id.0]);
        }
    }
    for id in protocol.ids().filter(|&id| !protocol[id].is_join()) {
        let node = &protocol[id];
        let named = |kind| snapshot.occurrences_in(node.span).iter().find(|o| o.kind == kind);
        // In Scribble, what follows a node can be written outside its braces.
        let with_rest = || {
            let earlier = &blocks[..blocks.partition_point(|block| block.start < node.span.end)];
            let block = earlier.iter().rev().find(|b| b.end > node.span.end);
            Span::new(node.span.start, block.map_or(ends[id.0], |b| b.end.min(ends[id.0])))
        };
        let kind = match &node.step {
            Step::Loop(header) => {
                if let Some(name) = named(SymbolKind::Loop) {
                    flat.push(symbol(&header.name, SymbolKind::Loop, None, name.span, with_rest()));
                }
                SymbolKind::Parameter
            }
            Step::Message(message) => {
                if let Some(label) = &message.label {
                    let at = named(SymbolKind::Label).map_or(node.span, |name| name.span);
                    let span = protocol.choice_of(id).map_or(node.span, |_| with_rest());
                    let receivers = describe::roles(protocol, &message.receivers);
                    let detail = format!("{} to {receivers}", protocol[message.sender].name);
                    flat.push(symbol(label, SymbolKind::Label, Some(detail), at, span));
                }
                SymbolKind::Variable
            }
            _ => SymbolKind::Variable,
        };
        for value in protocol.bindings(&node.vars) {
            let at = protocol[value.vars[0]].span;
            flat.push(symbol(&value.name, kind, Some(value.ty.to_string()), at, at));
        }
    }
}

/// Puts each symbol inside the one whose text holds it. A role belongs to its protocol.
fn nest(mut flat: Vec<Symbol>) -> Vec<Symbol> {
    flat.sort_by_key(|symbol| (symbol.span.start, Reverse(symbol.span.end)));
    let mut top = Vec::new();
    for symbol in flat {
        let holds = |outer: &Symbol| {
            outer.span.contains(symbol.span)
                && (symbol.kind != SymbolKind::Role || outer.kind == SymbolKind::Protocol)
        };
        let mut level: &mut Vec<Symbol> = &mut top;
        for _ in 0..MAX_DEPTH {
            let Some(index) = level.iter().rposition(|last| last.kind != SymbolKind::Role) else {
                break;
            };
            if !holds(&level[index]) {
                break;
            }
            level = &mut level[index].children;
        }
        level.push(symbol);
    }
    top
}

/// Whether the letters of `query` come in `name`, in order and in any case.
pub fn matches_query(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
