//! The library in a process that was forked.

use polars_async::executor::ALLOW_RAYON_THREADS;
use polars_core::runtime::RAYON;

/// Makes this thread do by itself, from now on, what polars and rayon would hand to their global
/// pools. A forked process has those pools without their threads, and would wait for ever. The
/// engine is not affected, since it starts a pool for each run.
///
/// The thread must not belong to a pool already.
pub fn do_without_global_pools() {
    // polars then makes this thread the one worker of a new pool, which rayon's iterators use too.
    ALLOW_RAYON_THREADS.set(false);
    RAYON.install(|| ());
}
