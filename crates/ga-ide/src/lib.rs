//! Editor features of gassert, as plain functions of a snapshot and an offset.
//!
//! None of them asks the solver, and none knows the Language Server Protocol.

mod completion;
mod cursor;
mod declared;
mod describe;
mod folding;
mod highlight;
mod hints;
mod hover;
mod knows;
mod learning;
mod markup;
mod navigation;
mod rename;
mod signature;
mod snapshot;
mod symbols;

pub use completion::{Completion, CompletionKind, Completions, completions};
pub use folding::{Fold, folds};
pub use highlight::{Token, tokens};
pub use hints::{Hint, HintKind, hints};
pub use hover::{Hover, hover};
pub use knows::{Knows, KnowsRow, KnowsTable, knows_table};
pub use markup::Markup;
pub use navigation::{definition, references};
pub use rename::{prepare_rename, rename};
pub use signature::{Signature, signature};
pub use snapshot::Snapshot;
pub use symbols::{Symbol, matches_query, symbols};
