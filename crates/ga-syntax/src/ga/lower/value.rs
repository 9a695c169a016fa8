//! Whole values, which may be records or lists, and where they cannot stand.

use ga_model::{Code, DataType, Definition, Diagnostic, Expr, Kind, Span, TextEdit, Type, Var};

use super::Lower;
use crate::{build::Builder, tree::Syntax, typing::spoil};

/// What an expression stands for where it may be a record or a list.
pub(super) struct Value {
    pub ty: DataType,
    /// One for each of the type's parts.
    pub parts: Vec<Expr>,
    pub span: Span,
}

impl Value {
    pub(super) fn is_broken(&self) -> bool {
        self.parts[0].is_broken()
    }

    pub(super) fn is_compound(&self) -> bool {
        self.ty.fields().is_some() || self.ty.element().is_some()
    }

    pub(super) fn broken(vars: impl IntoIterator<Item = Var>, span: Span) -> Value {
        Value { ty: DataType::Base(Type::Int), parts: vec![Builder::broken(vars, span)], span }
    }
}

impl<'t> Lower<'t> {
    /// Lowers an expression that may be a whole record or list.
    pub(super) fn value(&mut self, node: Syntax<'t>, depth: usize) -> Value {
        let node = ungrouped(node);
        match node.kind() {
            "identifier" | "path" if !node.is_missing() => self.named(node.into()),
            _ => {
                let expr = self.expr(node, depth);
                self.plain_value(expr)
            }
        }
    }

    pub(super) fn plain_value(&self, expr: Expr) -> Value {
        let nominal = self.build.nominal(&expr).cloned();
        let ty = nominal.map_or(DataType::Base(expr.ty()), DataType::Named);
        Value { ty, span: expr.span, parts: vec![expr] }
    }

    /// `value` as an operand, which a record or a list cannot be.
    pub(super) fn operand(&mut self, mut value: Value) -> Expr {
        if !value.is_compound() {
            return value.parts.swap_remove(0);
        }
        let text = &self.build.text[value.span.range()];
        let (message, note) = match value.ty.fields() {
            Some(fields) => (
                format!("`{text}` is a record, so only its fields can be used here"),
                format!("pick one, as in `{text}.{}`", fields[0].name),
            ),
            None => (
                format!("`{text}` is a list, so only its length can be used here"),
                format!("that is `len({text})`"),
            ),
        };
        self.build.report(Diagnostic::new(Code::TypeMismatch, value.span, message).with_note(note));
        spoil(&value.parts, value.span)
    }

    /// Reports a `comparison` that starts with a whole record or list.
    pub(super) fn compared_whole(
        &mut self,
        first: Value,
        comparison: Syntax<'t>,
        depth: usize,
    ) -> Expr {
        let span = comparison.span();
        let second = self.value(comparison.named_children().last().unwrap_or(comparison), depth);
        let broken = spoil(first.parts.iter().chain(&second.parts), span);
        if !second.is_compound() {
            self.operand(first);
            return broken;
        }
        let text = &self.build.text[first.span.range()];
        let (what, other) = match first.ty.fields() {
            Some(_) => ("records", "compare their fields"),
            None => ("lists", "compare their lengths"),
        };
        let note =
            format!("{other} or, to send the same value again, pass `{text}` on by its name");
        let diagnostic =
            Diagnostic::new(Code::TypeMismatch, span, format!("{what} cannot be compared"));
        self.build.report(diagnostic.with_note(note));
        broken
    }

    /// Reports `"express"` where `other` has an enum with this member.
    pub(super) fn unquoted(&mut self, other: &Expr, expr: Expr) -> Expr {
        let (Kind::Str(text), Some(owner)) = (expr.kind(), self.build.nominal(other)) else {
            return expr;
        };
        let Definition::Enum(members) = &owner.definition else { return expr };
        let position = members.iter().position(|member| *member.name == **text);
        let Some(member) = position.and_then(|position| owner.member(position)) else {
            return expr;
        };
        let (member, span) = (self.build.protocol.print(&member), expr.span);
        let message = format!("a member of `{}` is written without quotes", owner.name);
        let title = format!("Change to `{member}`");
        let diagnostic = Diagnostic::new(Code::TypeMismatch, span, message);
        self.build.report(diagnostic.with_suggestion(title, vec![TextEdit::new(span, member)]));
        Builder::broken([], span)
    }
}

/// `node` without the brackets around it.
pub(in crate::ga) fn ungrouped(node: Syntax<'_>) -> Syntax<'_> {
    let mut nested = std::iter::successors(Some(node), |node| node.named_children().next());
    nested.find(|node| node.kind() != "group").unwrap_or(node)
}
