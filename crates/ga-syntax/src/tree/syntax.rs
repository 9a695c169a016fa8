//! Walking a tree.

use ga_model::Span;

use super::{Class, Item, Tree};

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Syntax<'t> {
    pub(super) tree: &'t Tree,
    pub(super) index: usize,
}

impl<'t> Syntax<'t> {
    fn item(self) -> &'t Item {
        &self.tree.items[self.index]
    }

    /// The name of its rule, or the token itself.
    pub(crate) fn kind(self) -> &'static str {
        self.tree.grammar.kind(self.item().kind)
    }

    pub(crate) fn span(self) -> Span {
        let (start, end) = (self.item().start as usize, self.item().end as usize);
        if !self.tree.is_patched() {
            return Span::new(start, end);
        }
        let start = self.tree.original(start, false);
        Span::new(start, self.tree.original(end, true).max(start))
    }

    pub(crate) fn text(self) -> &'t str {
        &self.tree.text[self.item().start as usize..self.item().end as usize]
    }

    pub(crate) fn is(self, other: Syntax) -> bool {
        self.index == other.index
    }

    pub(crate) fn is_named(self) -> bool {
        self.item().class != Class::Anonymous
    }

    pub(crate) fn is_comment(self) -> bool {
        self.item().class == Class::Comment
    }

    pub(crate) fn is_leaf(self) -> bool {
        self.item().size == 1
    }

    /// Whether it stands for something that the user did not write.
    pub(crate) fn is_missing(self) -> bool {
        self.span().is_empty()
    }

    /// Its children, comments included.
    pub(crate) fn all_children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        let end = self.index + self.item().size as usize;
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Syntax { index, ..self })?;
            index += child.item().size as usize;
            Some(child)
        })
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        self.all_children().filter(|child| !child.is_comment())
    }

    pub(crate) fn named_children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        self.all_children().filter(|child| child.item().class == Class::Named)
    }

    /// Its first child of this kind.
    pub(crate) fn child(self, kind: &str) -> Option<Syntax<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub(crate) fn fields(self, name: &str) -> impl Iterator<Item = Syntax<'t>> + Clone {
        let names = &self.tree.grammar.fields;
        self.children().filter(move |child| names[usize::from(child.item().field)] == name)
    }

    pub(crate) fn field(self, name: &str) -> Option<Syntax<'t>> {
        self.fields(name).next()
    }

    /// This node and all inside it, in preorder and with comments.
    pub(crate) fn descendants(self) -> impl DoubleEndedIterator<Item = Syntax<'t>> {
        let all = self.index..self.index + self.item().size as usize;
        all.map(move |index| Syntax { index, ..self })
    }
}
