//! JSON in which no number passes through floating point.

use std::fmt;

use indexmap::IndexMap;
use serde_json::value::RawValue;
use unicode_normalization::UnicodeNormalization;

use super::Real;

/// Reading recurses, and must not use up the stack.
const MAX_DEPTH: usize = 132;

/// Any JSON, which is what a value of an opaque type is. Two are equal if they mean the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Json {
    Null,
    Bool(bool),
    Number(Real),
    String(String),
    Array(Vec<Json>),
    Object(IndexMap<String, Json>),
}

impl Json {
    /// Reads a JSON text, and puts its strings into NFC.
    pub fn parse(text: &str) -> Result<Json, String> {
        Json::read(from_str(text)?, 0)
    }

    /// An object with these fields.
    pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Json)>) -> Json {
        Json::Object(fields.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    fn read(raw: &RawValue, depth: usize) -> Result<Json, String> {
        if depth > MAX_DEPTH {
            return Err("it is nested too deep".into());
        }
        let (text, inner) = (raw.get(), |raw| Json::read(raw, depth + 1));
        Ok(match text.as_bytes()[0] {
            b'n' => Json::Null,
            b't' | b'f' => Json::Bool(text == "true"),
            b'"' => Json::String(from_str::<String>(text)?.nfc().collect()),
            b'[' => {
                let items: Vec<&RawValue> = from_str(text)?;
                Json::Array(items.into_iter().map(inner).collect::<Result<_, _>>()?)
            }
            b'{' => {
                let mut fields = IndexMap::new();
                for (name, raw) in from_str::<IndexMap<String, &RawValue>>(text)? {
                    fields.insert(name.nfc().collect(), inner(raw)?);
                }
                Json::Object(fields)
            }
            _ => Json::Number(text.parse().map_err(|_| "a number's exponent is too large")?),
        })
    }
}

fn from_str<'a, T: serde::Deserialize<'a>>(text: &'a str) -> Result<T, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let quoted = |text: &str| serde_json::Value::from(text);
        match self {
            Json::Null => f.write_str("null"),
            Json::Bool(value) => value.fmt(f),
            Json::Number(number) => match number.to_decimal() {
                Some(digits) => f.write_str(&digits),
                None => write!(f, "\"{number}\""),
            },
            Json::String(text) => quoted(text).fmt(f),
            Json::Array(items) => {
                let items: Vec<_> = items.iter().map(Json::to_string).collect();
                write!(f, "[{}]", items.join(","))
            }
            Json::Object(fields) => {
                let field = |(name, value): (&String, _)| format!("{}:{value}", quoted(name));
                write!(f, "{{{}}}", fields.iter().map(field).collect::<Vec<_>>().join(","))
            }
        }
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Json {
        Json::String(text.into())
    }
}

impl From<String> for Json {
    fn from(text: String) -> Json {
        Json::String(text)
    }
}

impl From<i64> for Json {
    fn from(number: i64) -> Json {
        Json::Number(number.into())
    }
}
