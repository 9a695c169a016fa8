//! A variable and the type that is written on it.

use std::sync::Arc;

use ga_model::{DataType, Diagnostic, SymbolKind, Type, Var};

use super::Lower;
use crate::{
    limits::{Limit, MAX_TYPE_DEPTH},
    names::{nearest, nfc},
    scope::{self, Name, Typed},
    tree::Syntax,
};

const TYPES: [(&str, Type); 4] =
    [("int", Type::Int), ("bool", Type::Bool), ("real", Type::Real), ("string", Type::String)];

/// What other languages call them.
const SYNONYMS: [(&str, &str); 9] = [
    ("integer", "int"),
    ("nat", "int"),
    ("long", "int"),
    ("boolean", "bool"),
    ("float", "real"),
    ("double", "real"),
    ("number", "real"),
    ("str", "string"),
    ("text", "string"),
];

pub(super) fn base_type(name: &str) -> Option<Type> {
    TYPES.iter().find(|(known, _)| *known == name).map(|&(_, ty)| ty)
}

pub(super) fn synonym(name: &str) -> Option<&'static str> {
    SYNONYMS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|&(_, ours)| ours)
}

impl<'t> Lower<'t> {
    /// Declares `name` or `name: type`, and returns its type and its parts. Without a type it has
    /// the `implied` one, if that is known.
    pub(super) fn variable(
        &mut self,
        variable: Syntax<'t>,
        implied: Option<DataType>,
        kind: SymbolKind,
    ) -> (DataType, Vec<Var>) {
        let mut parts = variable.named_children();
        let name = Name::from(parts.next().unwrap_or(variable));
        let (ty, typed) = match (parts.next(), implied) {
            (Some(written), _) => self.ty(written),
            (None, Some(ty)) => (ty, Typed::Implied),
            (None, None) => (DataType::Base(Type::Int), Typed::Guessed),
        };
        let vars = self.build.declare_value(name, &ty, typed, kind);
        // Past the limit on size, a value gets no parts of its own.
        let has_parts = self.build.protocol[vars[0]].binding.is_some();
        (if has_parts { ty } else { DataType::Base(vars[0].ty) }, vars)
    }

    pub(super) fn ty(&mut self, written: Syntax<'t>) -> (DataType, Typed) {
        let layers = std::iter::successors(Some(written), |ty| ty.field("type"));
        let (lists, name) = layers.enumerate().last().unwrap_or((0, written));
        let name = Name::from(name);
        let element = base_type(name.text).map(DataType::Base).or_else(|| self.named_type(name));
        let Some(element) = element else {
            let meant = self.unknown_type(name).filter(|_| lists == 0);
            return (DataType::Base(meant.unwrap_or(Type::Int)), Typed::Guessed);
        };
        if lists + self.build.declared.extent(&element).depth > MAX_TYPE_DEPTH {
            self.build.report(Limit::TypeDepth.passed_at(written.span()));
            return (DataType::Base(Type::Int), Typed::Guessed);
        }
        ((0..lists).fold(element, |ty, _| DataType::List(Arc::new(ty))), Typed::Written)
    }

    /// The declared type of this name, unless there is none or it has an error.
    pub(super) fn named_type(&mut self, name: Name) -> Option<DataType> {
        let known = self.build.declared.types.get(&*nfc(name.text))?;
        let (definition, declaration) = (known.span, known.declaration.clone());
        self.build.occur(name.span, definition, SymbolKind::Type);
        declaration.map(DataType::Named)
    }

    /// Reports a name that is no type, and returns the base type that may have been meant.
    fn unknown_type(&mut self, name: Name) -> Option<Type> {
        let declared = &self.build.declared;
        if declared.types.contains_key(&*nfc(name.text)) || declared.lost {
            return None;
        }
        if declared.value(name.text).is_some()
            || self.build.scope.variables.get(name.text).is_some()
        {
            let message = format!("`{}` is a value, not a type", name.text);
            let note =
                format!("the predicate says what a value is, as in `{{ x | x = {} }}`", name.text);
            self.build.report(scope::unknown(name, message, None).with_note(note));
            return None;
        }
        let known = TYPES.iter().map(|(name, _)| *name).chain(declared.types.keys().map(|n| &**n));
        let meant = synonym(name.text).or_else(|| nearest(name.text, known));
        let diagnostic = scope::unknown(name, format!("there is no type `{}`", name.text), meant);
        let note = match meant {
            Some(meant) if base_type(meant).is_none() => None,
            Some(_) => Some("the base types are `int`, `bool`, `real` and `string`".to_string()),
            None => Some(format!(
                "use `int`, `bool`, `real` or `string`, or declare it above the protocol, as in `type {0} = int.` or, if its values are only compared, `type {0}.`",
                name.text
            )),
        };
        let base = meant.and_then(base_type);
        self.build.report(note.into_iter().fold(diagnostic, Diagnostic::with_note));
        base
    }
}
