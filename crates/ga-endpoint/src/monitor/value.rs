//! JSON as exact values. No number passes through floating point.

use std::collections::BTreeMap;

use ga_model::{IBig, RBig, Type, Value};
use serde_json::value::RawValue;

use super::entry::Text;

/// Digits are unlimited, but `1e999999999` would fill the memory from a short line.
const MAX_EXPONENT: u32 = 10_000;
const MAX_DEPTH: usize = 128;

pub(super) enum Unfit {
    WrongType,
    /// The value may be right, but we cannot take it in.
    Unreadable(String),
}

pub(super) fn read(json: &str, ty: Type) -> Result<Value, Unfit> {
    Ok(match ty {
        Type::Int => Value::Int(match json.parse::<i64>() {
            Ok(small) => small.into(),
            Err(_) => match number(json)? {
                whole if whole.is_int() => whole.into_parts().0,
                _ => return Err(Unfit::WrongType),
            },
        }),
        Type::Real if json.starts_with('"') => {
            Value::Real(fraction(&string(json)?).ok_or(Unfit::WrongType)?)
        }
        Type::Real => Value::Real(number(json)?),
        Type::Bool => Value::Bool(json.parse().map_err(|_| Unfit::WrongType)?),
        Type::String => Value::Str((*string(json)?).into()),
        Type::Unit | Type::Opaque => Value::Other(canonical(json, 0)?.into()),
    })
}

/// Why a value cannot be taken in, whatever its type.
pub(super) fn unreadable(json: &str) -> Option<String> {
    let has_exponent = is_number(json) && json.contains(['e', 'E']);
    let needs_reading = has_exponent || json.contains(['\\', '[', '{']);
    match needs_reading.then(|| canonical(json, 0))? {
        Err(Unfit::Unreadable(why)) => Some(why),
        _ => None,
    }
}

pub(super) fn string(json: &str) -> Result<Text<'_>, Unfit> {
    if json.starts_with('"') { parse(json) } else { Err(Unfit::WrongType) }
}

/// The line as a whole is valid JSON, so only an escape in a string can fail here.
pub(super) fn parse<'a, T: serde::Deserialize<'a>>(json: &'a str) -> Result<T, Unfit> {
    serde_json::from_str(json)
        .map_err(|_| Unfit::Unreadable("has half of a surrogate pair in a string".into()))
}

fn is_number(json: &str) -> bool {
    json.starts_with(|c: char| c == '-' || c.is_ascii_digit())
}

fn number(json: &str) -> Result<RBig, Unfit> {
    if !is_number(json) {
        return Err(Unfit::WrongType);
    }
    let (digits, exponent) = json.split_once(['e', 'E']).unwrap_or((json, "0"));
    let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() <= MAX_EXPONENT);
    let exponent = exponent.ok_or_else(|| {
        Unfit::Unreadable(format!("has an exponent beyond {MAX_EXPONENT}; write out its digits"))
    })?;
    let digits: IBig = [whole, decimals].concat().parse().map_err(|_| Unfit::WrongType)?;
    let shift = exponent as isize - decimals.len() as isize;
    let scale = IBig::from(10).pow(shift.unsigned_abs());
    Ok(if shift < 0 { RBig::from_parts_signed(digits, scale) } else { (digits * scale).into() })
}

/// `"1/3"`, for the reals that have no decimal form.
fn fraction(text: &str) -> Option<RBig> {
    let (numerator, denominator) = text.split_once('/')?;
    let denominator: IBig = denominator.parse().ok().filter(|d: &IBig| !d.is_zero())?;
    Some(RBig::from_parts_signed(numerator.parse().ok()?, denominator))
}

/// One spelling for all the ways to write a JSON value, so that opaque values compare by meaning.
fn canonical(json: &str, depth: usize) -> Result<String, Unfit> {
    if depth > MAX_DEPTH {
        return Err(Unfit::Unreadable(format!("is nested more than {MAX_DEPTH} deep")));
    }
    let quote = |text: &str| serde_json::Value::from(text).to_string();
    let inner = |json: &RawValue| canonical(json.get(), depth + 1);
    Ok(if json.starts_with('{') {
        let mut fields = BTreeMap::new();
        for (name, value) in parse::<BTreeMap<String, &RawValue>>(json)? {
            fields.insert(quote(&Text::new(name.into())), inner(value)?);
        }
        let fields: Vec<_> = fields.iter().map(|(name, value)| format!("{name}:{value}")).collect();
        format!("{{{}}}", fields.join(","))
    } else if json.starts_with('[') {
        let items = parse::<Vec<&RawValue>>(json)?.into_iter().map(inner);
        format!("[{}]", items.collect::<Result<Vec<_>, _>>()?.join(","))
    } else if json.starts_with('"') {
        quote(&string(json)?)
    } else if is_number(json) {
        Value::Real(number(json)?).to_string().trim_end_matches(".0").into()
    } else {
        json.into()
    })
}
