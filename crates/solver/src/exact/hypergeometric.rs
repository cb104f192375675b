//! While epidemic copying lasts, the nodes get the packet in a uniformly random order.
//!
//! So after k copies the count of destinations among them is hypergeometric, whatever the time.

use relaylab_model::{Network, State};

/// The order in which the M destinations and the N − N0 empty relays get the packet.
#[derive(Clone, Copy)]
pub(super) struct Order<'a>(pub(super) &'a Network);

impl Order<'_> {
    /// The state after so many copies that is nearest the mean. It never moves back as they grow.
    pub(super) fn typical(self, copies: u64) -> State {
        let takers = u128::from(self.0.nodes() - self.0.sources);
        let m =
            ((u128::from(copies) * u128::from(self.0.destinations) + takers / 2) / takers) as u64;
        State { m, n: self.0.sources + copies - m }
    }

    /// At [m, n]: the destinations and the relays that were given the packet, then those that were not.
    #[inline(always)]
    fn counts(self, [m, n]: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let Self(network) = self;
        (
            [m, n - network.sources as f64],
            [network.destinations as f64 - m, network.relays as f64 - n],
        )
    }

    /// The chance that the next copy goes to this kind: 0 for a destination, 1 for a relay.
    pub(super) fn next(self, state: [f64; 2], kind: usize) -> f64 {
        let (_, left) = self.counts(state);
        left[kind] / (left[0] + left[1])
    }

    /// The chance of visiting the state with one more of this kind, over that of visiting this one.
    pub(super) fn onward(self, state: [f64; 2], kind: usize) -> f64 {
        let (given, _) = self.counts(state);
        self.next(state, kind) * (given[0] + given[1] + 1.0) / (given[kind] + 1.0)
    }

    /// The same with one fewer of the other kind too. It falls as the state moves that way.
    #[inline(always)]
    pub(super) fn sideways(self, state: [f64; 2], kind: usize) -> f64 {
        let (given, left) = self.counts(state);
        left[kind] * given[1 - kind] / ((given[kind] + 1.0) * (left[1 - kind] + 1.0))
    }
}

/// A bound on a tail that starts with `weight` and falls by `ratio` or faster at each step.
pub(super) fn tail(weight: f64, ratio: f64) -> f64 {
    if ratio < 1.0 { weight / (1.0 - ratio) } else { f64::INFINITY }
}
