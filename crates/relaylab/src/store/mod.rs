//! Writes to disk so that every file is whole at every moment, old or new.

pub(crate) mod reports;
pub(crate) mod snapshots;
pub(crate) mod specs;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::Error;

/// The start of the name of a file that is still being written.
const UNFINISHED: &str = ".relaylab-unfinished-";

/// Keeps other runs out of a folder until it is dropped. A killed process drops it too.
struct Lock(#[expect(dead_code, reason = "it is held, not read")] Option<File>);

impl Lock {
    /// Some file systems have no locks. Each file is still replaced whole there.
    fn on(file: io::Result<File>) -> Self {
        Self(file.ok().filter(|file| file.lock().is_ok()))
    }
}

/// What a folder holds, in order of name. It is nothing if the folder cannot be read.
pub(crate) fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Removes what a killed run left half written. The caller holds the lock.
fn sweep(folder: &Path) -> Result<(), Error> {
    let is_unfinished = |path: &&PathBuf| {
        path.file_name()
            .and_then(|name| name.to_str())
            .is_some_and(|name| name.starts_with(UNFINISHED))
    };
    children(folder).iter().filter(is_unfinished).try_for_each(|path| remove(path))
}

/// Gives a file new content in one step. One that has it already is left alone, for `make`'s sake.
pub(crate) fn replace(path: &Path, content: &[u8]) -> Result<(), Error> {
    if holds(path, content) {
        return Ok(());
    }
    refuse_link(path, content)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let unfinished = folder.join(format!("{UNFINISHED}{}", std::process::id()));
    let write = || {
        fs::create_dir_all(folder)?;
        let mut file = File::create(&unfinished)?;
        file.write_all(content)?;
        // A network file system may report a full disk only now.
        file.sync_all()?;
        fs::rename(&unfinished, path)
    };
    write().map_err(|error| {
        let _ = fs::remove_file(&unfinished);
        Error::io("write", path)(error)
    })
}

/// Replacing a link would leave the file behind it out of date, with nothing to say so.
fn refuse_link(path: &Path, content: &[u8]) -> Result<(), Error> {
    if !path.is_symlink() || holds(path, content) {
        return Ok(());
    }
    Err(Error::bad_input(
        format!("{} is a link, and relaylab does not write through links", path.display()),
        "remove it, and put a link to this file in the other place instead",
    ))
}

fn holds(path: &Path, content: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == content.len() as u64)
        && fs::read(path).is_ok_and(|old| old == content)
}

/// Removes a file if it is there.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(Error::io("remove", path)(error))
        }
        _ => Ok(()),
    }
}

/// Removes a folder if it is empty.
pub(crate) fn prune(folder: &Path) {
    let _ = fs::remove_dir(folder);
}
