//! `cargo xtask calibrate`: how often the checks give a wrong verdict.

mod claims;
mod limits;
mod simulating;

use crate::Result;

/// The seeds, and the random networks, unless another number is asked for.
pub(crate) const SEEDS: u64 = 200;

/// The wrong verdicts that are allowed among so many. At the stated rate of 0.001, there is more than
/// one in 200 with a chance below 0.02.
fn allowed(runs: u64) -> u64 {
    runs.div_ceil(SEEDS)
}

/// Returns whether every check kept its promises.
pub(crate) fn run(seeds: u64) -> Result<bool> {
    let mut all_held = true;
    for part in [claims::run, limits::run, simulating::run] {
        all_held &= part(seeds)?;
        println!();
    }
    Ok(all_held)
}
