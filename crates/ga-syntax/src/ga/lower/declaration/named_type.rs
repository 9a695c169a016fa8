//! Opaque types, aliases, refined types and records.

use std::sync::Arc;

use ga_model::{
    Binding, Code, DataType, Definition, Diagnostic, Expr, Field, Kind, Node, Span, Step,
    SymbolKind, TextEdit, TypeDeclaration, Var,
};

use super::name_of;
use crate::{
    build::doc_above,
    declared::{Extent, weight},
    ga::lower::Lower,
    limits::{Limit, MAX_FIELDS, MAX_PREDICATE_TOKENS, MAX_TYPE_DEPTH},
    names::nfc,
    scope::Typed,
    tree::Syntax,
};

impl<'t> Lower<'t> {
    pub(super) fn type_declaration(&mut self, written: Syntax<'t>) -> Option<Arc<TypeDeclaration>> {
        let name = name_of(written);
        let mut node = Node::new(Step::Gap, written.span(), None);
        let (definition, predicate) = match (written.field("type"), written.child("payload")) {
            (_, Some(payload)) => self.fields(written, payload, &mut node)?,
            (Some(ty), _) => {
                let (ty, typed) = self.ty(ty);
                ((typed == Typed::Written).then_some(Definition::Alias(ty))?, Expr::bool(true))
            }
            (None, None) => (Definition::Opaque, Expr::bool(true)),
        };
        let extent = self.extent(&definition, &predicate);
        let limit = match extent {
            Extent { depth, .. } if depth > MAX_TYPE_DEPTH => Some(Limit::TypeDepth),
            Extent { parts, .. } if parts > MAX_FIELDS => Some(Limit::Fields),
            Extent { size, .. } if size > MAX_PREDICATE_TOKENS => Some(Limit::TypeSize),
            _ => None,
        };
        if let Some(limit) = limit {
            self.build.report(limit.passed_at(name.span));
            return None;
        }
        let all = Expr::and(node.implied.into_iter().chain([predicate.clone()]));
        if !predicate.is(true) && is_impossible(&node.vars, all) {
            let message = format!("the type `{}` has no value", name.text);
            let diagnostic = Diagnostic::new(Code::InvalidDeclaration, name.span, message);
            self.build.report(diagnostic.with_related(predicate.span, "no value meets this"));
            return None;
        }
        if self.build.quiet {
            return None;
        }
        let declaration = Arc::new(TypeDeclaration {
            name: nfc(name.text).into_owned(),
            span: name.span,
            doc: doc_above(self.build.text, written.span().start),
            definition,
            predicate: self.set_apart(&predicate),
        });
        let known = self.build.declared.types.get_mut(&*nfc(name.text))?;
        (known.declaration, known.extent) = (Some(declaration.clone()), extent);
        Some(declaration)
    }

    /// Lowers the braces of a record or a refined type as those of the message `node`. As nothing
    /// else is declared, the parts are the variables from 0.
    fn fields(
        &mut self,
        written: Syntax<'t>,
        payload: Syntax<'t>,
        node: &mut Node,
    ) -> Option<(Definition, Expr)> {
        let is_record = written.kind() == "record_declaration";
        let kind = if is_record { SymbolKind::Field } else { SymbolKind::Variable };
        let predicate = self.payload(payload, &[], kind, node).unwrap_or(Expr::bool(true));
        if predicate.is_broken() || node.damaged {
            return None;
        }
        let protocol = &self.build.protocol;
        let field = |binding: Arc<Binding>| {
            let span = protocol[binding.vars[0]].span;
            let doc = doc_above(self.build.text, span.start);
            Field { name: binding.name.clone(), span, doc, ty: binding.ty.clone() }
        };
        let mut fields: Vec<_> = protocol.bindings(&node.vars).into_iter().map(field).collect();
        let name = name_of(written).text;
        let (message, note) = match (is_record, fields.len()) {
            (true, 1..) => return Some((Definition::Record(fields), predicate)),
            (false, 1) => return Some((Definition::Refined(fields.remove(0)), predicate)),
            (true, 0) => (
                "a record needs a field",
                format!("for values that are only compared, write `type {name}.`"),
            ),
            (false, 0) => (
                "the braces of a type need a name for its value",
                format!("write it as in `type {name} = {{ x | x > 0 }}.`"),
            ),
            (false, _) => (
                "the braces of a type name one value",
                format!("for a value with fields, write `record {name} {{ … }}.`"),
            ),
        };
        let mut diagnostic =
            Diagnostic::new(Code::InvalidDeclaration, payload.span(), message).with_note(note);
        if let (2.., Some(word)) = (fields.len(), written.child("type")) {
            let head = Span::new(word.span().start, payload.span().start);
            let edit = TextEdit::new(head, format!("record {name} "));
            diagnostic = diagnostic.with_suggestion("Make it a record", vec![edit]);
        }
        self.build.report(diagnostic);
        None
    }

    fn extent(&self, definition: &Definition, predicate: &Expr) -> Extent {
        let of = |ty: &DataType| self.build.declared.extent(ty);
        let inner = match definition {
            Definition::Opaque | Definition::Enum(_) => Extent::PLAIN,
            Definition::Alias(ty) | Definition::Refined(Field { ty, .. }) => of(ty),
            Definition::Record(fields) => {
                fields.iter().fold(Extent { parts: 0, size: 0, depth: 0 }, |sum, field| {
                    let Extent { parts, size, depth } = of(&field.ty);
                    let size = sum.size + size + parts * weight(&field.name);
                    Extent { parts: sum.parts + parts, size, depth: sum.depth.max(depth) }
                })
            }
        };
        let written = if predicate.is(true) { 0 } else { self.written_out(predicate) };
        Extent { size: inner.size + written, depth: inner.depth + 1, ..inner }
    }

    /// Gives the quantified variables numbers that no protocol and no other type has.
    fn set_apart(&mut self, predicate: &Expr) -> Expr {
        fn renumbered(expr: &Expr, new: &impl Fn(Var) -> Var) -> Expr {
            let Kind::Quantified(quantifier, vars, body) = expr.kind() else {
                return expr.map(|child| renumbered(child, new));
            };
            let bound = |var| vars.contains(&var).then(|| Expr::var(new(var)));
            let body = renumbered(body, new).substitute(&bound);
            let vars = vars.iter().map(|&var| new(var)).collect();
            Expr::new(Kind::Quantified(*quantifier, vars, body), expr.span)
        }
        let first = TypeDeclaration::FIRST_BOUND + self.bound_in_types;
        self.bound_in_types += self.build.protocol.variables.len() as u32;
        let new = |var: Var| match var.index < TypeDeclaration::FIRST_BOUND {
            true => Var { index: first + var.index, ..var },
            false => var,
        };
        renumbered(predicate, &new)
    }
}

/// Whether no values of `vars` meet `predicate`, as far as that can be decided without a solver.
fn is_impossible(vars: &[Var], predicate: Expr) -> bool {
    ga_logic::eliminate(&Expr::exists(vars, predicate)).holds(&|_| None) == Some(false)
}
