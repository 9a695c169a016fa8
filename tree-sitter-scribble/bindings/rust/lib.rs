//! Scribble, with the refinements of nuScr and the annotations of Session*, for tree-sitter.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_scribble() -> *const ();
    /// The entry of the generated parse table for `symbol` in `state`.
    #[link_name = "tree_sitter_scribble_action"]
    pub safe fn action(state: u16, symbol: u16) -> Action;
}

/// `kind` is 0 to reject, 1 to shift to the state `target`, 2 to reduce `count` states to the rule
/// `target`, and 3 to accept.
#[repr(C)]
pub struct Action {
    pub kind: u16,
    pub target: u16,
    pub count: u16,
}

/// The grammar, for `tree_sitter::Parser::set_language`.
// SAFETY: tree-sitter generated the function.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_scribble) };
