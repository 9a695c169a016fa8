//! One file, read and parsed.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use ga_files::Original;
use ga_model::File;
use ga_syntax::{Language, Source};

use crate::{
    output,
    status::{Failure, Result},
};

pub(crate) struct Input {
    /// The path as the user gave it, or `<stdin>`.
    pub name: String,
    pub path: PathBuf,
    pub source: Source,
    pub original: Original,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    /// `fallback` is the language where the extension does not tell.
    pub(crate) fn load(path: &Path, fallback: Language) -> Result<Input> {
        let (name, read) = match is_stdin(path) {
            true => ("<stdin>".into(), Original::read(io::stdin())),
            false => (path.display().to_string(), fs::File::open(path).and_then(Original::read)),
        };
        let (text, original) = read.map_err(|why| Failure::cannot(format!("read {name}"), why))?;
        let source = Source::parse(Language::of(path).unwrap_or(fallback), text);
        Ok(Input { name, path: path.to_path_buf(), source, original })
    }

    pub(crate) fn file(&self) -> &File {
        self.source.file()
    }

    /// Tells the user if the encoding is a guess.
    pub(crate) fn note_encoding(&self) {
        if self.original.is_guessed() {
            output::note(&format!("{} is not UTF-8, so it is read as Windows-1252", self.name));
        }
    }

    /// Writes `text` in the input's own encoding: over the file, or else to standard output.
    pub(crate) fn save(&self, text: &str) -> Result<()> {
        let cannot_write = |why| Failure::cannot(format!("write {}", self.name), why);
        if is_stdin(&self.path) {
            return output::Stream::Out.write(&self.original.encode(text).map_err(cannot_write)?);
        }
        self.original.replace(&self.path, text).map_err(cannot_write)
    }
}
