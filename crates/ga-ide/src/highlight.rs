//! What each name is, for colouring.

use ga_model::{Span, SymbolKind};
use rustc_hash::FxHashSet;

use crate::Snapshot;

pub struct Token {
    pub span: Span,
    pub kind: SymbolKind,
    pub declaration: bool,
    /// Whether it is a variable in a predicate that the sender does not know.
    pub unknown: bool,
}

/// The names that start inside `range`, in order.
pub fn tokens(snapshot: &Snapshot, range: Span) -> Vec<Token> {
    let mut unknown = FxHashSet::default();
    for place in snapshot.places() {
        let node = &snapshot.protocol(place.protocol)[place.node];
        let Some(sender) = node.actor().filter(|_| !node.damaged) else { continue };
        for var in node.predicate.free_vars() {
            if !snapshot.knowledge(place.protocol).knows(sender, var) {
                unknown.extend(node.predicate.uses(var));
            }
        }
    }
    let token = |name: &ga_model::Occurrence| Token {
        span: name.span,
        kind: name.kind,
        declaration: name.span == name.definition,
        unknown: unknown.contains(&name.span),
    };
    snapshot.occurrences_in(range).iter().map(token).collect()
}
