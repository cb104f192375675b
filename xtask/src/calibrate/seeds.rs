//! How many runs are made, and how many of them may go wrong.

/// The seeds, and the random networks, unless another number is asked for.
pub(crate) const SEEDS: u64 = 200;

/// The wrong verdicts that are allowed among so many. At the stated rate of 0.001, there is more than
/// one in 200 with a chance below 0.02.
pub(super) fn allowed(runs: u64) -> u64 {
    runs.div_ceil(SEEDS)
}
