//! One message, and who is to blame for what is wrong with it.

use std::{fmt, ops::Deref};

use super::{Breach, Error, Json, Wire};

/// The name of a value of type `unit`, which is `null` or left out.
const UNIT: &str = "()";

/// A message in the form of a line of the monitor's log.
#[derive(Clone, Debug)]
pub struct Message {
    pub(super) from: String,
    pub(super) to: Vec<String>,
    /// Empty if there is none.
    pub(super) label: String,
    values: Json,
}

impl Message {
    /// The values go by name, or in order if one of them has no name.
    pub fn new(from: &str, to: &[&str], label: &str, values: Vec<(&str, Json)>) -> Message {
        let values = if values.iter().any(|(name, _)| name.is_empty()) {
            Json::Array(values.into_iter().map(|(_, value)| value).collect())
        } else {
            Json::object(values)
        };
        let to = to.iter().map(|&role| role.into()).collect();
        Message { from: from.into(), to, label: label.into(), values }
    }

    /// Reads a line of a log.
    pub fn parse(line: &str) -> Result<Message, String> {
        let Json::Object(mut fields) = Json::parse(line)? else {
            return Err("expected a JSON object with `from` and `to`".into());
        };
        let mut take = |name: &str| fields.swap_remove(name).unwrap_or(Json::Null);
        let from = String::from_json(&take("from")).ok_or("`from` must be a role")?;
        let to = match take("to") {
            Json::String(role) => Some(vec![role]),
            roles => Vec::from_json(&roles).filter(|roles| !roles.is_empty()),
        };
        let label = match take("label") {
            Json::Null => String::new(),
            Json::String(label) => label,
            Json::Number(number) => number.to_string(),
            _ => return Err("`label` must be a string or a number".into()),
        };
        let values = match take("values") {
            Json::Null => Json::object([]),
            values @ (Json::Object(_) | Json::Array(_)) => values,
            _ => return Err("`values` must be an object or an array".into()),
        };
        Ok(Message {
            from,
            to: to.ok_or("`to` must be a role or an array of roles")?,
            label,
            values,
        })
    }

    /// Blames the sender unless a condition holds.
    pub fn require(&self, holds: bool, condition: &str) -> Result<(), Error> {
        self.rely(holds, condition, &[])
    }

    /// The same for a condition that also rests on what other roles sent.
    pub fn rely(
        &self,
        holds: bool,
        condition: &str,
        suspects: &'static [&'static str],
    ) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(self.breach(format!("broke `{condition}`"), suspects)) }
    }

    /// Blames the sender unless a value that it passes on is the one that this role holds.
    pub fn passes_on(&self, is_same: bool, name: &str) -> Result<(), Error> {
        if is_same { Ok(()) } else { Err(self.blame(format!("changed the value of `{name}`"))) }
    }

    pub(super) fn blame(&self, deed: String) -> Error {
        self.breach(deed, &[])
    }

    fn breach(&self, deed: String, suspects: &'static [&'static str]) -> Error {
        let (blame, message) = (self.from.clone(), self.to_string());
        Error::Breach(Box::new(Breach { blame, deed, message, suspects }))
    }

    /// One value for each name. Those in an array, and those under other names, go in order to the
    /// places that are left.
    pub(super) fn values_for(&self, names: &[&str]) -> Result<Vec<Json>, Error> {
        let given: Vec<(Option<&str>, &Json)> = match &self.values {
            Json::Object(fields) => fields.iter().map(|(name, it)| (Some(&**name), it)).collect(),
            Json::Array(items) => items.iter().map(|item| (None, item)).collect(),
            _ => Vec::new(),
        };
        let is_wanted = |own: Option<&str>| own.is_some_and(|own| names.contains(&own));
        let mut spare = given.iter().filter(|(own, _)| !is_wanted(*own)).peekable();
        let mut values = Vec::new();
        for &name in names {
            if name == UNIT {
                spare.next_if(|(_, value)| **value == Json::Null);
                continue;
            }
            let named = given.iter().find(|(own, _)| *own == Some(name));
            match named.or_else(|| spare.next_if(|(own, _)| own.is_none() || name.is_empty())) {
                Some(&(_, value)) => values.push(value.clone()),
                None if name.is_empty() => return Err(self.blame("sent too few values".into())),
                None => return Err(self.blame(format!("sent no value for `{name}`"))),
            }
        }
        match spare.next() {
            Some(_) => Err(self.blame("sent a value that this message does not carry".into())),
            None => Ok(values),
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let to = match &self.to[..] {
            [only] => only.to_json(),
            _ => self.to.to_json(),
        };
        let mut fields = vec![("from", self.from.to_json()), ("to", to)];
        if !self.label.is_empty() {
            fields.push(("label", self.label.to_json()));
        }
        if self.values != Json::object([]) {
            fields.push(("values", self.values.clone()));
        }
        Json::object(fields).fmt(f)
    }
}

/// A message that was due, with its values in order.
#[derive(Debug)]
pub struct Received {
    /// The sender and the label, as the protocol has them.
    pub heading: (&'static str, &'static str),
    pub(super) message: Message,
    pub(super) names: &'static [&'static str],
    pub(super) values: Vec<Json>,
}

impl Received {
    /// The value at a position, not counting units.
    pub fn value<T: Wire>(&self, position: usize) -> Result<T, Error> {
        T::from_json(&self.values[position]).ok_or_else(|| {
            self.blame(match self.names.iter().filter(|&&name| name != UNIT).nth(position) {
                Some(name) if !name.is_empty() => format!("sent `{name}` with the wrong type"),
                _ => format!("sent value {} with the wrong type", position + 1),
            })
        })
    }
}

impl Deref for Received {
    type Target = Message;

    fn deref(&self) -> &Message {
        &self.message
    }
}
