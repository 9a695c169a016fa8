//! Has each endpoint play its part in a log, and prints what comes of it.

#![allow(warnings)]

use std::{cell::RefCell, collections::VecDeque, io, rc::Rc};

use all::runtime::{Error, Json, Transport, Wire};

/// The error is any verdict but `ok`.
type Verdict = Result<(), Stop>;
struct Stop(String);

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop(match error {
            Error::Breach(breach) => format!("blame {}", breach.blame),
            Error::Closed(_) => "unfinished".into(),
            Error::Transport(differs) => differs.to_string(),
            other => other.to_string(),
        })
    }
}

#[derive(Clone)]
struct Log {
    role: &'static str,
    lines: Rc<RefCell<VecDeque<Json>>>,
}

fn get(json: &Json, name: &str) -> Option<Json> {
    if let Json::Object(fields) = json { fields.get(name).cloned() } else { None }
}

/// By name, where a value without one is called `_1` or `_2`.
fn values(message: &Json) -> Json {
    match get(message, "values") {
        Some(Json::Array(items)) => {
            let named = (1..).zip(items).map(|(position, item)| (format!("_{position}"), item));
            Json::Object(named.collect())
        }
        other => other.unwrap_or(Json::object([])),
    }
}

fn without_units(message: &Json) -> Json {
    let mut values = values(message);
    if let Json::Object(fields) = &mut values {
        fields.retain(|name, value| !name.starts_with('_') || *value != Json::Null);
    }
    values
}

impl Log {
    fn new(role: &'static str, lines: &[&str]) -> Log {
        let lines = lines.iter().map(|line| Json::parse(line).unwrap()).collect();
        Log { role, lines: Rc::new(RefCell::new(lines)) }
    }

    fn own(&self) -> Option<Json> {
        self.lines.borrow().front().filter(|it| get(it, "from") == Some(self.role.into())).cloned()
    }

    fn sends(&self, label: &str, to: &[&str]) -> bool {
        let to = match to {
            [only] => Json::from(*only),
            _ => Json::Array(to.iter().map(|&role| role.into()).collect()),
        };
        self.own().is_some_and(|own| {
            get(&own, "to") == Some(to)
                && (label.is_empty() || get(&own, "label") == Some(label.into()))
        })
    }

    /// What the types do not let a program send is its own fault.
    fn value<T: Wire>(&self, position: usize, name: &str) -> Result<T, Stop> {
        let name = if name.is_empty() { format!("_{}", position + 1) } else { name.into() };
        let json = get(&values(&self.own().unwrap()), &name);
        json.and_then(|json| T::from_json(&json)).ok_or(Stop(format!("blame {}", self.role)))
    }

    fn stop(&self, may_finish: bool) -> Verdict {
        match self.lines.borrow().front().and_then(|it| String::from_json(&get(it, "from")?)) {
            Some(sender) => Err(Stop(format!("blame {sender}"))),
            None if may_finish => Ok(()),
            None => Err(Stop("unfinished".into())),
        }
    }
}

impl Transport for Log {
    /// The endpoint fills in what it passes on, so the log's line must be just what it sends.
    fn send(&mut self, _: &[&str], line: &str) -> io::Result<()> {
        let logged = self.lines.borrow_mut().pop_front().unwrap();
        match without_units(&Json::parse(line).unwrap()) == without_units(&logged) {
            true => Ok(()),
            false => Err(io::Error::other(format!("blame {}", self.role))),
        }
    }

    fn receive(&mut self) -> io::Result<Option<String>> {
        match self.own() {
            Some(_) => Err(io::Error::other(format!("blame {}", self.role))),
            None => Ok(self.lines.borrow_mut().pop_front().map(|line| line.to_string())),
        }
    }
}

fn play(endpoint: &str, lines: &[&str]) -> Verdict {
    match endpoint {
        // ENDPOINTS
        _ => panic!("no endpoint {endpoint}"),
    }
}

fn main() {
    let replay = || {
        for line in io::stdin().lines().map(Result::unwrap) {
            let fields: Vec<_> = line.split('\t').collect();
            println!(
                "{}",
                play(fields[0], &fields[1..]).map_or_else(|stop| stop.0, |()| "ok".into())
            );
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(replay).unwrap().join().unwrap();
}
