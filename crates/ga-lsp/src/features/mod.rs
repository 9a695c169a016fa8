//! The answers of `ga-ide`, in the protocol's types.

mod decorations;
mod navigation;
mod structure;
mod typing;

use ga_ide::Snapshot;

pub(crate) use self::{decorations::legend, structure::flat_symbols};
use crate::{capabilities::Editor, document::Revision};

/// One version of a document as one editor sees it. Each feature is a method.
pub(crate) struct View<'a> {
    pub editor: &'a Editor,
    pub revision: &'a Revision,
    pub snapshot: &'a Snapshot,
}
