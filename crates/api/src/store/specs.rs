//! Which specs there are on disk: those to run, and those that a stored file may belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use relaylab_engine::files::children;

use crate::problem::Problem;

/// The specs among some files and folders: each file, and each folder's `*.toml` by name.
pub(crate) fn find(inputs: &[PathBuf]) -> Result<Vec<PathBuf>, Problem> {
    let mut specs = Vec::new();
    for input in inputs {
        if !input.is_dir() {
            specs.push(input.clone());
            continue;
        }
        let found = specs_in(input).map_err(|error| unreadable(input, &error))?;
        if found.is_empty() {
            return Err(Problem::bad_input(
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
            return Err(Problem::bad_input(
                cause,
                "rename one, or run them with different `--out` folders",
            ));
        }
    }
    Ok(specs)
}

/// A folder's specs, without the hidden files that editors leave.
pub(crate) fn specs_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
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

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Problem {
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => {
            "name a spec or a folder of specs; `relaylab init` writes one to start from"
        }
        _ => "make it readable, or name another",
    };
    Problem::bad_input(format!("cannot read {}: {error}", path.display()), remedy)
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

/// Where a spec's file lies. The file itself may be a link, and keeps its own name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    folder: PathBuf,
    file: OsString,
}

impl Address {
    pub(crate) fn of(spec: &Path) -> Self {
        let folder = resolved(spec.parent().unwrap_or(Path::new("")));
        Self { folder, file: spec.file_name().unwrap_or_default().to_owned() }
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.folder.join(&self.file)
    }

    /// Whether both are one spec, even where the file system ignores letter case.
    pub(crate) fn is(&self, other: &Self) -> bool {
        self.folder == other.folder && self.file.eq_ignore_ascii_case(&other.file)
    }

    /// The way here from a folder, with `/` between its parts. It stays true in every clone.
    pub(crate) fn seen_from(&self, folder: &Path) -> String {
        let (from, to) = (resolved(folder), self.path());
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let up = from.iter().skip(shared).map(|_| "..".into());
        let down = to.iter().skip(shared).map(OsStr::to_string_lossy);
        up.chain(down).collect::<Vec<_>>().join("/")
    }
}

/// The specs that a command was given, and those around them.
pub(crate) struct KnownSpecs {
    /// The folders that were given whole, so that a spec which is not in them is gone.
    whole: Vec<PathBuf>,
    /// The stems of the specs in, above, beside and below the folders of the inputs.
    stems: BTreeSet<OsString>,
}

impl KnownSpecs {
    pub(crate) fn around(inputs: &[PathBuf]) -> Self {
        let home = |input: &PathBuf| {
            if input.is_dir() { resolved(input) } else { Address::of(input).folder }
        };
        let homes: BTreeSet<PathBuf> = inputs.iter().map(home).collect();
        let nearby = homes.iter().flat_map(|folder| {
            let above = folder.join("..");
            [children(&above), children(folder), vec![above]].concat()
        });
        let specs = nearby.flat_map(|folder| specs_in(&folder).unwrap_or_default());
        Self {
            stems: specs.filter_map(|spec| Some(spec.file_stem()?.to_owned())).collect(),
            whole: inputs.iter().filter(|input| input.is_dir()).map(home).collect(),
        }
    }

    /// Whether any folder was given whole.
    pub(crate) fn has_whole_folder(&self) -> bool {
        !self.whole.is_empty()
    }

    /// Whether some spec has the name of this folder of a report or of snapshots.
    pub(crate) fn has_one_for(&self, folder: &Path) -> bool {
        folder.file_name().is_some_and(|name| self.stems.contains(name))
    }

    /// Whether a spec that does not exist would have been among the inputs if it did.
    pub(crate) fn would_include(&self, spec: &Address) -> bool {
        self.whole.contains(&spec.folder)
    }
}

/// Refuses a spec's name that cannot be the name of its folder.
pub(crate) fn refuse_name(name: &str) -> Result<(), Problem> {
    let is_taken = ["", "readme.md", "index.html"].contains(&&*name.to_lowercase());
    if is_taken
        || name.starts_with('.')
        || name.contains(|c: char| c.is_control() || std::path::is_separator(c))
    {
        return Err(Problem::bad_input(
            format!("{name:?} cannot name the folder of a report"),
            "give the spec a plain name, such as `costs.toml`",
        ));
    }
    Ok(())
}
