//! Adds conjuncts to a written predicate and replaces others, and leaves the rest of it alone.

use ga_model::{Change, Cmp, Expr, Kind, NodeId, Span};

use crate::{layout, patch::Patch, tree::Syntax};

/// What a batch asks of one node's predicate.
pub(crate) struct Rewrite<'a> {
    pub added: Vec<Expr>,
    pub replaced: Vec<(Span, Expr)>,
    /// Writes an expression in the dialect; with `true`, so that it can stand beside `&&`.
    pub print: &'a dyn Fn(&Expr, bool) -> String,
}

impl<'a> Rewrite<'a> {
    pub(crate) fn of(
        node: NodeId,
        changes: &[Change],
        print: &'a dyn Fn(&Expr, bool) -> String,
    ) -> Self {
        let mut rewrite = Rewrite { added: Vec::new(), replaced: Vec::new(), print };
        for change in changes {
            match change {
                Change::Require { node: own, conjunct } if *own == node => {
                    let is_new = !conjunct.is(true) && !rewrite.added.contains(conjunct);
                    rewrite.added.extend(is_new.then(|| conjunct.clone()));
                }
                Change::Replace { node: own, conjunct, with } if *own == node => {
                    rewrite.replaced.push((*conjunct, with.clone()));
                }
                _ => {}
            }
        }
        rewrite
    }

    /// The added conjuncts as a whole predicate, for a node that has none written.
    pub(crate) fn added_text(&self) -> Option<String> {
        (!self.added.is_empty()).then(|| (self.print)(&Expr::and(self.added.clone()), false))
    }

    /// Edits a predicate that is written. `None` if it is broken or lacks a conjunct to replace.
    pub(crate) fn apply(&self, patch: &mut Patch, predicate: &Expr) -> Option<()> {
        let conjuncts = predicate.conjuncts();
        let exists = |span: &Span| conjuncts.iter().any(|conjunct| conjunct.span == *span);
        if predicate.is_broken() || !self.replaced.iter().all(|(span, _)| exists(span)) {
            return None;
        }
        let whole = bracketed(patch, predicate.span);
        if predicate.is(true) || self.is_removed(predicate) {
            let truth = || (self.print)(&Expr::bool(true), false);
            patch.replace(whole, self.added_text().unwrap_or_else(truth));
        } else if let Some(with) = self.replacement(predicate) {
            let all = Expr::and(std::iter::once(with).chain(&self.added).cloned());
            patch.replace(whole, (self.print)(&all, false));
        } else {
            self.edit(patch, predicate);
            if !self.added.is_empty() {
                self.append(patch, predicate, whole);
            }
        }
        Some(())
    }

    fn append(&self, patch: &mut Patch, predicate: &Expr, whole: Span) {
        let parts = match predicate.kind() {
            Kind::And(parts) if !is_chain(parts) => &parts[..],
            _ => std::slice::from_ref(predicate),
        };
        let last = &parts[parts.len() - 1];
        if whole == predicate.span && self.replacement(last).is_none() && is_loose(patch, last) {
            patch.insert(last.span.start, "(");
            patch.insert(last.span.end, ")");
        }
        // A predicate that has a line for each conjunct gets one more line.
        let mut joint = self.joint();
        if let [.., before, last] = parts {
            let gap =
                Span::new(bracketed(patch, before.span).end, bracketed(patch, last.span).start);
            let written = &patch.text[gap.range()];
            if written.trim() == joint.trim() && !layout::is_one_line(patch.text, gap) {
                joint = written.to_string();
            }
        }
        let added = self.added.iter().map(|conjunct| joint.clone() + &(self.print)(conjunct, true));
        patch.insert(whole.end, added.collect::<String>());
    }

    /// `&&` as the dialect writes it, with its spaces.
    fn joint(&self) -> String {
        let truth = (self.print)(&Expr::bool(true), true);
        let both = (self.print)(&Kind::And(vec![Expr::bool(true); 2]).into(), true);
        both.replace(&truth, "")
    }

    fn replacement(&self, conjunct: &Expr) -> Option<&Expr> {
        self.replaced.iter().find(|(span, _)| *span == conjunct.span).map(|(_, with)| with)
    }

    fn is_removed(&self, expr: &Expr) -> bool {
        match expr.kind() {
            Kind::And(parts) => parts.iter().all(|part| self.is_removed(part)),
            Kind::Bool(true) => true,
            _ => self.replacement(expr).is_some_and(|with| with.is(true)),
        }
    }

    /// Makes the replacements in a part of the predicate of which something stays.
    fn edit(&self, patch: &mut Patch, expr: &Expr) {
        if !self.replaced.iter().any(|(span, _)| expr.span.contains(*span)) {
            return;
        }
        match (expr.kind(), self.replacement(expr)) {
            (Kind::And(links), _) if is_chain(links) => {
                let text = self.chain(patch, links);
                patch.replace(expr.span, text);
            }
            (Kind::And(parts), _) => {
                let spans: Vec<_> = parts.iter().map(|part| bracketed(patch, part.span)).collect();
                let first = parts.iter().position(|part| !self.is_removed(part)).unwrap_or(0);
                if first > 0 {
                    patch.replace(Span::new(spans[0].start, spans[first].start), "");
                }
                for (index, part) in parts.iter().enumerate().skip(first) {
                    if self.is_removed(part) {
                        patch.replace(Span::new(spans[index - 1].end, spans[index].end), "");
                    } else {
                        self.edit(patch, part);
                    }
                }
            }
            (_, Some(with)) => patch.replace(bracketed(patch, expr.span), (self.print)(with, true)),
            (_, None) => {}
        }
    }

    /// The new text of a chain such as `a < b < c`, which is split only where it must be.
    fn chain(&self, patch: &Patch, links: &[Expr]) -> String {
        let mut text = String::new();
        // The last comparison in `text`, if the chain can go on from it.
        let mut open: Option<Expr> = None;
        for (index, link) in links.iter().enumerate() {
            if self.is_removed(link) {
                open = None;
                continue;
            }
            let (expr, written, first) = match self.replacement(link) {
                None => {
                    let left = link.children().next().map_or(link.span, |left| left.span);
                    let first = Span::new(link.span.start, bracketed(patch, left).end);
                    (link.clone(), patch.slice(link.span), patch.slice(first))
                }
                Some(with) => {
                    let next = links.get(index + 1).filter(|next| self.replacement(next).is_none());
                    let fits = |expr: &Expr| {
                        open.as_ref().is_some_and(|open| continues(patch, open, expr))
                            || next.is_some_and(|next| continues(patch, expr, next))
                    };
                    let expr = mirrored(with).filter(|_| !fits(with)).filter(fits);
                    let expr = expr.unwrap_or_else(|| with.clone());
                    let first = expr.children().next().map(|left| (self.print)(left, true));
                    (expr.clone(), (self.print)(&expr, true), first.unwrap_or_default())
                }
            };
            let as_before = self.replacement(link).is_none()
                && index > 0
                && self.replacement(&links[index - 1]).is_none();
            let joins = open.is_some_and(|open| as_before || continues(patch, &open, &expr));
            match written.strip_prefix(&first).filter(|_| joins) {
                Some(rest) => text += rest,
                None if text.is_empty() => text = written,
                None => text = text + &self.joint() + &written,
            }
            open = Some(expr);
        }
        text
    }
}

fn is_chain(parts: &[Expr]) -> bool {
    matches!(parts, [first, second, ..] if first.span.end > second.span.start)
}

fn mirrored(expr: &Expr) -> Option<Expr> {
    let Kind::Cmp(op, a, b) = expr.kind() else { return None };
    Some(Expr::compare(op.mirrored(), b.clone(), a.clone()))
}

/// Whether two comparisons read well as one chain.
fn continues(patch: &Patch, first: &Expr, second: &Expr) -> bool {
    use Cmp::{Ge, Gt, Le, Lt};
    let (Kind::Cmp(a, _, middle), Kind::Cmp(b, same, _)) = (first.kind(), second.kind()) else {
        return false;
    };
    matches!((a, b), (Lt | Le, Lt | Le) | (Gt | Ge, Gt | Ge))
        && middle == same
        && !patch.is_renamed(middle.span)
        && !patch.is_renamed(same.span)
}

/// Whether an `&&` after `expr` would become part of it.
fn is_loose(patch: &Patch, expr: &Expr) -> bool {
    bracketed(patch, expr.span) == expr.span
        && match expr.kind() {
            Kind::Or(_) | Kind::Implies(..) | Kind::Iff(..) | Kind::Quantified(..) => true,
            Kind::Not(inner) => !patch.protocol.notation.precedence || is_loose(patch, inner),
            _ => false,
        }
}

/// `span` with all the brackets that hold just it.
fn bracketed(patch: &Patch, span: Span) -> Span {
    let is_group = |node: &Syntax, inner: Span| {
        let parts: Vec<_> = node.children().take(4).collect();
        matches!(parts[..], [open, inside, close]
            if open.kind() == "(" && close.kind() == ")" && inside.span() == inner)
    };
    let path: Vec<_> = patch.tree.path_to(span).collect();
    path.iter().rev().fold(span, |span, node| if is_group(node, span) { node.span() } else { span })
}
