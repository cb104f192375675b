//! A hash of a crate's own sources and of the versions of the crates that it computes with, so that
//! the cache never answers for code that has changed.
//!
//! A package cannot see its siblings' sources, so each crate that computes calls [`emit`] from its
//! own build script. This crate is internal to relaylab and makes no promise of stability.
//!
//! The versions are the exact ones, `"=x.y.z"`, in the crate's own manifest. That is the one record
//! of them that every build has and obeys. A lock file is neither: a program that depends on
//! relaylab keeps its own where a build script cannot find it, and `cargo install` ignores the one
//! that it is given unless told otherwise. A package has no workspace's manifest either.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

const MANIFEST: &str = "Cargo.toml";

/// Sets `RELAYLAB_FINGERPRINT` for the crate being built, and has cargo do so again whenever its
/// manifest, or anything in this folder of it, changes.
pub fn emit(folder: &str) -> io::Result<()> {
    let hash = of(Path::new(folder), &fs::read_to_string(MANIFEST)?)?;
    println!("cargo::rerun-if-changed={folder}");
    println!("cargo::rerun-if-changed={MANIFEST}");
    println!("cargo::rustc-env=RELAYLAB_FINGERPRINT={hash:016x}");
    Ok(())
}

fn of(folder: &Path, manifest: &str) -> io::Result<u64> {
    let mut hasher = DefaultHasher::new();
    (sources(folder)?, exact_versions(manifest)).hash(&mut hasher);
    Ok(hasher.finish())
}

/// The content of each Rust file under a folder, by its path from there. What is hidden or has
/// another ending, such as an editor's lock or backup, is never opened.
fn sources(folder: &Path) -> io::Result<BTreeMap<PathBuf, Vec<u8>>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder)? {
        let name = PathBuf::from(entry?.file_name());
        let path = folder.join(&name);
        if name.as_os_str().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if path.is_dir() {
            found.extend(sources(&path)?.into_iter().map(|(inner, code)| (name.join(inner), code)));
        } else if name.extension().is_some_and(|extension| extension == "rs") {
            found.insert(name, fs::read(&path)?);
        }
    }
    Ok(found)
}

/// The exact versions that a manifest asks of other projects' crates, by name. It reads one line for
/// each dependency, as ours are written, and one table for each, as `cargo package` rewrites them.
pub fn exact_versions(manifest: &str) -> BTreeMap<&str, &str> {
    let (mut table, mut versions) = ("", BTreeMap::new());
    for line in manifest.lines().map(str::trim).filter(|line| !line.starts_with('#')) {
        if line.starts_with('[') {
            table = line.trim_matches(['[', ']']);
        } else if let Some((before, after)) = line.split_once("\"=") {
            let name = match table {
                "dependencies" => before.split([' ', '=', '.']).next(),
                _ => table.strip_prefix("dependencies."),
            };
            // Our own crates have fingerprints of their own.
            let name = name.filter(|name| !name.starts_with("relaylab"));
            versions.extend(name.zip(after.split('"').next()));
        }
    }
    versions
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    const WRITTEN: &str = r#"
        [dependencies]
        # rand = "=0.9.0"
        libm = "=0.2.16"
        relaylab-model.workspace = true
        serde = "1"
        simba = { version = "=0.9.1", default-features = false }

        [dev-dependencies]
        proptest = "=1.0.0"
    "#;

    const PACKAGED: &str = r#"
        [dependencies.libm]
        version = "=0.2.16"

        [dependencies.relaylab-model]
        version = "=0.1.0"

        [dependencies.serde]
        version = "1"

        [dependencies.simba]
        version = "=0.9.1"
        default-features = false

        [dev-dependencies.proptest]
        version = "=1.0.0"
    "#;

    fn folder_with(name: &str, content: &str) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("exact")).unwrap();
        fs::write(folder.path().join("exact").join(name), content).unwrap();
        folder
    }

    #[test]
    fn it_changes_with_any_file_and_not_with_the_folders_place() {
        let hash = |name, content| of(folder_with(name, content).path(), WRITTEN).unwrap();
        assert_eq!(hash("timer.rs", "a > b"), hash("timer.rs", "a > b"));
        assert_ne!(hash("timer.rs", "a > b"), hash("timer.rs", "a >= b"));
        assert_ne!(hash("timer.rs", "a > b"), hash("gate.rs", "a > b"));
    }

    #[test]
    fn what_an_editor_leaves_behind_neither_breaks_nor_changes_it() {
        let folder = folder_with("timer.rs", "a > b");
        let (exact, before) = (folder.path().join("exact"), of(folder.path(), WRITTEN).unwrap());
        #[cfg(unix)]
        std::os::unix::fs::symlink("user@host.1234", exact.join(".#timer.rs")).unwrap();
        for name in ["empty", ".history"] {
            fs::create_dir(exact.join(name)).unwrap();
        }
        for name in ["timer.rs~", "#timer.rs#", "timer.rs.orig", "._timer.rs", ".history/timer.rs"]
        {
            fs::write(exact.join(name), "a < b").unwrap();
        }
        assert_eq!(of(folder.path(), WRITTEN).unwrap(), before);
    }

    #[test]
    fn it_changes_with_an_exact_version_and_is_the_same_in_a_package() {
        let folder = folder_with("timer.rs", "a > b");
        let hash = |manifest: &str| of(folder.path(), manifest).unwrap();
        assert_eq!(exact_versions(WRITTEN), [("libm", "0.2.16"), ("simba", "0.9.1")].into());
        assert_eq!(hash(WRITTEN), hash(PACKAGED));
        for manifest in [WRITTEN, PACKAGED] {
            assert_ne!(hash(manifest), hash(&manifest.replace("0.2.16", "0.2.17")));
        }
    }
}
