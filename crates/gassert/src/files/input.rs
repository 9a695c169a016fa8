//! One file, read and parsed.

use std::{
    fs,
    io::{self, Read},
    path::{Path, PathBuf},
};

use ga_model::File;
use ga_syntax::{Language, MAX_BYTES, Source};

use super::{
    encoding::{Charset, Encoding},
    save,
};
use crate::{
    output,
    status::{Failure, Result},
};

/// Enough to pass the parser's limit in any encoding. The rest of a larger file is not read.
const MAX_READ: usize = 2 * MAX_BYTES + 16;

pub(crate) struct Input {
    /// The path as the user gave it, or `<stdin>`.
    pub name: String,
    pub path: PathBuf,
    pub source: Source,
    encoding: Encoding,
    bytes: Vec<u8>,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    /// `fallback` is the language where the extension does not tell.
    pub(crate) fn load(path: &Path, fallback: Language) -> Result<Input> {
        let name = if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() };
        let cannot_read = |cause: String| Failure::cannot(format!("read {name}"), cause);
        let bytes = read(path).map_err(|error| cannot_read(error.to_string()))?;
        let (text, encoding) =
            Encoding::decode(&bytes, bytes.len() < MAX_READ).map_err(cannot_read)?;
        if bytes.len() == MAX_READ && text.len() <= MAX_BYTES {
            return Err(cannot_read("it is too large, and its encoding is damaged".into()));
        }
        let source = Source::parse(Language::of(path).unwrap_or(fallback), text);
        Ok(Input { name, path: path.to_path_buf(), source, encoding, bytes })
    }

    pub(crate) fn file(&self) -> &File {
        self.source.file()
    }

    /// Whether `source` holds all of the file, and may stand in for it.
    pub(crate) fn is_whole(&self) -> bool {
        self.bytes.len() < MAX_READ
    }

    /// The byte-order mark that a UTF-8 file starts with, and `source` lacks.
    pub(crate) fn utf8_mark(&self) -> &'static str {
        const MARK: &str = "\u{feff}";
        if self.bytes.starts_with(MARK.as_bytes()) { MARK } else { "" }
    }

    /// Tells the user if the encoding is a guess.
    pub(crate) fn note_encoding(&self) {
        if self.encoding.charset == Charset::Windows1252 {
            output::note(&format!("{} is not UTF-8, so it is read as Windows-1252", self.name));
        }
    }

    /// Replaces the file by `text`, in the file's own encoding.
    pub(crate) fn save(&self, text: &str) -> Result<()> {
        let cannot_write = |cause: String| Failure::cannot(format!("write {}", self.name), cause);
        let bytes = self.encoding.encode(text).map_err(|c| {
            cannot_write(format!("Windows-1252 has no `{c}`; save the file as UTF-8 first"))
        })?;
        save::replace(&self.path, &self.bytes, &bytes)
            .map_err(|error| cannot_write(error.to_string()))
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> =
        if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(fs::File::open(path)?) };
    let mut bytes = Vec::new();
    reader.take(MAX_READ as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
