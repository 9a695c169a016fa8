//! The JSON form of each type.

use unicode_normalization::UnicodeNormalization;

use super::{Int, Json, Real};

/// A type whose values can travel in a message.
pub trait Wire: Sized {
    fn to_json(&self) -> Json;
    /// `None` if the JSON is of another type.
    fn from_json(json: &Json) -> Option<Self>;
}

/// The value as its receiver will read it, with every string in NFC.
pub fn normalized<T: Wire>(value: T) -> T {
    T::from_json(&value.to_json()).unwrap_or(value)
}

impl Wire for Int {
    fn to_json(&self) -> Json {
        Json::Number(self.into())
    }

    fn from_json(json: &Json) -> Option<Int> {
        if let Json::Number(number) = json { number.to_int() } else { None }
    }
}

impl Wire for Real {
    fn to_json(&self) -> Json {
        Json::Number(self.clone())
    }

    fn from_json(json: &Json) -> Option<Real> {
        match json {
            Json::Number(number) => Some(number.clone()),
            Json::String(fraction) if fraction.contains('/') => fraction.parse().ok(),
            _ => None,
        }
    }
}

impl Wire for bool {
    fn to_json(&self) -> Json {
        Json::Bool(*self)
    }

    fn from_json(json: &Json) -> Option<bool> {
        if let Json::Bool(value) = json { Some(*value) } else { None }
    }
}

impl Wire for String {
    fn to_json(&self) -> Json {
        Json::String(self.nfc().collect())
    }

    fn from_json(json: &Json) -> Option<String> {
        if let Json::String(text) = json { Some(text.clone()) } else { None }
    }
}

impl Wire for Json {
    fn to_json(&self) -> Json {
        Json::parse(&self.to_string()).unwrap_or_else(|_| self.clone())
    }

    fn from_json(json: &Json) -> Option<Json> {
        Some(json.clone())
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn to_json(&self) -> Json {
        Json::Array(self.iter().map(T::to_json).collect())
    }

    fn from_json(json: &Json) -> Option<Vec<T>> {
        if let Json::Array(items) = json { items.iter().map(T::from_json).collect() } else { None }
    }
}

/// A record travels as an object with exactly its fields.
#[allow(unused_macros, reason = "a protocol need not have records")]
macro_rules! wire_record {
    ($record:ident { $($field:ident: $name:literal),* $(,)? }) => {
        impl Wire for $record {
            fn to_json(&self) -> Json {
                Json::object([$(($name, self.$field.to_json())),*])
            }

            fn from_json(json: &Json) -> Option<Self> {
                let names: &[&str] = &[$($name),*];
                match json {
                    Json::Object(fields) if fields.len() == names.len() => {
                        Some(Self { $($field: Wire::from_json(fields.get($name)?)?),* })
                    }
                    _ => None,
                }
            }
        }
    };
}

/// A member of an enum travels as its name.
#[allow(unused_macros, reason = "a protocol need not have enums")]
macro_rules! wire_enum {
    ($enum:ident { $($member:ident: $name:literal),* $(,)? }) => {
        impl Wire for $enum {
            fn to_json(&self) -> Json {
                Json::from(match self {
                    $(Self::$member => $name),*
                })
            }

            fn from_json(json: &Json) -> Option<Self> {
                match String::from_json(json)?.as_str() {
                    $($name => Some(Self::$member),)*
                    _ => None,
                }
            }
        }
    };
}

#[allow(unused_imports, reason = "a protocol need not declare types")]
pub(crate) use {wire_enum, wire_record};
