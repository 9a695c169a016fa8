//! The names that everyone knows: constants, and the members of enums.

use std::sync::Arc;

use ga_model::{
    Arith, Code, Constant, Declarations, Definition, Diagnostic, Expr, Kind, Member, SymbolKind,
    TypeDeclaration, Value,
};

use super::name_of;
use crate::{
    build::doc_above,
    declared::KnownValue,
    ga::lower::Lower,
    limits::{Limit, MAX_LITERAL_BYTES},
    names::nfc,
    scope::{Name, Names},
    tree::Syntax,
};

impl<'t> Lower<'t> {
    pub(super) fn const_declaration(&mut self, declaration: Syntax<'t>) -> Option<Constant> {
        let name = name_of(declaration);
        self.build.scope.in_constant = true;
        let expr = self.expr(declaration.field("value")?, 0);
        if expr.is_broken() || self.build.quiet {
            return None;
        }
        // No result has more digits than all of its operands together.
        let mut digits = 0;
        expr.walk(&mut |part| match part.unnamed().kind() {
            _ if digits > MAX_LITERAL_BYTES => {}
            Kind::Int(n) => digits += n.to_string().len(),
            Kind::Real(n) => digits += n.to_string().len(),
            _ => {}
        });
        if digits > MAX_LITERAL_BYTES {
            self.build.report(Limit::Constant.passed_at(name.span));
            return None;
        }
        self.divisions_by_zero(&expr);
        let kind = match ga_logic::eliminate(&expr).evaluate(&|_| None) {
            Some(Value::Bool(value)) => Kind::Bool(value),
            Some(Value::Int(value)) => Kind::Int(value),
            Some(Value::Real(value)) => Kind::Real(value),
            Some(Value::Str(value)) => Kind::Str(value),
            _ => {
                let message = format!("the value of `{}` cannot be worked out", name.text);
                let diagnostic = Diagnostic::new(Code::InvalidDeclaration, expr.span, message);
                self.build.report(diagnostic.with_note("write it without a quantifier"));
                return None;
            }
        };
        let (key, value) = (nfc(name.text), Expr::new(kind, expr.span));
        if let Some(owner) = self.build.nominal(&expr).cloned() {
            self.build.declared.enum_of.insert(Arc::from(&*key), owner);
        }
        let named = Kind::Named(Arc::from(&*key), value.clone()).into();
        self.build.declared.values.get_mut(&key)?.value = Some(named);
        let doc = doc_above(self.build.text, declaration.span().start);
        Some(Constant { name: key.into_owned(), span: name.span, doc, value })
    }

    /// The checks see only the value of a constant, so they cannot warn of this.
    fn divisions_by_zero(&mut self, expr: &Expr) {
        match expr.kind() {
            Kind::If(condition, [a, b]) => {
                let taken = if condition.holds(&|_| None) == Some(true) { a } else { b };
                return [condition, taken].into_iter().for_each(|e| self.divisions_by_zero(e));
            }
            Kind::Arith(Arith::Div | Arith::Mod, _, divisor) if is_zero(divisor) => {
                let diagnostic =
                    Diagnostic::new(Code::DivisionByZero, divisor.span, "this divisor is 0");
                self.build.report(diagnostic.with_note("`x / 0` is `0`, and `x % 0` is `x`"));
            }
            _ => {}
        }
        expr.children().for_each(|child| self.divisions_by_zero(child));
    }

    /// Works out all enums at once, since a member's name depends on whether another has it too.
    pub(super) fn enums(&mut self, all: &[Syntax<'t>], found: &mut Declarations) {
        let enums = all.iter().filter(|declaration| declaration.kind() == "enum_declaration");
        let enums: Vec<_> = enums.map(|&written| (written, self.claim_members(written))).collect();
        for (written, names) in enums {
            let text = self.build.text;
            if names.is_empty() || self.in_doubt(written.span()) {
                continue;
            }
            let member = |name: &Name| Member {
                name: nfc(name.text).into_owned(),
                span: name.span,
                doc: doc_above(text, name.span.start),
                shared: self.build.declared.value(name.text).is_some_and(|v| v.enums.len() > 1),
            };
            let name = name_of(written);
            let declaration = Arc::new(TypeDeclaration {
                name: nfc(name.text).into_owned(),
                span: name.span,
                doc: doc_above(text, written.span().start),
                definition: Definition::Enum(names.iter().map(member).collect()),
                predicate: Expr::bool(true),
            });
            let declared = &mut self.build.declared;
            for (position, name) in names.iter().enumerate() {
                let value = declaration.member(position);
                if let Some(Kind::Named(printed, _)) = value.as_ref().map(Expr::kind) {
                    declared.enum_of.insert(printed.clone(), declaration.clone());
                }
                declared.values.entry(nfc(name.text)).and_modify(|known| known.value = value);
            }
            let known = declared.types.entry(nfc(name.text));
            known.and_modify(|known| known.declaration = Some(declaration.clone()));
            found.types.push(declaration);
        }
    }

    /// Enters the members of an enum, and returns those that can have their names.
    fn claim_members(&mut self, written: Syntax<'t>) -> Vec<Name<'t>> {
        let doubt = self.in_doubt(written.span());
        let mut seen = Names::default();
        let mut members = Vec::new();
        for name in written.fields("member").filter(|name| !name.is_missing()).map(Name::from) {
            let constant = self.build.declared.value(name.text).filter(|v| v.enums.is_empty());
            let refusal = match (seen.get(name.text), constant) {
                (Some(first), _) => Some(crate::scope::duplicate("member", name, first)),
                (_, Some(known)) => Some(crate::scope::duplicate("constant", name, known.span)),
                _ => crate::ga::reserved(SymbolKind::Member, name.text)
                    .map(|message| Diagnostic::new(Code::Syntax, name.span, message)),
            };
            if let Some(diagnostic) = refusal {
                self.quietly(doubt, |lower| lower.build.report(diagnostic));
                continue;
            }
            seen.bind(name.text, name.span);
            let new = KnownValue { span: name.span, value: None, enums: Vec::new() };
            let known = self.build.declared.values.entry(nfc(name.text)).or_insert(new);
            known.enums.push(name_of(written).text.into());
            self.build.occur(name.span, name.span, SymbolKind::Member);
            members.push(name);
        }
        members
    }
}

fn is_zero(expr: &Expr) -> bool {
    match expr.evaluate(&|_| None) {
        Some(Value::Int(n)) => n.is_zero(),
        Some(Value::Real(n)) => n.is_zero(),
        _ => false,
    }
}
