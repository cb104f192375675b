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

    /// The destinations and the relays that were given the packet, then those that were not.
    fn counts(self, State { m, n }: State) -> ([f64; 2], [f64; 2]) {
        let Self(network) = self;
        (
            [m as f64, (n - network.sources) as f64],
            [(network.destinations - m) as f64, (network.relays - n) as f64],
        )
    }

    /// The chances that the next copy goes to a destination, and to a relay.
    pub(super) fn next(self, state: State) -> [f64; 2] {
        let (_, left) = self.counts(state);
        left.map(|count| count / (left[0] + left[1]))
    }

    /// The chances of visiting (m + 1, n) and (m, n + 1), over that of visiting (m, n).
    pub(super) fn onward(self, state: State) -> [f64; 2] {
        let ((given, _), next) = (self.counts(state), self.next(state));
        [0, 1].map(|kind| next[kind] * (given[0] + given[1] + 1.0) / (given[kind] + 1.0))
    }

    /// The chances of visiting (m + 1, n − 1) and (m − 1, n + 1), over that of visiting (m, n).
    /// Each falls as the state moves its way.
    pub(super) fn sideways(self, state: State) -> [f64; 2] {
        let (given, left) = self.counts(state);
        [(0, 1), (1, 0)].map(|(more, fewer)| {
            left[more] * given[fewer] / ((given[more] + 1.0) * (left[fewer] + 1.0))
        })
    }
}

/// A bound on a tail that starts with `weight` and falls by `ratio` or faster at each step.
pub(super) fn tail(weight: f64, ratio: f64) -> f64 {
    if ratio < 1.0 { weight / (1.0 - ratio) } else { f64::INFINITY }
}
