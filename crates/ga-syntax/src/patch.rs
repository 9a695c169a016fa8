//! Collects the text edits for a batch of changes, and keeps them small and clear of comments.

use ga_model::{Change, Expr, Kind, Protocol, Span, TextEdit, Var, apply_edits, words};

use crate::{layout, names::nfc, tree::Tree};

pub(crate) struct Patch<'a> {
    pub text: &'a str,
    pub tree: &'a Tree,
    pub protocol: &'a Protocol,
    changes: &'a [Change],
    /// In order. A rename inside text that is replaced gives way.
    renames: Vec<TextEdit>,
    edits: Vec<TextEdit>,
}

impl<'a> Patch<'a> {
    /// Starts with the edits for every [`Change::Rename`].
    pub(crate) fn new(
        text: &'a str,
        tree: &'a Tree,
        protocol: &'a Protocol,
        changes: &'a [Change],
    ) -> Self {
        let (renames, edits) = (Vec::new(), Vec::new());
        let mut patch = Patch { text, tree, protocol, changes, renames, edits };
        let mut capturing = Vec::new();
        for change in changes {
            if let Change::Rename { span, name } = change {
                patch.renames.push(TextEdit::new(*span, name));
                patch.find_captors(*span, &nfc(name), &mut capturing);
            }
        }
        for (var, body) in capturing {
            let name = words::fresh_name(&protocol[var].name, |name| patch.is_taken(name));
            let places = body.uses(var).into_iter().chain([protocol[var].span]);
            patch.renames.extend(places.map(|span| TextEdit::new(span, &name)));
        }
        patch.renames.sort_by_key(|edit| edit.span);
        patch.renames.dedup();
        patch
    }

    /// Adds the quantified variables called `name` whose scope holds `span`, with that scope.
    fn find_captors(&self, span: Span, name: &str, found: &mut Vec<(Var, &'a Expr)>) {
        let protocol = self.protocol;
        for id in protocol.ids().filter(|&id| protocol[id].span.contains(span)) {
            let args = protocol.entry(id).map_or(&[][..], |(_, args)| args);
            for expr in args.iter().chain([&protocol[id].predicate]) {
                expr.walk(&mut |expr| {
                    let Kind::Quantified(_, vars, body) = expr.kind() else { return };
                    for &var in vars.iter().filter(|&&var| protocol[var].name == name) {
                        if body.span.contains(span) && found.iter().all(|(own, _)| *own != var) {
                            found.push((var, body));
                        }
                    }
                });
            }
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        let adds = |change: &Change| match change {
            Change::Carry { name: own, .. } => own == name,
            Change::SendBefore { message, .. } | Change::SendAfter { message, .. } => {
                message.copy.as_ref().is_some_and(|(own, _)| own == name)
            }
            _ => false,
        };
        self.protocol.variables.iter().any(|variable| variable.name == name)
            || self.renames.iter().any(|edit| edit.text == name)
            || self.changes.iter().any(adds)
    }

    /// The name of one of the protocol's variables, or of one that the batch carries.
    pub(crate) fn name_of(&self, var: Var) -> Option<String> {
        self.protocol.name_of(var).or_else(|| {
            self.changes.iter().find_map(|change| match change {
                Change::Carry { var: own, name, .. } if *own == var => Some(name.clone()),
                _ => None,
            })
        })
    }

    fn renames_in(&self, span: Span) -> impl Iterator<Item = &TextEdit> {
        self.renames.iter().filter(move |edit| span.contains(edit.span))
    }

    pub(crate) fn is_renamed(&self, span: Span) -> bool {
        self.renames_in(span).next().is_some()
    }

    /// The text of `span`, with the batch's renames.
    pub(crate) fn slice(&self, span: Span) -> String {
        let moved = |edit: &TextEdit| {
            let place = Span::new(edit.span.start - span.start, edit.span.end - span.start);
            TextEdit::new(place, &edit.text)
        };
        apply_edits(&self.text[span.range()], &self.renames_in(span).map(moved).collect::<Vec<_>>())
    }

    /// Insertions at one place keep their order.
    pub(crate) fn insert(&mut self, offset: usize, text: impl Into<String>) {
        self.edits.push(TextEdit::insert(offset, text));
    }

    /// Replaces `span`. The comments in it that `text` lacks are kept, after `text`.
    pub(crate) fn replace(&mut self, span: Span, text: impl Into<String>) {
        let mut text = text.into();
        let around = self.tree.path_to(span).last().unwrap_or(self.tree.root());
        let comments = around.descendants().filter(|n| n.is_comment() && span.contains(n.span()));
        let mut lost: Vec<_> = comments.map(|comment| comment.text()).collect();
        lost.retain(|comment| !text.contains(comment));
        let blank_before = self.text[..span.start].ends_with(char::is_whitespace);
        for comment in &lost {
            let is_apart = text.chars().next_back().map_or(blank_before, char::is_whitespace);
            if !is_apart {
                text.push(' ');
            }
            text += comment;
            if !(comment.ends_with("*/") || comment.ends_with("*)")) || comment.starts_with("//") {
                text = text + layout::line_end(self.text) + layout::indent(self.text, span.end);
            }
        }
        let blank_after = self.text[span.end..].starts_with(char::is_whitespace);
        if !lost.is_empty() && !blank_after && !text.ends_with(char::is_whitespace) {
            text.push(' ');
        }
        self.edits.push(TextEdit::new(span, text));
    }

    /// The edits in order, or `None` if two of them contradict each other.
    pub(crate) fn finish(self) -> Option<Vec<TextEdit>> {
        let Patch { text, renames, edits: own, .. } = self;
        let mut edits: Vec<TextEdit> = Vec::new();
        let kept =
            renames.iter().filter(|rename| !own.iter().any(|e| e.span.contains(rename.span)));
        for edit in own.iter().chain(kept) {
            if !edits.contains(edit) {
                edits.push(edit.clone());
            }
        }
        edits.sort_by_key(|edit| edit.span);
        let mut merged: Vec<TextEdit> = Vec::new();
        for edit in edits {
            match merged.last_mut() {
                Some(last) if last.span.end > edit.span.start => return None,
                Some(last) if last.span.end == edit.span.start => {
                    last.span.end = edit.span.end;
                    last.text += &edit.text;
                }
                _ => merged.push(edit),
            }
        }
        Some(merged.iter().filter_map(|edit| trimmed(text, edit)).collect())
    }
}

/// `edit` without the whole words that it would leave as they are, if anything remains.
fn trimmed(text: &str, edit: &TextEdit) -> Option<TextEdit> {
    let (old, new) = (&text[edit.span.range()], edit.text.as_str());
    let same = |pairs: &mut dyn Iterator<Item = (&str, &str)>| -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(word, _)| word.len()).sum()
    };
    let start = same(&mut split(old).into_iter().zip(split(new)));
    let (old, new) = (&old[start..], &new[start..]);
    let end = same(&mut split(old).into_iter().rev().zip(split(new).into_iter().rev()));
    let span = Span::new(edit.span.start + start, edit.span.end - end);
    (old != new).then(|| TextEdit::new(span, &new[..new.len() - end]))
}

/// The runs of white space and of other characters.
fn split(mut text: &str) -> Vec<&str> {
    let mut runs = Vec::new();
    while let Some(first) = text.chars().next() {
        let length = text.find(|c: char| c.is_whitespace() != first.is_whitespace());
        let (run, rest) = text.split_at(length.unwrap_or(text.len()));
        runs.push(run);
        text = rest;
    }
    runs
}
