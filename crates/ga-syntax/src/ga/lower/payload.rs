//! `{ variables | predicate }`, of a message, a loop or a declaration.

use ga_model::{
    Code, DataType, Diagnostic, Expr, Kind, Node, Passed, Span, Step, SymbolKind, TextEdit, Type,
    Var,
};

use super::{Lower, path::segments, value::Value};
use crate::{
    build::Builder,
    declared::base,
    scope::{Name, Typed},
    tree::Syntax,
    typing::spoil,
};

impl<'t> Lower<'t> {
    /// Sets the variables of `node`, what their types imply, and what it passes on. Returns the
    /// written predicate. A loop has `initial` values.
    pub(super) fn payload(
        &mut self,
        payload: Syntax<'t>,
        initial: &[Value],
        kind: SymbolKind,
        node: &mut Node,
    ) -> Option<Expr> {
        let doubt = self.in_doubt(payload.span());
        let list_doubt = doubt && self.is_list_in_doubt(payload);
        self.build.scope.path.lost_variables |= list_doubt;
        self.words_among_variables(payload);
        // The variables of which an error leaves in doubt what the predicate says.
        let mut unsure = Vec::new();
        let mut initial = initial.iter();
        let list = payload.children().take_while(|part| part.kind() != "|");
        for part in list.filter(|part| part.is_named()) {
            if part.kind() == "path" {
                self.quietly(doubt, |lower| lower.refuse_field(part, node));
                continue;
            }
            let name = Name::from(part.children().next().unwrap_or(part));
            let earlier = self.build.scope.variables.get(name.text);
            let may_pass = kind == SymbolKind::Variable && part.child(":").is_none();
            if list_doubt && (name.span.is_empty() || earlier.is_some()) {
                unsure.extend(earlier);
                // It may be the start of the predicate, so the sender is not blamed for it.
                node.damaged |=
                    may_pass && earlier.is_some_and(|var| self.pass_on(name, var, node));
                continue;
            }
            if may_pass && earlier.is_some_and(|var| self.pass_on(name, var, node)) {
                continue;
            }
            if self.quietly(doubt, |lower| lower.refuse_variable(part, payload, kind, node)) {
                unsure.extend(earlier);
                node.damaged |= earlier.is_some();
            }
            // Damaged text above may have declared it, and then it is passed on here.
            let may_be_older = may_pass
                && self.build.scope.path.lost_variables
                && self.doubtful.get(name.text).is_some_and(|&at| at < payload.span().start)
                && !doubt;
            node.damaged |= may_be_older;
            let implied = match initial.next() {
                _ if list_doubt || may_be_older => None,
                Some(value) => (!value.is_broken()).then(|| base(&value.ty)),
                None => (kind != SymbolKind::Parameter).then_some(DataType::Base(Type::Int)),
            };
            let (ty, vars) = self.quietly(list_doubt, |lower| lower.variable(part, implied, kind));
            unsure.extend((self.build.scope.typed(vars[0]) == Typed::Guessed).then_some(vars[0]));
            // A list of bare names is how values are passed on, so lost text may constrain them.
            if may_pass && self.build.scope.path.lost_variables && payload.child("|").is_none() {
                unsure.push(vars[0]);
            }
            node.implied.extend(ty.conjuncts(&vars));
            node.vars.extend(vars);
        }
        let predicate = payload.field("predicate");
        let written = predicate.map(|predicate| {
            self.quietly(doubt, |lower| {
                let expr = lower.expr(predicate, 0);
                lower.build.predicate(expr, &node.vars)
            })
        });
        if !doubt && unsure.is_empty() {
            return written;
        }
        let span = predicate.unwrap_or(payload).span();
        let all = Builder::broken(unsure.into_iter().chain(node.vars.iter().copied()), span);
        Some(spoil(written.iter().chain([&all]), span))
    }

    /// Lets the message `node` carry the value `var`, unless it does already.
    fn pass_on(&mut self, name: Name, var: Var, node: &mut Node) -> bool {
        let next = self.build.next_id();
        let details = self.build.scope.details_mut(var);
        if self.build.protocol[var].node == next || details.passed_at.replace(next) == Some(next) {
            return false;
        }
        let _ = self.build.variable(name);
        let parts = &self.build.protocol.binding(var).vars;
        if let (true, Step::Message(message)) =
            (self.build.spend(parts.len() - 1, name.span), &mut node.step)
        {
            message.passed.extend(parts.iter().map(|&var| Passed { var, span: name.span }));
        }
        true
    }

    /// Reports `{ order.qty }`. Whoever wrote that is likely to rely on it below.
    fn refuse_field(&mut self, path: Syntax<'t>, node: &mut Node) {
        let (text, span) = (path.text(), path.span());
        let names: Vec<_> = segments(path.into()).map(|name| name.text).collect();
        let (whole, field) = (names[0], names[names.len() - 1]);
        let message = format!("a payload lists names, and `{text}` is a field");
        let note = format!(
            "send all of `{whole}`, or name the field first with `let {field} = {text}.` and send `{field}`"
        );
        self.build.report(Diagnostic::new(Code::Syntax, span, message).with_note(note));
        self.build.scope.path.lost_variables = true;
        if let Some(var) = self.build.scope.variables.get(whole) {
            self.pass_on(
                Name { text: whole, span: Span::new(span.start, span.start + whole.len()) },
                var,
                node,
            );
        }
        node.damaged = true;
    }

    /// Whether a guess may have lost some of the variables.
    pub(super) fn is_list_in_doubt(&self, payload: Syntax) -> bool {
        let bar = payload.child("|");
        let list = Span::new(payload.span().start, bar.unwrap_or(payload).span().end);
        match (bar, payload.child("variable")) {
            (Some(bar), Some(first)) if bar.is_missing() => {
                self.in_doubt(Span::new(list.start, first.span().start))
            }
            (Some(bar), _) if !bar.is_missing() => {
                self.in_doubt(Span::new(list.start, bar.span().start))
            }
            _ => self.in_doubt(list),
        }
    }

    /// Reports a variable that cannot be declared in the payload of `node`.
    fn refuse_variable(
        &mut self,
        variable: Syntax<'t>,
        payload: Syntax,
        kind: SymbolKind,
        node: &Node,
    ) -> bool {
        let name = Name::from(variable.children().next().unwrap_or(variable));
        let Some(mut diagnostic) = self.taken(name, kind) else { return false };
        let earlier = self.build.scope.variables.get(name.text);
        let is_older = |var: &Var| self.build.protocol[*var].node != self.build.next_id();
        if let Some(earlier) = earlier.filter(is_older).filter(|_| node.message().is_some()) {
            match variable.field("type") {
                Some(ty) => {
                    let note = "a value that is passed on has no type written, and a new value needs a new name";
                    diagnostic = diagnostic.with_note(note);
                    if ty.text() == self.build.protocol.binding(earlier).ty.to_string() {
                        let edit = TextEdit::new(Span::new(name.span.end, ty.span().end), "");
                        let title = format!("Pass `{}` on", name.text);
                        diagnostic = diagnostic.with_suggestion(title, vec![edit]);
                    }
                }
                None => {
                    diagnostic.message = format!("this message already carries `{}`", name.text)
                }
            }
        }
        if payload.named_children().count() == 1 && matches!(name.text, "true" | "false") {
            let bar = vec![TextEdit::insert(name.span.start, "| ")];
            diagnostic = diagnostic.with_suggestion("Add `|` before the predicate", bar);
        }
        self.build.report(diagnostic);
        true
    }

    /// Why a step cannot declare `name`, if it cannot.
    pub(super) fn taken(&self, name: Name, kind: SymbolKind) -> Option<Diagnostic> {
        let scope = &self.build.scope;
        if let Some(earlier) = scope.variables.get(name.text) {
            let what = if kind == SymbolKind::Field { "field" } else { "variable" };
            return Some(crate::scope::duplicate(what, name, self.build.protocol[earlier].span));
        }
        if let Some(why) = scope.partial.get(name.text).filter(|_| !scope.path.lost_variables) {
            return Some(self.build.partial_name(Code::DuplicateName, name, why));
        }
        self.taken_everywhere(name)
    }

    /// Why not even a quantifier can declare `name`, if it cannot.
    pub(super) fn taken_everywhere(&self, name: Name) -> Option<Diagnostic> {
        if let Some(known) = self.build.declared.value(name.text) {
            let message = format!("`{}` is already {}", name.text, known.what());
            let diagnostic = Diagnostic::new(Code::DuplicateName, name.span, message)
                .with_related(known.span, "it is declared here");
            return Some(
                diagnostic.with_note(format!("everyone knows it already; a variable that equals it needs another name, and `= {}` in the predicate", name.text)),
            );
        }
        let message = crate::ga::reserved(SymbolKind::Variable, name.text)?;
        Some(Diagnostic::new(Code::Syntax, name.span, message))
    }
}

/// All that holds below a step. Each written part keeps its shape and its place.
pub(super) fn conjunction(guard: Option<Expr>, implied: &[Expr], written: Option<Expr>) -> Expr {
    let span = guard.iter().chain(&written).map(|part| part.span).reduce(Span::cover);
    let mut parts: Vec<_> =
        guard.into_iter().chain(implied.iter().cloned()).chain(written).collect();
    match parts.len() {
        0 => Expr::bool(true),
        1 if span.is_some() => parts.remove(0),
        _ => Expr::new(Kind::And(parts), span.unwrap_or_default()),
    }
}
