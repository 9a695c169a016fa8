//! What each name is, for colouring.

use ga_model::{Occurrence, Span, SymbolKind};
use rustc_hash::FxHashSet;

use crate::snapshot::Snapshot;

pub struct Token {
    pub span: Span,
    pub kind: SymbolKind,
    pub declaration: bool,
    /// Whether it is a variable that the sender must know, and does not.
    pub unknown: bool,
    /// Whether it is a name in a payload that passes on a value from above.
    pub passed: bool,
}

/// The names that start inside `range`, in order.
pub fn tokens(snapshot: &Snapshot, range: Span) -> Vec<Token> {
    let (mut unknown, mut passed) = (FxHashSet::default(), FxHashSet::default());
    for place in snapshot.places() {
        let node = &snapshot.protocol(place.protocol)[place.node];
        let Some(message) = node.message() else { continue };
        passed.extend(message.passed.iter().map(|value| value.span));
        let knowledge = snapshot.knowledge(place.protocol);
        let lacks =
            |&var: &_| !node.damaged && !knowledge.knows_at(message.sender, var, place.node);
        let predicate = node.written();
        let uses = predicate.free_vars().into_iter().filter(lacks).flat_map(|v| predicate.uses(v));
        let passes = message.passed.iter().filter(|value| lacks(&value.var));
        // A use can be more than a name: `order.qty` or `len(items)`.
        for span in uses.chain(passes.map(|value| value.span)) {
            unknown.extend(snapshot.occurrences_in(span).iter().map(|name| name.span));
        }
    }
    let token = |name: &Occurrence| Token {
        span: name.span,
        kind: name.kind,
        declaration: name.span == name.definition,
        unknown: unknown.contains(&name.span),
        passed: passed.contains(&name.span),
    };
    snapshot.occurrences_in(range).iter().map(token).collect()
}
