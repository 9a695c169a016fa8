//! Values, and evaluating an expression on them.

use std::{cmp::Ordering, fmt, sync::Arc};

use dashu_base::{DivEuclid, RemEuclid};

use crate::{Arith, Expr, Function, IBig, Kind, RBig, Var, print};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Int(IBig),
    Real(RBig),
    Str(Arc<str>),
    /// A value of an opaque type, or one that has no literal, by its description.
    Other(Arc<str>),
}

impl Value {
    /// The literal for this value, if it has one.
    pub fn to_expr(&self) -> Option<Expr> {
        let kind = match self {
            Value::Bool(value) => Kind::Bool(*value),
            Value::Int(value) => Kind::Int(value.clone()),
            Value::Real(value) => Kind::Real(value.clone()),
            Value::Str(value) => Kind::Str(value.clone()),
            Value::Other(_) => return None,
        };
        Some(kind.into())
    }

    fn order(&self, other: &Value) -> Option<Ordering> {
        Some(match (self, other) {
            (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
            (Value::Int(a), Value::Int(b)) => a.cmp(b),
            (Value::Real(a), Value::Real(b)) => a.cmp(b),
            (Value::Str(a), Value::Str(b)) | (Value::Other(a), Value::Other(b)) => a.cmp(b),
            _ => return None,
        })
    }

    fn negated(self) -> Option<Value> {
        match self {
            Value::Int(n) => Some(Value::Int(-n)),
            Value::Real(n) => Some(Value::Real(-n)),
            _ => None,
        }
    }

    fn plus(self, other: Value) -> Option<Value> {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => Some(Value::Int(a + b)),
            (Value::Real(a), Value::Real(b)) => Some(Value::Real(a + b)),
            _ => None,
        }
    }

    fn apply(self, op: Arith, other: Value) -> Option<Value> {
        Some(match (self, other) {
            (Value::Int(a), Value::Int(b)) => Value::Int(match op {
                Arith::Mul => a * b,
                Arith::Div if b.is_zero() => IBig::ZERO,
                Arith::Div => a.div_euclid(b),
                Arith::Mod if b.is_zero() => a,
                Arith::Mod => a.rem_euclid(b).into(),
            }),
            (Value::Real(a), Value::Real(b)) => Value::Real(match op {
                Arith::Mul => a * b,
                Arith::Div if b.is_zero() => RBig::ZERO,
                Arith::Div => a / b,
                Arith::Mod => return None,
            }),
            _ => return None,
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Bool(value) => write!(f, "{value}"),
            Value::Int(value) => write!(f, "{value}"),
            Value::Real(value) => match print::decimal(value) {
                Some(text) => f.write_str(&text),
                None => write!(f, "{}/{}", value.numerator(), value.denominator()),
            },
            Value::Str(text) => f.write_str(&print::quoted(text)),
            Value::Other(text) => f.write_str(text),
        }
    }
}

impl Expr {
    /// The value of this expression, or `None` if it depends on a quantifier, on broken text
    /// or on a variable that has no value.
    pub fn evaluate(&self, value: &impl Fn(Var) -> Option<Value>) -> Option<Value> {
        Some(match self.kind() {
            Kind::Int(n) => Value::Int(n.clone()),
            Kind::Real(n) => Value::Real(n.clone()),
            Kind::Str(text) => Value::Str(text.clone()),
            Kind::Var(var) => value(*var)?,
            Kind::Named(_, literal) => literal.evaluate(value)?,
            Kind::If(condition, [a, b]) => {
                if condition.holds(value)? { a } else { b }.evaluate(value)?
            }
            Kind::Apply(function, operands) => {
                let first = operands[0].evaluate(value)?;
                let keep = |best: Value, other: Value| {
                    let is_less = other.order(&best)?.is_lt();
                    Some(if is_less == (*function == Function::Min) { other } else { best })
                };
                match function {
                    Function::Abs => keep(first.clone().negated()?, first)?,
                    _ => operands[1..]
                        .iter()
                        .try_fold(first, |best, e| keep(best, e.evaluate(value)?))?,
                }
            }
            Kind::Neg(a) => a.evaluate(value)?.negated()?,
            Kind::Sum(terms) => {
                let first = terms[0].evaluate(value)?;
                terms[1..].iter().try_fold(first, |sum, term| sum.plus(term.evaluate(value)?))?
            }
            Kind::Arith(op, a, b) => a.evaluate(value)?.apply(*op, b.evaluate(value)?)?,
            Kind::Len(a) | Kind::ToReal(a) => match (self.kind(), a.evaluate(value)?) {
                (Kind::Len(_), Value::Str(text)) => Value::Int(text.chars().count().into()),
                (Kind::ToReal(_), Value::Int(n)) => Value::Real(n.into()),
                _ => return None,
            },
            _ => Value::Bool(self.holds(value)?),
        })
    }

    /// [`Expr::evaluate`] for a predicate.
    pub fn holds(&self, value: &impl Fn(Var) -> Option<Value>) -> Option<bool> {
        let connect = |parts: &[Expr], decisive: bool| {
            let mut result = Some(!decisive);
            for part in parts {
                match part.holds(value) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    Some(_) => {}
                    None => result = None,
                }
            }
            result
        };
        match self.kind() {
            Kind::Bool(truth) => Some(*truth),
            Kind::Var(var) => Some(value(*var)?.order(&Value::Bool(true))?.is_eq()),
            Kind::Named(_, literal) => literal.holds(value),
            Kind::If(condition, [a, b]) => if condition.holds(value)? { a } else { b }.holds(value),
            Kind::Not(a) => Some(!a.holds(value)?),
            Kind::And(parts) => connect(parts, false),
            Kind::Or(parts) => connect(parts, true),
            Kind::Implies(a, b) => Some(!a.holds(value)? || b.holds(value)?),
            Kind::Iff(a, b) => Some(a.holds(value)? == b.holds(value)?),
            Kind::Cmp(op, a, b) => Some(op.holds(a.evaluate(value)?.order(&b.evaluate(value)?)?)),
            _ => None,
        }
    }
}
