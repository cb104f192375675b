//! The copies of a user's rule that goes on after the target.
//!
//! Time plays no part, so this follows only the order of the events, one anti-diagonal at a time,
//! until every destination is served and the rule copies no more.

use std::ops::Range;

use relaylab_model::expression::Program;
use relaylab_model::{Halt, Network, Pace, State, Watch};

use super::diagonal::without_negligible_ends;

/// The mean copies to relays in the end.
pub(super) fn mean(network: &Network, program: &Program, watch: Watch) -> Result<f64, Halt> {
    let (mut first, mut chances, mut next) = (network.start(), vec![1.0], Vec::new());
    let (mut pace, mut ended, mut copies) = (Pace::new(watch), 0.0, 0.0);
    while !chances.is_empty() {
        next.clear();
        next.resize(chances.len() + 1, 0.0);
        for (at, &chance) in chances.iter().enumerate().filter(|(_, chance)| **chance > 0.0) {
            let state @ State { m, n } = State { m: first.m + at as u64, n: first.n - at as u64 };
            let serve = network.destination_pairs(m as f64, n as f64);
            let copy = program.chance(state, 0.0)? * network.relay_pairs(m as f64, n as f64);
            if serve + copy == 0.0 {
                ended += chance;
                copies += chance * (n - network.sources) as f64;
            } else {
                next[at] += chance * (copy / (serve + copy));
                next[at + 1] += chance * (serve / (serve + copy));
            }
        }
        let Range { start, end } = without_negligible_ends(&next);
        first = State { m: first.m + start as u64, n: first.n + 1 - start as u64 };
        next[start..end].clone_into(&mut chances);
        pace.advance(
            30 + (8 + program.steps()) * next.len(),
            first.m as f64 / network.destinations as f64,
        )?;
    }
    Ok(copies / ended)
}
