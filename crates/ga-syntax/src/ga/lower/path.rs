//! Names and paths in an expression: variables, their fields, constants and members.

use ga_model::{
    Code, DataType, Diagnostic, Expr, Kind, Span, SymbolKind, TextEdit, Type, Var, words,
};

use super::{Lower, value::Value};
use crate::{
    names::{nearest, nfc},
    scope::{self, Name, Typed},
    typing::describe_type,
};

impl<'t> Lower<'t> {
    /// What `name` or `name.field.field` stands for.
    pub(super) fn named(&mut self, path: Name<'t>) -> Value {
        let mut names = segments(path);
        let head = names.next().unwrap_or(path);
        let is_variable = self.build.scope.variables.get(head.text).is_some();
        let is_type = self.build.declared.types.contains_key(&*nfc(head.text));
        let is_known = self.build.declared.value(head.text).is_some();
        let mut value = if is_variable || !(is_type || is_known) {
            self.variable_value(head)
        } else if let Some(member) = is_type.then(|| names.next()).flatten() {
            self.qualified(head, member)
        } else if is_known {
            self.constant(head)
        } else {
            let message = format!("`{}` is a type, not a value", head.text);
            self.build.report(Diagnostic::new(Code::UnknownName, head.span, message));
            Value::broken([], head.span)
        };
        for field in names {
            value = self.field(value, field);
        }
        value
    }

    fn variable_value(&mut self, name: Name) -> Value {
        let span = name.span;
        let var = match self.build.variable(name) {
            Ok(var) => var,
            Err(meant) => return Value::broken(meant, span),
        };
        let part = |&var: &Var| Expr::new(Kind::Var(var), span);
        match &self.build.protocol[var].binding {
            Some(binding) => Value {
                ty: binding.ty.clone(),
                parts: binding.vars.iter().map(part).collect(),
                span,
            },
            None => Value { ty: DataType::Base(var.ty), parts: vec![part(&var)], span },
        }
    }

    fn constant(&mut self, name: Name) -> Value {
        let Some(known) = self.build.declared.value(name.text) else {
            return Value::broken([], name.span);
        };
        if known.enums.len() > 1 {
            let enums = words::list(known.enums.iter().map(|name| format!("`{name}`")));
            let message = format!("`{}` is a member of {enums}, so say which is meant", name.text);
            let mut diagnostic = Diagnostic::new(Code::UnknownName, name.span, message);
            for owner in known.enums.iter().take(MOST_NAMED) {
                let edit = TextEdit::insert(name.span.start, format!("{owner}."));
                let title = format!("Change to `{owner}.{}`", name.text);
                diagnostic = diagnostic.with_suggestion(title, vec![edit]);
            }
            self.build.report(diagnostic);
            return Value::broken([], name.span);
        }
        let (value, definition, kind) = (known.value.clone(), known.span, known.kind());
        self.build.occur(name.span, definition, kind);
        match value {
            Some(value) => self.plain_value(Expr::new(value.kind().clone(), name.span)),
            None => Value::broken([], name.span),
        }
    }

    /// `Speed.express`
    fn qualified(&mut self, owner: Name, name: Name) -> Value {
        let span = owner.span.cover(name.span);
        let Some(ty) = self.named_type(owner) else { return Value::broken([], span) };
        let Some((declaration, members)) = ty.as_enum() else {
            let message = format!("`{}` is a type, not a value", owner.text);
            let note = format!("declare a variable of this type, as in `{{ x: {} }}`", owner.text);
            self.build
                .report(Diagnostic::new(Code::UnknownName, owner.span, message).with_note(note));
            return Value::broken([], span);
        };
        let position = members.iter().position(|member| member.name == nfc(name.text));
        match position.and_then(|position| Some((position, declaration.member(position)?))) {
            Some((position, member)) => {
                self.build.occur(name.span, members[position].span, SymbolKind::Member);
                self.plain_value(Expr::new(member.kind().clone(), span))
            }
            None => {
                let message = format!("`{}` has no member `{}`", owner.text, name.text);
                self.unknown_among(name, message, "members", members.iter().map(|m| &*m.name));
                Value::broken([], span)
            }
        }
    }

    fn field(&mut self, whole: Value, name: Name) -> Value {
        let span = whole.span.cover(name.span);
        let text = &self.build.text[whole.span.range()];
        // A bare name may pass on a record that damaged text declared.
        let is_guessed = |var| match self.build.scope.typed(var) {
            Typed::Implied => self.build.scope.path.lost_variables,
            typed => typed == Typed::Guessed,
        };
        if let Some(fields) = whole.ty.fields() {
            let mut parts = &whole.parts[..];
            for field in fields {
                let (own, rest) = parts.split_at(self.build.declared.extent(&field.ty).parts);
                if field.name == nfc(name.text) {
                    self.build.occur(name.span, field.span, SymbolKind::Field);
                    let parts = own.iter().map(|part| Expr::new(part.kind().clone(), span));
                    return Value { ty: field.ty.clone(), parts: parts.collect(), span };
                }
                parts = rest;
            }
            let message = format!("`{text}` has no field `{}`", name.text);
            self.unknown_among(name, message, "fields", fields.iter().map(|field| &*field.name));
        } else if !whole.is_broken() && !whole.parts[0].as_var().is_some_and(is_guessed) {
            self.build.report(no_fields(text, &whole, name));
        }
        Value::broken(whole.parts.iter().filter_map(Expr::as_var), span)
    }

    fn unknown_among<'a>(
        &mut self,
        name: Name,
        message: String,
        what: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) {
        let diagnostic = scope::unknown(name, message, nearest(name.text, known.clone()));
        let names: Vec<_> = known.take(MOST_NAMED + 1).map(|name| format!("`{name}`")).collect();
        self.build.report(match names.len() {
            2..=MOST_NAMED => {
                diagnostic.with_note(format!("its {what} are {}", words::list(names)))
            }
            _ => diagnostic,
        });
    }
}

/// A longer list of names is no help in a message.
const MOST_NAMED: usize = 12;

/// The error for a field of what is not a record, and is written as `text`.
fn no_fields(text: &str, whole: &Value, name: Name) -> Diagnostic {
    let (span, field) = (whole.span.cover(name.span), name.text);
    let message = format!("`{text}` is {}, so it has no field `{field}`", describe_type(&whole.ty));
    let diagnostic = Diagnostic::new(Code::TypeMismatch, span, message);
    let has_length = whole.ty.element().is_some() || whole.parts[0].ty() == Type::String;
    if has_length && matches!(field, "len" | "length" | "size" | "count") {
        let call = format!("len({text})");
        return diagnostic
            .with_suggestion(format!("Change to `{call}`"), vec![TextEdit::new(span, call)]);
    }
    if whole.ty.element().is_some() {
        return diagnostic.with_note(format!("of a list, only `len({text})` can be used"));
    }
    let last = text.rsplit('.').next().unwrap_or(text);
    let mut letters = last.chars();
    let record: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    diagnostic.with_note(format!(
        "to give it fields, declare `record {record} {{ {field} }}.` above the protocol, and write `{last}: {record}`"
    ))
}

/// The names in `a.b.c`.
pub(super) fn segments(path: Name<'_>) -> impl Iterator<Item = Name<'_>> {
    let mut start = path.span.start;
    let is_whole = !path.text.contains('.');
    path.text.split('.').map(move |text| {
        // The text of a name that a slip put in is not as long as its span.
        let span = if is_whole { path.span } else { Span::new(start, start + text.len()) };
        start = span.end + 1;
        Name { text, span }
    })
}
