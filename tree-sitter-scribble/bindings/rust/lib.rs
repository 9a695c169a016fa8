//! Scribble, with the refinements of nuScr and the annotations of Session*, for tree-sitter.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_scribble() -> *const ();
}

/// The grammar, for `tree_sitter::Parser::set_language`.
// SAFETY: tree-sitter generated the function.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_scribble) };
