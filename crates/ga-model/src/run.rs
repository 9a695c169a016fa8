//! A run of a protocol: who sent what, round by round.

use std::{
    fmt::{self, Write},
    sync::Arc,
};

use crate::{IBig, NodeId, RBig, Span, Value, print, words};

/// A person is shown this many characters of a string, and this many elements of a list.
const SHOWN_CHARACTERS: usize = 40;
const SHOWN_ELEMENTS: usize = 4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Run {
    /// An index into [`File::protocols`](crate::File::protocols).
    pub protocol: usize,
    pub messages: Vec<Sent>,
    /// One for each time that the run starts the body of a loop which some step calls.
    pub rounds: Vec<Round>,
    /// The step that comes next and cannot go on, if the run shows an error.
    pub stuck: Option<NodeId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sent {
    pub node: NodeId,
    pub span: Span,
    pub sender: String,
    pub receivers: Vec<String>,
    pub label: Option<String>,
    /// An index into [`Run::rounds`]. The latest one that has started, if any has.
    pub round: Option<usize>,
    /// In the order of the text. A payload that has no name has an empty one.
    pub values: Vec<(String, Datum)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Round {
    /// The loop.
    pub node: NodeId,
    pub span: Span,
    pub name: String,
    /// From 1, each time that the loop is entered from above.
    pub number: usize,
    /// How many messages come before it.
    pub first: usize,
    /// The parameters.
    pub values: Vec<(String, Datum)>,
}

/// A whole value, of the type that the author declared.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Bool(bool),
    Int(IBig),
    Real(RBig),
    Str(Arc<str>),
    /// Without the name of its enum.
    Member(String),
    /// As JSON text.
    Opaque(String),
    Unit,
    List(Vec<Datum>),
    Record(Vec<(String, Datum)>),
}

/// One line of a run, as a person reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    Round(&'a Round),
    Message(&'a Sent),
    /// A stretch that is left out: its messages, and the rounds that start in it.
    Folded {
        messages: usize,
        rounds: usize,
    },
}

impl Run {
    /// The run in at most `limit` lines, or 3 if that is less. A longer one keeps its start and its
    /// end, and is folded between two rounds where it can be.
    pub fn lines(&self, limit: usize) -> Vec<Line<'_>> {
        let mut rounds = self.rounds.iter().peekable();
        let mut lines = Vec::new();
        for index in 0..=self.messages.len() {
            let starting = std::iter::from_fn(|| rounds.next_if(|round| round.first <= index));
            lines.extend(starting.map(Line::Round));
            lines.extend(self.messages.get(index).map(Line::Message));
        }
        let kept = limit.max(3) - 1;
        if lines.len() <= kept + 1 {
            return lines;
        }
        let is_round = |index: &usize| matches!(lines[*index], Line::Round(_));
        let head = kept / 2;
        let start = (head.div_ceil(2)..=head).rev().find(is_round).unwrap_or(head);
        let tail = lines.len() - (kept - start);
        let end = (tail..lines.len()).find(is_round).unwrap_or(tail);
        let rounds = (start..end).filter(is_round).count();
        lines.splice(start..end, [Line::Folded { messages: end - start - rounds, rounds }]);
        lines
    }
}

impl Line<'_> {
    /// The step that it is about.
    pub fn span(&self) -> Option<Span> {
        match self {
            Line::Round(round) => Some(round.span),
            Line::Message(sent) => Some(sent.span),
            Line::Folded { .. } => None,
        }
    }
}

impl Sent {
    /// One line of a monitor's log. Its numbers are exact.
    pub fn to_json(&self) -> String {
        let receivers: Vec<_> = self.receivers.iter().map(|name| json_string(name)).collect();
        let to = match &receivers[..] {
            [only] => only.clone(),
            _ => format!("[{}]", receivers.join(", ")),
        };
        let label = self.label.as_deref().filter(|label| !label.is_empty());
        let label = label.map(|label| format!(", \"label\": {}", json_string(label)));
        let (from, values) = (json_string(&self.sender), json_object(&self.values));
        let label = label.unwrap_or_default();
        format!("{{\"from\": {from}, \"to\": {to}{label}, \"values\": {values}}}")
    }
}

impl Datum {
    /// As a monitor's log has it. A real with no decimal form is a string such as `"1/3"`.
    pub fn to_json(&self) -> String {
        match self {
            Datum::Bool(_) | Datum::Int(_) => self.to_string(),
            Datum::Real(value) => print::decimal(value).unwrap_or_else(|| format!("\"{self}\"")),
            Datum::Str(text) => json_string(text),
            Datum::Member(name) => json_string(name),
            Datum::Opaque(json) => json.clone(),
            Datum::Unit => "null".into(),
            Datum::List(elements) => {
                let elements: Vec<_> = elements.iter().map(Datum::to_json).collect();
                format!("[{}]", elements.join(", "))
            }
            Datum::Record(fields) => json_object(fields),
        }
    }
}

/// A log may leave out the values that have no name.
fn json_object(fields: &[(String, Datum)]) -> String {
    let named = fields.iter().filter(|(name, _)| !name.is_empty());
    let named = named.map(|(name, value)| format!("{}: {}", json_string(name), value.to_json()));
    format!("{{{}}}", named.collect::<Vec<_>>().join(", "))
}

fn json_string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            _ if c.is_control() => drop(write!(json, "\\u{:04x}", u32::from(c))),
            _ => json.push(c),
        }
    }
    json + "\""
}

/// `a = 1` for each value that has a name and says something.
fn equations(values: &[(String, Datum)]) -> Vec<String> {
    let told = values.iter().filter(|(name, value)| !name.is_empty() && *value != Datum::Unit);
    told.map(|(name, value)| format!("{name} = {value}")).collect()
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Datum::Bool(value) => value.fmt(f),
            Datum::Int(value) => value.fmt(f),
            Datum::Real(value) => Value::Real(value.clone()).fmt(f),
            Datum::Str(text) => match text.chars().count() {
                length if length > SHOWN_CHARACTERS => write!(f, "a string of {length} characters"),
                _ => f.write_str(&print::quoted(text)),
            },
            Datum::Member(text) | Datum::Opaque(text) => f.write_str(text),
            Datum::Unit => f.write_str("()"),
            Datum::List(elements) if elements.len() > SHOWN_ELEMENTS => {
                write!(f, "a list of {} elements", elements.len())
            }
            Datum::List(elements) => {
                let elements: Vec<_> = elements.iter().map(Datum::to_string).collect();
                write!(f, "[{}]", elements.join(", "))
            }
            Datum::Record(fields) => write!(f, "{{ {} }}", equations(fields).join(", ")),
        }
    }
}

impl fmt::Display for Sent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} -> {} :", self.sender, self.receivers.join(", "))?;
        let label = self.label.as_deref().filter(|label| !label.is_empty());
        if let Some(label) = label {
            write!(f, " {label}")?;
        }
        match (equations(&self.values).join(", ").as_str(), label) {
            ("", Some(_)) => Ok(()),
            ("", None) => f.write_str(" {}"),
            (values, _) => write!(f, " {{ {values} }}"),
        }
    }
}

impl fmt::Display for Round {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "round {} of {}", self.number, self.name)?;
        match &equations(&self.values)[..] {
            [] => Ok(()),
            values => write!(f, ", with {}", words::list(values)),
        }
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Line::Round(round) => round.fmt(f),
            Line::Message(sent) => sent.fmt(f),
            Line::Folded { messages, rounds } => {
                write!(f, "… {}", words::count(messages, "more message"))?;
                if rounds > 0 { write!(f, " in {}", words::count(rounds, "round")) } else { Ok(()) }
            }
        }
    }
}
