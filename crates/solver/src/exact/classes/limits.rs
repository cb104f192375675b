//! How large a network with classes may be for the exact solvers.

use relaylab_model::classes::{ClassNetwork, Group};

/// The most states, and the most that are followed through time, for a timer, a deadline or quantiles.
const MOST_STATES: f64 = 1e9;
const MOST_STATES_IN_TIME: f64 = 1e8;
/// Memory goes with the rows, and with the states in one slice. These keep it below a gigabyte.
const MOST_ROWS: f64 = 4e6;
const MOST_IN_SLICE: f64 = 2e7;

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
