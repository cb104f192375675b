//! The few operations on files that the cache shares with the other things that relaylab stores.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Something could not be done to a file or a folder.
#[derive(Debug)]
pub struct FileError {
    /// What was tried, as a verb such as "write".
    pub verb: &'static str,
    /// The file or folder that it was tried on.
    pub path: PathBuf,
    /// Why it failed.
    pub cause: io::Error,
}

impl FileError {
    /// A function for `map_err` that adds the verb and the path to an I/O error.
    pub fn of(verb: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self { verb, path: path.to_owned(), cause }
    }
}

/// The paths in a folder, in order of name. There are none if the folder cannot be read.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Removes a file if it is there.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(FileError::of("remove", path)(error))
        }
        _ => Ok(()),
    }
}

/// Removes a folder if it is empty.
pub fn prune(folder: &Path) {
    let _ = fs::remove_dir(folder);
}
