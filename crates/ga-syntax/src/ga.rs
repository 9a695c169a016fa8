//! The `.ga` language.

mod edit;
mod format;
mod guard;
mod insert;
mod lower;
mod notation;
mod slips;
mod style;
mod token;

use std::sync::{Arc, LazyLock};

use ga_model::{Code, Diagnostic, File, Span, SymbolKind};

pub(crate) use self::{edit::edits, format::format};
use crate::{
    build::Builder,
    scribble,
    tree::{Grammar, Syntax, Tree},
};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_ga::LANGUAGE));

pub(crate) fn read(text: &Arc<str>, old: Option<&Tree>) -> (Option<Tree>, File) {
    if let Some(diagnostic) = scribble::mistaken_for_ga(text).or_else(|| guard::passed_limit(text))
    {
        return (None, Builder::refused(text, diagnostic));
    }
    // A text that had slips most likely still has, and mending finds none in a valid one.
    let parse = || Tree::parse_valid(&GRAMMAR, text, &[], old);
    let valid = || parse().filter(|tree| !splits_a_word(text, tree)).map(|tree| (tree, Vec::new()));
    let valid = if old.is_some_and(Tree::is_patched) { None } else { valid() };
    let Some((tree, slips)) = valid.or_else(|| slips::parse(text, old)) else {
        let message = "this text cannot be read as a protocol";
        return (None, Builder::refused(text, Diagnostic::new(Code::Syntax, Span::at(0), message)));
    };
    let file = lower::file(text, &tree, slips);
    (Some(tree), file)
}

/// Whether the lexer read a keyword off the front of a longer word, as in `secret x fromB`.
fn splits_a_word(text: &str, tree: &Tree) -> bool {
    let is_split = |node: Syntax| {
        matches!(node.kind(), "from" | "protocol" | "const" | "type" | "enum" | "record")
            && node.is_leaf()
            && text[node.span().end..].starts_with(unicode_ident::is_xid_continue)
    };
    // The words of declarations can be split only after a protocol.
    (text.contains("from") || text.contains("protocol")) && tree.root().descendants().any(is_split)
}

pub(crate) fn check_name(kind: SymbolKind, name: &str) -> Result<(), String> {
    if name.is_empty() {
        return Err("a name cannot be empty".into());
    }
    let length = token::name_length(name);
    match name[length..].chars().next() {
        None => reserved(kind, name).map_or(Ok(()), Err),
        Some(c) if length == 0 => Err(format!("a name cannot start with `{c}`")),
        Some(' ') => Err("a name cannot contain a space".into()),
        Some(c) if unicode_ident::is_xid_continue(c) => Err("primes can only end a name".into()),
        Some(c) => Err(format!("a name cannot contain `{c}`")),
    }
}

/// The complaint, if `name` is a keyword wherever this kind of name may stand.
fn reserved(kind: SymbolKind, name: &str) -> Option<String> {
    let is_in_predicates = matches!(name, "true" | "false" | "exists" | "forall");
    let what = match (kind, name) {
        (SymbolKind::Variable | SymbolKind::Parameter, _) if is_in_predicates => "variable",
        (SymbolKind::Constant, _) if is_in_predicates => "constant",
        (SymbolKind::Member, _) if is_in_predicates => "member",
        (SymbolKind::Field, _) if is_in_predicates => "field",
        (SymbolKind::Type, "int" | "bool" | "real" | "string") => {
            return Some(format!("there is already a type `{name}`"));
        }
        (SymbolKind::Role, "end" | "rec" | "secret" | "protocol") => "role",
        (SymbolKind::Loop, "end" | "rec" | "secret" | "protocol") => "loop",
        _ => return None,
    };
    Some(format!("`{name}` is a keyword, and cannot be the name of a {what}"))
}
