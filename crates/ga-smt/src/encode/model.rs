//! A model's numbers as values.

use std::sync::Arc;

use ga_model::{IBig, RBig, Type, Value};

use super::Encoder;
use crate::{Model, reply::Number};

/// A longer string in a model is described, and not spelled out.
const MAX_SPELLED: usize = 64;

impl Encoder {
    /// Reads the values of the names that [`Encoder::declarations`] gave.
    pub(crate) fn model(&self, numbers: &[Number]) -> Option<Model> {
        let mut numbers = numbers.iter();
        let mut unnamed = Vec::new();
        let (mut values, mut long) = (Vec::new(), Vec::new());
        for &var in &self.free {
            let value = match (var.ty, numbers.next()?) {
                (Type::Real, Number::Irrational) => Value::Other("an irrational number".into()),
                (_, Number::Irrational) => return None,
                (Type::Bool, Number::Exact(n)) => Value::Bool(!n.is_zero()),
                (Type::Int, Number::Exact(n)) => Value::Int(n.floor()),
                (Type::Real, Number::Exact(n)) => Value::Real(n.clone()),
                (Type::String, Number::Exact(which)) => {
                    let Number::Exact(length) = numbers.next()? else { return None };
                    let (value, spelling) = self.string(which, length, &mut unnamed);
                    long.extend(spelling.map(|(letter, size)| (var, letter, size)));
                    value
                }
                (_, Number::Exact(n)) => {
                    let number = ordinal(&mut unnamed, (n, None)) + 1;
                    Value::Other(format!("value #{number}").into())
                }
            };
            values.push((var, value));
        }
        Some(Model::new(values, long))
    }

    /// A string that is only described comes with the letter that it may repeat, and how often.
    fn string<'a>(
        &self,
        which: &'a RBig,
        length: &'a RBig,
        unnamed: &mut Unnamed<'a>,
    ) -> (Value, Option<(char, usize)>) {
        let size = usize::try_from(length.floor()).unwrap_or(usize::MAX);
        let index = usize::try_from(which.floor() - IBig::ONE).ok();
        let is_as_long = |literal: &&Arc<str>| literal.chars().count() == size;
        match index.and_then(|index| self.literals.get(index)).filter(is_as_long) {
            Some(literal) => return (Value::Str(literal.clone()), None),
            _ if size == 0 => return (Value::Str("".into()), None),
            _ => {}
        }
        let number = ordinal(unnamed, (which, Some(length)));
        let is_taken = |letter: char| {
            self.literals.iter().filter(is_as_long).any(|text| text.chars().all(|c| c == letter))
        };
        match ('a'..=char::MAX).filter(|&c| c.is_lowercase() && !is_taken(c)).nth(number) {
            Some(letter) if size <= MAX_SPELLED => {
                (Value::Str(letter.to_string().repeat(size).into()), None)
            }
            letter => {
                let text = format!("string #{} of {length} characters", number + 1);
                (Value::Other(text.into()), letter.map(|letter| (letter, size)))
            }
        }
    }
}

/// The values of a model that are no literal, in the order of their first use.
type Unnamed<'a> = Vec<(&'a RBig, Option<&'a RBig>)>;

fn ordinal<'a>(seen: &mut Unnamed<'a>, value: (&'a RBig, Option<&'a RBig>)) -> usize {
    if !seen.contains(&value) {
        seen.push(value);
    }
    seen.iter().filter(|own| own.1 == value.1).take_while(|own| **own != value).count()
}
