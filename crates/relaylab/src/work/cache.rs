//! Finished tasks, kept on disk.
//!
//! The cache has one folder for each version of the code that computes. In it, each process appends
//! to a file of its own, so no two ever write the same file and cheap tasks share one. A record is
//! a mark, the task's key, a length, the piece, and a checksum of all that. One that is cut short or
//! damaged is skipped, and so recomputed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use super::Piece;
use crate::Error;

const MARK: [u8; 4] = *b"rlb1";
const EXTENSION: &str = "pack";

/// Everything that decides a result besides its job. A trace's digest is part of the job.
const CODE: [&str; 5] = [
    env!("CARGO_PKG_VERSION"),
    env!("RELAYLAB_FINGERPRINT"),
    relaylab_model::FINGERPRINT,
    relaylab_solver::FINGERPRINT,
    relaylab_simulator::FINGERPRINT,
];

/// The cache of one folder of reports.
#[derive(Debug)]
pub(crate) struct Cache {
    root: PathBuf,
    /// This version's folder.
    folder: PathBuf,
    /// This process's file, once it has something to keep.
    file: Mutex<Option<File>>,
}

/// Records on their way to the cache.
#[derive(Default)]
pub(super) struct Records(Vec<u8>);

impl Records {
    pub(super) fn push(&mut self, key: u128, piece: &Piece) {
        // A piece that cannot be encoded is merely not kept.
        let Ok(payload) = postcard::to_stdvec(piece) else { return };
        let start = self.0.len();
        for part in [&MARK[..], &key.to_le_bytes(), &(payload.len() as u64).to_le_bytes(), &payload]
        {
            self.0.extend_from_slice(part);
        }
        self.0.extend(xxh3_64(&self.0[start..]).to_le_bytes());
    }
}

/// The whole record that the bytes start with: its key, its payload and what follows it.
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

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn packs(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    entries(folder).filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION))
}

impl Cache {
    /// The cache that belongs to a folder of reports. Nothing is created yet.
    pub(crate) fn of(out: &Path) -> Self {
        let root = out.join(".cache");
        let folder = root.join(format!("{:016x}", xxh3_64(CODE.concat().as_bytes())));
        Self { root, folder, file: Mutex::new(None) }
    }

    /// The folder of the whole cache.
    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// Creates the cache's folder, and keeps it out of git.
    pub(crate) fn create(&self) -> Result<(), Error> {
        fs::create_dir_all(&self.root).map_err(Error::io("create", &self.root))?;
        let ignore = self.root.join(".gitignore");
        if fs::read(&ignore).is_ok_and(|content| content == b"*\n") {
            return Ok(());
        }
        fs::write(&ignore, "*\n").map_err(Error::io("write", &ignore))
    }

    /// Those of the wanted pieces that are here and whole.
    pub(super) fn load(&self, wanted: &BTreeSet<u128>) -> BTreeMap<u128, Piece> {
        let mut found = BTreeMap::new();
        for bytes in packs(&self.folder).filter_map(|path| fs::read(path).ok()) {
            let mut rest = &bytes[..];
            while !rest.is_empty() {
                let Some((key, payload, after)) = record(rest) else {
                    rest = &rest[1..];
                    continue;
                };
                if wanted.contains(&key) {
                    found.extend(postcard::from_bytes(payload).ok().map(|piece| (key, piece)));
                }
                rest = after;
            }
        }
        found
    }

    pub(super) fn append(&self, records: &mut Records) -> Result<(), Error> {
        if records.0.is_empty() {
            return Ok(());
        }
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = match &mut *slot {
            Some(file) => file,
            None => {
                self.create()?;
                slot.insert(self.new_file().map_err(Error::io("write in", &self.folder))?)
            }
        };
        file.write_all(&std::mem::take(&mut records.0)).map_err(Error::io("write in", &self.folder))
    }

    /// Its name is random, since processes on different hosts may share the folder.
    fn new_file(&self) -> io::Result<File> {
        fs::create_dir_all(&self.folder)?;
        File::create_new(
            self.folder.join(format!(
                "{:016x}.{EXTENSION}",
                RandomState::new().hash_one(std::process::id())
            )),
        )
    }

    /// The bytes that this version can use, and those that other versions left.
    pub(crate) fn size(&self) -> [u64; 2] {
        let bytes = |folder: &Path| {
            packs(folder)
                .filter_map(|path| path.metadata().ok())
                .map(|file| file.len())
                .sum::<u64>()
        };
        [
            bytes(&self.folder),
            entries(&self.root)
                .filter(|folder| *folder != self.folder)
                .map(|folder| bytes(&folder))
                .sum(),
        ]
    }

    /// Removes every version's records, and nothing else.
    pub(crate) fn clear(&self) -> Result<(), Error> {
        for folder in entries(&self.root).filter(|path| !path.is_symlink()) {
            packs(&folder)
                .try_for_each(|path| fs::remove_file(&path).map_err(Error::io("remove", &path)))?;
            // This fails, rightly, for a file or for a folder that holds anything else.
            let _ = fs::remove_dir(&folder);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use relaylab_model::{Outcome, Rule};

    use super::*;

    #[test]
    fn damage_to_any_byte_loses_that_record_alone() {
        let out = tempfile::tempdir().unwrap();
        let (cache, mut records) = (Cache::of(out.path()), Records::default());
        (0..3).for_each(|key| {
            records.push(key, &Piece::Outcome(Outcome::Rule(Some(Rule::Until(key as f64)))))
        });
        let whole = records.0.clone();
        cache.append(&mut records).unwrap();
        let path = packs(&cache.folder).next().unwrap();
        for at in 0..whole.len() {
            let mut damaged = whole.clone();
            damaged[at] ^= 0x10;
            fs::write(&path, damaged).unwrap();
            let found = cache.load(&(0..3).collect());
            assert!(
                found
                    .keys()
                    .copied()
                    .eq((0..3).filter(|&key| key != (at * 3 / whole.len()) as u128)),
                "{at}"
            );
            assert!(
                found.iter().all(|(&key, piece)| *piece.outcome().unwrap().rule()
                    == Some(Rule::Until(key as f64)))
            );
        }
    }
}
