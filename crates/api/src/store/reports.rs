//! The folder of reports.
//!
//! Each report has a manifest that lists the files that relaylab wrote, and it is written last.
//! While files are being replaced, a second list names the old ones and the new ones together. So
//! wherever a run is killed, the next one knows which files are its own to replace or remove.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use relaylab_engine::Cache;
use relaylab_engine::files::{children, prune, remove};
use relaylab_report::{IndexEntry, is_our_latex};
use serde::{Deserialize, Serialize};

use super::owners::KnownSpecs;
use super::write::{Lock, refuse_link, remove_unfinished, replace};
use crate::error::Error;
use crate::problem::Problem;
use crate::report::{NamedContent, Report};
use crate::results::Results;

const MANIFEST: &str = ".manifest.json";
const PENDING: &str = ".pending.json";
/// The folders that a report has inside its own.
const FOLDERS: [&str; 2] = ["tables", "figures"];
/// The last line of each page of the index. These pages have no manifest, so this tells them from a
/// user's own.
const SIGNATURE: &str = "<!-- Written by relaylab. -->\n";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Manifest {
    report: IndexEntry,
    files: BTreeSet<String>,
}

impl Manifest {
    /// Reads a manifest. A missing file gives an empty one, and a damaged file gives `None`.
    fn read(path: &Path) -> Option<Self> {
        match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Some(Self::default()),
            bytes => serde_json::from_slice(&bytes.ok()?).ok(),
        }
    }

    fn write(&self, path: &Path) -> Result<(), Problem> {
        replace(
            path,
            (serde_json::to_string_pretty(self).map_err(Problem::internal)? + "\n").as_bytes(),
        )
    }
}

/// A folder of reports that this process alone may write to, until this is dropped.
///
/// ```
/// # use relaylab_api as relaylab;
/// # let out = tempfile::tempdir().unwrap();
/// let network = "destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001";
/// let text = format!("network = {{ {network}, copy_cost = 1 }}");
/// let results = relaylab::Spec::parse("costs", &text)?.run()?;
///
/// let folder = relaylab::ReportFolder::lock(&out)?;
/// folder.write(&results.report()?)?;
/// folder.write_index()?;
/// assert!(out.path().join("costs/results.csv").exists());
/// # Ok::<(), relaylab::Error>(())
/// ```
#[derive(Debug)]
pub struct ReportFolder {
    out: PathBuf,
    _lock: Lock,
}

impl ReportFolder {
    /// Waits for any other run to finish writing.
    pub fn lock(out: impl AsRef<Path>) -> Result<Self, Problem> {
        let cache = Cache::of(out.as_ref());
        cache.create()?;
        Ok(Self {
            out: out.as_ref().to_owned(),
            _lock: Lock::on(File::create(cache.root().join("lock"))),
        })
    }

    /// Writes a report into the folder of its name, and deletes the files that an earlier run wrote
    /// there and this one does not. Files that relaylab did not write are never replaced.
    pub fn write(&self, report: &Report) -> Result<(), Problem> {
        let (files, report) = (report.contents()?, report.laid_out.index_entry());
        let folder = self.out.join(&report.name);
        let lists = [MANIFEST, PENDING].map(|name| Manifest::read(&folder.join(name)));
        let mut ours: BTreeSet<String> =
            lists.iter().flatten().flat_map(|list| list.files.clone()).collect();
        files.iter().try_for_each(|(name, content)| refuse_link(&folder.join(name), &**content))?;
        // Each folder is listed instead of asking whether a path exists. Where letter case is
        // ignored, a path would also match the old file of a renamed table.
        let present = FOLDERS.iter().chain(&[""]).flat_map(|name| children(&folder.join(name)));
        let lowered = |path: &Path| path.to_string_lossy().to_lowercase();
        let own_paths: BTreeSet<PathBuf> = ours.iter().map(|name| folder.join(name)).collect();
        let strangers: BTreeSet<String> =
            present.filter(|path| !own_paths.contains(path)).map(|path| lowered(&path)).collect();
        let is_foreign = |(name, content): &&NamedContent| {
            let path = folder.join(name);
            // A paper's repository may hold the LaTeX files without the manifest.
            let is_signed = || fs::read(&path).is_ok_and(|old| is_our_latex(&old, &report.name));
            !ours.contains(name)
                && strangers.contains(&lowered(&path))
                && path.exists()
                && !content.is_at(&path)
                && !is_signed()
        };
        if let Some((name, _)) =
            files.iter().find(is_foreign).filter(|_| lists.iter().all(Option::is_some))
        {
            let cause = format!(
                "{} is in the way, and relaylab did not write it",
                folder.join(name).display()
            );
            return Err(Problem::bad_input(
                cause,
                "move it away, or choose another folder with `--out`; the work is kept in the cache",
            ));
        }

        let manifest =
            Manifest { report, files: files.iter().map(|file| file.0.clone()).collect() };
        ours.extend(manifest.files.clone());
        let pending = Manifest { files: ours, ..Manifest::default() };
        FOLDERS.iter().chain(&[""]).try_for_each(|name| remove_unfinished(&folder.join(name)))?;
        pending.write(&folder.join(PENDING))?;
        // Stale files go first: where letter case is ignored, one may be the file of a renamed table.
        for stale in
            pending.files.difference(&manifest.files).filter(|name| is_inside(&folder, name))
        {
            remove(&folder.join(stale))?;
        }
        files.iter().try_for_each(|(name, content)| replace(&folder.join(name), &**content))?;
        FOLDERS.iter().for_each(|name| prune(&folder.join(name)));
        manifest.write(&folder.join(MANIFEST))?;
        Ok(remove(&folder.join(PENDING))?)
    }

    /// The reports for which no spec was found among or around these files and folders.
    pub fn without_spec(&self, inputs: &[PathBuf]) -> Vec<PathBuf> {
        let known = KnownSpecs::around(inputs);
        let mut folders = children(&self.out);
        folders.retain(|folder| {
            let is_signed = |name: &str| {
                fs::read(folder.join("macros.tex")).is_ok_and(|file| is_our_latex(&file, name))
            };
            let name = folder.file_name().and_then(|name| name.to_str());
            !known.has_one_for(folder)
                && (folder.join(MANIFEST).exists() || name.is_some_and(is_signed))
        });
        folders
    }

    /// Writes the index of every report in the folder. Returns the names of the pages that it left
    /// alone, because they are the user's own.
    pub fn write_index(&self) -> Result<Vec<String>, Problem> {
        let entry = |folder: &Path| {
            let report = Manifest::read(&folder.join(MANIFEST))
                .filter(|manifest| !manifest.files.is_empty())?
                .report;
            Some(IndexEntry { name: folder.file_name()?.to_str()?.to_owned(), ..report })
        };
        let entries: Vec<IndexEntry> =
            children(&self.out).iter().filter_map(|folder| entry(folder)).collect();
        remove_unfinished(&self.out)?;
        let mut kept = Vec::new();
        for (name, page) in relaylab_report::index(&entries) {
            let path = self.out.join(&name);
            let is_signed = |old: String| old.trim_end().ends_with(SIGNATURE.trim_end());
            if path.symlink_metadata().is_err() || fs::read_to_string(&path).is_ok_and(is_signed) {
                replace(&path, &[&page[..], b"\n", SIGNATURE.as_bytes()].concat())?;
            } else {
                kept.push(name);
            }
        }
        Ok(kept)
    }
}

impl Results {
    /// Writes the report to `out/<the spec's name>/`, as `relaylab run --out` does.
    pub fn write_report(&self, out: impl AsRef<Path>) -> Result<(), Error> {
        let (report, folder) = (self.report()?, ReportFolder::lock(out)?);
        folder.write(&report)?;
        Ok(folder.write_index().map(drop)?)
    }
}

/// Whether a name from a manifest stays within its report's folder. Users commit and merge
/// manifests, so that cannot be taken for granted.
fn is_inside(folder: &Path, name: &str) -> bool {
    let parts: Vec<Component> = Path::new(name).components().collect();
    match parts[..] {
        [Component::Normal(_)] => true,
        [Component::Normal(parent), Component::Normal(_)] => {
            FOLDERS.iter().any(|name| parent == *name) && !folder.join(parent).is_symlink()
        }
        _ => false,
    }
}
