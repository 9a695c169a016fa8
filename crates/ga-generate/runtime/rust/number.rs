//! Exact numbers, with the arithmetic of the protocol.

use std::{cmp::Ordering, fmt, ops, str::FromStr};

use dashu_base::{Abs, DivEuclid, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// Digits are unlimited, but `1e999999999` would fill the memory from a short line.
const MAX_EXPONENT: u32 = 10_000;

/// An integer of any size. `/` and `%` are Euclidean, `x / 0` is `0`, and `x % 0` is `x`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Int(IBig);

/// An exact fraction, which parses from `"9.75"`, `"1e-3"` or `"1/3"`. `x / 0` is `0`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Real(RBig);

/// A text is not a number of the type that was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotANumber;

impl Int {
    /// The length of a string, in Unicode scalar values.
    pub fn length_of(text: &str) -> Int {
        text.chars().count().into()
    }

    /// The value, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        i64::try_from(&self.0).ok()
    }
}

impl Real {
    /// The value, if it is whole.
    pub fn to_int(&self) -> Option<Int> {
        self.0.is_int().then(|| Int(self.0.numerator().clone()))
    }

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// The decimal digits, unless they never end.
    pub fn to_decimal(&self) -> Option<String> {
        let mut rest = self.0.denominator().clone();
        let [twos, fives] = [2_u8, 5].map(|prime| rest.remove(&prime.into()).unwrap_or(0));
        if rest != UBig::ONE {
            return None;
        }
        let places = twos.max(fives);
        let scaled = self.0.numerator() * IBig::from(10).pow(places) / self.0.denominator();
        let digits = scaled.abs().to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.0 < RBig::ZERO { "-" } else { "" };
        let point = if places == 0 { "" } else { "." };
        Some(format!("{sign}{whole}{point}{fraction}"))
    }
}

impl FromStr for Real {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Real, NotANumber> {
        let integer = |digits: &str| digits.parse::<IBig>().map_err(|_| NotANumber);
        if let Some((numerator, denominator)) = text.split_once('/') {
            let (numerator, denominator) = (integer(numerator)?, integer(denominator)?);
            if denominator.is_zero() {
                return Err(NotANumber);
            }
            return Ok(Real(RBig::from_parts_signed(numerator, denominator)));
        }
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let exponent: i32 = exponent.parse().map_err(|_| NotANumber)?;
        if exponent.unsigned_abs() > MAX_EXPONENT {
            return Err(NotANumber);
        }
        let digits = RBig::from(integer(&[whole, fraction].concat())?);
        let shift = exponent as isize - fraction.len() as isize;
        let scale = RBig::from(IBig::from(10).pow(shift.unsigned_abs()));
        Ok(Real(if shift < 0 { digits / scale } else { digits * scale }))
    }
}

impl FromStr for Int {
    type Err = NotANumber;

    fn from_str(text: &str) -> Result<Int, NotANumber> {
        text.parse::<Real>()?.to_int().ok_or(NotANumber)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_decimal().unwrap_or_else(|| self.0.to_string()))
    }
}

impl fmt::Display for NotANumber {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("not a number of this type")
    }
}

impl std::error::Error for NotANumber {}

impl From<Int> for Real {
    fn from(int: Int) -> Real {
        Real(int.0.into())
    }
}

impl From<&Int> for Real {
    fn from(int: &Int) -> Real {
        int.clone().into()
    }
}

/// An operator for a number and a reference to it, with anything on the right that converts.
macro_rules! operator {
    ($number:ident, $trait:ident, $method:ident, |$a:ident, $b:ident| $value:expr) => {
        impl<R: Into<$number>> ops::$trait<R> for $number {
            type Output = $number;

            fn $method(self, right: R) -> $number {
                let ($a, $b) = (self.0, right.into().0);
                $number($value)
            }
        }

        impl<R: Into<$number>> ops::$trait<R> for &$number {
            type Output = $number;

            fn $method(self, right: R) -> $number {
                ops::$trait::$method(self.clone(), right)
            }
        }
    };
}

/// What `Int` and `Real` have in common.
macro_rules! number {
    ($number:ident: from $($source:ty),*; against $($other:ty),*) => {
        impl $number {
            /// A number as the protocol writes it.
            ///
            /// # Panics
            /// If the text does not parse.
            pub fn literal(text: &str) -> $number {
                text.parse().expect("a literal is a number")
            }

            /// The absolute value.
            pub fn abs(&self) -> $number {
                $number(self.0.clone().abs())
            }
        }

        impl fmt::Debug for $number {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                write!(f, "{self}")
            }
        }

        impl From<&$number> for $number {
            fn from(number: &$number) -> $number {
                number.clone()
            }
        }

        impl ops::Neg for $number {
            type Output = $number;

            fn neg(self) -> $number {
                $number(-self.0)
            }
        }

        impl ops::Neg for &$number {
            type Output = $number;

            fn neg(self) -> $number {
                -self.clone()
            }
        }

        operator!($number, Add, add, |a, b| a + b);
        operator!($number, Sub, sub, |a, b| a - b);
        operator!($number, Mul, mul, |a, b| a * b);

        $(impl From<$source> for $number {
            fn from(source: $source) -> $number {
                $number(source.into())
            }
        })*

        $(impl PartialEq<$other> for $number {
            fn eq(&self, other: &$other) -> bool {
                self.0 == (*other).into()
            }
        }

        impl PartialOrd<$other> for $number {
            fn partial_cmp(&self, other: &$other) -> Option<Ordering> {
                Some(self.0.cmp(&(*other).into()))
            }
        })*
    };
}

number!(Int: from i32, i64, i128, u8, u16, u32, u64, u128, usize; against i32, i64);
number!(Real: from i32, i64, u32, u64; against i32, i64);
operator!(Int, Div, div, |a, b| if b.is_zero() { b } else { a.div_euclid(b) });
operator!(Int, Rem, rem, |a, b| if b.is_zero() { a } else { a.rem_euclid(b).into() });
operator!(Real, Div, div, |a, b| if b.is_zero() { b } else { a / b });
