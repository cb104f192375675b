//! The state of a sketched path.

use relaylab_model::Network;

/// The destinations and the relays that hold the packet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub(crate) m: f64,
    pub(crate) n: f64,
}

impl Counts {
    pub(super) fn start(network: &Network) -> Self {
        Self { m: 0.0, n: network.sources as f64 }
    }

    pub(crate) fn holders(self) -> f64 {
        self.m + self.n
    }
}
