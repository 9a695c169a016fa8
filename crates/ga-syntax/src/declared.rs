//! The constants, members and types that a file declares, and values of those types.

use std::{borrow::Cow, sync::Arc};

use ga_model::{
    Binding, DataType, Definition, Expr, Field, Kind, Span, SymbolKind, Type, TypeDeclaration, Var,
};
use rustc_hash::FxHashMap;

use crate::{
    build::Builder,
    names::nfc,
    scope::{Name, Typed},
};

#[derive(Default)]
pub(crate) struct Declared<'t> {
    pub values: FxHashMap<Cow<'t, str>, KnownValue>,
    pub types: FxHashMap<Cow<'t, str>, KnownType>,
    /// The enum of each member and of each constant that is one, by the name that it prints as.
    pub enum_of: FxHashMap<Arc<str>, Arc<TypeDeclaration>>,
    /// Whether damaged text may have declared more, so that an unknown name is no error.
    pub lost: bool,
}

/// A constant, or a member of one or more enums.
pub(crate) struct KnownValue {
    pub span: Span,
    /// `None` if its declaration has an error.
    pub value: Option<Expr>,
    /// The enums that have it. None for a constant.
    pub enums: Vec<String>,
}

pub(crate) struct KnownType {
    pub span: Span,
    /// `None` if it has an error.
    pub declaration: Option<Arc<TypeDeclaration>>,
    pub extent: Extent,
}

/// How large a type is with the types in it written out.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub parts: usize,
    /// In names and symbols.
    pub size: usize,
    pub depth: usize,
}

impl Extent {
    pub(crate) const PLAIN: Extent = Extent { parts: 1, size: 1, depth: 0 };
}

impl KnownValue {
    pub(crate) fn kind(&self) -> SymbolKind {
        if self.enums.is_empty() { SymbolKind::Constant } else { SymbolKind::Member }
    }

    /// As a message calls it.
    pub(crate) fn what(&self) -> String {
        self.enums.first().map_or("a constant".into(), |name| format!("a member of `{name}`"))
    }
}

impl Declared<'_> {
    pub(crate) fn value(&self, name: &str) -> Option<&KnownValue> {
        if self.values.is_empty() { None } else { self.values.get(&*nfc(name)) }
    }

    pub(crate) fn extent(&self, ty: &DataType) -> Extent {
        match ty {
            DataType::Base(_) => Extent::PLAIN,
            DataType::List(element) => {
                Extent { depth: self.extent(element).depth + 1, ..Extent::PLAIN }
            }
            DataType::Named(named) => {
                self.types.get(named.name.as_str()).map_or(Extent::PLAIN, |known| known.extent)
            }
        }
    }
}

impl<'t> Builder<'t> {
    /// Adds a value of the next node, and returns its parts. It shadows any other of its name.
    pub(crate) fn declare_value(
        &mut self,
        name: Name<'t>,
        ty: &DataType,
        typed: Typed,
        kind: SymbolKind,
    ) -> Vec<Var> {
        let parts = self.add_value(name, ty, typed, kind);
        if !name.text.is_empty() {
            self.scope.variables.bind(name.text, parts[0]);
            self.occur(name.span, name.span, kind);
        }
        parts
    }

    /// As [`Builder::declare_value`], but the name does not come into scope.
    pub(crate) fn add_value(
        &mut self,
        name: Name,
        ty: &DataType,
        typed: Typed,
        kind: SymbolKind,
    ) -> Vec<Var> {
        let whole = nfc(name.text).into_owned();
        if let DataType::Base(ty) = ty {
            return vec![self.add_variable(whole, name.span, *ty, typed, kind)];
        }
        let extent = self.declared.extent(ty);
        if !self.spend(extent.size + extent.parts * weight(&whole), name.span) {
            return vec![self.add_variable(whole, name.span, Type::Int, Typed::Guessed, kind)];
        }
        let mut vars = Vec::new();
        for part in ty.parts(&whole) {
            let var = self.add_variable(part.name, name.span, part.ty, typed, kind);
            let nominal = nominal_of(&part.declared);
            let opaque = nominal.as_ref().filter(|_| part.ty == Type::Opaque);
            self.protocol.variables[var.index as usize].type_name =
                opaque.map(|declaration| declaration.name.as_str().into());
            self.scope.details_mut(var).nominal = nominal;
            vars.push(var);
        }
        let binding = Arc::new(Binding { name: whole, ty: ty.clone(), vars: vars.clone() });
        for var in &vars {
            self.protocol.variables[var.index as usize].binding = Some(binding.clone());
        }
        vars
    }

    /// The enum or the opaque type of `expr`, if it has one that a `.ga` file declares.
    pub(crate) fn nominal(&self, expr: &Expr) -> Option<&Arc<TypeDeclaration>> {
        match expr.kind() {
            Kind::Var(var) => self.scope.details(*var).nominal.as_ref(),
            Kind::Named(name, _) => self.declared.enum_of.get(name),
            Kind::If(_, [value, _]) => self.nominal(value),
            _ => None,
        }
    }
}

/// How many names and symbols a long name or number counts as, beyond one.
pub(crate) fn weight(text: &str) -> usize {
    text.len() / 16
}

fn nominal_of(ty: &DataType) -> Option<Arc<TypeDeclaration>> {
    let DataType::Named(declaration) = ty.underlying() else { return None };
    Some(declaration.clone())
}

/// `ty` without aliases and refinements, also among the elements of a list.
pub(crate) fn base(ty: &DataType) -> DataType {
    match ty.underlying() {
        DataType::List(element) => DataType::List(Arc::new(base(element))),
        other => other.clone(),
    }
}

/// Whether every value of the type `given` is one of `wanted`, by the declarations alone.
pub(crate) fn is_within(given: &DataType, wanted: &DataType) -> bool {
    match (given.definition(), wanted.definition()) {
        _ if given == wanted => true,
        (_, Some(Definition::Alias(inner))) => is_within(given, inner),
        (Some(Definition::Alias(inner) | Definition::Refined(Field { ty: inner, .. })), _) => {
            is_within(inner, wanted)
        }
        _ => match (given, wanted) {
            (DataType::List(given), DataType::List(wanted)) => is_within(given, wanted),
            _ => false,
        },
    }
}
