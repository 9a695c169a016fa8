//! Giving the values of a log entry to the slots of a message.

use ga_model::{DataType, Field, Type, Value, words};
use ga_projection::Slot;
use serde_json::value::RawValue;

use super::{
    entry::{Given, Values},
    store::Held,
    value::{self, Unfit},
};

pub(super) enum Mismatch {
    /// What the sender did wrong, to follow its name.
    Breach(String),
    Malformed(String),
}

const TWICE: &str = "`values` has a name twice";
/// A value of the wrong type is shown up to this many characters.
const MAX_SHOWN: usize = 60;

/// Puts the parts of each slot into `parts`, one after another. The slots go by these `names`.
///
/// Values go by name. Those in an array, and those whose name the message does not have, go in
/// order to the slots that are left. Nothing can mention a unit or an unnamed value, so it may be
/// left out.
pub(super) fn bind(
    slots: &[Slot],
    names: &[String],
    given: &[Given],
    parts: &mut Vec<Held>,
) -> Result<(), Mismatch> {
    let declared = |name: &str| !name.is_empty() && names.iter().any(|known| known == name);
    let mut spare =
        given.iter().filter(|(name, _)| !name.as_deref().is_some_and(declared)).peekable();
    let (mut used, mut missing) = (0, Vec::new());
    for (slot, name) in slots.iter().zip(names) {
        let takes = |(written, json): &&Given| match is_unit(slot) {
            true => json.get() == "null",
            false => written.is_none() || name.is_empty(),
        };
        if let Some((_, json)) = find(given, name).or_else(|| spare.next_if(takes)) {
            used += 1;
            read(json.get(), &slot.ty, &|| name.clone(), parts)?;
        } else if name.is_empty() || is_unit(slot) {
            parts.extend(slot.vars.iter().map(|_| Held::from(Value::Other("null".into()))));
        } else {
            missing.push(format!("`{name}`"));
        }
    }
    if !missing.is_empty() {
        return Err(Mismatch::Breach(format!("sent no value for {}", words::list(missing))));
    }
    match spare.next() {
        Some((Some(name), _)) => {
            Err(Mismatch::Breach(format!("sent `{}`, which this message does not carry", &**name)))
        }
        Some((None, _)) => {
            Err(Mismatch::Breach("sent more values than this message carries".into()))
        }
        None if used < given.len() => Err(Mismatch::Malformed(TWICE.into())),
        None => Ok(()),
    }
}

/// Why these values would be malformed in any message.
pub(super) fn malformed(given: &[Given]) -> Option<String> {
    let mut names: Vec<_> = given.iter().filter_map(|(name, _)| name.as_deref()).collect();
    names.sort_unstable();
    if names.windows(2).any(|pair| pair[0] == pair[1]) {
        return Some(TWICE.into());
    }
    given.iter().find_map(|(name, json)| {
        let why = value::unreadable(json.get())?;
        Some(format!("{} {why}", subject(name.as_deref().unwrap_or_default())))
    })
}

/// Whether each slot that needs a value has one under these names.
pub(super) fn has_all(slots: &[Slot], names: &[String], given: &[Given]) -> bool {
    slots.iter().zip(names).all(|(slot, name)| is_unit(slot) || find(given, name).is_some())
}

pub(super) fn is_unit(slot: &Slot) -> bool {
    matches!(slot.ty, DataType::Base(Type::Unit))
}

/// `path` names the value, as in `order.items[2]`.
fn read(
    json: &str,
    ty: &DataType,
    path: &dyn Fn() -> String,
    parts: &mut Vec<Held>,
) -> Result<(), Mismatch> {
    let unfit = |unfit| match unfit {
        Unfit::WrongType => wrong_type(json, ty, &path()),
        Unfit::Unreadable(why) => Mismatch::Malformed(format!("{} {why}", subject(&path()))),
    };
    let opens = |bracket| if json.starts_with(bracket) { Ok(json) } else { Err(Unfit::WrongType) };
    if let DataType::Base(base) = ty.underlying() {
        parts.push(value::read(json, *base).map_err(unfit)?.into());
    } else if let Some(fields) = ty.fields() {
        let Values(given) = opens('{').and_then(value::parse).map_err(unfit)?;
        record(&given, fields, ty, path, parts)?;
    } else if let Some(element) = ty.element() {
        let items: Vec<&RawValue> = opens('[').and_then(value::parse).map_err(unfit)?;
        let mut elements = Vec::new();
        for (index, item) in items.iter().enumerate() {
            read(item.get(), element, &|| format!("{}[{index}]", path()), &mut elements)?;
        }
        parts.push(Held { value: Value::Int(items.len().into()), elements: Some(elements.into()) });
    } else if let Some((_, members)) = ty.as_enum() {
        let name = value::string(json).map_err(unfit)?;
        let position = members.iter().position(|member| member.name == *name);
        parts.push(Value::Int(position.ok_or_else(|| unfit(Unfit::WrongType))?.into()).into());
    } else {
        parts.push(value::read(json, Type::Opaque).map_err(unfit)?.into());
    }
    Ok(())
}

fn record(
    given: &[Given],
    fields: &[Field],
    ty: &DataType,
    path: &dyn Fn() -> String,
    parts: &mut Vec<Held>,
) -> Result<(), Mismatch> {
    for field in fields {
        let path = || format!("{}.{}", path(), field.name);
        let Some((_, json)) = find(given, &field.name) else {
            return Err(Mismatch::Breach(format!("sent no value for `{}`", path())));
        };
        read(json.get(), &field.ty, &path, parts)?;
    }
    if given.len() == fields.len() {
        return Ok(());
    }
    let mut names = given.iter().filter_map(|(name, _)| name.as_deref());
    Err(Mismatch::Breach(match names.find(|name| fields.iter().all(|f| f.name != *name)) {
        Some(name) => format!("sent `{}.{name}`, but {ty} has no such field", path()),
        None => format!("sent a field of `{}` twice", path()),
    }))
}

fn wrong_type(json: &str, ty: &DataType, path: &str) -> Mismatch {
    let shown = match json.char_indices().nth(MAX_SHOWN) {
        Some((cut, _)) => format!("{}…", &json[..cut]),
        None => json.into(),
    };
    let hint = match (ty.as_enum(), ty.underlying()) {
        (Some((_, members)), _) => {
            let members = members.iter().map(|member| format!("\"{}\"", member.name));
            format!(", which is {}", words::either(members))
        }
        _ if ty.fields().is_some() => ", which is an object".into(),
        (_, underlying) if underlying != ty => format!(", which is {underlying}"),
        _ => String::new(),
    };
    Mismatch::Breach(format!("sent {shown} for {} of type {ty}{hint}", subject(path)))
}

fn subject(name: &str) -> String {
    if name.is_empty() { "a value".into() } else { format!("`{name}`") }
}

fn find<'a, 'b>(given: &'a [Given<'b>], name: &str) -> Option<&'a Given<'b>> {
    given.iter().find(|(written, _)| !name.is_empty() && written.as_deref() == Some(name))
}
