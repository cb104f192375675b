//! About how long the fluid method takes.

use relaylab_model::Network;
use relaylab_model::classes::ClassNetwork;

/// For integrating the fluid equations. Each e-fold growth of the holders takes some more steps.
pub(super) fn answer(network: &Network) -> f64 {
    const E_FOLD: f64 = 3e-5;
    E_FOLD * (2.0 + libm::log(network.nodes() as f64 / network.sources as f64))
}

/// For the search of the stop times in a network with classes.
pub(super) fn stop_times(network: &ClassNetwork) -> f64 {
    /// It takes as long as so many answers, for each class.
    const ANSWERS: f64 = 45.0;
    ANSWERS * network.classes().len() as f64 * answer(network.totals())
}
