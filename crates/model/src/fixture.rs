//! A short way to write down a network, for the tests of this crate and of those that build on it.

use crate::network::{Network, Parameters, Relaying};

/// The network with the counts M, N and N0, and the values α, λ and γ.
///
/// # Panics
///
/// If the model forbids one of them. Input from a user goes through [`Network::new`] instead.
pub fn network(counts: [u64; 3], values: [f64; 3], relaying: Relaying) -> Network {
    let ([destinations, relays, sources], [target, meeting_rate, copy_cost]) = (counts, values);
    let parameters =
        Parameters { destinations, relays, sources, target, meeting_rate, copy_cost, relaying };
    Network::new(parameters).expect("a test's network should be valid")
}
