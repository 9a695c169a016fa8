//! The constants and types of a file, and their members and fields.

use ga_model::{Constant, Declarations, Definition, Field, Member, Span, TypeDeclaration};

#[derive(Clone, Copy)]
pub(crate) enum Declared<'a> {
    Constant(&'a Constant),
    Type(&'a TypeDeclaration),
    Member(&'a TypeDeclaration, &'a Member),
    /// Of a record, or the name that a refined type gives its value.
    Field(&'a TypeDeclaration, &'a Field),
}

impl<'a> Declared<'a> {
    pub(crate) fn all(declarations: &'a Declarations) -> impl Iterator<Item = Declared<'a>> {
        let types = declarations.types.iter().flat_map(|ty| {
            let (members, fields): (&[_], &[_]) = match &ty.definition {
                Definition::Enum(members) => (members, &[]),
                Definition::Record(fields) => (&[], fields),
                Definition::Refined(field) => (&[], std::slice::from_ref(field)),
                Definition::Opaque | Definition::Alias(_) => (&[], &[]),
            };
            let members = members.iter().map(|member| Declared::Member(ty, member));
            let fields = fields.iter().map(|field| Declared::Field(ty, field));
            std::iter::once(Declared::Type(ty)).chain(members).chain(fields)
        });
        declarations.constants.iter().map(Declared::Constant).chain(types)
    }

    /// Its name, where it is declared.
    pub(crate) fn span(self) -> Span {
        match self {
            Declared::Constant(constant) => constant.span,
            Declared::Type(ty) => ty.span,
            Declared::Member(_, member) => member.span,
            Declared::Field(_, field) => field.span,
        }
    }

    pub(crate) fn doc(self) -> Option<&'a str> {
        match self {
            Declared::Constant(constant) => constant.doc.as_deref(),
            Declared::Type(ty) => ty.doc.as_deref(),
            Declared::Member(_, member) => member.doc.as_deref(),
            Declared::Field(_, field) => field.doc.as_deref(),
        }
    }
}

/// The word that declares a type.
pub(crate) fn keyword(ty: &TypeDeclaration) -> &'static str {
    match ty.definition {
        Definition::Enum(_) => "enum",
        Definition::Record(_) => "record",
        Definition::Opaque | Definition::Alias(_) | Definition::Refined(_) => "type",
    }
}
