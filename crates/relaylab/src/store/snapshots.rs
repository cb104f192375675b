//! The folder of snapshots: one folder for each spec, and one file for each table, figure and macro.
//!
//! Specs anywhere may share that folder. So a file is removed only when the spec that it names is
//! known to have dropped it or to be gone. Files of the first format name no spec.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use relaylab_report::{Damage, Difference, Origin, Snapshot};

use super::specs::{Address, KnownSpecs};
use super::{Lock, children, prune, refuse_link, remove, replace, sweep};
use crate::Error;

/// How the stored snapshots stand against today's numbers.
#[derive(Default)]
pub(crate) struct Comparison {
    /// The files that agree.
    pub(crate) matching: usize,
    /// Today's snapshots that have no file.
    pub(crate) missing: Vec<PathBuf>,
    /// The specs of which some file says something else.
    pub(crate) changed: Vec<ChangedSpec>,
    /// Files whose table, figure, macro or spec is known to be gone.
    pub(crate) orphans: Vec<PathBuf>,
    /// Files and folders for which no owner was found, though one may exist. They stay.
    pub(crate) unclaimed: Vec<PathBuf>,
    /// What accepting writes.
    updates: Vec<(PathBuf, String)>,
    /// Why accepting would harm another spec's files, if it would.
    conflict: Option<Error>,
}

/// A spec whose numbers are not the stored ones.
pub(crate) struct ChangedSpec {
    pub(crate) name: String,
    /// A sentence for each input that has changed, if the files record their inputs.
    pub(crate) inputs: Option<Vec<String>>,
    pub(crate) snapshots: Vec<ChangedSnapshot>,
}

/// A file that says something else than today's numbers.
pub(crate) struct ChangedSnapshot {
    pub(crate) path: PathBuf,
    pub(crate) today: Snapshot,
    /// The differences, or why the file cannot be read.
    pub(crate) differences: Result<Vec<Difference>, Damage>,
}

/// Today's snapshots of one spec.
pub(crate) struct Today<'a> {
    pub(crate) name: &'a str,
    pub(crate) spec: &'a Path,
    pub(crate) inputs: &'a BTreeMap<String, String>,
    pub(crate) snapshots: Vec<Snapshot>,
    pub(crate) tolerance: f64,
}

/// A snapshot's file.
struct Stored {
    text: String,
    origin: Option<Origin>,
    spec: Option<Address>,
}

/// The snapshot files in a folder, by their paths as the folder spells them. Those of other tools,
/// such as insta itself, are not ours to judge.
fn stored(folder: &Path) -> BTreeMap<PathBuf, Stored> {
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str().filter(|name| name.ends_with(".snap"))?;
        let text = fs::read_to_string(&path).unwrap_or_default();
        // A file that says who wrote it is taken at its word, and a damaged one goes by its name.
        let is_ours = match text.lines().nth(1).and_then(|line| line.strip_prefix("source: ")) {
            Some(source) => source == "relaylab",
            None => ["table-", "figure-", "macro-"].iter().any(|kind| name.starts_with(kind)),
        };
        let origin = Origin::of(&text);
        let spec = origin.as_ref().map(|origin| Address::of(&folder.join(&origin.spec)));
        is_ours.then_some((path, Stored { text, origin, spec }))
    };
    children(folder).into_iter().filter_map(read).collect()
}

impl Comparison {
    /// Adds one spec.
    pub(crate) fn add(&mut self, root: &Path, today: Today) {
        let (folder, own) = (root.join(today.name), Address::of(today.spec));
        let origin = Origin { spec: own.seen_from(&folder), inputs: today.inputs.clone() };
        let mut files = stored(&folder);
        // A file whose spec is no longer there passes to the one that now has its name.
        let others =
            |file: &Stored| file.spec.clone().filter(|spec| !spec.is(&own) && spec.path().exists());
        let rival = files.values().find_map(others);
        let (mut changed, mut inputs) = (Vec::new(), None);
        let (updates, mut owns_unnamed) = (self.updates.len(), false);
        for snapshot in today.snapshots {
            let path = folder.join(snapshot.file_name());
            let Some(file) = files.remove(&path) else {
                self.updates.push((path.clone(), snapshot.text(&origin)));
                self.missing.push(path);
                continue;
            };
            owns_unnamed |= file.origin.is_none();
            match snapshot.compare(&file.text, today.tolerance) {
                Ok(differences) if differences.is_empty() => {
                    self.matching += 1;
                    // The numbers stay as they are, so that accepting on another processor changes nothing.
                    if file.origin.as_ref() != Some(&origin) && others(&file).is_none() {
                        self.updates.push((path, snapshot.with_origin(&file.text, &origin)));
                    }
                }
                differences => {
                    inputs = inputs.or_else(|| file.origin.map(|old| origin.changes_since(&old)));
                    self.updates.push((path.clone(), snapshot.text(&origin)));
                    changed.push(ChangedSnapshot { path, today: snapshot, differences });
                }
            }
        }
        if let Some(rival) = rival.filter(|_| self.updates.len() > updates) {
            self.conflict.get_or_insert(Error::bad_input(
                format!(
                    "{} holds the snapshots of {}, which has the same stem as {}",
                    folder.display(),
                    rival.seen_from(Path::new("")),
                    today.spec.display()
                ),
                "rename one of the two, or give each its own folder with `--snapshots`",
            ));
        }
        for (path, file) in files.into_iter().filter(|(_, file)| others(file).is_none()) {
            // A file that names no spec is this one's if its neighbours of the same format are, or
            // if it is one of today's under another letter case.
            let is_renamed =
                || self.missing.iter().any(|new| new.as_os_str().eq_ignore_ascii_case(&path));
            let is_own = file.spec.is_some() || owns_unnamed || is_renamed();
            if is_own { &mut self.orphans } else { &mut self.unclaimed }.push(path);
        }
        if !changed.is_empty() {
            self.changed.push(ChangedSpec {
                name: today.name.to_owned(),
                inputs,
                snapshots: changed,
            });
        }
    }

    /// Adds the snapshots of specs that are gone. Only a folder that was given whole can tell.
    pub(crate) fn add_abandoned(&mut self, root: &Path, known: &KnownSpecs) {
        let folders = children(root).into_iter().filter(|_| known.has_whole_folder());
        for folder in folders.filter(|folder| !known.has_one_for(folder)) {
            let mut is_unclaimed = false;
            for (path, file) in stored(&folder) {
                match file.spec {
                    Some(spec) if spec.path().exists() => {}
                    Some(spec) if known.would_include(&spec) => self.orphans.push(path),
                    _ => is_unclaimed = true,
                }
            }
            self.unclaimed.extend(is_unclaimed.then_some(folder));
        }
    }

    /// The files that say something else than today's numbers.
    pub(crate) fn differing(&self) -> usize {
        self.changed.iter().map(|spec| spec.snapshots.len()).sum()
    }

    /// The files that are missing, differ, or belong to nothing.
    pub(crate) fn faults(&self) -> usize {
        self.missing.len() + self.differing() + self.orphans.len()
    }

    /// Makes the files say what today's numbers say, and name their spec and its inputs.
    pub(crate) fn accept(&self, root: &Path) -> Result<(), Error> {
        self.conflict.clone().map_or(Ok(()), Err)?;
        self.updates.iter().try_for_each(|(path, text)| refuse_link(path, text.as_bytes()))?;
        fs::create_dir_all(root).map_err(Error::io("create", root))?;
        let _lock = Lock::on(File::open(root));
        children(root).iter().try_for_each(|folder| sweep(folder))?;
        // Orphans go first: where letter case is ignored, one may be the file of a renamed table.
        for orphan in &self.orphans {
            remove(orphan)?;
            orphan.parent().into_iter().for_each(prune);
        }
        self.updates.iter().try_for_each(|(path, text)| replace(path, text.as_bytes()))
    }
}
