//! Comparisons of numbers in a normal form, so that equal ones look equal.

use std::collections::BTreeMap;

use dashu_base::{Gcd, RemEuclid};
use ga_model::{Arith, Cmp, Expr, IBig, Kind, RBig, Type};

use crate::{
    formula::Formula,
    linear::{Linear, division},
    names::Names,
};

/// `terms op bound`. The coefficients are whole and coprime, and the last one is positive.
/// On integers, `op` is neither `<` nor `>`.
#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub terms: BTreeMap<Expr, RBig>,
    pub op: Cmp,
    pub bound: RBig,
    pub style: Style,
    /// The named constants that went into `terms - bound`.
    pub names: Names,
}

/// Whether to write an integer bound as `x > 7` or as `x >= 8`. The user's choice is kept.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// Whether it comes from a `<` or a `>`.
    strict: bool,
    /// Whether it has been negated since. `None` if it comes from several comparisons.
    negated: Option<bool>,
}

impl Style {
    pub(crate) fn of(op: Cmp) -> Style {
        Style { strict: matches!(op, Cmp::Lt | Cmp::Gt), negated: Some(false) }
    }

    pub(crate) fn combined(self, other: Style) -> Style {
        Style { strict: self.strict || other.strict, negated: None }
    }

    pub(crate) fn is_strict(self) -> bool {
        self.strict != (self.negated == Some(true))
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        self.op == other.op && self.bound == other.bound && self.terms == other.terms
    }
}

/// `difference op 0`.
pub(crate) fn compare(mut difference: Linear, mut op: Cmp, style: Style) -> Formula {
    let Some(last) = difference.terms.values().next_back().cloned() else {
        return Formula::Bool(op.holds(difference.constant.cmp(&RBig::ZERO)));
    };
    let scale = RBig::ONE / common_factor(difference.terms.values());
    if last < RBig::ZERO {
        (difference, op) = (difference.negated(), op.mirrored());
    }
    if !scale.is_one() {
        difference = difference.times(&scale);
    }
    if difference.terms.keys().all(|term| matches!(term.kind(), Kind::ToReal(_))) {
        difference = difference.map_terms(|term| term.children().next().unwrap_or(&term).clone());
    }
    let Linear { terms, constant, names } = difference;
    Atom { terms, op, bound: -constant, style, names }.rounded()
}

/// The largest positive number that goes a whole number of times into each.
fn common_factor<'a>(numbers: impl Iterator<Item = &'a RBig>) -> RBig {
    numbers.fold(RBig::ZERO, |a, b| {
        let (left, right) = (a.numerator() * b.denominator(), b.numerator() * a.denominator());
        RBig::from_parts(left.gcd(right).into(), a.denominator() * b.denominator())
    })
}

impl Atom {
    pub(crate) fn ty(&self) -> Type {
        self.terms.keys().next().map_or(Type::Int, Expr::ty)
    }

    /// The left side less the right.
    pub(crate) fn difference(&self) -> Linear {
        Linear { terms: self.terms.clone(), constant: -&self.bound, names: self.names.clone() }
    }

    pub(crate) fn with(&self, op: Cmp) -> Formula {
        Atom { op, style: Style::of(op), ..self.clone() }.rounded()
    }

    pub(crate) fn negated(&self) -> Formula {
        let style = Style { negated: self.style.negated.map(|was| !was), ..self.style };
        Atom { op: self.op.negated(), style, ..self.clone() }.rounded()
    }

    pub(crate) fn is_lower(&self) -> bool {
        matches!(self.op, Cmp::Gt | Cmp::Ge)
    }

    pub(crate) fn is_upper(&self) -> bool {
        matches!(self.op, Cmp::Lt | Cmp::Le)
    }

    fn admits(&self, value: &RBig) -> bool {
        self.op.holds(value.cmp(&self.bound))
    }

    fn rounded(mut self) -> Formula {
        if self.ty() != Type::Int {
            return Formula::Atom(self);
        }
        let (op, bound) = match self.op {
            Cmp::Eq | Cmp::Ne if !self.bound.is_int() => return Formula::Bool(self.op == Cmp::Ne),
            Cmp::Gt => (Cmp::Ge, self.bound.floor() + IBig::ONE),
            Cmp::Lt => (Cmp::Le, self.bound.ceil() - IBig::ONE),
            Cmp::Ge => (Cmp::Ge, self.bound.ceil()),
            op => (op, self.bound.floor()),
        };
        (self.op, self.bound) = (op, bound.into());
        self.within_range()
    }

    /// Uses what is known of a lone term: a length is not negative, nor is a remainder, and that
    /// stays below its divisor.
    fn within_range(mut self) -> Formula {
        let (Some(term), 1) = (self.terms.keys().next().cloned(), self.terms.len()) else {
            return Formula::Atom(self);
        };
        if matches!(term.kind(), Kind::Len(_)) && self.bound < RBig::ZERO {
            return Formula::Bool(self.admits(&RBig::ZERO));
        }
        if matches!(term.kind(), Kind::Len(_)) && self.bound.is_zero() && self.is_lower() {
            return Formula::Bool(true);
        }
        let Some((Arith::Mod, dividend, divisor)) = division(&term) else {
            return Formula::Atom(self);
        };
        let top = RBig::from(divisor - IBig::ONE);
        let inside = RBig::ZERO <= self.bound && self.bound <= top;
        let equation = matches!(self.op, Cmp::Eq | Cmp::Ne);
        if self.admits(&RBig::ZERO) == self.admits(&top) && !(equation && inside) {
            return Formula::Bool(self.admits(&top));
        }
        if top.is_one() {
            self.op = if self.admits(&RBig::ZERO) { Cmp::Eq } else { Cmp::Ne };
            self.bound = RBig::ZERO;
        } else if !equation {
            return Formula::Atom(self);
        }
        self.names = Names::default();
        // `(x + 1) % 3 = 0` is `x % 3 = 2`, and `-x % 3 = 1` is too.
        let mut dividend = Linear::of(dividend);
        let negative = dividend.terms.values().next_back().is_some_and(|c| *c < RBig::ZERO);
        if dividend.constant.is_zero() && !negative {
            return Formula::Atom(self);
        }
        let mut rest = &self.bound - std::mem::take(&mut dividend.constant);
        if negative {
            (dividend, rest) = (dividend.negated(), -rest);
        }
        let rest = Linear::constant(rest.numerator().rem_euclid(divisor));
        compare(dividend.remainder(divisor).plus(rest.negated()), self.op, self.style)
    }

    /// The conjunction of two atoms with the same terms, if one atom or `false` can say it.
    pub(crate) fn meet(&self, other: &Atom) -> Option<Formula> {
        let keep = |atom: &Atom| Some(Formula::Atom(atom.clone()));
        let same_bound = self.bound == other.bound;
        match (self.op, other.op) {
            (Cmp::Eq, _) if other.admits(&self.bound) => keep(self),
            (Cmp::Eq, _) => Some(Formula::Bool(false)),
            (Cmp::Ne, Cmp::Ne) => keep(self).filter(|_| same_bound),
            (_, Cmp::Eq) | (Cmp::Ne, _) => other.meet(self),
            (_, Cmp::Ne) if !self.admits(&other.bound) => keep(self),
            (_, Cmp::Ne) => {
                same_bound.then(|| self.with(if self.is_lower() { Cmp::Gt } else { Cmp::Lt }))
            }
            _ if self.is_lower() == other.is_lower() => {
                keep(if self.admits(&other.bound) && self != other { other } else { self })
            }
            _ if !self.admits(&other.bound) || !other.admits(&self.bound) => {
                Some(Formula::Bool(false))
            }
            _ => same_bound.then(|| self.with(Cmp::Eq)),
        }
    }
}
