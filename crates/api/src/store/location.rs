//! Where a file lies, and how it is reached from a folder.

use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::write::resolved;

/// Where a file lies, whatever the current folder is. The file itself may be a link, and keeps its
/// own name. The parts are not `PathBuf`s, which serde refuses unless they are UTF-8.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Location {
    folder: OsString,
    file: OsString,
}

impl Location {
    pub(crate) fn of(file: &Path) -> Self {
        let folder = resolved(file.parent().unwrap_or(Path::new(""))).into();
        Self { folder, file: file.file_name().unwrap_or_default().to_owned() }
    }

    pub(crate) fn folder(&self) -> &Path {
        self.folder.as_ref()
    }

    pub(super) fn file(&self) -> &OsStr {
        &self.file
    }

    pub(super) fn path(&self) -> PathBuf {
        self.folder().join(&self.file)
    }

    /// Whether both are one file, even where the file system ignores letter case.
    pub(super) fn is(&self, other: &Self) -> bool {
        self.folder == other.folder && self.file.eq_ignore_ascii_case(&other.file)
    }

    /// The relative path from a folder to this file, with `/` between its parts. It stays true in
    /// every clone of a repository.
    pub(crate) fn seen_from(&self, folder: &Path) -> String {
        let (from, to) = (resolved(folder), self.path());
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let up = from.iter().skip(shared).map(|_| "..".into());
        let down = to.iter().skip(shared).map(OsStr::to_string_lossy);
        up.chain(down).collect::<Vec<_>>().join("/")
    }

    /// Whether it shares more than the root with a folder. If not, [`Self::seen_from`] spells out
    /// its whole absolute path.
    pub(super) fn is_near(&self, folder: &Path) -> bool {
        let (from, to) = (resolved(folder), self.path());
        let mut shared = from.components().zip(to.components()).take_while(|(a, b)| a == b);
        shared.any(|(part, _)| matches!(part, Component::Normal(_)))
    }
}
