//! Sums of terms with rational coefficients.

use std::collections::BTreeMap;

use dashu_base::{Abs, RemEuclid};
use ga_model::{Arith, Expr, IBig, Kind, RBig, Type, Value, Var};

use crate::names::Names;

/// `coefficient * term + … + constant`. A term is a variable or anything else that is not a sum:
/// a product of variables, a quotient, a remainder, a length, or a widened integer term.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    pub terms: BTreeMap<Expr, RBig>,
    pub constant: RBig,
    /// The named constants that went into `constant`.
    pub names: Names,
}

impl Linear {
    pub(crate) fn constant(constant: impl Into<RBig>) -> Linear {
        Linear { constant: constant.into(), ..Linear::default() }
    }

    pub(crate) fn term(term: Expr) -> Linear {
        Linear { terms: BTreeMap::from([(term, RBig::ONE)]), ..Linear::default() }
    }

    pub(crate) fn of(expr: &Expr) -> Linear {
        match expr.kind() {
            Kind::Int(n) => Linear::constant(n.clone()),
            Kind::Real(n) => Linear::constant(n.clone()),
            Kind::Named(_, value) => Linear { names: Names::of(expr), ..Linear::of(value) },
            Kind::Sum(terms) => terms.iter().map(Linear::of).fold(Linear::default(), Linear::plus),
            Kind::Neg(inner) => Linear::of(inner).negated(),
            Kind::ToReal(inner) => Linear::of(inner).widened(),
            Kind::Len(text) => match text.unnamed().kind() {
                Kind::Str(text) => Linear::constant(text.chars().count()),
                _ => Linear::term(expr.clone()),
            },
            Kind::Arith(op, a, b) => Linear::of(a).apply(*op, Linear::of(b), expr.ty()),
            _ => Linear::term(expr.clone()),
        }
    }

    pub(crate) fn plus(mut self, other: Linear) -> Linear {
        self.constant += other.constant;
        self.names.add(other.names);
        for (term, coefficient) in other.terms {
            let sum = self.terms.remove(&term).unwrap_or_default() + coefficient;
            if !sum.is_zero() {
                self.terms.insert(term, sum);
            }
        }
        self
    }

    pub(crate) fn times(mut self, factor: &RBig) -> Linear {
        if factor.is_zero() {
            return Linear::default();
        }
        self.terms.values_mut().for_each(|coefficient| *coefficient *= factor);
        self.constant *= factor;
        self.names.scale(factor);
        self
    }

    pub(crate) fn negated(self) -> Linear {
        self.times(&RBig::NEG_ONE)
    }

    /// The same integer, as a real.
    pub(crate) fn widened(self) -> Linear {
        self.map_terms(|term| Kind::ToReal(term).into())
    }

    /// Removes the term `var` and returns its coefficient, if `var` is in no other term.
    pub(crate) fn take(&mut self, var: Var) -> Option<RBig> {
        let widened = || Kind::ToReal(Expr::var(var)).into();
        let coefficient =
            self.terms.remove(&Expr::var(var)).or_else(|| self.terms.remove(&widened()))?;
        self.terms.keys().all(|term| !term.mentions(var)).then_some(coefficient)
    }

    pub(crate) fn map_terms(self, f: impl Fn(Expr) -> Expr) -> Linear {
        let terms = self.terms.into_iter().map(|(term, c)| (f(term), c)).collect();
        Linear { terms, ..self }
    }

    /// `self op other`, where both are of type `ty`.
    pub(crate) fn apply(self, op: Arith, other: Linear, ty: Type) -> Linear {
        let by = other.terms.is_empty().then_some(&other.constant);
        match (op, by) {
            (Arith::Mul, _) if self.terms.is_empty() && self.names.is_empty() => {
                other.times(&self.constant)
            }
            (Arith::Mul, Some(factor)) => self.times(factor),
            (Arith::Mul, _) if self.terms.is_empty() => other.times(&self.constant),
            (Arith::Div, Some(zero)) if zero.is_zero() => Linear::default(),
            (Arith::Mod, Some(zero)) if zero.is_zero() => self,
            (Arith::Div, Some(divisor)) if ty == Type::Real => self.times(&(RBig::ONE / divisor)),
            (Arith::Div, Some(divisor)) if *divisor < RBig::ZERO => {
                self.quotient(&-divisor.numerator()).negated()
            }
            (Arith::Div, Some(divisor)) => self.quotient(divisor.numerator()),
            (Arith::Mod, Some(divisor)) => self.remainder(&divisor.numerator().abs()),
            _ => Linear::term(Kind::Arith(op, self.to_key(ty), other.to_key(ty)).into()),
        }
    }

    /// Integer division by a positive constant. Terms that it divides evenly come out.
    fn quotient(mut self, divisor: &IBig) -> Linear {
        let is_even = |(_, c): &(Expr, RBig)| (c.numerator() % divisor).is_zero();
        let (even, odd) = self.terms.into_iter().partition(is_even);
        self.terms = odd;
        let even = Linear { terms: even, ..Linear::default() };
        even.times(&(RBig::ONE / RBig::from(divisor.clone()))).plus(self.by(Arith::Div, divisor))
    }

    /// The remainder by a positive constant. Terms that it divides evenly vanish.
    pub(crate) fn remainder(mut self, divisor: &IBig) -> Linear {
        self.terms.retain(|_, c| !(c.numerator() % divisor).is_zero());
        self.constant = self.constant.numerator().rem_euclid(divisor).into();
        self.by(Arith::Mod, divisor)
    }

    fn by(self, op: Arith, divisor: &IBig) -> Linear {
        let term: Expr = Kind::Arith(op, self.to_key(Type::Int), Expr::int(divisor.clone())).into();
        match term.evaluate(&|_| None) {
            Some(Value::Int(value)) => Linear::constant(value),
            _ => Linear::term(term),
        }
    }

    /// Without names, so that equal sums inside a term look equal.
    fn to_key(&self, ty: Type) -> Expr {
        Linear { names: Names::default(), ..self.clone() }.to_expr(ty)
    }

    /// What is added comes before what is subtracted, and newer variables before older ones.
    /// For integers, every coefficient must be whole.
    pub(crate) fn to_expr(&self, ty: Type) -> Expr {
        let (names, rest) = self.names.split(&self.constant, ty);
        let named = names.iter().map(|(name, c)| (name, c));
        let mut parts: Vec<_> =
            self.terms.iter().rev().chain(named).map(|(term, c)| (Some(term), c)).collect();
        if !rest.is_zero() || parts.is_empty() {
            parts.push((None, &rest));
        }
        let leads = parts.iter().any(|(term, c)| term.is_some() && **c > RBig::ZERO);
        parts.sort_by_key(|(term, c)| (leads && term.is_none(), **c < RBig::ZERO));
        sum(parts.into_iter().map(|(term, c)| scaled(term, c, ty)).collect())
    }
}

pub(crate) fn sum(mut parts: Vec<Expr>) -> Expr {
    if let Kind::Neg(first) = parts[0].kind() {
        parts[0] = negative(first);
    }
    if parts.len() == 1 { parts.remove(0) } else { Kind::Sum(parts).into() }
}

/// `-expr`, with the sign on its leading number if it has one.
fn negative(expr: &Expr) -> Expr {
    match expr.kind() {
        Kind::Int(n) => Expr::int(-n),
        Kind::Real(n) => Kind::Real(-n).into(),
        Kind::ToReal(inner) => Kind::ToReal(negative(inner)).into(),
        Kind::Arith(Arith::Mul, a, b) => Kind::Arith(Arith::Mul, negative(a), b.clone()).into(),
        _ => Kind::Neg(expr.clone()).into(),
    }
}

/// `coefficient * term`, or the coefficient alone.
pub(crate) fn scaled(term: Option<&Expr>, coefficient: &RBig, ty: Type) -> Expr {
    let size = coefficient.clone().abs();
    let number: Expr = match ty {
        Type::Int => Expr::int(size.numerator().clone()),
        _ if size.is_int() => Kind::ToReal(Expr::int(size.numerator().clone())).into(),
        _ => Kind::Real(size.clone()).into(),
    };
    let product = match term {
        Some(term) if size.is_one() => term.clone(),
        Some(term) => Kind::Arith(Arith::Mul, number, term.clone()).into(),
        None => number,
    };
    if *coefficient < RBig::ZERO { Kind::Neg(product).into() } else { product }
}

/// For `dividend / d` or `dividend % d` on integers, with a positive constant `d`: its parts.
pub(crate) fn division(term: &Expr) -> Option<(Arith, &Expr, &IBig)> {
    let Kind::Arith(op @ (Arith::Div | Arith::Mod), dividend, divisor) = term.kind() else {
        return None;
    };
    match divisor.kind() {
        Kind::Int(divisor) if *divisor > IBig::ZERO => Some((*op, dividend, divisor)),
        _ => None,
    }
}
