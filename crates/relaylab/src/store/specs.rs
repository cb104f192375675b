//! Which specs there are, for telling whether a stored file still has one.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use super::children;
use crate::study::load;

/// An absolute path with no link and no `..` in it, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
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
        let specs = nearby.flat_map(|folder| load::specs_in(&folder).unwrap_or_default());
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
