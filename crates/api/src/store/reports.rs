//! The folder of reports.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Component, Path, PathBuf};

use relaylab_engine::Cache;
use relaylab_engine::files::{children, prune, remove};
use relaylab_report::is_our_latex;

use super::claim::{Claim, Owner};
use super::index;
use super::manifest::{MANIFEST, Manifest, PENDING, is_signed_report};
use super::nearby::{KnownSpecs, specs_named};
use super::write::{Lock, refuse_link, remove_unfinished, replace};
use crate::error::Error;
use crate::report::{Head, NamedContent, Report};
use crate::results::Results;
use crate::spec::Spec;

/// The folders that a report has inside its own.
const FOLDERS: [&str; 2] = ["tables", "figures"];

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
    pub fn lock(out: impl AsRef<Path>) -> Result<Self, Error> {
        let cache = Cache::of(out.as_ref());
        cache.create()?;
        Ok(Self {
            out: out.as_ref().to_owned(),
            _lock: Lock::on(File::create(cache.root().join("lock"))),
        })
    }

    /// Refuses specs whose reports in `out` belong to other specs of the same names. [`Self::write`]
    /// does so too, but this can be asked before the work. It writes nothing.
    pub fn refuse_taken(out: impl AsRef<Path>, specs: &[Spec]) -> Result<(), Error> {
        specs.iter().try_for_each(|spec| {
            let folder = out.as_ref().join(spec.name());
            Claim::of(&spec.0).take(&folder, owner(&Manifest::all_in(&folder))).map(drop)
        })
    }

    /// Writes a report into the folder of its name, and deletes the files that an earlier run wrote
    /// there and this one does not. It replaces neither a file that relaylab did not write, nor the
    /// report of another spec.
    pub fn write(&self, report: &Report) -> Result<(), Error> {
        self.write_files(report.head(), &report.contents()?).map(drop)
    }

    /// Returns the report's own folder.
    pub(crate) fn write_files(&self, head: Head, files: &[NamedContent]) -> Result<PathBuf, Error> {
        let Head { claim, entry } = head;
        let folder = self.out.join(&claim.name);
        let lists = Manifest::all_in(&folder);
        if owner(&lists).is_none() && is_signed_report(&folder) {
            refuse_doubtful_owner(&claim, &self.out, files)?;
        }
        let spec = Some(claim.take(&folder, owner(&lists))?);
        let mut ours: BTreeSet<String> = lists.into_iter().flat_map(|list| list.files).collect();
        files.iter().try_for_each(|(name, content)| refuse_link(&folder.join(name), &**content))?;
        refuse_strangers(&folder, &claim.name, &ours, files)?;

        let names: BTreeSet<String> = files.iter().map(|file| file.0.clone()).collect();
        ours.extend(names.clone());
        let pending = Manifest { report: entry, spec, files: ours };
        FOLDERS.iter().chain(&[""]).try_for_each(|name| remove_unfinished(&folder.join(name)))?;
        pending.write(&folder.join(PENDING))?;
        // Stale files go first: where letter case is ignored, one may be the file of a renamed table.
        for stale in pending.files.difference(&names).filter(|name| is_inside(&folder, name)) {
            remove(&folder.join(stale))?;
        }
        files.iter().try_for_each(|(name, content)| replace(&folder.join(name), &**content))?;
        FOLDERS.iter().for_each(|name| prune(&folder.join(name)));
        Manifest { files: names, ..pending }.write(&folder.join(MANIFEST))?;
        remove(&folder.join(PENDING))?;
        Ok(folder)
    }

    /// The reports whose spec is gone. For a report that does not say where its spec lies, the spec
    /// is sought among and around these files and folders.
    pub fn without_spec(&self, inputs: &[PathBuf]) -> Vec<PathBuf> {
        index::without_spec(&self.out, &KnownSpecs::around(inputs))
    }

    /// Writes the index of every report in the folder, and marks each whose spec is gone, there and
    /// on its own page. Returns the names of the pages that it left alone, because they are the
    /// user's own.
    pub fn write_index(&self) -> Result<Vec<String>, Error> {
        self.write_index_around(&[])
    }

    /// Does the same as [`Self::write_index`], but seeks specs as [`Self::without_spec`] does.
    pub fn write_index_around(&self, inputs: &[PathBuf]) -> Result<Vec<String>, Error> {
        index::mark(&self.out, &KnownSpecs::around(inputs))?;
        index::write(&self.out)
    }
}

impl Results {
    /// Writes the report to `out/<the spec's name>/`, as `relaylab run --out` does.
    pub fn write_report(&self, out: impl AsRef<Path>) -> Result<(), Error> {
        let (report, folder) = (self.report()?, ReportFolder::lock(out)?);
        folder.write(&report)?;
        folder.write_index().map(drop)
    }
}

fn owner(lists: &[Manifest]) -> Option<&Owner> {
    lists.iter().find_map(|list| list.spec.as_ref())
}

/// A report that names no spec passes to the first that asks. But if the project has another spec
/// of that name, the report must show that it is this one's, by having the same tables.
fn refuse_doubtful_owner(claim: &Claim, out: &Path, files: &[NamedContent]) -> Result<(), Error> {
    let folder = out.join(&claim.name);
    let tables =
        files.iter().filter(|(name, _)| name.starts_with("tables/") && name.ends_with(".tex"));
    let mut stored = tables.filter(|(name, _)| folder.join(name).exists()).peekable();
    if stored.peek().is_some() && stored.all(|(name, content)| content.is_at(&folder.join(name))) {
        return Ok(());
    }
    let mut namesakes = specs_named(&claim.name, &out.join("..")).into_iter();
    match namesakes.find(|spec| claim.file.as_ref().is_none_or(|own| !own.is(spec))) {
        Some(rival) => {
            let whose = format!("may be the report of {}", rival.seen_from(Path::new("")));
            Err(claim.refusal(&folder, &whose))
        }
        None => Ok(()),
    }
}

/// Refuses to write over a file that is not among ours.
fn refuse_strangers(
    folder: &Path,
    spec: &str,
    ours: &BTreeSet<String>,
    files: &[NamedContent],
) -> Result<(), Error> {
    let in_the_way = |path: PathBuf| {
        Err(Error::bad_input(
            format!("{} is in the way, and relaylab did not write it", path.display()),
            "move it away, or choose another folder of reports (`--out` on the command line)",
        ))
    };
    let mut lists = [MANIFEST, PENDING].into_iter().map(|name| folder.join(name));
    if let Some(list) = lists.find(|path| path.exists() && Manifest::read(path).is_none()) {
        // A report's own list may be damaged, as by a merge, and is then made anew.
        return if is_signed_report(folder) { Ok(()) } else { in_the_way(list) };
    }
    // Each folder is listed instead of asking whether a path exists. Where letter case is ignored,
    // a path would also match the old file of a renamed table.
    let present = FOLDERS.iter().chain(&[""]).flat_map(|name| children(&folder.join(name)));
    let lowered = |path: &Path| path.to_string_lossy().to_lowercase();
    let own_paths: BTreeSet<PathBuf> = ours.iter().map(|name| folder.join(name)).collect();
    let strangers: BTreeSet<String> =
        present.filter(|path| !own_paths.contains(path)).map(|path| lowered(&path)).collect();
    let is_foreign = |(name, content): &&NamedContent| {
        let path = folder.join(name);
        let is_signed = || fs::read(&path).is_ok_and(|old| is_our_latex(&old, spec));
        !ours.contains(name)
            && strangers.contains(&lowered(&path))
            && path.exists()
            && !content.is_at(&path)
            && !is_signed()
    };
    files.iter().find(is_foreign).map_or(Ok(()), |(name, _)| in_the_way(folder.join(name)))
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
