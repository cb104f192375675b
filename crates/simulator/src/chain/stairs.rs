//! The optimal policy's threshold, as a table that is quick to build for a network of any size.

use relaylab_model::{Network, State};

/// Up to so many values of m, each has its own entry.
const MOST_EXACT: u64 = 1 << 16;
/// Past that, there are about this many. Working out every entry would take longer than a few
/// replicates do, whereas a path is between two entries for only one part in this many of its events.
const COARSE: u64 = 1 << 12;

/// The n at which copying stops, for every 2^`shift`-th m. It falls as m grows.
pub(super) struct Stairs {
    planned: Network,
    shift: u32,
    /// The last entry is 0, and serves from the target on.
    bounds: Vec<f64>,
}

impl Stairs {
    pub(super) fn new(planned: &Network) -> Self {
        let is_exact = planned.needed() <= MOST_EXACT;
        Self::with_shift(planned, if is_exact { 0 } else { (planned.needed() / COARSE).ilog2() })
    }

    fn with_shift(planned: &Network, shift: u32) -> Self {
        let bounds: Vec<u64> = if shift == 0 {
            planned.staircase().collect()
        } else {
            (0..planned.needed()).step_by(1 << shift).map(|m| planned.stopping_relays(m)).collect()
        };
        let bounds = bounds.into_iter().map(|n| n as f64).chain([0.0]).collect();
        Self { planned: *planned, shift, bounds }
    }

    /// With so many destinations served, every n below this copies. A few more may.
    #[inline(always)]
    pub(super) fn floor(&self, m: usize) -> f64 {
        let next = (m + (1 << self.shift) - 1) >> self.shift;
        self.bounds[next.min(self.bounds.len() - 1)]
    }

    /// Whether [`Self::floor`] is the very n at which copying stops.
    pub(super) fn is_exact(&self) -> bool {
        self.shift == 0
    }

    /// Whether the policy copies in a state.
    #[inline(always)]
    pub(super) fn copies(&self, m: f64, n: f64) -> bool {
        let before = (m as usize >> self.shift).min(self.bounds.len() - 1);
        n < self.floor(m as usize)
            || (n < self.bounds[before]
                && self.planned.worth_copying(State { m: m as u64, n: n as u64 }))
    }
}

#[cfg(test)]
mod tests {
    use relaylab_model::{Parameters, Relaying};

    use super::*;

    #[test]
    fn a_coarse_table_decides_every_state_as_the_threshold_does() {
        for copy_cost in [0.0, 0.05, 1.0] {
            let network = Network::new(Parameters {
                destinations: 75,
                relays: 200,
                sources: 3,
                target: 0.8,
                meeting_rate: 0.001,
                copy_cost,
                relaying: Relaying::Epidemic,
            })
            .unwrap();
            for stairs in [0, 1, 4, 7].map(|shift| Stairs::with_shift(&network, shift)) {
                for (m, n) in (0..=75).flat_map(|m| (3..=200).map(move |n| (m, n))) {
                    let expected = n < 200 && network.worth_copying(State { m, n });
                    assert_eq!(stairs.copies(m as f64, n as f64), expected, "at ({m}, {n})");
                }
            }
        }
    }
}
