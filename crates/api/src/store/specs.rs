//! Which specs there are on disk: those to run, and those that a stored file may belong to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::error::Error;

/// The specs among some files and folders: each file, and each folder's `*.toml` by name.
pub(crate) fn find(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut specs = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            specs.push(input.clone());
            continue;
        }
        let found = specs_in(input).map_err(|error| unreadable(input, &error))?;
        if found.is_empty() {
            return Err(Error::bad_input(
                format!("{} holds no spec", input.display()),
                "add a `.toml` file; `relaylab init` writes one to start from",
            ));
        }
        specs.extend(found);
    }
    // Some file systems ignore letter case, so such stems would share a folder too.
    let mut stems = BTreeMap::new();
    for path in &specs {
        if let Some(other) = stems.insert(stem(path).to_lowercase(), path) {
            let cause = format!(
                "{} and {} have the same stem, so they would share a report",
                other.display(),
                path.display()
            );
            return Err(Error::bad_input(
                cause,
                "rename one, or run them with different `--out` folders",
            ));
        }
    }
    Ok(specs)
}

/// A folder's specs, without the hidden files that editors leave.
pub(super) fn specs_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| {
        let is_hidden =
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden
            && !path.is_dir()
            && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
    });
    paths.sort();
    Ok(paths)
}

/// The name of a spec's report.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => {
            "name a spec or a folder of specs; `relaylab init` writes one to start from"
        }
        _ => "make it readable, or name another",
    };
    Error::bad_input(format!("cannot read {}: {error}", path.display()), remedy)
}

/// Refuses a spec's name that cannot be the name of its folder.
pub(crate) fn refuse_name(name: &str) -> Result<(), Error> {
    let is_taken = ["", "readme.md", "index.html"].contains(&&*name.to_lowercase());
    if is_taken
        || name.starts_with('.')
        || name.contains(|c: char| c.is_control() || std::path::is_separator(c))
    {
        return Err(Error::bad_input(
            format!("{name:?} cannot name the folder of a report"),
            "give the spec a plain name, such as `costs.toml`",
        ));
    }
    Ok(())
}
