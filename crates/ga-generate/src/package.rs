//! Writing a package into a folder, without losing anything of the user's.
//!
//! A list in the folder has a hash of each file that we wrote. A file is replaced only if it still
//! has that hash, so one that the user made or edited is safe.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

use crate::Remark;

const LIST: &str = ".gassert-generated";
const LIST_HEADING: &str = "# What gassert wrote here, and may replace while it is unchanged.\n";

#[derive(Debug)]
pub struct Package {
    /// As Cargo or npm knows it.
    pub name: String,
    /// Each file's path in the package, and its text.
    pub files: Vec<(String, String)>,
    /// What the role relies on, but cannot check without a solver.
    pub unchecked: Vec<Remark>,
}

#[derive(Debug)]
pub enum WriteError {
    /// These are in the way, and nothing was written.
    NotOurs(Vec<PathBuf>),
    Io(PathBuf, io::Error),
}

impl Package {
    /// Writes the files that differ, and says how many those were.
    pub fn write(&self, folder: &Path) -> Result<usize, WriteError> {
        let list = folder.join(LIST);
        let listed = match read(&list)? {
            Found::Nothing => LIST_HEADING.into(),
            Found::Text(text) if text.starts_with(LIST_HEADING) => text,
            _ => return Err(WriteError::NotOurs(vec![list])),
        };
        let entries = listed.lines().skip(1).filter_map(|line| line.split_once(' '));
        let mut hashes: BTreeMap<_, _> = entries.map(|(sum, name)| (name, sum.into())).collect();

        let (mut changes, mut not_ours) = (Vec::new(), Vec::new());
        for (name, text) in &self.files {
            let (path, last_written) = (folder.join(name), hashes.insert(name, hash(text)));
            match read(&path)? {
                Found::Text(old) if old == *text => {}
                Found::Text(old) if last_written == Some(hash(&old)) => changes.push((path, text)),
                Found::Nothing => changes.push((path, text)),
                _ => not_ours.push(path),
            }
        }
        if !not_ours.is_empty() {
            return Err(WriteError::NotOurs(not_ours));
        }
        changes.iter().try_for_each(|(path, text)| replace(path, text))?;
        let entries = hashes.iter().map(|(name, sum)| format!("{sum} {name}\n"));
        replace(&list, &entries.fold(LIST_HEADING.to_string(), |text, entry| text + &entry))?;
        Ok(changes.len())
    }
}

enum Found {
    Nothing,
    /// With Unix line ends, since Git may have changed those.
    Text(String),
    /// A link, a folder, or a file that is not UTF-8.
    Other,
}

fn read(path: &Path) -> Result<Found, WriteError> {
    let failed = |error| WriteError::Io(path.into(), error);
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Found::Nothing),
        Err(error) => Err(failed(error)),
        Ok(metadata) if !metadata.is_file() => Ok(Found::Other),
        Ok(_) => Ok(match String::from_utf8(fs::read(path).map_err(failed)?) {
            Ok(text) => Found::Text(text.replace("\r\n", "\n")),
            Err(_) => Found::Other,
        }),
    }
}

fn hash(text: &str) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(text.as_bytes()))
}

/// The file is at every moment either all old or all new, so a second try can go on from here.
fn replace(path: &Path, text: &str) -> Result<(), WriteError> {
    let write = || {
        let folder = path.parent().unwrap_or(path);
        fs::create_dir_all(folder)?;
        let mut draft = tempfile::Builder::new().make_in(folder, |at| fs::File::create_new(at))?;
        draft.write_all(text.as_bytes())?;
        draft.persist(path).map(drop).map_err(io::Error::from)
    };
    write().map_err(|error| WriteError::Io(path.into(), error))
}
