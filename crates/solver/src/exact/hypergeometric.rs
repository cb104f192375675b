//! While epidemic copying lasts, the nodes get the packet in a uniformly random order.
//!
//! So after k copies the count of destinations among them is hypergeometric, whatever the time.

use relaylab_model::{Network, State};

/// The order in which the M destinations and the N − N0 empty relays get the packet.
#[derive(Clone, Copy)]
pub(super) struct Order<'a>(pub(super) &'a Network);

impl Order<'_> {
    /// The state nearest to the mean after this number of copies. Neither m nor n falls as the
    /// number grows.
    pub(super) fn typical(self, copies: u64) -> State {
        let takers = u128::from(self.0.nodes() - self.0.sources);
        let m =
            ((u128::from(copies) * u128::from(self.0.destinations) + takers / 2) / takers) as u64;
        State { m, n: self.0.sources + copies - m }
    }

    /// The numbers of destinations and of relays that have been given the packet at [m, n], and
    /// then the numbers of those that have not.
    #[inline(always)]
    fn counts(self, [m, n]: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let Self(network) = self;
        (
            [m, n - network.sources as f64],
            [network.destinations as f64 - m, network.relays as f64 - n],
        )
    }

    /// The chance that the next copy goes to this kind: 0 for a destination, 1 for a relay.
    pub(super) fn chance_of_next(self, state: [f64; 2], kind: usize) -> f64 {
        let (_, left) = self.counts(state);
        left[kind] / (left[0] + left[1])
    }

    /// The chance of visiting the state with one more holder of this kind, divided by the chance of
    /// visiting `state`.
    pub(super) fn ratio_onward(self, state: [f64; 2], kind: usize) -> f64 {
        let (given, _) = self.counts(state);
        self.chance_of_next(state, kind) * (given[0] + given[1] + 1.0) / (given[kind] + 1.0)
    }

    /// The chance of visiting the state with one more holder of this kind and one fewer of the
    /// other, divided by the chance of visiting `state`. The ratio falls with each move that way.
    #[inline(always)]
    pub(super) fn ratio_sideways(self, state: [f64; 2], kind: usize) -> f64 {
        let (given, left) = self.counts(state);
        left[kind] * given[1 - kind] / ((given[kind] + 1.0) * (left[1 - kind] + 1.0))
    }
}

/// A bound on a tail that starts with `weight` and falls by `ratio` or faster at each step.
pub(super) fn tail_bound(weight: f64, ratio: f64) -> f64 {
    if ratio < 1.0 { weight / (1.0 - ratio) } else { f64::INFINITY }
}
