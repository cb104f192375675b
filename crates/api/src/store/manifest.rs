//! A report's list of the files that relaylab wrote, and of the spec that it wrote them for.
//!
//! The manifest is written last. While files are being replaced, a second list names the old ones
//! and the new ones together. So wherever a run is killed, the next one knows which files are its
//! own to replace or remove.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use relaylab_report::{IndexEntry, is_our_latex};
use serde::{Deserialize, Serialize};

use super::claim::Owner;
use super::write::{json, replace};
use crate::error::Error;

pub(super) const MANIFEST: &str = ".manifest.json";
pub(super) const PENDING: &str = ".pending.json";

#[derive(Serialize, Deserialize)]
pub(super) struct Manifest {
    pub(super) report: IndexEntry,
    /// The manifests of early versions name no spec.
    #[serde(default)]
    pub(super) spec: Option<Owner>,
    pub(super) files: BTreeSet<String>,
}

impl Manifest {
    /// Reads a list, unless it is missing, damaged or another program's.
    pub(super) fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(path).ok()?).ok()
    }

    /// The lists of a report's folder, the newest first.
    pub(super) fn all_in(folder: &Path) -> Vec<Self> {
        [PENDING, MANIFEST].iter().filter_map(|name| Self::read(&folder.join(name))).collect()
    }

    pub(super) fn write(&self, path: &Path) -> Result<(), Error> {
        replace(path, &json(self)?)
    }
}

/// Whether a folder's `macros.tex` says that it is a report. A paper's repository may hold the
/// LaTeX files without the manifest.
pub(super) fn is_signed_report(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    fs::read(folder.join("macros.tex")).is_ok_and(|file| is_our_latex(&file, &name))
}
