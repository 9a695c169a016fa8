//! The wording of a type error, and its cure.

use std::fmt::Display;

use ga_model::{Code, DataType, Definition, Diagnostic, Expr, Span, TextEdit, Type, Var, Variable};

use super::spoil;
use crate::{build::Builder, names::nearest, scope::Typed};

impl Builder<'_> {
    pub(super) fn mismatch(
        &mut self,
        expr: &Expr,
        wanted: &str,
        cure: Option<&dyn Display>,
    ) -> Expr {
        if let Some(diagnostic) = self.wrong_type(expr, wanted, cure) {
            self.report(diagnostic);
        }
        spoil([expr], expr.span)
    }

    pub(super) fn wrong_type(
        &self,
        expr: &Expr,
        wanted: &str,
        cure: Option<&dyn Display>,
    ) -> Option<Diagnostic> {
        if expr.any(&|e| e.as_var().is_some_and(|var| self.scope.typed(var) == Typed::Guessed)) {
            return None;
        }
        let subject = match self.text.get(expr.span.range()) {
            Some(text) if (1..=40).contains(&text.len()) && !text.contains(['\n', '\r']) => {
                format!("`{text}`")
            }
            _ => "this".to_string(),
        };
        let nominal = self.nominal(expr);
        let found = match (nominal, expr.as_var()) {
            (Some(ty), _) => describe_type(&DataType::Named(ty.clone())),
            (None, Some(var)) => self.describe_variable(var),
            (None, None) => describe(expr.ty()).into(),
        };
        let message = format!("expected {wanted}, but {subject} is {found}");
        let diagnostic = Diagnostic::new(Code::TypeMismatch, expr.span, message);
        Some(match (expr.as_var(), cure) {
            _ if nominal.is_some() && cure.is_none() => diagnostic.with_note(
                "such values are only compared, with `=` and `!=`, and only with their like",
            ),
            _ if nominal.is_some() => diagnostic,
            (Some(var), _) if var.ty == Type::Opaque => self.suggest_known_type(diagnostic, var),
            (Some(var), Some(ty)) => self.suggest_type(diagnostic, var, ty),
            _ => diagnostic,
        })
    }

    pub(super) fn describe_variable(&self, var: Var) -> String {
        match &self.protocol[var].type_name {
            Some(name) => format!("a value of the opaque type `{name}`"),
            None => describe(var.ty).into(),
        }
    }

    /// An opaque type may be a slip for one that we know.
    fn suggest_known_type(&self, diagnostic: Diagnostic, var: Var) -> Diagnostic {
        let Variable { name, span, type_name, .. } = &self.protocol[var];
        let mut diagnostic = diagnostic.with_related(*span, format!("`{name}` is declared here"));
        let written = type_name.as_deref().unwrap_or_default();
        let meant = match written.to_lowercase().as_str() {
            "integer" | "long" => Some("int"),
            "boolean" => Some("bool"),
            "str" => Some("string"),
            _ => nearest(written, ["int", "bool", "string"]),
        };
        let Some(meant) = meant else { return diagnostic };
        diagnostic.message += &format!("; did you mean `{meant}`?");
        let rest = self.text[span.end..].trim_start().strip_prefix(':').map(str::trim_start);
        let Some(rest) = rest.filter(|rest| rest.starts_with(written)) else { return diagnostic };
        let start = self.text.len() - rest.len();
        let edit = TextEdit::new(Span::new(start, start + written.len()), meant);
        diagnostic.with_suggestion(format!("Declare `{name}` as `{meant}`"), vec![edit])
    }

    pub(super) fn suggest_type(
        &self,
        diagnostic: Diagnostic,
        var: Var,
        ty: &dyn Display,
    ) -> Diagnostic {
        let (name, span) = (&self.protocol[var].name, self.protocol[var].span);
        if self.scope.typed(var) != Typed::Implied {
            return diagnostic.with_related(span, format!("`{name}` is declared here"));
        }
        let edit = TextEdit::insert(span.end, format!(": {ty}"));
        diagnostic
            .with_related(
                span,
                format!("`{name}` has no type, so it is {}", self.describe_variable(var)),
            )
            .with_suggestion(format!("Declare `{name}` as `{ty}`"), vec![edit])
    }
}

pub(super) fn describe(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an int",
        Type::Bool => "a bool",
        Type::Real => "a real",
        Type::String => "a string",
        Type::Unit => "a unit",
        Type::Opaque => "a value of an opaque type",
    }
}

/// A value of this type, as a message calls it.
pub(crate) fn describe_type(ty: &DataType) -> String {
    match (ty.underlying(), ty.underlying().definition()) {
        (DataType::Base(ty), _) => describe(*ty).into(),
        (DataType::List(_), _) => format!("a list `{}`", ty.underlying()),
        (named, Some(Definition::Enum(_))) => format!("a member of `{named}`"),
        (named, Some(Definition::Record(_))) => format!("a record `{named}`"),
        (named, _) => format!("a value of the opaque type `{named}`"),
    }
}
