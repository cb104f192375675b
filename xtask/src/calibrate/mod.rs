//! `cargo xtask calibrate`: how often the checks give a wrong verdict.

mod claims;
mod limits;
mod ranges;
mod seeds;
mod simulating;

pub(crate) use seeds::SEEDS;

use crate::error::Result;

/// Returns whether every check kept its promises.
pub(crate) fn run(seeds: u64) -> Result<bool> {
    let mut all_held = true;
    for part in [claims::run, ranges::run, limits::run, simulating::run] {
        all_held &= part(seeds)?;
        println!();
    }
    Ok(all_held)
}
