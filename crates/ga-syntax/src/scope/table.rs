//! Names, and a table of what they mean.

use std::borrow::Cow;

use ga_model::Span;
use rustc_hash::FxHashMap;

use crate::{names::nfc, tree::Syntax};

/// A name as it is written.
#[derive(Clone, Copy)]
pub(crate) struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

impl<'t> From<Syntax<'t>> for Name<'t> {
    fn from(node: Syntax<'t>) -> Name<'t> {
        Name { text: node.text(), span: node.span() }
    }
}

/// Names that come into scope one by one, may shadow each other, and leave in reverse order.
pub(crate) struct Names<'t, T> {
    current: FxHashMap<Cow<'t, str>, T>,
    /// Each name that was bound, and what it meant before.
    history: Vec<(Cow<'t, str>, Option<T>)>,
}

impl<T> Default for Names<'_, T> {
    fn default() -> Self {
        Names { current: FxHashMap::default(), history: Vec::new() }
    }
}

impl<'t, T: Copy> Names<'t, T> {
    pub(crate) fn get(&self, name: &str) -> Option<T> {
        self.current.get(&*nfc(name)).copied()
    }

    pub(crate) fn bind(&mut self, name: impl Into<Cow<'t, str>>, value: T) {
        let name = match name.into() {
            Cow::Borrowed(name) => nfc(name),
            normalized => normalized,
        };
        self.history.push((name.clone(), self.current.insert(name, value)));
    }

    pub(crate) fn reserve(&mut self, more: usize) {
        self.current.reserve(more);
        self.history.reserve(more);
    }

    /// The names in scope, newest first.
    pub(crate) fn newest(&self) -> impl Iterator<Item = &str> {
        self.history.iter().rev().map(|(name, _)| &**name)
    }

    /// How many names have been bound.
    pub(super) fn count(&self) -> usize {
        self.history.len()
    }

    /// The names that were bound after the first `count`, in order, with what they mean now.
    pub(crate) fn since(&self, count: usize) -> Vec<(Cow<'t, str>, T)> {
        self.history[count..].iter().map(|(name, _)| (name.clone(), self.current[name])).collect()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        for (name, before) in self.history.drain(length..).rev() {
            match before {
                Some(value) => self.current.insert(name, value),
                None => self.current.remove(&name),
            };
        }
    }
}
