//! The folder of snapshots: one folder for each spec, and one file for each table, figure and macro.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use relaylab_report::Snapshot;

use super::{Lock, children, prune, remove, replace, sweep};
use crate::Error;
use crate::study::load;

/// How the stored snapshots stand against today's numbers.
#[derive(Default)]
pub(crate) struct Comparison {
    /// The files that agree.
    pub(crate) matching: usize,
    /// Today's snapshots that have no file.
    pub(crate) missing: Vec<(PathBuf, Snapshot)>,
    /// Those whose file says something else, with a line for each difference.
    pub(crate) differing: Vec<(PathBuf, Snapshot, Vec<String>)>,
    /// Files that belong to no table, figure or macro.
    pub(crate) orphans: Vec<PathBuf>,
}

/// The snapshot files in a folder. Those of other tools, such as insta itself, are not ours to judge.
fn stored(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    children(folder).into_iter().filter(|path| {
        let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let is_named_so = ["table-", "figure-", "macro-"].iter().any(|kind| name.starts_with(kind));
        // A file that says who wrote it is taken at its word, and a damaged one goes by its name.
        let says_so = || {
            let text = fs::read_to_string(path).ok()?;
            Some(text.lines().nth(1)?.strip_prefix("source: ")? == "relaylab")
        };
        name.ends_with(".snap") && says_so().unwrap_or(is_named_so)
    })
}

impl Comparison {
    /// Adds one spec.
    pub(crate) fn add(&mut self, root: &Path, spec: &str, today: Vec<Snapshot>, tolerance: f64) {
        let folder = root.join(spec);
        let paths: BTreeSet<PathBuf> =
            today.iter().map(|snapshot| folder.join(snapshot.file_name())).collect();
        self.orphans.extend(stored(&folder).filter(|path| !paths.contains(path)));
        for snapshot in today {
            let path = folder.join(snapshot.file_name());
            if !path.exists() {
                self.missing.push((path, snapshot));
                continue;
            }
            let lines: Vec<String> = match snapshot.compare(&path, tolerance) {
                Ok(differences) => differences.iter().map(ToString::to_string).collect(),
                Err(error) => vec![error.to_string()],
            };
            if lines.is_empty() {
                self.matching += 1;
            } else {
                self.differing.push((path, snapshot, lines));
            }
        }
    }

    /// Adds the snapshots of specs that are gone from some folders. A spec in a folder above, beside
    /// or below those may share the snapshots' folder, and keeps its own.
    pub(crate) fn add_abandoned(&mut self, root: &Path, spec_folders: &[PathBuf]) {
        let nearby = spec_folders.iter().flat_map(|folder| {
            let above = folder.join("..");
            [children(&above), children(folder), vec![above]].concat()
        });
        let specs = nearby.flat_map(|folder| load::specs_in(&folder).unwrap_or_default());
        let stems: BTreeSet<_> =
            specs.filter_map(|spec| Some(spec.file_stem()?.to_owned())).collect();
        let abandoned = children(root)
            .into_iter()
            .filter(|folder| folder.file_name().is_some_and(|name| !stems.contains(name)));
        self.orphans.extend(abandoned.flat_map(|folder| stored(&folder)));
    }

    /// The files that are missing, differ, or belong to nothing.
    pub(crate) fn faults(&self) -> usize {
        self.missing.len() + self.differing.len() + self.orphans.len()
    }

    /// Makes the files say what today's numbers say. Those that agree within the tolerance stay as
    /// they are, so that accepting on another processor changes nothing.
    pub(crate) fn accept(&self, root: &Path) -> Result<(), Error> {
        fs::create_dir_all(root).map_err(Error::io("create", root))?;
        let _lock = Lock::on(File::open(root));
        children(root).iter().try_for_each(|folder| sweep(folder))?;
        // Orphans go first: where letter case is ignored, one may be the file of a renamed table.
        for orphan in &self.orphans {
            remove(orphan)?;
            orphan.parent().into_iter().for_each(prune);
        }
        let changed = self.differing.iter().map(|(path, snapshot, _)| (path, snapshot));
        changed
            .chain(self.missing.iter().map(|(path, snapshot)| (path, snapshot)))
            .try_for_each(|(path, snapshot)| replace(path, snapshot.text().as_bytes()))
    }
}
