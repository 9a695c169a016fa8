//! Keeping the names of constants, so that a result says `qty <= MAX_QTY - 1` and not `qty <= 49`.
//!
//! The reasoning uses numbers alone. Beside each number goes a note of the constants that were added
//! up in it. When the number is written, their values are taken off it and their names put in, so a
//! note can never change the meaning.

use ga_model::{Expr, IBig, Kind, RBig, Type};

/// Named constants, each with its coefficient.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(Vec<(Expr, RBig)>);

impl Names {
    pub(crate) fn of(named: &Expr) -> Names {
        Names(vec![(named.clone(), RBig::ONE)])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn add(&mut self, other: Names) {
        for (name, coefficient) in other.0 {
            match self.0.iter_mut().find(|(known, _)| *known == name) {
                Some((_, sum)) => *sum += coefficient,
                None => self.0.push((name, coefficient)),
            }
        }
        self.0.retain(|(_, coefficient)| !coefficient.is_zero());
    }

    pub(crate) fn scale(&mut self, factor: &RBig) {
        self.0.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
    }

    /// A small number that makes the coefficients whole, once they are multiplied by `factor`.
    pub(crate) fn denominator(&self, factor: &RBig) -> IBig {
        self.0.iter().fold(IBig::ONE, |found, (_, coefficient)| {
            let rest = (coefficient * factor * RBig::from(found.clone())).denominator().clone();
            found * rest
        })
    }

    /// The constants that a sum of type `ty` can name, and what is then left of `number`.
    pub(crate) fn split(&self, number: &RBig, ty: Type) -> (Vec<(Expr, RBig)>, RBig) {
        let (mut named, mut rest) = (Vec::new(), number.clone());
        for (name, coefficient) in self.0.iter().filter(|(_, coefficient)| coefficient.is_int()) {
            let (term, value) = match (name.unnamed().kind(), ty) {
                (Kind::Int(value), Type::Int) => (name.clone(), value.clone().into()),
                (Kind::Int(value), _) => (Kind::ToReal(name.clone()).into(), value.clone().into()),
                (Kind::Real(value), Type::Real) => (name.clone(), value.clone()),
                _ => continue,
            };
            rest -= value * coefficient;
            named.push((term, coefficient.clone()));
        }
        (named, rest)
    }
}

/// Puts back the names that are not added up: those that `original` has for a text, or for a factor
/// or a divisor.
pub(crate) fn restore(result: &Expr, original: &Expr) -> Expr {
    let mut names = Vec::new();
    original.walk(&mut |part| {
        for operand in operands(part) {
            operand.walk(&mut |inner| {
                names.extend(matches!(inner.kind(), Kind::Named(..)).then_some(inner));
            });
        }
    });
    if names.is_empty() { result.clone() } else { with_names(result, &names, false) }
}

/// The constant operands of a product, a quotient, a remainder or an equation of texts.
fn operands(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let applies = matches!(expr.kind(), Kind::Arith(..) | Kind::Cmp(..));
    expr.children().filter(move |operand| {
        applies
            && (operand.ty() == Type::String || matches!(expr.kind(), Kind::Arith(..)))
            && !operand.any(&|part| part.as_var().is_some())
    })
}

fn with_names(expr: &Expr, names: &[&Expr], is_operand: bool) -> Expr {
    match names.iter().find(|name| is_operand && name.unnamed() == expr) {
        Some(&name) => name.clone(),
        None => expr.map(|child| {
            let is_widened = is_operand && matches!(expr.kind(), Kind::ToReal(_));
            with_names(child, names, is_widened || operands(expr).any(|operand| operand == child))
        }),
    }
}
