//! What the estimates of all solvers share.

use relaylab_model::{Network, Rule};

/// Seconds for one step of an optimal policy's staircase.
pub const STAIR: f64 = 1e-7;
/// Seconds for running a user's rule, and for working out Φ in it.
const PROGRAM: f64 = 1.5e-8;
const PHI: f64 = 5e-8;

/// The seconds of a job that is quick even if its window holds every state, and else what `sketched`
/// gives. A sketch would take about as long as such a job, and a sweep may have a million of them.
pub fn unless_quick(at_most: f64, sketched: impl FnOnce() -> f64) -> f64 {
    /// A job is quick up to these seconds, and usually takes this share of its bound.
    const QUICK: f64 = 3e-3;
    const USUAL: f64 = 0.3;
    if at_most <= QUICK { USUAL * at_most } else { sketched() }
}

pub(super) fn all_states(network: &Network) -> f64 {
    (network.destinations + 1) as f64 * (network.empty_relays() + 1) as f64
}

/// Seconds for asking a rule about one state.
pub fn asking(rule: &Rule) -> f64 {
    match rule {
        Rule::Custom(program) if program.names_phi() => PROGRAM + PHI,
        Rule::Custom(_) => PROGRAM,
        _ => 0.0,
    }
}
