//! The formatter: one step to a line. It changes white space and adds commas between variables,
//! and keeps the line breaks inside a predicate, single blank lines, and all comments.

use std::{iter::Peekable, vec};

use ga_model::Span;

use super::lower::is_declaration;
use crate::{
    layout,
    tree::{Syntax, Tree},
};

/// What comes before a token.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    None,
    Space,
    /// A new line, after a blank one if there was one.
    Line,
    /// A new line just after an opening bracket or an arm's label.
    FirstLine,
    /// A new line for the bracket that closes a block.
    LastLine,
    /// A blank line.
    Paragraph,
}

struct Formatter<'t> {
    text: &'t str,
    comments: Peekable<vec::IntoIter<Syntax<'t>>>,
    line_end: &'static str,
    out: String,
    /// The end of the last token or comment that was written.
    done: Option<usize>,
    gap: Gap,
    depth: usize,
    /// Whether we are inside braces or arguments, where lines may be broken at will.
    keeps_breaks: bool,
}

/// The tree has no errors, so its depth is within the limits.
pub(crate) fn format(text: &str, tree: &Tree) -> String {
    let comments: Vec<_> = tree.root().descendants().filter(|node| node.is_comment()).collect();
    let mut formatter = Formatter {
        text,
        comments: comments.into_iter().peekable(),
        line_end: layout::line_end(text),
        out: if text.starts_with('\u{FEFF}') { "\u{FEFF}".into() } else { String::new() },
        done: None,
        gap: Gap::Line,
        depth: 0,
        keeps_breaks: false,
    };
    let mut previous: Option<Syntax> = None;
    for part in tree.root().children() {
        // Declarations may be grouped, and a blank line sets all else apart.
        formatter.gap = match previous {
            _ if part.kind() == "." => Gap::None,
            Some(previous) if !(is_declaration(&previous) && is_declaration(&part)) => {
                Gap::Paragraph
            }
            _ => Gap::Line,
        };
        formatter.node(part);
        previous = Some(part).filter(|part| part.is_named()).or(previous);
    }
    formatter.gap = Gap::Line;
    formatter.comments_before(text.len());
    if formatter.done.is_some() {
        formatter.out += formatter.line_end;
    }
    formatter.out
}

impl Formatter<'_> {
    fn node(&mut self, node: Syntax) {
        if node.is_leaf() {
            return self.token(node);
        }
        let (depth, kept_breaks) = (self.depth, self.keeps_breaks);
        let mut previous: Option<Syntax> = None;
        for child in node.children() {
            if let Some(previous) = previous {
                if (previous.kind(), child.kind()) == ("variable", "variable") {
                    self.out.push(',');
                }
                self.gap = gap(self.text, node, previous, child);
                self.depth += usize::from(self.gap == Gap::FirstLine);
                self.keeps_breaks |= match node.kind() {
                    "definition" | "const_declaration" => {
                        child.kind() != "=" && previous.kind() == "="
                    }
                    "enum_declaration" => previous.kind() == "{",
                    kind => matches!(kind, "payload" | "guard" | "arguments" | "roles"),
                };
            }
            self.node(child);
            previous = Some(child);
        }
        (self.depth, self.keeps_breaks) = (depth, kept_breaks);
    }

    fn token(&mut self, token: Syntax) {
        let start = token.span().start;
        let comment = self.comments_before(start);
        let is_broken = self.line_ends_before(start) > 0;
        let is_closer = matches!(token.kind(), "}" | ")" | ">" | "⟩");
        match self.gap {
            Gap::LastLine => self.new_line(false, self.depth - 1),
            // A comment that starts the line of a step stays there.
            _ if comment == Some(true) && !is_broken => self.out.push(' '),
            Gap::Line | Gap::FirstLine | Gap::Paragraph => self.next_line(start),
            _ if is_broken && (comment.is_some() || self.keeps_breaks) => {
                self.new_line(false, self.depth + usize::from(!is_closer));
            }
            Gap::None if comment.is_none() || matches!(token.kind(), "," | ".") => {}
            Gap::None | Gap::Space => self.out.push(' '),
        }
        self.out += token.text();
        self.done = Some(token.span().end);
    }

    /// Writes the comments before `offset`. If there are any, says whether the last line of them
    /// holds only comments.
    fn comments_before(&mut self, offset: usize) -> Option<bool> {
        let mut own_line = None;
        while let Some(comment) = self.comments.next_if(|comment| comment.span().start < offset) {
            let start = comment.span().start;
            match self.done.filter(|_| self.line_ends_before(start) == 0) {
                // Comments after code are often aligned.
                Some(done) => {
                    let width = self.text[done..start].chars().count();
                    self.out += &" ".repeat(width.max(1));
                    own_line.get_or_insert(false);
                }
                None if matches!(self.gap, Gap::None | Gap::Space) => {
                    self.new_line(false, self.depth + 1);
                    own_line = Some(true);
                }
                None => {
                    self.next_line(start);
                    self.gap = if self.gap == Gap::LastLine { self.gap } else { Gap::Line };
                    own_line = Some(true);
                }
            }
            self.out += comment.text().trim_end();
            self.done = Some(comment.span().end);
        }
        own_line
    }

    /// Starts the line for a step or a comment that is written at `offset`.
    fn next_line(&mut self, offset: usize) {
        let blank = self.gap != Gap::FirstLine && self.line_ends_before(offset) > 1;
        self.new_line(blank || self.gap == Gap::Paragraph, self.depth);
    }

    fn new_line(&mut self, after_blank: bool, depth: usize) {
        if self.done.is_some() {
            self.out += &self.line_end.repeat(1 + usize::from(after_blank));
            self.out += &"  ".repeat(depth);
        }
    }

    fn line_ends_before(&self, offset: usize) -> usize {
        let between = &self.text[Span::new(self.done.unwrap_or(0), offset).range()];
        between.matches(layout::LINE_ENDS).count() - between.matches("\r\n").count()
    }
}

/// What goes between two neighbouring parts of `parent`.
fn gap(text: &str, parent: Syntax, before: Syntax, after: Syntax) -> Gap {
    let is_short =
        |body: Syntax| body.named_children().all(|step| matches!(step.kind(), "end" | "call"));
    // The head of an arm with a payload can fill a line by itself.
    let is_kept_apart =
        || parent.child("payload").is_some() && layout::starts_line(text, after.span().start);
    match (parent.kind(), before.kind(), after.kind()) {
        (_, _, "," | ".") | (_, "{", "}") => Gap::None,
        ("protocol", "{", _) | ("choice", "(", _) => Gap::FirstLine,
        ("protocol", _, "}") | ("choice", _, ")") => Gap::LastLine,
        ("arm", ":", "body") if !is_short(after) || is_kept_apart() => Gap::FirstLine,
        ("body", ..) | ("choice", ",", "arm") => Gap::Line,
        ("arm", _, ":") if parent.fields("receiver").any(|role| role.is(before)) => Gap::Space,
        ("application", ",", _) => Gap::Space,
        ("list_type", ..) => Gap::None,
        ("arm" | "variable", _, ":") => Gap::None,
        (_, _, "roles" | "arguments") | ("loop", "arguments", _) => Gap::None,
        ("arguments", "<" | "⟨", _) | ("arguments", _, ">" | "⟩") => Gap::None,
        (_, "(" | "∃" | "∀", _) | (_, _, ")") => Gap::None,
        ("negation" | "minus" | "application", ..) => Gap::None,
        _ => Gap::Space,
    }
}
