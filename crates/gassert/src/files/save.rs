//! Replacing a file so that it is at every moment either all old or all new.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

/// Replaces the file that `path` leads to, if it still holds `old`.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let target = fs::canonicalize(path)?;
    // Renaming asks only for the folder's permission, so ask for the file's too.
    let metadata = fs::OpenOptions::new().write(true).open(&target)?.metadata()?;

    let folder = target.parent().unwrap_or(&target);
    let mut draft = tempfile::Builder::new().prefix(".gassert-").tempfile_in(folder)?;
    let file = draft.as_file_mut();
    file.write_all(new)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but any member of its group may keep that.
        let _ = fchown(&*file, None, Some(metadata.gid()));
        let _ = fchown(&*file, Some(metadata.uid()), None);
    }
    file.set_permissions(metadata.permissions())?;
    file.sync_all()?;

    if fs::read(&target)? != old {
        return Err(io::Error::other("it changed after it was read, and is left as it is"));
    }
    draft.persist(&target)?;
    Ok(())
}
