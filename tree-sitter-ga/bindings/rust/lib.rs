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
    // It checks its arguments, and reads constant tables only.
    safe fn tree_sitter_ga_action(state: u16, symbol: u16) -> RawAction;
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

/// What the parser does with `symbol` in `state`. This answers "would that token fit here?"
/// without parsing anything again.
pub fn action(state: u16, symbol: u16) -> Action {
    let RawAction { kind, target, count } = tree_sitter_ga_action(state, symbol);
    match kind {
        1 => Action::Shift(target),
        2 => Action::Reduce { symbol: target, count },
        3 => Action::Accept,
        _ => Action::Reject,
    }
}
