//! A hash of a crate's own sources, so that the cache never answers for code that has changed.
//!
//! A package cannot see its siblings' sources, so each crate that computes calls [`emit`] from its
//! own build script. This crate is internal to relaylab and makes no promise of stability.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

/// Sets `RELAYLAB_FINGERPRINT` for the crate being built, and has cargo do so again whenever
/// anything in this folder of it changes.
pub fn emit(folder: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    println!("cargo::rustc-env=RELAYLAB_FINGERPRINT={}", of(Path::new(folder))?);
    Ok(())
}

/// The hash of the names and the contents of everything in a folder.
pub fn of(folder: &Path) -> io::Result<String> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    let mut hasher = DefaultHasher::new();
    for path in paths {
        let content = if path.is_dir() { of(&path)?.into_bytes() } else { fs::read(&path)? };
        (path.file_name(), content).hash(&mut hasher);
    }
    Ok(format!("{:016x}", hasher.finish()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_changes_with_any_file_and_not_with_the_folders_place() {
        let hash = |content: &str| {
            let folder = tempfile::tempdir().unwrap();
            fs::create_dir(folder.path().join("exact")).unwrap();
            fs::write(folder.path().join("exact/timer.rs"), content).unwrap();
            of(folder.path()).unwrap()
        };
        assert_eq!(hash("a > b"), hash("a > b"));
        assert_ne!(hash("a > b"), hash("a >= b"));
    }
}
