//! Copies a tree-sitter tree into items. Its cursor is slow, so after an edit only the nodes
//! around the change are visited, and the items below the others are taken from the earlier copy.

use tree_sitter::{InputEdit, Point};

use super::{Class, Grammar, Item, Tree};

pub(super) fn flatten(
    grammar: &Grammar,
    raw: &tree_sitter::Tree,
    mut old: Option<&mut Earlier>,
) -> Vec<Item> {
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
pub(super) struct Earlier<'a> {
    tree: &'a Tree,
    edit: InputEdit,
    /// All items before this one lie behind us.
    next: usize,
}

impl<'a> Earlier<'a> {
    pub(crate) fn new(tree: &'a Tree, text: &str) -> Earlier<'a> {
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

    pub(crate) fn edited(&self) -> tree_sitter::Tree {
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
