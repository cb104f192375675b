//! The folder of reports.
//!
//! Each report has a manifest that lists the files that relaylab wrote, and it is written last.
//! While files are being replaced, a second list names the old ones and the new ones together. So
//! wherever a run is killed, the next one knows which files are its own to replace or remove.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use relaylab_report::{IndexEntry, is_our_latex};
use serde::{Deserialize, Serialize};

use super::specs::KnownSpecs;
use super::{Lock, children, holds, prune, refuse_link, remove, replace, sweep};
use crate::error::{Error, failed};
use crate::work::cache::Cache;

const MANIFEST: &str = ".manifest.json";
const PENDING: &str = ".pending.json";
/// The folders that a report has inside its own.
const FOLDERS: [&str; 2] = ["tables", "figures"];
/// Ends the index's pages, which have no manifest, to tell them from a user's own.
const SIGNATURE: &str = "<!-- Written by relaylab. -->\n";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Manifest {
    report: IndexEntry,
    files: BTreeSet<String>,
}

impl Manifest {
    /// An empty one if there is no file, and none if the file is damaged.
    fn read(path: &Path) -> Option<Self> {
        match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Some(Self::default()),
            bytes => serde_json::from_slice(&bytes.ok()?).ok(),
        }
    }

    fn write(&self, path: &Path) -> Result<(), Error> {
        replace(path, (serde_json::to_string_pretty(self).map_err(failed)? + "\n").as_bytes())
    }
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

/// A folder of reports that this process alone may write to.
pub(crate) struct Reports<'a> {
    out: &'a Path,
    _lock: Lock,
}

impl<'a> Reports<'a> {
    /// Waits for any other run to finish writing.
    pub(crate) fn lock(out: &'a Path) -> Result<Self, Error> {
        let cache = Cache::of(out);
        cache.create()?;
        Ok(Self { out, _lock: Lock::on(File::create(cache.root().join("lock"))) })
    }

    /// Makes a report's folder hold these files, and none that an earlier run wrote besides.
    pub(crate) fn write(
        &self,
        report: IndexEntry,
        files: &[relaylab_report::File],
    ) -> Result<(), Error> {
        let folder = self.out.join(&report.name);
        let lists = [MANIFEST, PENDING].map(|name| Manifest::read(&folder.join(name)));
        let mut ours: BTreeSet<String> =
            lists.iter().flatten().flat_map(|list| list.files.clone()).collect();
        files.iter().try_for_each(|(name, content)| refuse_link(&folder.join(name), content))?;
        // The folders are listed, because a test for a name would also find the old file of a renamed
        // table where letter case is ignored.
        let present = FOLDERS.iter().chain(&[""]).flat_map(|name| children(&folder.join(name)));
        let lowered = |path: &Path| path.to_string_lossy().to_lowercase();
        let own_paths: BTreeSet<PathBuf> = ours.iter().map(|name| folder.join(name)).collect();
        let strangers: BTreeSet<String> =
            present.filter(|path| !own_paths.contains(path)).map(|path| lowered(&path)).collect();
        let is_foreign = |(name, content): &&relaylab_report::File| {
            let path = folder.join(name);
            // A paper's repository may hold the LaTeX files without the manifest.
            let is_signed = || fs::read(&path).is_ok_and(|old| is_our_latex(&old, &report.name));
            !ours.contains(name)
                && strangers.contains(&lowered(&path))
                && path.exists()
                && !holds(&path, content)
                && !is_signed()
        };
        if let Some((name, _)) =
            files.iter().find(is_foreign).filter(|_| lists.iter().all(Option::is_some))
        {
            let cause = format!(
                "{} is in the way, and relaylab did not write it",
                folder.join(name).display()
            );
            return Err(Error::bad_input(
                cause,
                "move it away, or choose another folder with `--out`; the work is kept in the cache",
            ));
        }

        let manifest =
            Manifest { report, files: files.iter().map(|file| file.0.clone()).collect() };
        ours.extend(manifest.files.clone());
        let pending = Manifest { files: ours, ..Manifest::default() };
        FOLDERS.iter().chain(&[""]).try_for_each(|name| sweep(&folder.join(name)))?;
        pending.write(&folder.join(PENDING))?;
        // Stale files go first: where letter case is ignored, one may be the file of a renamed table.
        for stale in
            pending.files.difference(&manifest.files).filter(|name| is_inside(&folder, name))
        {
            remove(&folder.join(stale))?;
        }
        files.iter().try_for_each(|(name, content)| replace(&folder.join(name), content))?;
        FOLDERS.iter().for_each(|name| prune(&folder.join(name)));
        manifest.write(&folder.join(MANIFEST))?;
        remove(&folder.join(PENDING))
    }

    /// The reports for which no spec was found.
    pub(crate) fn without_spec(&self, known: &KnownSpecs) -> Vec<PathBuf> {
        let mut folders = children(self.out);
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
    pub(crate) fn index(&self) -> Result<Vec<String>, Error> {
        let entry = |folder: &Path| {
            let report = Manifest::read(&folder.join(MANIFEST))
                .filter(|manifest| !manifest.files.is_empty())?
                .report;
            Some(IndexEntry { name: folder.file_name()?.to_str()?.to_owned(), ..report })
        };
        let entries: Vec<IndexEntry> =
            children(self.out).iter().filter_map(|folder| entry(folder)).collect();
        sweep(self.out)?;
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

/// A manifest is committed and merged, so a name in it must not be trusted to stay in its folder.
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
