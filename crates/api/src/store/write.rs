//! Writes to disk so that every file is whole at every moment, old or new.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Component, Path, PathBuf};

use relaylab_engine::files::{FileError, children, remove};
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64;

use crate::content::Content;
use crate::error::Error;

/// The start of the name of a file that is still being written.
const UNFINISHED: &str = ".relaylab-unfinished-";

/// Keeps other runs out of a folder until it is dropped. A killed process drops it too.
#[derive(Debug)]
pub(super) struct Lock(Option<File>);

impl Lock {
    /// Some file systems have no locks. Each file is still replaced whole there.
    pub(super) fn on(file: io::Result<File>) -> Self {
        Self(file.ok().filter(|file| file.lock().is_ok()))
    }
}

/// Closing the file is not enough, since a process that was forked meanwhile has it open too.
impl Drop for Lock {
    fn drop(&mut self) {
        let _ = self.0.as_ref().map(File::unlock);
    }
}

/// One of relaylab's own lists, as the content of a file.
pub(super) fn json(list: &impl Serialize) -> Result<Vec<u8>, Error> {
    Ok((serde_json::to_string_pretty(list).map_err(Error::internal)? + "\n").into_bytes())
}

/// A checksum as those lists hold it.
pub(super) fn checksum(bytes: &[u8]) -> String {
    format!("{:016x}", xxh3_64(bytes))
}

/// Removes what a killed run left half written. The caller holds the lock.
pub(super) fn remove_unfinished(folder: &Path) -> Result<(), Error> {
    let is_unfinished = |path: &&PathBuf| {
        path.file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with(UNFINISHED))
    };
    children(folder).iter().filter(is_unfinished).try_for_each(|path| Ok(remove(path)?))
}

/// Replaces a file's content in one step. A file that already has this content is left alone, so
/// that `make` sees no change.
pub(crate) fn replace(path: &Path, content: &(impl Content + ?Sized)) -> Result<(), Error> {
    if content.is_at(path) {
        return Ok(());
    }
    refuse_link(path, content)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let unfinished = folder.join(format!("{UNFINISHED}{}", std::process::id()));
    let write = || {
        fs::create_dir_all(folder)?;
        let mut file = BufWriter::new(File::create(&unfinished)?);
        content.write_to(&mut file)?;
        // A network file system may report a full disk only now.
        file.into_inner()?.sync_all()?;
        fs::rename(&unfinished, path)
    };
    write().map_err(|error| {
        let _ = fs::remove_file(&unfinished);
        FileError::of("write", path)(error).into()
    })
}

/// An absolute path with no link and no `..` in it, as far as it exists.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    for part in std::path::absolute(Path::new(".").join(path)).unwrap_or_default().components() {
        if part == Component::ParentDir {
            whole.pop();
        } else {
            whole.push(part);
            whole = whole.canonicalize().unwrap_or(whole);
        }
    }
    whole
}

/// Replacing a link would leave the file behind it out of date, with nothing to say so.
pub(super) fn refuse_link(path: &Path, content: &(impl Content + ?Sized)) -> Result<(), Error> {
    if !path.is_symlink() || content.is_at(path) {
        return Ok(());
    }
    Err(Error::bad_input(
        format!("{} is a link, and relaylab does not write through links", path.display()),
        "remove it, and put a link to this file in the other place instead",
    ))
}
