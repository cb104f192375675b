//! How large a network with classes may be for the exact solvers, and about how long they take.
//!
//! The figures are seconds on one core, good to a factor of a few. They depend on the network alone.

use relaylab_model::Rule;
use relaylab_model::classes::{ClassNetwork, Group};

use crate::fluid;

/// The most states, and the most that are followed through time, for a timer, a deadline or quantiles.
const MOST_STATES: f64 = 1e9;
const MOST_STATES_IN_TIME: f64 = 1e8;
/// Memory goes with the rows, and with the states in one slice. These keep it below a gigabyte.
const MOST_ROWS: f64 = 4e6;
const MOST_IN_SLICE: f64 = 2e7;

/// Up to so many states, the search for the best timers starts from many places.
pub(super) const SMALL_STATES: f64 = 20_000.0;

/// Seconds for one group in one state: of the Bellman equation, a jump, a step, and a user's rule.
const BELLMAN: f64 = 3e-9;
const JUMP: f64 = 3e-9;
const STEP: f64 = 2e-10;
const PROGRAM: f64 = 3e-8;
/// A row has a fixed cost, worth so many states.
const ROW_STATES: f64 = 150.0;

/// The most states that the exact solvers take in a network of this shape.
pub fn most_states(network: &ClassNetwork, in_time: bool) -> f64 {
    let counts = |group: &Group| group.size as f64 + 1.0;
    let (width, slices) = match network.groups() {
        [first, .., last] => (counts(last), counts(first)),
        _ => (network.states(), 1.0),
    };
    let most = if in_time { MOST_STATES_IN_TIME } else { MOST_STATES };
    most.min(MOST_ROWS * width).min(MOST_IN_SLICE * slices)
}

/// About how many times a group is looked at in one pass over the states that hold probability.
fn visits(network: &ClassNetwork) -> f64 {
    /// The standard deviations that the probability spans.
    const SPAN: f64 = 10.0;
    let spans =
        network.groups().iter().map(|it| (it.size as f64).min(SPAN * (it.size as f64).sqrt()));
    let spans: Vec<f64> = spans.map(|span| span + 1.0).collect();
    let (width, rows) = spans.split_last().map_or((1.0, 1.0), |it| (*it.0, it.1.iter().product()));
    rows * (width + ROW_STATES) * spans.len() as f64
}

/// For [`optimum`](super::optimum).
pub fn optimum(network: &ClassNetwork) -> f64 {
    network.states() * network.groups().len() as f64 * BELLMAN
}

/// For [`solve`](super::solve), with a rule that does not depend on time.
pub fn jumps(network: &ClassNetwork, is_program: bool) -> f64 {
    visits(network) * if is_program { PROGRAM } else { JUMP }
}

/// About when the target is reached, if every relay is copied to.
pub fn typical_delay(network: &ClassNetwork) -> f64 {
    fluid::classes::rough_delay(network, &Rule::ALWAYS).unwrap_or(f64::INFINITY)
}

/// About how many steps it takes to follow the distribution for so long.
pub fn steps(network: &ClassNetwork, time: f64) -> f64 {
    /// e⁻⁴⁵ is the chance that the last node is still waiting after so many of its mean waits.
    const SETTLED: f64 = 45.0;
    let halves: Vec<f64> = network.groups().iter().map(|group| group.size as f64 / 2.0).collect();
    let groups = network.groups().iter().zip(&halves);
    let rate: f64 = groups.map(|(group, half)| group.pressure(&halves) * half.max(1.0)).sum();
    let slowest = network.groups().iter().map(|it| it.pressure(&halves)).fold(f64::MAX, f64::min);
    let scale = network.totals().meeting_rate;
    let mean = rate * (time * scale).min(SETTLED / slowest + typical_delay(network) * scale);
    mean + 10.0 * mean.sqrt() + 30.0
}

/// For following the distribution for so long.
pub fn walk(network: &ClassNetwork, time: f64, is_program: bool) -> f64 {
    steps(network, time) * visits(network) * if is_program { PROGRAM } else { STEP }
}

/// For the search over so many stop times.
pub fn timer_search(network: &ClassNetwork, times: usize) -> f64 {
    let starts = if network.states() <= SMALL_STATES { 2.0 * (3 + times) as f64 } else { 1.0 };
    let passes = starts * (times * (times + 3)) as f64;
    passes * walk(network, typical_delay(network), false)
}

/// For [`best_copy_limit`](super::best_copy_limit).
pub fn limit_search(network: &ClassNetwork) -> f64 {
    (4.0 * (network.most_copies() as f64).sqrt() + 1.0) * jumps(network, false)
}
