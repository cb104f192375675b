//! `relaylab run --executor slurm`: fills the cache with a job array of shards.
//!
//! Slurm is asked only whether the array is still in the queue. What has finished is read from the
//! cache, so a task counts as failed, whatever the reason, if its work is not there.

mod client;
mod executor;
mod options;
mod script;
mod standing;
mod waiting;

pub(crate) use executor::Slurm;
