//! A constant, a type, a member or a field.

use ga_model::{DataType, Definition, Field, Type, TypeDeclaration};

use super::page::{Page, Paragraphs};
use crate::declared::{self, Declared};

impl Page<'_> {
    pub(super) fn declared(&self, declared: Declared) -> Paragraphs {
        let of = |ty: &TypeDeclaration| self.markup.code(&ty.name);
        let (head, remark) = match declared {
            Declared::Constant(constant) => (
                format!("const {} = {}", constant.name, self.protocol.print(&constant.value)),
                Some("Everyone knows it.".into()),
            ),
            Declared::Type(ty) => (self.type_head(ty), type_remark(ty).map(String::from)),
            Declared::Member(ty, member) => (
                format!("{}: {}", member.name, ty.name),
                Some(format!("A member of {}. Everyone knows it.", of(ty))),
            ),
            Declared::Field(ty, field) => {
                let is_record = matches!(ty.definition, Definition::Record(_));
                let what = if is_record { "A field of" } else { "Any value of" };
                (format!("{}: {}", field.name, field.ty), Some(format!("{what} {}.", of(ty))))
            }
        };
        vec![self.head(&head), remark, declared.doc().map(|doc| self.comment(doc))]
    }

    fn type_head(&self, ty: &TypeDeclaration) -> String {
        let payload = |fields: &[Field]| {
            let fields = fields.iter().map(|field| match &field.ty {
                DataType::Base(Type::Int) => field.name.clone(),
                ty => format!("{}: {ty}", field.name),
            });
            let predicate = self.written_predicate(ty).map(|text| format!(" | {text}"));
            let fields = fields.collect::<Vec<_>>().join(", ");
            format!("{{ {fields}{} }}", predicate.unwrap_or_default())
        };
        let rest = match &ty.definition {
            Definition::Opaque => String::new(),
            Definition::Alias(ty) => format!("= {ty}"),
            Definition::Refined(field) => format!("= {}", payload(std::slice::from_ref(field))),
            Definition::Record(fields) => payload(fields),
            Definition::Enum(members) => {
                let names: Vec<_> = members.iter().map(|member| &*member.name).collect();
                format!("{{ {} }}", names.join(", "))
            }
        };
        format!("{} {} {rest}", declared::keyword(ty), ty.name)
    }

    /// The model has no names for the variables of a type's predicate, so this prints its text.
    fn written_predicate(&self, ty: &TypeDeclaration) -> Option<&str> {
        let span = ty.predicate.span;
        (!span.is_empty()).then(|| &self.file.text[span.range()])
    }
}

fn type_remark(ty: &TypeDeclaration) -> Option<&'static str> {
    match ty.definition {
        Definition::Opaque => Some("Opaque: its values can only be compared with `=` and `!=`."),
        Definition::Record(_) => Some("Its fields travel together, and are known together."),
        Definition::Alias(_) | Definition::Refined(_) | Definition::Enum(_) => None,
    }
}
