//! Declared types and constants.
//!
//! The checks see plain variables only. A value of a declared type stands for one or more of them,
//! its *parts*, and for some conjuncts about those. Here is what `order` becomes:
//!
//! ```text
//! enum Speed { standard, express }.
//! record Order { qty, speed: Speed, notes: [string] | qty > 0 }.
//!
//! parts       order.qty   order.speed             len(order.notes)
//! conjuncts               0 <= order.speed <= 1   len(order.notes) >= 0   order.qty > 0
//! ```

use std::{fmt, sync::Arc};

use crate::{Cmp, Expr, Kind, Span, Type, Var};

/// What a file declares for all of its protocols.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub constants: Vec<Constant>,
    pub types: Vec<Arc<TypeDeclaration>>,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    /// The name where it is declared.
    pub span: Span,
    pub doc: Option<String>,
    /// A literal.
    pub value: Expr,
}

/// A type as the author wrote it.
#[derive(Clone, Debug, PartialEq)]
pub enum DataType {
    Base(Type),
    List(Arc<DataType>),
    Named(Arc<TypeDeclaration>),
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub name: String,
    /// The name where it is declared.
    pub span: Span,
    pub doc: Option<String>,
    pub definition: Definition,
    /// What the declaration itself says of a value. Its free variables are the type's parts,
    /// numbered from 0. Its quantified ones are numbered from [`TypeDeclaration::FIRST_BOUND`].
    pub predicate: Expr,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Opaque,
    Alias(DataType),
    /// The values of a field's type that meet the predicate.
    Refined(Field),
    Enum(Vec<Member>),
    Record(Vec<Field>),
}

#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub span: Span,
    pub doc: Option<String>,
    pub ty: DataType,
}

/// Its value is its position in the enum.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub span: Span,
    pub doc: Option<String>,
    /// Whether another enum has this name too, so that it is written `Speed.express`.
    pub shared: bool,
}

/// One plain variable of a value.
#[derive(Clone, Debug)]
pub struct Part {
    /// As an expression writes it: `qty`, `order.qty` or `len(notes)`.
    pub name: String,
    pub ty: Type,
    /// Never a record.
    pub declared: DataType,
}

impl TypeDeclaration {
    /// No protocol has this many variables, so a type's quantifier captures none.
    pub const FIRST_BOUND: u32 = u32::MAX / 4;

    /// The member of an enum at this position, as an expression that prints by its name.
    pub fn member(&self, position: usize) -> Option<Expr> {
        let Definition::Enum(members) = &self.definition else { return None };
        let Member { name, shared, .. } = members.get(position)?;
        let name = if *shared { format!("{}.{name}", self.name) } else { name.clone() };
        Some(Kind::Named(name.into(), Expr::int(position)).into())
    }
}

/// A file declares each name once.
impl PartialEq for TypeDeclaration {
    fn eq(&self, other: &TypeDeclaration) -> bool {
        self.name == other.name
    }
}

impl DataType {
    /// The type behind any aliases and refinements.
    pub fn underlying(&self) -> &DataType {
        let mut ty = self;
        while let Some(Definition::Alias(inner) | Definition::Refined(Field { ty: inner, .. })) =
            ty.definition()
        {
            ty = inner;
        }
        ty
    }

    pub fn definition(&self) -> Option<&Definition> {
        if let DataType::Named(declaration) = self { Some(&declaration.definition) } else { None }
    }

    /// The declaration and the members, if this is an enum or stands for one.
    pub fn as_enum(&self) -> Option<(&TypeDeclaration, &[Member])> {
        let DataType::Named(declaration) = self.underlying() else { return None };
        let Definition::Enum(members) = &declaration.definition else { return None };
        Some((declaration, members))
    }

    /// The fields, if this is a record or stands for one.
    pub fn fields(&self) -> Option<&[Field]> {
        if let Definition::Record(fields) = self.underlying().definition()? {
            return Some(fields);
        }
        None
    }

    /// The type of the elements, if this is a list or stands for one.
    pub fn element(&self) -> Option<&DataType> {
        if let DataType::List(element) = self.underlying() { Some(element) } else { None }
    }

    /// The plain variables of a value of this type that is called `name`.
    pub fn parts(&self, name: &str) -> Vec<Part> {
        if let Some(fields) = self.fields() {
            let of = |field: &Field| field.ty.parts(&format!("{name}.{}", field.name));
            return fields.iter().flat_map(of).collect();
        }
        let (name, ty) = match self.underlying() {
            DataType::Base(ty) => (name.into(), *ty),
            DataType::List(_) => (format!("len({name})"), Type::Int),
            DataType::Named(_) if self.as_enum().is_some() => (name.into(), Type::Int),
            DataType::Named(_) => (name.into(), Type::Opaque),
        };
        vec![Part { name, ty, declared: self.clone() }]
    }

    /// How many parts a value has.
    pub fn size(&self) -> usize {
        self.fields().map_or(1, |fields| fields.iter().map(|field| field.ty.size()).sum())
    }

    /// The conjuncts that hold of every value, given its parts. They say nothing of the elements
    /// of a list. Those that a declaration writes keep their place in it.
    pub fn conjuncts(&self, parts: &[Var]) -> Vec<Expr> {
        let bound = |op, limit: usize| Expr::compare(op, Expr::var(parts[0]), Expr::int(limit));
        let declaration = match self {
            DataType::Base(_) => return Vec::new(),
            DataType::List(_) => return vec![bound(Cmp::Ge, 0)],
            DataType::Named(declaration) => declaration,
        };
        let mut found = match &declaration.definition {
            Definition::Opaque => Vec::new(),
            Definition::Alias(ty) | Definition::Refined(Field { ty, .. }) => ty.conjuncts(parts),
            Definition::Enum(members) => vec![bound(Cmp::Ge, 0), bound(Cmp::Lt, members.len())],
            Definition::Record(fields) => {
                let mut rest = parts;
                let of = |field: &Field| {
                    let (first, others) = rest.split_at(field.ty.size());
                    rest = others;
                    field.ty.conjuncts(first)
                };
                fields.iter().flat_map(of).collect()
            }
        };
        let part = |var: Var| parts.get(var.index as usize).map(|&part| Expr::var(part));
        found.extend(declaration.predicate.substitute(&part).conjuncts());
        found
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            DataType::Base(ty) => ty.fmt(f),
            DataType::List(element) => write!(f, "[{element}]"),
            DataType::Named(declaration) => f.write_str(&declaration.name),
        }
    }
}
