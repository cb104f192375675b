//! The specs that lie around a command's inputs, to which a stored file may belong.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use relaylab_engine::files::children;

use super::location::Location;
use super::specs::{specs_in, stem};
use super::write::resolved;

/// The specs that a command was given, and those around them.
pub(super) struct KnownSpecs {
    /// The inputs that are folders. A spec that is missing from one of these is known to be gone.
    whole: Vec<PathBuf>,
    /// The folders in, above, beside and below which the inputs lie.
    folders: Vec<PathBuf>,
    /// The stems of the specs in those.
    stems: BTreeSet<OsString>,
}

impl KnownSpecs {
    pub(super) fn around(inputs: &[PathBuf]) -> Self {
        let home = |input: &PathBuf| {
            if input.is_dir() { resolved(input) } else { Location::of(input).folder().to_owned() }
        };
        let homes: BTreeSet<PathBuf> = inputs.iter().map(home).collect();
        let nearby = homes.iter().flat_map(|folder| {
            let above = folder.join("..");
            [children(&above), children(folder), vec![above]].concat()
        });
        let folders: Vec<PathBuf> = nearby.filter(|folder| folder.is_dir()).collect();
        let specs = folders.iter().flat_map(|folder| specs_in(folder).unwrap_or_default());
        Self {
            stems: specs.filter_map(|spec| Some(spec.file_stem()?.to_owned())).collect(),
            whole: inputs.iter().filter(|input| input.is_dir()).map(home).collect(),
            folders,
        }
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.folders.iter()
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
    pub(super) fn would_include(&self, spec: &Location) -> bool {
        self.whole.iter().any(|folder| folder == spec.folder())
    }
}

/// The specs of one name in a folder, and in the folders directly inside it.
pub(super) fn specs_named(name: &str, project: &Path) -> Vec<Location> {
    let folders = [vec![project.to_owned()], children(project)].concat();
    let specs = folders.iter().flat_map(|folder| specs_in(folder).unwrap_or_default());
    specs.filter(|spec| stem(spec) == name).map(|spec| Location::of(&spec)).collect()
}
