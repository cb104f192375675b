//! The cache, for the library's users.

use std::path::{Path, PathBuf};

use relaylab_engine as engine;

use crate::error::Error;

/// The finished tasks that are kept in a folder of reports. Any number of processes may share it.
#[derive(Debug)]
pub struct Cache(pub(super) engine::Cache);

/// How much a [`Cache`] holds, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CacheSize {
    /// All of it.
    pub total: u64,
    /// The part that other versions of relaylab left.
    pub of_other_versions: u64,
}

impl Cache {
    /// The extension of the files in [`Self::logs`] that [`Self::clear`] removes.
    pub const LOG_EXTENSION: &str = engine::LOG_EXTENSION;

    /// The cache that belongs to a folder of reports. Nothing is created yet.
    pub fn of(reports: impl AsRef<Path>) -> Self {
        Self(engine::Cache::of(reports.as_ref()))
    }

    /// Its folder.
    pub fn folder(&self) -> &Path {
        self.0.root()
    }

    /// The folder in it for the logs of a cluster's tasks.
    pub fn logs(&self) -> PathBuf {
        self.0.logs()
    }

    /// Creates its folder, which a run does by itself once it has something to keep.
    pub fn create(&self) -> Result<(), Error> {
        Ok(self.0.create()?)
    }

    /// How much it holds.
    pub fn size(&self) -> CacheSize {
        let [current, of_other_versions] = self.0.size();
        CacheSize { total: current + of_other_versions, of_other_versions }
    }

    /// Deletes the cached work. Reports and snapshots stay.
    pub fn clear(&self) -> Result<(), Error> {
        Ok(self.0.clear()?)
    }
}
