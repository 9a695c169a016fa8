//! One line of a log, read without copying its text.

use std::{borrow::Cow, fmt, ops::Deref};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};
use serde_json::value::RawValue;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub(super) const MAX_LINE: usize = 16 << 20;

/// The text of a line, without what surrounds its JSON.
pub(super) fn text(line: &[u8]) -> Result<&str, String> {
    if line.len() > MAX_LINE {
        return Err(format!("the line is longer than {} MiB", MAX_LINE >> 20));
    }
    let text = std::str::from_utf8(line).map_err(|_| "the line is not UTF-8")?;
    Ok(text.trim_start_matches('\u{feff}').trim_end())
}

/// Why a log that starts with this line cannot be read, if the zeros beside its ASCII show that.
pub(super) fn wide_encoding(line: &[u8]) -> Option<String> {
    let encoding = match line {
        [1..=127, 0, 0, 0, ..] | [0, 0, 0, 1..=127, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32",
        [1..=127, 0, 1..=127, ..] | [0, 1..=127, 0, ..] => "UTF-16 with no byte-order mark",
        _ => return None,
    };
    Some(format!("the log is in {encoding}, and is skipped; save it as UTF-8"))
}

#[derive(Deserialize)]
pub(super) struct Entry<'a> {
    #[serde(borrow)]
    pub from: Text<'a>,
    #[serde(borrow)]
    pub to: Receivers<'a>,
    #[serde(borrow, default, deserialize_with = "label")]
    label: Option<Text<'a>>,
    #[serde(borrow)]
    values: Option<Values<'a>>,
    #[serde(borrow)]
    session: Option<&'a RawValue>,
}

/// A value as it is written, with its name unless it comes from an array.
pub(super) type Given<'a> = (Option<Text<'a>>, &'a RawValue);

impl<'a> Entry<'a> {
    pub(super) fn parse(line: &'a str) -> Result<Entry<'a>, String> {
        if !line.trim_start().starts_with('{') {
            return Err("expected a JSON object with `from` and `to`".into());
        }
        serde_json::from_str(line).map_err(|error| {
            // The parser counts bytes, and takes each line for the first.
            let column = line.char_indices().take_while(|(i, _)| *i < error.column()).count();
            let text = error.to_string();
            let text = text.rsplit_once(" at line ").map_or(text.as_str(), |(text, _)| text);
            match error.is_eof() {
                true => "the line ends in the middle of its JSON".into(),
                false if text.starts_with("missing field") => text.into(),
                false => format!("{text} at column {column}"),
            }
        })
    }

    pub(super) fn parties(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.from).chain(self.to.iter()).map(|name| &**name)
    }

    pub(super) fn label(&self) -> Option<&str> {
        self.label.as_deref().filter(|label| !label.is_empty())
    }

    pub(super) fn values(&self) -> &[Given<'a>] {
        self.values.as_ref().map_or(&[], |values| &values.0)
    }

    pub(super) fn session(&self) -> Result<Option<Text<'a>>, String> {
        self.session.map(|raw| string_or_number("session", raw)).transpose()
    }
}

fn label<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Text<'de>>, D::Error> {
    let raw = Option::<&RawValue>::deserialize(deserializer)?;
    raw.map(|raw| string_or_number("label", raw)).transpose().map_err(serde::de::Error::custom)
}

fn string_or_number<'a>(field: &str, raw: &'a RawValue) -> Result<Text<'a>, String> {
    if raw.get().starts_with(|c: char| c == '-' || c.is_ascii_digit()) {
        return Ok(Text(Cow::Borrowed(raw.get())));
    }
    serde_json::from_str(raw.get()).map_err(|_| format!("`{field}` must be a string or a number"))
}

/// A string in NFC.
pub(super) struct Text<'a>(Cow<'a, str>);

impl<'a> Text<'a> {
    pub(super) fn new(text: Cow<'a, str>) -> Text<'a> {
        Text(if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() })
    }
}

impl Deref for Text<'_> {
    type Target = str;
    fn deref(&self) -> &str {
        &self.0
    }
}

pub(super) enum Receivers<'a> {
    One([Text<'a>; 1]),
    Several(Vec<Text<'a>>),
}

impl<'a> Deref for Receivers<'a> {
    type Target = [Text<'a>];
    fn deref(&self) -> &[Text<'a>] {
        match self {
            Receivers::One(one) => one,
            Receivers::Several(several) => several,
        }
    }
}

/// The values of a message, or the fields of a record.
pub(super) struct Values<'a>(pub Vec<Given<'a>>);

impl<'de: 'a, 'a> Deserialize<'de> for Text<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(transparent)]
        struct Borrowed<'a>(#[serde(borrow)] Cow<'a, str>);
        Borrowed::deserialize(deserializer).map(|text| Text::new(text.0))
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Receivers<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Roles;
        impl<'de> Visitor<'de> for Roles {
            type Value = Receivers<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a role or an array of roles")
            }

            fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
                Ok(Receivers::One([Text::new(text.into())]))
            }

            fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
                Ok(Receivers::One([Text::new(text.to_string().into())]))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
                let mut roles = Vec::new();
                while let Some(role) = items.next_element()? {
                    roles.push(role);
                }
                match roles.is_empty() {
                    true => Err(serde::de::Error::custom("`to` names no role")),
                    false => Ok(Receivers::Several(roles)),
                }
            }
        }
        deserializer.deserialize_any(Roles)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Values<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct List;
        impl<'de> Visitor<'de> for List {
            type Value = Values<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object or an array of values")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
                let mut values = Vec::new();
                while let Some((name, value)) = items.next_entry()? {
                    values.push((Some(name), value));
                }
                Ok(Values(values))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
                let mut values = Vec::new();
                while let Some(value) = items.next_element()? {
                    values.push((None, value));
                }
                Ok(Values(values))
            }
        }
        deserializer.deserialize_any(List)
    }
}
