//! What the slips in a text leave in doubt.

use ga_model::Span;

use super::Lower;
use crate::tree::Syntax;

impl Lower<'_> {
    pub(super) fn quietly<T>(&mut self, quiet: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.build.quiet;
        self.build.quiet |= quiet;
        let result = lower(self);
        self.build.quiet = before;
        result
    }

    pub(super) fn slips_at(&self, span: Span) -> impl Iterator<Item = (Span, bool)> {
        let first = self.slips.partition_point(|(slip, _)| slip.end < span.start);
        self.slips[first..].iter().copied().take_while(move |(slip, _)| slip.start <= span.end)
    }

    /// Whether a slip in or next to `span` was mended by a guess.
    pub(super) fn in_doubt(&self, span: Span) -> bool {
        self.slips_at(span).any(|(_, sure)| !sure)
    }

    /// Whether something is missing just after `step`, so that it may be half typed.
    pub(super) fn is_cut_short(&self, step: Syntax) -> bool {
        let is_blank = |slip: Span| self.build.text[slip.range()].trim().is_empty();
        let is_closed = || step.children().last().is_some_and(|last| last.kind() == ")");
        self.slips_at(Span::at(step.span().end)).any(|(slip, _)| is_blank(slip)) && !is_closed()
    }

    /// Whether a `let` or a declaration is in doubt, or stops at a name that may be half typed.
    pub(super) fn is_unfinished(&self, node: Syntax) -> bool {
        let last = node.descendants().rfind(|part| !part.is_comment()).unwrap_or(node);
        let ends_in_name = matches!(last.kind(), "identifier" | "path");
        self.in_doubt(node.span()) || (ends_in_name && self.is_cut_short(node))
    }

    /// Text after the last step of `body`, which ends at `done`, that had to be left out.
    pub(super) fn dropped_after(&self, body: Syntax, done: usize) -> Option<Span> {
        let rest = self.build.text[body.span().end..].trim_start();
        let mut next = self.slips_at(Span::new(done, self.build.text.len() - rest.len()));
        next.find(|(slip, sure)| !sure && !slip.is_empty() && slip.start >= done).map(|next| next.0)
    }

    /// Text between two steps that had to be left out, and that has a word in it.
    pub(super) fn dropped_between(&self, start: usize, end: usize) -> Option<Span> {
        let mut guesses = self.slips_at(Span::new(start, end)).filter(|(_, sure)| !sure);
        let has_word = |slip: Span| self.build.text[slip.range()].contains(char::is_alphabetic);
        guesses
            .find(|&(slip, _)| start <= slip.start && slip.end <= end && has_word(slip))
            .map(|g| g.0)
    }
}
