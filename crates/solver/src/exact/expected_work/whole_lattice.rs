//! The work of the two solvers that visit every state.

use relaylab_model::Network;

use super::visits::all_states;
use crate::exact::rates::budget_steps;

/// Seconds for one state: of the Bellman equation, and in one step of a budget's equations.
const BELLMAN: f64 = 4e-8;
const BUDGET: f64 = 8e-9;

/// About how many prices the search for a budget's best one tries.
pub(crate) const BUDGET_PRICES: f64 = 25.0;

/// For [`bellman`](crate::exact::bellman).
pub fn bellman(network: &Network) -> f64 {
    network.needed() as f64 * (network.empty_relays() + 1) as f64 * BELLMAN
}

/// For [`most_delivered`](crate::exact::most_delivered).
pub fn budget(network: &Network, budget: f64, deadline: f64) -> f64 {
    // A budget that cannot be overspent needs only the two prices at the ends.
    let is_tight = budget > 0.0 && budget < network.empty_relays() as f64;
    let prices = if is_tight { BUDGET_PRICES } else { 2.0 };
    prices * budget_steps(network, deadline).0 * all_states(network) * BUDGET
}
