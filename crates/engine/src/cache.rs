//! Finished tasks, kept on disk.
//!
//! The cache has one folder for each version of the code that computes. In it, each process appends
//! to a file of its own, so no two ever write the same file and cheap tasks share one. A record is
//! a mark, the task's key, a length, the output, and a checksum of all that. One that is cut short or
//! damaged is skipped, and so recomputed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use crate::files::{FileError, children, prune, remove};

const MARK: [u8; 4] = *b"rlb1";
const EXTENSION: &str = "pack";
/// The content of the cache's `.gitignore`.
const IGNORE_ALL: &[u8] = b"*\n";
/// The folder of a cluster's logs.
const LOGS: &str = "logs";
/// The extension of a log.
pub const LOG_EXTENSION: &str = "log";

/// The versions of all the code that decides a result, which together name the cache's folder. A
/// trace's digest is not among them, since it is part of the job.
const CODE: [&str; 6] = [
    env!("CARGO_PKG_VERSION"),
    env!("RELAYLAB_FINGERPRINT"),
    relaylab_experiment::FINGERPRINT,
    relaylab_model::FINGERPRINT,
    relaylab_solver::FINGERPRINT,
    relaylab_simulator::FINGERPRINT,
];

/// The cache of one folder of reports.
#[derive(Debug)]
pub struct Cache {
    root: PathBuf,
    /// This version's folder.
    folder: PathBuf,
    /// This process's file, once it has something to keep.
    file: Mutex<Option<File>>,
}

/// Records on their way to the cache.
#[derive(Default)]
pub(crate) struct Records(Vec<u8>);

impl Records {
    pub(crate) fn push(&mut self, key: u128, payload: &[u8]) {
        let start = self.0.len();
        for part in [&MARK[..], &key.to_le_bytes(), &(payload.len() as u64).to_le_bytes(), payload]
        {
            self.0.extend_from_slice(part);
        }
        self.0.extend(xxh3_64(&self.0[start..]).to_le_bytes());
    }
}

/// Reads the record at the start of `bytes`, and returns its key, its payload and the bytes after
/// it. There is none if the record is cut short or damaged.
fn record(bytes: &[u8]) -> Option<(u128, &[u8], &[u8])> {
    let (key, rest) = bytes.strip_prefix(&MARK)?.split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let (payload, rest) =
        rest.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
    let (checksum, after) = rest.split_first_chunk()?;
    (xxh3_64(&bytes[..bytes.len() - rest.len()]) == u64::from_le_bytes(*checksum)).then_some((
        u128::from_le_bytes(*key),
        payload,
        after,
    ))
}

/// The files of a folder that have this extension. They are in order of name, since two processors
/// may have left different last digits for one task, and every run must pick the same.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths = children(folder);
    paths.retain(|path| path.extension().is_some_and(|own| own == extension) && path.is_file());
    paths
}

/// Whether a `.cache` holds anything that relaylab would not have put there, as that of a home folder
/// does. Folders of records may have been gathered from shards by hand, and nothing else with them.
fn is_foreign(root: &Path) -> bool {
    // The folder is listed before `.gitignore` is read. Another run writes `.gitignore` before it
    // makes `lock` or `logs`, so if the listing shows those, the read finds the rule.
    let content = children(root);
    let ignores_all = fs::read(root.join(".gitignore")).is_ok_and(|rule| rule == IGNORE_ALL);
    let is_ours = |path: &PathBuf| match path.file_name().and_then(|name| name.to_str()) {
        // It is empty for a moment while another run writes it.
        Some(".gitignore") => fs::read(path).is_ok_and(|rule| IGNORE_ALL.starts_with(&rule)),
        Some("lock" | LOGS) => ignores_all,
        // File managers and network file systems leave hidden files anywhere.
        Some(name) if name.starts_with('.') => path.is_file(),
        name => name.is_some_and(|name| name.len() == 16 && u64::from_str_radix(name, 16).is_ok()),
    };
    root.is_file() || !content.iter().all(is_ours)
}

impl Cache {
    /// The cache that belongs to a folder of reports. Nothing is created yet.
    pub fn of(out: &Path) -> Self {
        let (usual, spare) = (out.join(".cache"), out.join(".relaylab-cache"));
        let root = if spare.exists() || is_foreign(&usual) { spare } else { usual };
        let folder = root.join(format!("{:016x}", xxh3_64(CODE.concat().as_bytes())));
        Self { root, folder, file: Mutex::new(None) }
    }

    /// The folder of the whole cache.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where the tasks of a cluster write their logs.
    pub fn logs(&self) -> PathBuf {
        self.root.join(LOGS)
    }

    /// Creates the cache's folder, and keeps it out of git.
    pub fn create(&self) -> Result<(), FileError> {
        fs::create_dir_all(&self.root).map_err(FileError::of("create", &self.root))?;
        let ignore = self.root.join(".gitignore");
        if fs::read(&ignore).is_ok_and(|content| content == IGNORE_ALL) {
            return Ok(());
        }
        // Truncating it could make a run that starts now take the cache for another program's.
        let file = File::options().write(true).create(true).truncate(false).open(&ignore);
        file.and_then(|mut file| file.write_all(IGNORE_ALL))
            .map_err(FileError::of("write", &ignore))
    }

    /// The outputs for those of the wanted keys that have an undamaged record.
    pub fn load(&self, wanted: &BTreeSet<u128>) -> BTreeMap<u128, Box<[u8]>> {
        let mut found = BTreeMap::new();
        for bytes in files(&self.folder, EXTENSION).iter().filter_map(|path| fs::read(path).ok()) {
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let Some((key, payload, after)) = record(rest) else {
                    rest = &rest[1..];
                    continue;
                };
                if wanted.contains(&key) {
                    found.insert(key, payload.into());
                }
                rest = after;
            }
        }
        found
    }

    /// Writes records to this process's file, and leaves `records` empty.
    pub(crate) fn append(&self, records: &mut Records) -> Result<(), FileError> {
        if records.0.is_empty() {
            return Ok(());
        }
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = match &mut *slot {
            Some(file) => file,
            None => {
                self.create()?;
                slot.insert(self.new_file().map_err(FileError::of("write in", &self.folder))?)
            }
        };
        file.write_all(&std::mem::take(&mut records.0))
            .map_err(FileError::of("write in", &self.folder))
    }

    /// Waits until this process's records are on the disk. A network file system may report only
    /// now that it is full.
    pub fn sync(&self) -> Result<(), FileError> {
        let file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.as_ref()
            .map_or(Ok(()), File::sync_all)
            .map_err(FileError::of("write in", &self.folder))
    }

    /// Creates this process's file. Its name is random, since processes on different hosts may
    /// share the folder.
    fn new_file(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        File::create_new(
            self.folder.join(format!(
                "{:016x}.{EXTENSION}",
                RandomState::new().hash_one(std::process::id())
            )),
        )
    }

    /// The folders inside the cache, each with the files in it that are relaylab's.
    fn contents(&self) -> impl Iterator<Item = (PathBuf, Vec<PathBuf>)> {
        children(&self.root).into_iter().filter(|path| !path.is_symlink()).map(|folder| {
            let own = files(&folder, if folder == self.logs() { LOG_EXTENSION } else { EXTENSION });
            (folder, own)
        })
    }

    /// Two sizes in bytes: that of this version's records and the logs, and that of the records
    /// which other versions left.
    pub fn size(&self) -> [u64; 2] {
        let mut sizes = [0; 2];
        for (folder, files) in self.contents() {
            let bytes = files.iter().filter_map(|path| path.metadata().ok()).map(|file| file.len());
            sizes[usize::from(folder != self.folder && folder != self.logs())] +=
                bytes.sum::<u64>();
        }
        sizes
    }

    /// Removes every version's records and the logs, and nothing else.
    pub fn clear(&self) -> Result<(), FileError> {
        for (folder, files) in self.contents() {
            files.iter().try_for_each(|path| remove(path))?;
            prune(&folder);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damage_to_any_byte_loses_that_record_alone() {
        let out = tempfile::tempdir().unwrap();
        let (cache, mut records) = (Cache::of(out.path()), Records::default());
        (0..3).for_each(|key| records.push(key, &[key as u8; 9]));
        let whole = records.0.clone();
        cache.append(&mut records).unwrap();
        let path = files(&cache.folder, EXTENSION).remove(0);
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x10;
            fs::write(&path, damaged).unwrap();
            let found = cache.load(&(0..3).collect());
            let whole_ones = (0..3).filter(|&key| key != at * 3 / whole.len());
            assert_eq!(
                found,
                whole_ones.map(|key| (key as u128, [key as u8; 9].into())).collect(),
                "{at}"
            );
        }
    }
}
