//! The code that turns one task into numbers. Its sources are part of the cache's key. Messages for
//! users are therefore kept elsewhere, so that rewording one does not discard cached results.

pub(crate) mod answer;
mod classes;
pub(crate) mod edges;
mod families;
pub(crate) mod recipe;
pub(crate) mod rehearsal;
pub(crate) mod rules;
pub(crate) mod search;
mod simulation;
pub(crate) mod task;
pub(crate) mod tuning;

/// A hash of plain data, which cannot fail to be written to memory.
pub(crate) fn hash(data: &impl serde::Serialize) -> u128 {
    let bytes = postcard::to_stdvec(data).unwrap_or_else(|error| unreachable!("{error}"));
    xxhash_rust::xxh3::xxh3_128(&bytes)
}
