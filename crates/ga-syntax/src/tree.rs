//! A tree-sitter tree, and a flat copy of it that is quick to walk and needs no recursion.

use std::{ops::ControlFlow, sync::Arc};

use ga_model::{Span, TextEdit, apply_edits};
use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point};

pub(crate) struct Grammar {
    pub language: tree_sitter::Language,
    kinds: Vec<String>,
    fields: Vec<String>,
    /// The rule `body`, a sequence of steps that has no fields.
    body: Option<u16>,
}

impl Grammar {
    pub fn new(language: impl Into<tree_sitter::Language>) -> Grammar {
        let language = language.into();
        let owned = |name: Option<&str>| name.unwrap_or_default().to_string();
        let kinds = (0..language.node_kind_count() as u16).map(|id| language.node_kind_for_id(id));
        let fields = (0..=language.field_count() as u16).map(|id| language.field_name_for_id(id));
        let (kinds, fields) = (kinds.map(owned).collect(), fields.map(owned).collect());
        let body = Some(language.id_for_node_kind("body", true)).filter(|&id| id != 0);
        Grammar { language, kinds, fields, body }
    }

    fn kind(&self, id: u16) -> &str {
        self.kinds.get(usize::from(id)).map_or("ERROR", String::as_str)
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
    /// Parses `text`, and reuses what it shares with `old`. Recovery from an error may depend on
    /// what was reused, so a text with errors is parsed afresh.
    pub fn parse(grammar: &'static Grammar, text: &Arc<str>, old: Option<&Tree>) -> Tree {
        let reused = old.and_then(|old| Tree::parse_valid(grammar, text, &[], Some(old)));
        reused.unwrap_or_else(|| {
            Tree::run(grammar, text.clone(), None, false).expect("only an error stops the parser")
        })
    }

    /// Parses `text` as if `patches` were applied, and gives up at the first error. The spans of
    /// the nodes refer to `text`, so a token that a patch inserts has an empty one.
    pub fn parse_valid(
        grammar: &'static Grammar,
        text: &Arc<str>,
        patches: &[TextEdit],
        old: Option<&Tree>,
    ) -> Option<Tree> {
        let text =
            if patches.is_empty() { text.clone() } else { apply_edits(text, patches).into() };
        let mut tree = Tree::run(grammar, text, old.filter(|old| !old.has_error()), true)?;
        let (mut added, mut removed) = (0, 0);
        for patch in patches {
            let start = patch.span.start + added - removed;
            tree.patches.push((Span::new(start, start + patch.text.len()), patch.span));
            added += patch.text.len();
            removed += patch.span.range().len();
        }
        Some(tree)
    }

    fn run(
        grammar: &'static Grammar,
        text: Arc<str>,
        old: Option<&Tree>,
        strict: bool,
    ) -> Option<Tree> {
        let mut parser = Parser::new();
        parser.set_language(&grammar.language).expect("the parser is generated for this runtime");
        let mut earlier = old.map(|old| Earlier::new(old, &text));
        let mut stop = |state: &ParseState| {
            if strict && state.has_error() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let raw = parser.parse_with_options(
            &mut |offset, _| text.as_bytes().get(offset..).unwrap_or_default(),
            earlier.as_ref().map(Earlier::edited).as_ref(),
            Some(ParseOptions::new().progress_callback(&mut stop)),
        )?;
        if strict && raw.root_node().has_error() {
            return None;
        }
        let items = flatten(grammar, &raw, earlier.as_mut());
        Some(Tree { grammar, raw, text, patches: Vec::new(), items })
    }

    pub fn has_error(&self) -> bool {
        self.raw.root_node().has_error()
    }

    pub fn is_patched(&self) -> bool {
        !self.patches.is_empty()
    }

    pub fn root(&self) -> Syntax<'_> {
        Syntax { tree: self, index: 0 }
    }

    /// How often each kind of node occurs.
    pub fn census(&self) -> impl Fn(&str) -> usize {
        let mut counts = vec![0; self.grammar.kinds.len()];
        for item in &self.items {
            if let Some(count) = counts.get_mut(usize::from(item.kind)) {
                *count += 1;
            }
        }
        move |kind| {
            let counted = self.grammar.kinds.iter().zip(&counts);
            counted.filter(|(own, _)| *own == kind).map(|(_, count)| count).sum()
        }
    }

    /// The nodes that hold `span`, outermost first. Of two neighbours that both touch an empty
    /// span, a name wins over punctuation, and otherwise the later one.
    pub fn path_to(&self, span: Span) -> impl Iterator<Item = Syntax<'_>> {
        std::iter::successors(Some(self.root()), move |node| {
            let near = node.all_children().take_while(|child| child.span().start <= span.start);
            near.filter(|child| child.span().contains(span)).max_by_key(|child| child.is_named())
        })
    }

    /// The first token that the patch of this number adds, after the node that it is part of.
    pub fn first_of_patch(&self, number: usize) -> Option<(Syntax<'_>, Syntax<'_>)> {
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

fn flatten(grammar: &Grammar, raw: &tree_sitter::Tree, mut old: Option<&mut Earlier>) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::with_capacity(raw.root_node().descendant_count());
    let mut open = Vec::new();
    let mut cursor = raw.walk();
    loop {
        let node = cursor.node();
        let kind = node.kind_id();
        let class = match node.is_named() {
            true if node.is_extra() && grammar.kind(kind).ends_with("comment") => Class::Comment,
            true => Class::Named,
            false => Class::Anonymous,
        };
        // Finding the field of a step climbs through all of its `repeat`, only to find none.
        let in_body =
            open.last().is_some_and(|&parent: &usize| Some(items[parent].kind) == grammar.body);
        let field = if in_body { 0 } else { cursor.field_id().map_or(0, |id| id.get() as u8) };
        let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
        let item = Item { start, end, size: 1, kind, field, class };
        let index = items.len();
        items.push(item);
        if node.child_count() > 0 {
            if old.as_mut().is_some_and(|old| old.copy_below(item, &mut items)) {
                items[index].size = (items.len() - index) as u32;
            } else if cursor.goto_first_child() {
                open.push(index);
                continue;
            }
        }
        while !cursor.goto_next_sibling() {
            let Some(parent) = open.pop() else { return items };
            cursor.goto_parent();
            items[parent].size = (items.len() - parent) as u32;
        }
    }
}

/// The tree of an earlier text, and the one stretch in which the new text differs.
struct Earlier<'a> {
    tree: &'a Tree,
    edit: InputEdit,
    /// All items before this one lie behind us.
    next: usize,
}

impl<'a> Earlier<'a> {
    fn new(tree: &'a Tree, text: &str) -> Earlier<'a> {
        const BLOCK: usize = 256;
        let (old, new) = (tree.text.as_bytes(), text.as_bytes());
        let whole = shared(old.chunks_exact(BLOCK), new.chunks_exact(BLOCK)) * BLOCK;
        let same = whole + shared(old[whole..].iter(), new[whole..].iter());
        let start = (0..=same).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (old_rest, new_rest) = (&old[start..], &new[start..]);
        let whole = shared(old_rest.rchunks_exact(BLOCK), new_rest.rchunks_exact(BLOCK)) * BLOCK;
        let rest =
            whole + shared(old_rest.iter().rev().skip(whole), new_rest.iter().rev().skip(whole));
        let new_end = (new.len() - rest..new.len()).find(|&at| text.is_char_boundary(at));
        let new_end = new_end.unwrap_or(new.len());
        let old_end = old.len() - (new.len() - new_end);
        let start_position = advance(Point::default(), &new[..start]);
        let edit = InputEdit {
            start_byte: start,
            old_end_byte: old_end,
            new_end_byte: new_end,
            start_position,
            old_end_position: advance(start_position, &old[start..old_end]),
            new_end_position: advance(start_position, &new[start..new_end]),
        };
        Earlier { tree, edit, next: 0 }
    }

    fn edited(&self) -> tree_sitter::Tree {
        let mut raw = self.tree.raw.clone();
        raw.edit(&self.edit);
        raw
    }

    /// Copies the descendants of `item` if the same text was a node of the same kind before.
    fn copy_below(&mut self, item: Item, items: &mut Vec<Item>) -> bool {
        let shift = if item.end as usize <= self.edit.start_byte {
            0
        } else if item.start as usize >= self.edit.new_end_byte {
            (self.edit.new_end_byte as u32).wrapping_sub(self.edit.old_end_byte as u32)
        } else {
            return false;
        };
        let (start, end) = (item.start.wrapping_sub(shift), item.end.wrapping_sub(shift));
        let old = &self.tree.items;
        self.next += old[self.next..].iter().take_while(|old| old.start < start).count();
        let mut here = old[self.next..].iter().take_while(|old| old.start == start);
        let Some(found) = here.position(|old| old.end == end && old.kind == item.kind) else {
            return false;
        };
        let found = self.next + found;
        self.next = found + old[found].size as usize;
        items.extend(old[found + 1..self.next].iter().map(|old| Item {
            start: old.start.wrapping_add(shift),
            end: old.end.wrapping_add(shift),
            ..*old
        }));
        true
    }
}

fn shared<T: PartialEq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).count()
}

/// tree-sitter's rows count `\n` only. Nothing of ours reads them.
fn advance(from: Point, bytes: &[u8]) -> Point {
    let rows = bytes.iter().filter(|&&byte| byte == b'\n').count();
    let last = bytes.iter().rev().take_while(|&&byte| byte != b'\n').count();
    Point::new(from.row + rows, if rows == 0 { from.column + last } else { last })
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Syntax<'t> {
    tree: &'t Tree,
    index: usize,
}

impl<'t> Syntax<'t> {
    fn item(self) -> &'t Item {
        &self.tree.items[self.index]
    }

    /// The name of its rule, the token itself, or `ERROR`.
    pub fn kind(self) -> &'static str {
        self.tree.grammar.kind(self.item().kind)
    }

    pub fn span(self) -> Span {
        let (start, end) = (self.item().start as usize, self.item().end as usize);
        if !self.tree.is_patched() {
            return Span::new(start, end);
        }
        let start = self.tree.original(start, false);
        Span::new(start, self.tree.original(end, true).max(start))
    }

    pub fn text(self) -> &'t str {
        &self.tree.text[self.item().start as usize..self.item().end as usize]
    }

    pub fn is(self, other: Syntax) -> bool {
        self.index == other.index
    }

    pub fn is_named(self) -> bool {
        self.item().class != Class::Anonymous
    }

    pub fn is_comment(self) -> bool {
        self.item().class == Class::Comment
    }

    pub fn is_leaf(self) -> bool {
        self.item().size == 1
    }

    /// Whether it stands for something that the user did not write.
    pub fn is_missing(self) -> bool {
        self.span().is_empty()
    }

    /// Its children, comments included.
    pub fn all_children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        let end = self.index + self.item().size as usize;
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Syntax { index, ..self })?;
            index += child.item().size as usize;
            Some(child)
        })
    }

    pub fn children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        self.all_children().filter(|child| !child.is_comment())
    }

    pub fn named_children(self) -> impl Iterator<Item = Syntax<'t>> + Clone {
        self.all_children().filter(|child| child.item().class == Class::Named)
    }

    /// Its first child of this kind.
    pub fn child(self, kind: &str) -> Option<Syntax<'t>> {
        self.children().find(|child| child.kind() == kind)
    }

    pub fn fields(self, name: &str) -> impl Iterator<Item = Syntax<'t>> {
        let names = &self.tree.grammar.fields;
        self.children().filter(move |child| names[usize::from(child.item().field)] == name)
    }

    pub fn field(self, name: &str) -> Option<Syntax<'t>> {
        self.fields(name).next()
    }

    /// This node and all inside it, in preorder and with comments.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Syntax<'t>> {
        let all = self.index..self.index + self.item().size as usize;
        all.map(move |index| Syntax { index, ..self })
    }
}
