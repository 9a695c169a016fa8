//! Messages as bytes.
//!
//! The transport of `tower-lsp-server` stops reading at the first malformed message. This one
//! reports it and reads on.

use std::io::{self, BufRead, Read, Write};

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;
use serde_json::Value;
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};

pub(crate) enum Incoming {
    Request(Request),
    Response(Response),
    /// With the answer that it gets.
    Malformed(Response),
}

/// The next message, or `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // Looking inside the line finds the header after a body whose length was wrong.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        }
        match line.trim() {
            "" if has_header => break,
            line => has_header |= !line.is_empty(),
        }
    }
    let Some(length) = length else {
        return Some(malformed(Id::Null, Error::parse_error(), "no valid Content-Length header"));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(decode(&String::from_utf8_lossy(&body)))
}

fn decode(body: &str) -> Incoming {
    let parse = serde_json::from_str::<Value>;
    let mut message = match parse(body).or_else(|_| serde_json::from_str(&whole_characters(body))) {
        Ok(message) => message,
        Err(why) => return malformed(Id::Null, Error::parse_error(), why),
    };
    let id = message.get("id").and_then(|id| serde_json::from_value(id.clone()).ok());
    let decoded = if message.get("method").is_some() {
        // These take no parameters, which some editors write as `{}` or `[]`.
        if ["shutdown", "gassert/stats"].iter().any(|method| message["method"] == *method) {
            message["params"] = Value::Null;
        }
        escape_uris(&mut message);
        serde_json::from_value(message).map(Incoming::Request)
    } else {
        serde_json::from_value(message).map(Incoming::Response)
    };
    decoded.unwrap_or_else(|why| malformed(id.unwrap_or_default(), Error::invalid_request(), why))
}

fn malformed(id: Id, error: Error, why: impl std::fmt::Display) -> Incoming {
    let message = format!("{}: {why}", error.message).into();
    Incoming::Malformed(Response::from_error(id, Error { message, ..error }))
}

/// Replaces each escaped half of a surrogate pair that stands alone. An editor that keeps its
/// text in UTF-16 can send one, and losing that edit would put the two texts out of step.
fn whole_characters(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut result = String::new();
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        result += &rest[..at];
        rest = &rest[at..];
        let (length, alone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        result += if alone { "\u{fffd}" } else { &rest[..length] };
        rest = &rest[length..];
    }
    result + rest
}

/// Some editors leave spaces, brackets or accents bare in a URI, which the protocol's types refuse.
fn escape_uris(message: &mut Value) {
    const BARE: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'<')
        .add(b'>')
        .add(b'[')
        .add(b'\\')
        .add(b']')
        .add(b'^')
        .add(b'`')
        .add(b'{')
        .add(b'|')
        .add(b'}');
    let escape = |uri: &mut Value| {
        let Value::String(uri) = uri else { return };
        *uri = utf8_percent_encode(uri, BARE).to_string();
    };
    for path in ["/params/textDocument/uri", "/params/rootUri"] {
        message.pointer_mut(path).map(escape);
    }
    if let Some(Value::Array(folders)) = message.pointer_mut("/params/workspaceFolders") {
        folders.iter_mut().filter_map(|folder| folder.get_mut("uri")).for_each(escape);
    }
}

/// A message that is ready to be written.
#[derive(Clone, PartialEq)]
pub(crate) struct Outgoing(String);

impl Outgoing {
    pub(crate) fn new(message: &impl Serialize) -> Outgoing {
        Outgoing(serde_json::to_string(message).expect("the keys of a message are strings"))
    }

    pub(crate) fn notification(method: &str, params: &impl Serialize) -> Outgoing {
        let Outgoing(params) = Outgoing::new(params);
        Outgoing(format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":{params}}}"#))
    }

    pub(crate) fn write(&self, output: &mut impl Write) -> io::Result<()> {
        write!(output, "Content-Length: {}\r\n\r\n{}", self.0.len(), self.0)?;
        output.flush()
    }
}
