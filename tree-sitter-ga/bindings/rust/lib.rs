//! The [tree-sitter](https://tree-sitter.github.io) grammar of global assertions (`.ga`).

use tree_sitter_language::LanguageFn;

#[repr(C)]
struct RawAction {
    kind: u16,
    target: u16,
    count: u16,
}

unsafe extern "C" {
    fn tree_sitter_ga() -> *const ();
    fn tree_sitter_ga_action(language: *const (), state: u16, symbol: u16) -> RawAction;
}

/// The grammar, for `tree_sitter::Parser::set_language`.
// SAFETY: the function is the one that the tree-sitter CLI generated.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_ga) };

/// The parser's state at the start of a file.
pub const START_STATE: u16 = 1;

/// The symbol for the end of a file.
pub const END_OF_FILE: u16 = 0;

/// An entry of the generated parse table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Reject,
    /// Takes the token, or the rule just reduced, and goes to this state.
    Shift(u16),
    /// Replaces the topmost `count` states by the rule `symbol`.
    Reduce {
        symbol: u16,
        count: u16,
    },
    Accept,
}

/// What a generated parser does with `symbol` in `state`. This answers "would that token fit
/// here?" without parsing anything again. The grammar must have no declared conflicts.
pub fn action(grammar: LanguageFn, state: u16, symbol: u16) -> Action {
    // SAFETY: a `LanguageFn` returns a generated table, and the reader checks the table's version
    // and both indices.
    let RawAction { kind, target, count } =
        unsafe { tree_sitter_ga_action(grammar.into_raw()(), state, symbol) };
    match kind {
        1 => Action::Shift(target),
        2 => Action::Reduce { symbol: target, count },
        3 => Action::Accept,
        _ => Action::Reject,
    }
}
