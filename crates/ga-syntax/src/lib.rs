//! From text to the model, and from changes of the model back to edits of the text.

// What every dialect shares.
mod build;
mod declared;
mod join;
mod layout;
mod limits;
mod mend;
mod names;
mod patch;
mod rewrite;
mod scope;
mod source;
mod tree;
mod typing;

// The dialects.
mod ga;
mod scribble;

pub use limits::{
    MAX_BYTES, MAX_ERRORS, MAX_LITERAL_BYTES, MAX_NESTING, MAX_PREDICATE_TOKENS, MAX_SLIPS,
    MAX_STEPS, MAX_TOKENS,
};
pub use source::{Language, Source, check_name};
