//! `else`: the guard that no other arm's guard holds.

use ga_model::{Code, Diagnostic, Expr, Guard, Kind, NodeId, Span, Step, TextEdit, words};

use super::{Lower, payload::conjunction};
use crate::{build::Builder, tree::Syntax, typing::spoil};

impl<'t> Lower<'t> {
    /// Gives `else` its meaning, once all the arms of its choice have their nodes.
    pub(super) fn otherwise(&mut self, arms: &[(Syntax<'t>, NodeId)]) {
        let word = |arm: Syntax<'t>| arm.child("guard")?.child("else");
        let mut found = arms.iter().filter_map(|&(arm, id)| Some((word(arm)?.span(), id)));
        let first = found.next();
        let unguarded: Vec<_> =
            arms.iter().filter(|(arm, _)| arm.child("guard").is_none()).collect();
        for (arm, _) in &unguarded {
            self.else_as_label(*arm, arms, first.is_none() && unguarded.len() == 1);
        }
        let Some((span, id)) = first else { return };
        let mut sound = true;
        for (second, id) in found {
            let diagnostic =
                Diagnostic::new(Code::Syntax, second, "this choice already has an `else`");
            self.build.report(diagnostic.with_related(span, "the first one is here"));
            self.set_else(id, Builder::broken(self.build.scope.recent_variables(), second));
        }
        if let Some(&&(arm, other)) = unguarded.first() {
            let head = self.build.protocol[other].span;
            let label = arm.field("label").map_or("", Syntax::text);
            let message =
                format!("`else` needs a guard on every other arm, and `{label}` has none");
            let diagnostic = Diagnostic::new(Code::Syntax, span, message)
                .with_related(head, "this arm can always be taken")
                .with_note(format!("give `{label}` a guard or, for a free choice, remove `else`"));
            // After a guess, the arm may be one of another choice.
            let doubt = self.in_doubt(arms[0].0.span().cover(head));
            self.quietly(doubt, |lower| lower.build.report(diagnostic));
            sound = false;
        }
        let mut others = Vec::new();
        for &(_, arm) in arms {
            let node = &self.build.protocol[arm];
            if let Some(Guard::Written(guard)) = node.message().map(|message| &message.guard) {
                // An arm that is in doubt as a whole may have had another guard.
                sound &= !guard.is_broken()
                    && !self.in_doubt(Span::new(node.span.start, guard.span.end));
                others.push(contrary(guard, span));
            }
        }
        let recent = Builder::broken(self.build.scope.recent_variables(), span);
        let meaning = match &others[..] {
            _ if !sound => spoil(others.iter().chain([&recent]), span),
            [] => Expr::new(Kind::Bool(true), span),
            [only] => only.clone(),
            _ => Expr::new(Kind::And(others), span),
        };
        self.set_else(id, meaning);
    }

    fn set_else(&mut self, arm: NodeId, meaning: Expr) {
        let node = &mut self.build.protocol.nodes[arm.0];
        let rest = node.predicate.clone();
        let span = if rest.span.is_empty() { meaning.span } else { meaning.span.cover(rest.span) };
        node.predicate = match rest.is(true) && rest.span.is_empty() {
            true => conjunction(Some(meaning.clone()), &[], None),
            false => Expr::new(Kind::And(vec![meaning.clone(), rest]), span),
        };
        node.implied.extend(meaning.conjuncts().into_iter().filter(|part| !part.is_broken()));
        if let Step::Message(message) = &mut node.step {
            message.guard = Guard::Else(meaning);
        }
    }

    /// Warns if an arm with no guard has the label `else`.
    fn else_as_label(&mut self, arm: Syntax<'t>, arms: &[(Syntax, NodeId)], could_be_guard: bool) {
        let Some(label) = arm.field("label").filter(|label| label.text() == "else") else { return };
        if self.in_doubt(Span::new(arm.span().start, label.span().end)) {
            return;
        }
        let is_taken = |name: &str| {
            arms.iter().any(|(arm, _)| arm.field("label").is_some_and(|label| label.text() == name))
        };
        let name = words::fresh_name("otherwise", is_taken);
        let message = "this `else` is a label, so the arm has no guard and can always be taken";
        let mut diagnostic = Diagnostic::new(Code::LikelySlip, label.span(), message)
            .with_note("as a guard, `else` stands before the label, as in `else refuse:`");
        let rename = TextEdit::new(label.span(), &name);
        if could_be_guard {
            let edits = match arm.field("receiver") {
                Some(_) => vec![TextEdit::insert(arm.span().start, "else "), rename.clone()],
                None => vec![TextEdit::insert(label.span().end, format!(" {name}"))],
            };
            let title = format!("Make `else` the guard, with the label `{name}`");
            diagnostic = diagnostic.with_suggestion(title, edits);
        }
        let title = format!("Keep the arm free, with the label `{name}`");
        self.build.report(diagnostic.with_suggestion(title, vec![rename]));
    }
}

/// That `guard` does not hold, as a person would write it, with every conjunct at `span`.
fn contrary(guard: &Expr, span: Span) -> Expr {
    let kind = match guard.kind() {
        Kind::Cmp(op, a, b) => Kind::Cmp(op.negated(), a.clone(), b.clone()),
        Kind::Bool(value) => Kind::Bool(!value),
        Kind::Not(inner) if !matches!(inner.kind(), Kind::And(_)) => inner.kind().clone(),
        _ => Kind::Not(guard.clone()),
    };
    Expr::new(kind, span)
}
