//! What is being typed at the cursor.
//!
//! A half-typed step has no reliable syntax tree, so this reads the words before the cursor.

mod ga;
mod ga_step;
mod reading;
mod scribble;
mod words;

use std::{cmp::Reverse, sync::Arc};

use ga_model::{Binding, Span, SymbolKind};
use ga_syntax::Language;
use rustc_hash::{FxHashMap, FxHashSet};

use self::reading::Reading;
pub(crate) use self::reading::{Callee, Expected, Local, OpenCall};
use crate::{
    describe,
    snapshot::{Place, Snapshot},
};

pub(crate) struct Cursor<'a> {
    /// The part of a name that is already typed.
    pub typed: Span,
    /// The names before it, if it follows a dot as in `order.address.`.
    pub path: Vec<&'a str>,
    pub expected: Expected<'a>,
    /// The call whose arguments are being typed.
    pub call: Option<OpenCall<'a>>,
    /// Where the protocol around the cursor starts.
    start: usize,
    /// The arms and blocks before the cursor whose names are out of scope, in order.
    closed: Vec<Span>,
    /// Where the step at the cursor starts.
    pub step: usize,
}

/// A value that is in scope at the cursor.
pub(crate) struct Visible {
    pub value: Arc<Binding>,
    /// The last step before the cursor.
    pub after: Place,
}

impl<'a> Cursor<'a> {
    /// `None` in a comment or a string.
    pub(crate) fn at(snapshot: &'a Snapshot, offset: usize) -> Option<Cursor<'a>> {
        let (before, typed) = words::before(snapshot.source(), offset)?;
        let (mut path, text) = (Vec::new(), snapshot.text());
        let Reading { expected, call, start, closed, step } = match snapshot.source().language() {
            Language::Ga => {
                let (earlier, names) = words::path(&before, typed.start);
                let at_path = (!names.is_empty()).then(|| ga::read(earlier, false));
                // Elsewhere the dot ends a step, or the names of a quantifier.
                match at_path.filter(|reading| takes_a_value(&reading.expected)) {
                    Some(reading) => {
                        path = names;
                        reading
                    }
                    None => ga::read(&before, words::starts_line(text, typed.start)),
                }
            }
            Language::Scribble => scribble::read(&before, &text[offset..]),
        };
        let step = step.unwrap_or(typed.start);
        Some(Cursor { typed, path, expected, call, start, closed, step })
    }

    /// Whether a name that an earlier step declares at `span` is in scope.
    fn sees(&self, span: Span) -> bool {
        let next = self.closed.partition_point(|closed| closed.end <= span.start);
        (self.start..self.step).contains(&span.start)
            && !self.closed.get(next).is_some_and(|closed| closed.contains(span))
    }

    /// The values of earlier steps that are in scope, nearest first.
    pub(crate) fn variables(&self, snapshot: &Snapshot) -> Vec<Visible> {
        let mut found = Vec::new();
        let mut latest: FxHashMap<usize, (usize, Place)> = FxHashMap::default();
        for place in snapshot.places() {
            let protocol = snapshot.protocol(place.protocol);
            let node = &protocol[place.node];
            // What a join merges comes into scope with the last bracket of its choice.
            let joined = node.is_join().then(|| Span::at(node.span.start.saturating_sub(1)));
            let position = joined.unwrap_or(node.span);
            if self.sees(position) {
                let last = latest.entry(place.protocol).or_insert((position.start, place));
                *last = if position.start < last.0 { *last } else { (position.start, place) };
            }
            for value in protocol.bindings(&node.vars) {
                let declared = joined.unwrap_or(protocol[value.vars[0]].span);
                if !value.name.is_empty() && self.sees(declared) {
                    found.push((declared, place, value));
                }
            }
        }
        found.sort_by_key(|(declared, ..)| Reverse(*declared));
        let mut names = FxHashSet::default();
        found.retain(|(.., value)| names.insert(value.name.clone()));
        let after = |place: Place| latest.get(&place.protocol).map_or(place, |&(_, last)| last);
        found.into_iter().map(|(_, place, value)| Visible { value, after: after(place) }).collect()
    }

    /// The loops that a call here can go back to, nearest first. A Scribble loop that nothing calls
    /// yet may have no node.
    pub(crate) fn loops(&self, snapshot: &'a Snapshot) -> Vec<(&'a str, Option<Place>)> {
        let declared = |span| {
            let names = snapshot.occurrences_in(span).iter();
            names.filter(|name| name.kind == SymbolKind::Loop && name.span == name.definition)
        };
        let mut places = FxHashMap::default();
        for place in snapshot.places() {
            let protocol = snapshot.protocol(place.protocol);
            if describe::is_loop(protocol, place.node)
                && let Some(name) = declared(protocol[place.node].span).next()
            {
                places.entry(name.span).or_insert(place);
            }
        }
        let mut names = FxHashSet::default();
        (declared(Span::new(self.start, self.step.max(self.start))).rev())
            .filter(|name| self.sees(name.span))
            .map(|name| (snapshot.slice(name.span), places.get(&name.span).copied()))
            .filter(|(name, _)| names.insert(*name))
            .collect()
    }

    /// The roles of the protocol around the cursor, but not the name that is being typed.
    pub(crate) fn roles(&self, snapshot: &'a Snapshot) -> Vec<&'a str> {
        let rest = snapshot.occurrences_in(Span::new(self.start, snapshot.text().len()));
        let starts_next = |name: &&ga_model::Occurrence| {
            name.kind == SymbolKind::Protocol
                && name.span == name.definition
                && name.span.start > self.typed.end
        };
        let mut names = FxHashSet::default();
        (rest.iter().take_while(|name| !starts_next(name)))
            .filter(|name| name.kind == SymbolKind::Role && !name.span.touches(self.typed.end))
            .map(|name| snapshot.slice(name.span))
            .filter(|name| names.insert(*name))
            .collect()
    }
}

fn takes_a_value(expected: &Expected) -> bool {
    matches!(
        expected,
        Expected::Variable | Expected::Argument | Expected::Constant | Expected::Predicate { .. }
    )
}
