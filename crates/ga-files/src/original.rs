//! A file as it was read, so that a new text can be written in the same way.

use std::{
    io::{self, Read},
    path::Path,
};

use ga_syntax::MAX_BYTES;

use crate::{
    encoding::{Charset, Encoding},
    save,
};

/// Enough to pass the parser's limit in any encoding. The rest of a larger file is not read.
const MAX_READ: usize = 2 * MAX_BYTES + 16;

pub struct Original {
    encoding: Encoding,
    bytes: Vec<u8>,
}

impl Original {
    /// The text has no byte-order mark, as in an editor.
    pub fn read(reader: impl Read) -> io::Result<(String, Original)> {
        let mut bytes = Vec::new();
        reader.take(MAX_READ as u64).read_to_end(&mut bytes)?;
        let whole = bytes.len() < MAX_READ;
        let (text, encoding) = Encoding::decode(&bytes, whole).map_err(io::Error::other)?;
        if !whole && text.len() <= MAX_BYTES {
            return Err(io::Error::other("it is too large, and its encoding is damaged"));
        }
        Ok((text, Original { encoding, bytes }))
    }

    /// Whether the text is all of the file, and may stand in for it.
    pub fn is_whole(&self) -> bool {
        self.bytes.len() < MAX_READ
    }

    /// Whether it is in no Unicode encoding, and so was taken for Windows-1252.
    pub fn is_guessed(&self) -> bool {
        self.encoding.charset == Charset::Windows1252
    }

    /// The byte-order mark that a UTF-8 file starts with.
    pub fn utf8_mark(&self) -> &'static str {
        const MARK: &str = "\u{feff}";
        if self.bytes.starts_with(MARK.as_bytes()) { MARK } else { "" }
    }

    /// `text` with the file's own encoding and mark.
    pub fn encode(&self, text: &str) -> io::Result<Vec<u8>> {
        self.encoding.encode(text).map_err(|c| {
            io::Error::other(format!("Windows-1252 has no `{c}`; save the file as UTF-8 first"))
        })
    }

    /// Replaces the file by `text`, unless it has changed since it was read.
    pub fn replace(&self, path: &Path, text: &str) -> io::Result<()> {
        save::replace(path, &self.bytes, &self.encode(text)?)
    }
}
