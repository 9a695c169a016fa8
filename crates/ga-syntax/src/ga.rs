//! The `.ga` language.

mod edit;
mod guard;
mod insert;
mod lower;
mod notation;
mod style;
mod token;

use std::sync::{Arc, LazyLock};

use ga_model::{Code, Diagnostic, File, Span, SymbolKind};

pub(crate) use self::edit::edits;
use crate::{
    build::Builder,
    tree::{Grammar, Tree},
};

static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_ga::LANGUAGE));

/// A syntax error that was mended, so that the rest of the file could be read.
struct Slip {
    /// The text that was dropped or replaced, or the place where something was added.
    span: Span,
    /// Whether there is no doubt about what was meant.
    sure: bool,
    diagnostic: Diagnostic,
}

pub(crate) fn read(text: &Arc<str>, old: Option<&Tree>) -> (Option<Tree>, File) {
    match guard::check(text).and_then(|()| parse(text, old)) {
        Ok((tree, slips)) => {
            let file = lower::file(text, &tree, slips);
            (Some(tree), file)
        }
        Err(diagnostic) => (None, Builder::refused(text, *diagnostic)),
    }
}

fn parse(text: &Arc<str>, old: Option<&Tree>) -> Result<(Tree, Vec<Slip>), Box<Diagnostic>> {
    let tree = Tree::parse_valid(&GRAMMAR, text, &[], old);
    let unreadable = || Diagnostic::new(Code::Syntax, Span::at(0), "this file cannot be read");
    Ok((tree.ok_or_else(unreadable)?, Vec::new()))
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
    let what = match (kind, name) {
        (SymbolKind::Variable | SymbolKind::Parameter, "true" | "false" | "exists" | "forall") => {
            "variable"
        }
        (SymbolKind::Role, "end" | "rec" | "secret" | "protocol") => "role",
        (SymbolKind::Loop, "end" | "rec" | "secret" | "protocol") => "loop",
        _ => return None,
    };
    Some(format!("`{name}` is a keyword, and cannot be the name of a {what}"))
}
