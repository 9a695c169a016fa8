//! Builds well-typed expressions. An operator with an error in it becomes [`Kind::Broken`] as a
//! whole and is reported once; only `&&` keeps its sound parts.

mod mismatch;

use std::sync::Arc;

use ga_model::{
    Arith, Cmp, Code, DataType, Diagnostic, Expr, Function, IBig, Kind, Quantifier, RBig, Span,
    Type, TypeDeclaration, Var,
};

use self::mismatch::describe;
pub(crate) use self::mismatch::describe_type;
use crate::{
    build::Builder,
    limits::{Limit, MAX_LITERAL_BYTES},
    names::nfc,
    scope::Typed,
};

impl Builder<'_> {
    /// Decimal digits, with or without a point, and perhaps grouped by `_`.
    pub(crate) fn number(&mut self, digits: &str, span: Span) -> Expr {
        if digits.len() > MAX_LITERAL_BYTES {
            self.report(Limit::Literal.passed_at(span));
            return Builder::broken([], span);
        }
        let digits = digits.replace('_', "");
        let kind = match digits.split_once('.') {
            None => digits.parse().ok().map(Kind::Int),
            Some((whole, fraction)) => format!("{whole}{fraction}").parse().ok().map(|n: IBig| {
                Kind::Real(RBig::from(n) / RBig::from(IBig::from(10).pow(fraction.len())))
            }),
        };
        Expr::new(kind.unwrap_or(Kind::Broken(Vec::new())), span)
    }

    /// A string literal with its two quotes, in which `\` escapes itself and `"`.
    pub(crate) fn string(&mut self, literal: &str, span: Span) -> Expr {
        let mut text = String::new();
        let mut chars = literal.get(1..literal.len().saturating_sub(1)).unwrap_or_default().chars();
        while let Some(c) = chars.next() {
            match (c == '\\').then(|| chars.next()).flatten() {
                None => text.push(c),
                Some(escaped @ ('"' | '\\')) => text.push(escaped),
                Some(other) => {
                    let message = format!(
                        "`\\{other}` is not an escape: a string takes only `\\\"` and `\\\\`"
                    );
                    self.report(Diagnostic::new(Code::Syntax, span, message));
                    return Builder::broken([], span);
                }
            }
        }
        Expr::new(Kind::Str(nfc(&text).into()), span)
    }

    /// `expr` as a value of type `ty`: itself, widened, or broken.
    pub(crate) fn expect(&mut self, expr: Expr, ty: Type) -> Expr {
        match expr.ty() {
            _ if self.nominal(&expr).is_some() => self.mismatch(&expr, describe(ty), None),
            own if own == ty => expr,
            _ if is_broken(&expr) => spoil([&expr], expr.span),
            Type::Int if ty == Type::Real => widen(expr),
            _ => self.mismatch(&expr, describe(ty), Some(&ty)),
        }
    }

    /// `expr` as the value of a loop's parameter.
    pub(crate) fn argument(&mut self, expr: Expr, parameter: Var) -> Expr {
        let fits =
            expr.ty() == parameter.ty || (expr.ty(), parameter.ty) == (Type::Int, Type::Real);
        if is_broken(&expr) || (!fits && self.scope.typed(parameter) == Typed::Guessed) {
            // It mentions nothing, so that no role loses the parameter through it.
            return Builder::broken([], expr.span);
        }
        if fits {
            return self.expect(expr, parameter.ty);
        }
        let name = &self.protocol[parameter].name;
        let wanted = format!("{} for `{name}`", self.describe_variable(parameter));
        if let Some(mut diagnostic) = self.wrong_type(&expr, &wanted, Some(&parameter.ty)) {
            if expr.ty() == Type::Real && parameter.ty == Type::Int {
                diagnostic = self.suggest_type(diagnostic, parameter, &Type::Real);
            }
            self.report(diagnostic);
        }
        Builder::broken([], expr.span)
    }

    /// `expr` as the predicate of a node that introduces `own`, which its broken parts may have
    /// been meant to constrain.
    pub(crate) fn predicate(&mut self, expr: Expr, own: &[Var]) -> Expr {
        // Once is enough, and keeps many errors among many variables cheap.
        fn taint(expr: &Expr, own: &mut &[Var]) -> Expr {
            match expr.kind() {
                Kind::Broken(vars) => {
                    Builder::broken(vars.iter().chain(std::mem::take(own)).copied(), expr.span)
                }
                Kind::And(_) => expr.map(|part| taint(part, own)),
                _ => expr.clone(),
            }
        }
        let expr = self.expect(expr, Type::Bool);
        if is_broken(&expr) { taint(&expr, &mut &*own) } else { expr }
    }

    pub(crate) fn not(&mut self, operand: Expr, span: Span) -> Expr {
        checked(Kind::Not(self.expect(operand, Type::Bool)), span)
    }

    pub(crate) fn and(&mut self, parts: Vec<Expr>, span: Span) -> Expr {
        Expr::new(Kind::And(self.conditions(parts)), span)
    }

    pub(crate) fn or(&mut self, parts: Vec<Expr>, span: Span) -> Expr {
        checked(Kind::Or(self.conditions(parts)), span)
    }

    /// `connective` is [`Kind::Implies`] or [`Kind::Iff`].
    pub(crate) fn connect(
        &mut self,
        connective: fn(Expr, Expr) -> Kind,
        a: Expr,
        b: Expr,
        span: Span,
    ) -> Expr {
        checked(connective(self.expect(a, Type::Bool), self.expect(b, Type::Bool)), span)
    }

    pub(crate) fn quantify(
        &mut self,
        quantifier: Quantifier,
        vars: Vec<Var>,
        body: Expr,
        span: Span,
    ) -> Expr {
        checked(Kind::Quantified(quantifier, vars, self.expect(body, Type::Bool)), span)
    }

    pub(crate) fn compare(&mut self, op: Cmp, a: Expr, b: Expr, span: Span) -> Expr {
        let (a, b) =
            if matches!(op, Cmp::Eq | Cmp::Ne) { self.alike(a, b) } else { self.numbers(a, b) };
        checked(Kind::Cmp(op, a, b), span)
    }

    /// `(condition ? a : b)`
    pub(crate) fn conditional(&mut self, condition: Expr, a: Expr, b: Expr, span: Span) -> Expr {
        let condition = self.expect(condition, Type::Bool);
        let (a, b) = self.alike(a, b);
        checked(Kind::If(condition, [a, b]), span)
    }

    pub(crate) fn apply(&mut self, function: Function, operands: Vec<Expr>, span: Span) -> Expr {
        let real = operands.iter().any(|operand| operand.ty() == Type::Real);
        let operands = operands.into_iter().map(|operand| self.numeric(operand, real));
        checked(Kind::Apply(function, operands.collect()), span)
    }

    /// Two values of one type.
    fn alike(&mut self, a: Expr, b: Expr) -> (Expr, Expr) {
        let named = |builder: &mut Self, wrong: &Expr, ty: Arc<TypeDeclaration>| {
            let ty = DataType::Named(ty);
            builder.mismatch(wrong, &describe_type(&ty), Some(&ty))
        };
        match (self.nominal(&a).cloned(), self.nominal(&b).cloned()) {
            _ if is_broken(&a) || is_broken(&b) => (a, b),
            (Some(first), Some(second)) if first == second => (a, b),
            (Some(ty), _) => (a, named(self, &b, ty)),
            (None, Some(ty)) => (named(self, &a, ty), b),
            _ if is_number(&a) && is_number(&b) => self.numbers(a, b),
            _ if (a.ty() == Type::Opaque || self.is_in_doubt(&a)) && !self.is_in_doubt(&b) => {
                (self.expect(a, b.ty()), b)
            }
            _ => {
                let b = self.expect(b, a.ty());
                (a, b)
            }
        }
    }

    /// Each term comes with the place of its `-`, if it is subtracted.
    pub(crate) fn sum(&mut self, terms: Vec<(Option<Span>, Expr)>, span: Span) -> Expr {
        let real = terms.iter().any(|(_, term)| term.ty() == Type::Real);
        let terms = terms.into_iter().map(|(minus, term)| {
            let term = self.numeric(term, real);
            let Some(minus) = minus else { return term };
            let span = minus.cover(term.span);
            checked(Kind::Neg(term), span)
        });
        checked(Kind::Sum(terms.collect()), span)
    }

    pub(crate) fn negate(&mut self, operand: Expr, span: Span) -> Expr {
        match operand.kind() {
            Kind::Int(value) => Expr::new(Kind::Int(-value), span),
            Kind::Real(value) => Expr::new(Kind::Real(-value), span),
            _ => checked(Kind::Neg(self.numeric(operand, false)), span),
        }
    }

    pub(crate) fn arith(&mut self, op: Arith, a: Expr, b: Expr, span: Span) -> Expr {
        let (a, b) = match op {
            Arith::Mod => (self.expect(a, Type::Int), self.expect(b, Type::Int)),
            Arith::Mul | Arith::Div => self.numbers(a, b),
        };
        checked(Kind::Arith(op, a, b), span)
    }

    pub(crate) fn len(&mut self, operand: Expr, span: Span) -> Expr {
        checked(Kind::Len(self.expect(operand, Type::String)), span)
    }

    fn conditions(&mut self, parts: Vec<Expr>) -> Vec<Expr> {
        parts.into_iter().map(|part| self.expect(part, Type::Bool)).collect()
    }

    fn numbers(&mut self, a: Expr, b: Expr) -> (Expr, Expr) {
        let real = a.ty() == Type::Real || b.ty() == Type::Real;
        // Two strings under `<` are one mistake.
        let is_wrong = |e: &Expr| !is_number(e) || self.nominal(e).is_some();
        let both_wrong = is_wrong(&a) && is_wrong(&b) && !is_broken(&a);
        let a = self.numeric(a, real);
        (a, if both_wrong { b } else { self.numeric(b, real) })
    }

    fn numeric(&mut self, expr: Expr, real: bool) -> Expr {
        match expr.ty() {
            _ if self.nominal(&expr).is_some() => self.mismatch(&expr, "a number", None),
            Type::Int if real => widen(expr),
            Type::Int | Type::Real => expr,
            _ if is_broken(&expr) => expr,
            _ => self.mismatch(&expr, "a number", None),
        }
    }

    fn is_in_doubt(&self, expr: &Expr) -> bool {
        expr.as_var().is_some_and(|var| self.scope.typed(var) != Typed::Written)
    }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.ty(), Type::Int | Type::Real)
}

fn widen(expr: Expr) -> Expr {
    let span = expr.span;
    Expr::new(Kind::ToReal(expr), span)
}

/// As [`Expr::is_broken`], but it need not look inside what [`checked`] has passed.
fn is_broken(expr: &Expr) -> bool {
    match expr.kind() {
        Kind::Broken(_) => true,
        Kind::And(parts) => parts.iter().any(is_broken),
        _ => false,
    }
}

fn checked(kind: Kind, span: Span) -> Expr {
    let expr = Expr::new(kind, span);
    if expr.children().any(is_broken) { spoil([&expr], span) } else { expr }
}

/// The broken expression that mentions all that `parts` do.
pub(crate) fn spoil<'a>(parts: impl IntoIterator<Item = &'a Expr>, span: Span) -> Expr {
    Builder::broken(parts.into_iter().flat_map(Expr::free_vars), span)
}
