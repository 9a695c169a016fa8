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
    let original = fs::OpenOptions::new().write(true).open(&target)?;

    let folder = target.parent().unwrap_or(&target);
    let mut draft = tempfile::Builder::new().prefix(".gassert-").tempfile_in(folder)?;
    let file = draft.as_file_mut();
    file.write_all(new)?;
    #[cfg(unix)]
    copy_access(&original, file)?;
    file.set_permissions(original.metadata()?.permissions())?;
    drop(original);
    file.sync_all()?;

    if fs::read(&target)? != old {
        return Err(io::Error::other("it changed after it was read, and is left as it is"));
    }
    draft.persist(&target)?;
    Ok(())
}

/// Gives `to` the owner, the group and the extended attributes of `from`. Its access control list
/// is one of those; without it, the group would get the most that the list gave anyone.
#[cfg(unix)]
fn copy_access(from: &fs::File, to: &fs::File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    const ACCESS_LIST: &str = "system.posix_acl_access";

    let metadata = from.metadata()?;
    let group_has_more = (metadata.mode() >> 3) & !metadata.mode() & 0o7 != 0;
    // Only root may give a file away, but any member of its group may keep that.
    let _ = fchown(to, None, Some(metadata.gid()));
    if to.metadata()?.gid() != metadata.gid() && group_has_more {
        return Err(io::Error::other("you are not in its group, whose rights would pass to yours"));
    }
    let _ = fchown(to, Some(metadata.uid()), None);

    // A new file inherits the folder's default list.
    if to.get_xattr(ACCESS_LIST).is_ok_and(|list| list.is_some()) {
        to.remove_xattr(ACCESS_LIST)?;
    }
    let names = match from.list_xattr() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(()),
        names => names?,
    };
    for name in names {
        let value = from.get_xattr(&name)?;
        if value != to.get_xattr(&name)? {
            to.set_xattr(&name, &value.unwrap_or_default()).map_err(|_| {
                io::Error::other(format!("its attribute `{}` would be lost", name.display()))
            })?;
        }
    }
    Ok(())
}
