//! A tree-sitter tree, and a flat copy of it that is quick to walk and needs no recursion.

mod flatten;
mod syntax;

use std::{ops::ControlFlow, sync::Arc};

use ga_model::{Span, TextEdit, apply_edits};
use tree_sitter::{ParseOptions, ParseState, Parser};

use self::flatten::{Earlier, flatten};
pub(crate) use self::syntax::Syntax;

pub(crate) struct Grammar {
    pub language: tree_sitter::Language,
    kinds: Vec<String>,
    fields: Vec<String>,
    /// The rule `body`, a sequence of steps that has no fields.
    body: Option<u16>,
}

impl Grammar {
    pub(crate) fn new(language: impl Into<tree_sitter::Language>) -> Grammar {
        let language = language.into();
        let owned = |name: Option<&str>| name.unwrap_or_default().to_string();
        let kinds = (0..language.node_kind_count() as u16).map(|id| language.node_kind_for_id(id));
        let fields = (0..=language.field_count() as u16).map(|id| language.field_name_for_id(id));
        let (kinds, fields) = (kinds.map(owned).collect(), fields.map(owned).collect());
        let body = Some(language.id_for_node_kind("body", true)).filter(|&id| id != 0);
        Grammar { language, kinds, fields, body }
    }

    fn kind(&self, id: u16) -> &str {
        &self.kinds[usize::from(id)]
    }
}

pub(crate) struct Tree {
    grammar: &'static Grammar,
    raw: tree_sitter::Tree,
    /// What was parsed: the user's text with `patches` applied.
    text: Arc<str>,
    /// Where each patch is in the parsed text, and where in the user's.
    patches: Vec<(Span, Span)>,
    /// In preorder.
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    start: u32,
    end: u32,
    /// The number of items in its subtree, itself included.
    size: u32,
    kind: u16,
    field: u8,
    class: Class,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Named,
    Anonymous,
    Comment,
}

impl Tree {
    /// Parses `text` as if `patches` were applied, and reuses what that shares with `old`. Gives up
    /// at the first error. The spans of the nodes refer to `text`, so a token that a patch inserts
    /// has an empty one.
    pub(crate) fn parse_valid(
        grammar: &'static Grammar,
        text: &Arc<str>,
        patches: &[TextEdit],
        old: Option<&Tree>,
    ) -> Option<Tree> {
        let text =
            if patches.is_empty() { text.clone() } else { apply_edits(text, patches).into() };
        let mut parser = Parser::new();
        parser.set_language(&grammar.language).expect("the parser is generated for this runtime");
        let mut earlier = old.map(|old| Earlier::new(old, &text));
        let mut stop = |state: &ParseState| {
            if state.has_error() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let raw = parser.parse_with_options(
            &mut |offset, _| text.as_bytes().get(offset..).unwrap_or_default(),
            earlier.as_ref().map(Earlier::edited).as_ref(),
            Some(ParseOptions::new().progress_callback(&mut stop)),
        );
        let raw = raw.filter(|raw| !raw.root_node().has_error())?;
        let items = flatten(grammar, &raw, earlier.as_mut());

        let (mut added, mut removed) = (0, 0);
        let patches = patches.iter().map(|patch| {
            let start = patch.span.start + added - removed;
            added += patch.text.len();
            removed += patch.span.range().len();
            (Span::new(start, start + patch.text.len()), patch.span)
        });
        Some(Tree { grammar, raw, text, patches: patches.collect(), items })
    }

    pub(crate) fn is_patched(&self) -> bool {
        !self.patches.is_empty()
    }

    pub(crate) fn root(&self) -> Syntax<'_> {
        Syntax { tree: self, index: 0 }
    }

    /// How often each kind of node occurs.
    pub(crate) fn census(&self) -> impl Fn(&str) -> usize {
        let mut counts = vec![0; self.grammar.kinds.len()];
        for item in &self.items {
            counts[usize::from(item.kind)] += 1;
        }
        move |kind| {
            let counted = self.grammar.kinds.iter().zip(&counts);
            counted.filter(|(own, _)| *own == kind).map(|(_, count)| count).sum()
        }
    }

    /// The nodes that hold `span`, outermost first. Of two neighbours that both touch an empty
    /// span, a name wins over punctuation, and otherwise the later one.
    pub(crate) fn path_to(&self, span: Span) -> impl Iterator<Item = Syntax<'_>> {
        std::iter::successors(Some(self.root()), move |node| {
            let near = node.all_children().take_while(|child| child.span().start <= span.start);
            near.filter(|child| child.span().contains(span)).max_by_key(|child| child.is_named())
        })
    }

    /// The first token that the patch of this number adds, after the node that it is part of.
    pub(crate) fn first_of_patch(&self, number: usize) -> Option<(Syntax<'_>, Syntax<'_>)> {
        let (patch, _) = self.patches.get(number)?;
        let first = self.items.partition_point(|item| (item.start as usize) < patch.start);
        let leaf = (first..self.items.len()).find(|&index| self.items[index].size == 1)?;
        let parent = (0..leaf).rfind(|&index| index + self.items[index].size as usize > leaf)?;
        let node = |index| Syntax { tree: self, index };
        (self.items[leaf].end as usize <= patch.end).then(|| (node(parent), node(leaf)))
    }

    /// The place in the user's text of an offset in the parsed one. Inside a patch, it is the
    /// patch's start for the start of a node and its end for the end of one.
    fn original(&self, offset: usize, is_end: bool) -> usize {
        let begun = |(patch, _): &(Span, Span)| patch.start + usize::from(is_end) <= offset;
        match self.patches[..self.patches.partition_point(begun)].last() {
            None => offset,
            Some((patch, user)) if offset >= patch.end => user.end + (offset - patch.end),
            Some((_, user)) if is_end => user.end,
            Some((_, user)) => user.start,
        }
    }
}
