//! How specs are computed: threads, the cache, shards, progress and cancellation.

mod cache;
mod progress;
mod run;
mod shard;

pub use cache::{Cache, CacheSize};
pub use progress::Progress;
pub use run::{Forecast, Runner};
pub use shard::Shard;
