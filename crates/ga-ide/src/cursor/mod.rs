//! What is being typed at the cursor.
//!
//! A half-typed step has no reliable syntax tree, so this reads the words before the cursor.

mod ga;
mod scribble;
mod words;

use ga_model::{Span, SymbolKind, Var};
use ga_syntax::Language;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Snapshot, describe, snapshot::Place};

pub(crate) struct Cursor<'a> {
    /// The part of a name that is already typed.
    pub typed: Span,
    pub expected: Expected<'a>,
    /// The call whose arguments are being typed.
    pub call: Option<OpenCall<'a>>,
    /// Where the protocol around the cursor starts.
    start: usize,
    /// The arms and blocks before the cursor whose names are out of scope, in order.
    closed: Vec<Span>,
    /// Where the step at the cursor starts.
    step: usize,
}

pub(crate) enum Expected<'a> {
    Nothing,
    Declaration,
    /// `first` if nothing is written yet; `after_block` if Scribble's `or` may come.
    Step {
        first: bool,
        after_block: bool,
    },
    Arm,
    /// What follows `A -> B :`.
    Content,
    Role {
        except: Option<&'a str>,
    },
    Loop,
    Protocol,
    Keyword(&'static str),
    Type,
    Variable,
    Argument,
    /// `own` are the variables that the step itself introduces.
    Predicate {
        sender: Option<&'a str>,
        own: Vec<&'a str>,
    },
}

pub(crate) struct OpenCall<'a> {
    pub name: &'a str,
    /// Whether the arguments are the roles of a protocol, not the values of a loop.
    pub roles: bool,
    pub argument: usize,
}

/// What one dialect makes of the words before the cursor.
struct Reading<'a> {
    expected: Expected<'a>,
    call: Option<OpenCall<'a>>,
    start: usize,
    closed: Vec<Span>,
    step: Option<usize>,
}

impl<'a> Cursor<'a> {
    /// `None` in a comment or a string.
    pub fn at(snapshot: &'a Snapshot, offset: usize) -> Option<Cursor<'a>> {
        let (before, typed) = words::before(snapshot.source(), offset)?;
        let Reading { expected, call, start, closed, step } = match snapshot.source().language() {
            Language::Ga => ga::read(&before, words::starts_line(snapshot.text(), typed.start)),
            Language::Scribble => scribble::read(&before, &snapshot.text()[offset..]),
        };
        Some(Cursor { typed, expected, call, start, closed, step: step.unwrap_or(typed.start) })
    }

    /// Whether a name that an earlier step declares at `span` is in scope.
    fn sees(&self, span: Span) -> bool {
        let next = self.closed.partition_point(|closed| closed.end <= span.start);
        (self.start..self.step).contains(&span.start)
            && !self.closed.get(next).is_some_and(|closed| closed.contains(span))
    }

    /// The variables of earlier steps that are in scope, nearest first, each with its protocol.
    pub fn variables(&self, snapshot: &Snapshot) -> Vec<(usize, Var)> {
        let variable = |&(index, var): &(usize, Var)| &snapshot.protocol(index)[var];
        let mut vars: Vec<_> = (snapshot.places())
            .flat_map(|Place { protocol, node }| {
                snapshot.protocol(protocol)[node].vars.iter().map(move |&var| (protocol, var))
            })
            .filter(|found| !variable(found).name.is_empty() && self.sees(variable(found).span))
            .collect();
        vars.sort_by_key(|found| std::cmp::Reverse(variable(found).span));
        let mut names = FxHashSet::default();
        vars.retain(|found| names.insert(&variable(found).name));
        vars
    }

    /// The loops that a call here can go back to, nearest first. A Scribble loop that nothing calls
    /// yet may have no node.
    pub fn loops(&self, snapshot: &'a Snapshot) -> Vec<(&'a str, Option<Place>)> {
        let declared = |span| {
            let names = snapshot.occurrences_in(span).iter();
            names.filter(|name| name.kind == SymbolKind::Loop && name.span == name.definition)
        };
        let mut places = FxHashMap::default();
        for place in snapshot.places() {
            let protocol = snapshot.protocol(place.protocol);
            if describe::loop_name(protocol, place.node).is_some()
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
    pub fn roles(&self, snapshot: &'a Snapshot) -> Vec<&'a str> {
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

/// Adds a region whose names have gone out of scope, in place of those inside it.
fn close(closed: &mut Vec<Span>, region: Span) {
    closed.truncate(closed.partition_point(|earlier| earlier.start < region.start));
    closed.push(region);
}
