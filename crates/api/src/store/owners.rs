//! Finds out which spec a stored report or snapshot belongs to, and whether that spec still exists.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use relaylab_engine::files::children;

use super::specs::specs_in;
use super::write::resolved;

/// Where a spec's file lies. The file itself may be a link, and keeps its own name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct SpecLocation {
    folder: PathBuf,
    file: OsString,
}

impl SpecLocation {
    pub(super) fn of(spec: &Path) -> Self {
        let folder = resolved(spec.parent().unwrap_or(Path::new("")));
        Self { folder, file: spec.file_name().unwrap_or_default().to_owned() }
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder.join(&self.file)
    }

    /// Whether both are one spec, even where the file system ignores letter case.
    pub(super) fn is(&self, other: &Self) -> bool {
        self.folder == other.folder && self.file.eq_ignore_ascii_case(&other.file)
    }

    /// The relative path from a folder to this spec, with `/` between its parts. It stays true in
    /// every clone of a repository.
    pub(super) fn seen_from(&self, folder: &Path) -> String {
        let (from, to) = (resolved(folder), self.path());
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let up = from.iter().skip(shared).map(|_| "..".into());
        let down = to.iter().skip(shared).map(OsStr::to_string_lossy);
        up.chain(down).collect::<Vec<_>>().join("/")
    }
}

/// The specs that a command was given, and those around them.
pub(super) struct KnownSpecs {
    /// The inputs that are folders. A spec that is missing from one of these is known to be gone.
    whole: Vec<PathBuf>,
    /// The stems of the specs in, above, beside and below the folders of the inputs.
    stems: BTreeSet<OsString>,
}

impl KnownSpecs {
    pub(super) fn around(inputs: &[PathBuf]) -> Self {
        let home = |input: &PathBuf| {
            if input.is_dir() { resolved(input) } else { SpecLocation::of(input).folder }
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

    /// Whether any input is a folder.
    pub(super) fn has_whole_folder(&self) -> bool {
        !self.whole.is_empty()
    }

    /// Whether some spec has the name of this folder of a report or of snapshots.
    pub(super) fn has_one_for(&self, folder: &Path) -> bool {
        folder.file_name().is_some_and(|name| self.stems.contains(name))
    }

    /// Whether a spec that does not exist would have been among the inputs if it did.
    pub(super) fn would_include(&self, spec: &SpecLocation) -> bool {
        self.whole.contains(&spec.folder)
    }
}
