//! How many runs are made, and how many of them may go wrong.

/// How many seeds, and how many random networks, are tried by default.
pub(crate) const SEEDS: u64 = 200;

/// How many wrong verdicts are allowed in this many runs: one in 200. At the stated rate of 0.001,
/// the chance of more than one in 200 runs is below 0.02.
pub(super) fn allowed(runs: u64) -> u64 {
    runs.div_ceil(SEEDS)
}
