//! The types and constants that an endpoint declares.

use ga_model::{DataType, Definition, Expr, Type, TypeDeclaration, Value, Var};
use ga_projection::Machine;

use crate::{Target, names::Scope, text::code_span};

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Int,
    Real,
    Bool,
    Text,
    /// Of an opaque type.
    Json,
    List(Box<Ty>),
    Enum(String),
    Record(String),
    Alias(String, Box<Ty>),
}

pub struct Declared {
    pub name: String,
    pub doc: String,
    pub shape: Shape,
    written: String,
}

pub enum Shape {
    Alias(Ty),
    Enum(Vec<Part>),
    Record(Vec<(Part, Ty)>),
}

/// A member of an enum, or a field of a record.
pub struct Part {
    pub name: String,
    /// Its name in the protocol, and so in a message.
    pub written: String,
    pub doc: String,
}

pub struct Constant {
    pub name: String,
    pub doc: String,
    pub value: Value,
    written: String,
}

pub(super) struct Types {
    pub target: Target,
    /// The reserved names, and those of the types and constants.
    pub scope: Scope,
    pub declared: Vec<Declared>,
    pub constants: Vec<Constant>,
}

impl Ty {
    pub fn underlying(&self) -> &Ty {
        if let Ty::Alias(_, inner) = self { inner.underlying() } else { self }
    }

    pub(crate) fn of(ty: Type) -> Ty {
        match ty {
            Type::Int => Ty::Int,
            Type::Real => Ty::Real,
            Type::Bool => Ty::Bool,
            Type::String => Ty::Text,
            Type::Unit | Type::Opaque => Ty::Json,
        }
    }
}

impl Types {
    /// All constants, and the types of what the role sends, receives or computes.
    pub(super) fn of(machine: &Machine, target: Target) -> Types {
        let scope = Scope::new(target);
        let mut types = Types { target, scope, declared: Vec::new(), constants: Vec::new() };
        let transitions = || machine.states.iter().flat_map(|state| &state.transitions);
        for slot in transitions().flat_map(|transition| &transition.payload) {
            types.declare(machine, &slot.ty);
        }
        let updates = transitions().flat_map(|it| it.before.iter().chain(&it.after));
        for (var, _) in updates.chain(&machine.setup).flat_map(|update| &update.assignments) {
            types.declare(machine, &machine.data_type(*var));
        }
        for constant in &machine.protocol.declarations.constants {
            let Some(value) = constant.value.evaluate(&|_| None) else { continue };
            let (written, doc) = (constant.name.clone(), constant.doc.clone().unwrap_or_default());
            let name = types.scope.constant(&written);
            types.constants.push(Constant { name, doc, value, written });
        }
        types
    }

    fn declare(&mut self, machine: &Machine, ty: &DataType) {
        let declaration = match ty {
            DataType::Base(_) => return,
            DataType::List(element) => return self.declare(machine, element),
            DataType::Named(known) if self.find(&known.name).is_some() => return,
            DataType::Named(declaration) => declaration,
        };
        let part = |name, written: &String, doc: &Option<String>| Part {
            name,
            written: written.clone(),
            doc: doc.clone().unwrap_or_default(),
        };
        let (mut values, mut variants) = (Scope::new(self.target), Scope::of_variants(self.target));
        let mut inner = |ty| {
            self.declare(machine, ty);
            self.ty(ty)
        };
        let shape = match &declaration.definition {
            Definition::Opaque => Shape::Alias(Ty::Json),
            Definition::Alias(ty) => Shape::Alias(inner(ty)),
            Definition::Refined(field) => Shape::Alias(inner(&field.ty)),
            Definition::Enum(members) => {
                let members = members.iter().map(|it| (variants.numbered_type(&it.name), it));
                Shape::Enum(members.map(|(name, it)| part(name, &it.name, &it.doc)).collect())
            }
            Definition::Record(fields) => {
                let fields = fields.iter().map(|it| (values.value(&it.name), inner(&it.ty), it));
                Shape::Record(
                    fields.map(|(name, ty, it)| (part(name, &it.name, &it.doc), ty)).collect(),
                )
            }
        };
        let (written, doc) = (declaration.name.clone(), describe(machine, declaration));
        self.declared.push(Declared {
            name: self.scope.declared_type(&written),
            doc,
            shape,
            written,
        });
    }

    pub(super) fn ty(&self, ty: &DataType) -> Ty {
        match ty {
            DataType::Base(base) => Ty::of(*base),
            DataType::List(element) => Ty::List(self.ty(element).into()),
            DataType::Named(declaration) => {
                let Declared { name, shape, .. } = self.find(&declaration.name).expect("declared");
                match shape {
                    Shape::Alias(inner) => Ty::Alias(name.clone(), inner.clone().into()),
                    Shape::Enum(_) => Ty::Enum(name.clone()),
                    Shape::Record(_) => Ty::Record(name.clone()),
                }
            }
        }
    }

    /// None unless it is an enum.
    pub(super) fn members(&self, ty: &Ty) -> &[Part] {
        if let Some(Shape::Enum(members)) = self.shape(ty) { members } else { &[] }
    }

    pub(super) fn fields(&self, ty: &Ty) -> Option<&[(Part, Ty)]> {
        if let Shape::Record(fields) = self.shape(ty)? { Some(fields) } else { None }
    }

    pub(super) fn constant(&self, written: &str) -> Option<&Constant> {
        self.constants.iter().find(|constant| constant.written == written)
    }

    fn shape(&self, ty: &Ty) -> Option<&Shape> {
        let (Ty::Enum(name) | Ty::Record(name)) = ty.underlying() else { return None };
        self.declared.iter().find(|it| it.name == *name).map(|it| &it.shape)
    }

    fn find(&self, written: &str) -> Option<&Declared> {
        self.declared.iter().find(|declared| declared.written == written)
    }
}

/// The author's comment, and what the type says of its values.
fn describe(machine: &Machine, declaration: &TypeDeclaration) -> String {
    let fields = match &declaration.definition {
        Definition::Refined(field) => std::slice::from_ref(field),
        Definition::Record(fields) => fields,
        _ => &[],
    };
    let parts: Vec<_> = fields.iter().flat_map(|field| field.ty.parts(&field.name)).collect();
    let name = |var: Var| parts.get(var.index as usize).map(|part| part.name.clone());
    let print = |predicate: &Expr| code_span(&machine.protocol.notation.print(predicate, &name));
    let doc = declaration.doc.clone().unwrap_or_default();
    match &declaration.predicate {
        always if always.is(true) => doc,
        predicate => format!("{doc}\n\nA message must keep {}.", print(predicate)),
    }
}
