//! From a name to its declaration and to its other uses.

use ga_model::{Occurrence, Span};

use crate::snapshot::Snapshot;

pub fn definition(snapshot: &Snapshot, offset: usize) -> Option<Span> {
    Some(snapshot.occurrence(offset)?.definition)
}

/// Every place that names the thing at `offset`, its declaration included.
pub fn references(snapshot: &Snapshot, offset: usize) -> Vec<Occurrence> {
    let Some(definition) = definition(snapshot, offset) else { return Vec::new() };
    let all = snapshot.file().occurrences.iter();
    all.filter(|found| found.definition == definition).copied().collect()
}
