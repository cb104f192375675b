//! Theorem 1: copy to a relay exactly when Φ(m, n) > 0.
//!
//! The solver and the simulator both decide through [`Network::worth_copying`], so they agree on
//! every near-tie.

use crate::harmonic::Passage;
use crate::network::{Network, State};

/// A saving within this relative distance of γ is a tie. The saving is good to a few units in the
/// last place, and one node in 10¹² still moves it by more than this.
const TIE: f64 = 1e-14;

impl Network {
    /// The rest of the delay from a state if no further relay is copied, with λ = 1. Its mean is
    /// λ·D(m, n).
    pub fn remaining(&self, State { m, n }: State) -> Passage {
        Passage {
            group: n + self.destinations,
            holders: n + m.min(self.needed())..n + self.needed(),
        }
    }

    /// Φ(m, n) = D(m, n) − D(m, n + 1) − γ: what one last copy saves, less its cost. It is exactly
    /// 0 at a tie.
    ///
    /// The two values of D nearly cancel in a large network. Partial fractions give their
    /// difference as a sum of positive terms instead:
    /// λ(Φ + γ)(n + M + 1) = (Mα − m) / ((n + m)(n + Mα)) + λD(m, n).
    pub fn phi(&self, state: State) -> f64 {
        let rest = self.remaining(state);
        let (from, to) = (rest.holders.start as f64, rest.holders.end as f64);
        let saving =
            ((to - from) / (from * to) + rest.mean()) / (rest.group + 1) as f64 / self.meeting_rate;
        let phi = saving - self.copy_cost;
        if phi.abs() <= TIE * self.copy_cost { 0.0 } else { phi }
    }

    /// The optimal decision on meeting an empty relay. A tie stops.
    pub fn worth_copying(&self, state: State) -> bool {
        self.phi(state) > 0.0
    }

    /// The least n from N0 to N at which the optimal policy copies no more, given m.
    pub fn stopping_relays(&self, m: u64) -> u64 {
        first_false(self.sources, self.relays, |n| self.worth_copying(State { m, n }))
    }

    /// [`Self::stopping_relays`] for each m below Mα. Φ falls in both counts, so each step is
    /// sought just below the one before.
    pub fn staircase(&self) -> impl Iterator<Item = u64> + '_ {
        (0..self.needed()).scan(self.relays, |top, m| {
            let copies = |n| self.worth_copying(State { m, n });
            let mut stride = 1;
            while *top - self.sources >= stride && !copies(*top - stride) {
                *top -= stride;
                stride *= 2;
            }
            *top = first_false((*top + 1).saturating_sub(stride).max(self.sources), *top, copies);
            Some(*top)
        })
    }
}

/// The first index in `low..high` at which `holds` is false, or `high`. Once false, it stays so.
pub fn first_false(mut low: u64, mut high: u64, mut holds: impl FnMut(u64) -> bool) -> u64 {
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::network;
    use crate::network::Relaying::Epidemic;

    #[test]
    fn the_papers_example_has_the_known_staircase() {
        let example = network([15, 50, 10], [0.8, 0.001, 1.0], Epidemic);
        let last_copies: Vec<u64> = example.staircase().map(|stop| stop - 1).collect();
        assert_eq!(last_copies, [31, 30, 28, 27, 25, 24, 22, 19, 17, 14, 10, 9]);
        assert!((example.phi(State { m: 7, n: 19 }) - 0.0710).abs() < 5e-5);
        assert!((example.phi(State { m: 7, n: 20 }) + 8.29e-5).abs() < 5e-8);
    }

    #[test]
    fn a_tie_stops() {
        // D(0, 1) − D(0, 2) = 1/(4λ), so each of these ties, though only the first is exact in binary.
        for (meeting_rate, copy_cost) in [(0.25, 1.0), (0.1, 2.5), (2.5e-7, 1e6)] {
            let tie = network([2, 3, 1], [0.5, meeting_rate, copy_cost], Epidemic);
            assert_eq!(tie.phi(tie.start()), 0.0);
            assert!(!tie.worth_copying(tie.start()));
        }
        let cheaper = network([2, 3, 1], [0.5, 0.25, 1.0 - 1e-12], Epidemic);
        assert!(cheaper.worth_copying(cheaper.start()));
    }

    #[test]
    fn phi_is_the_papers_sum_in_a_huge_network() {
        let huge = network([200_000_000, 800_000_000, 1], [0.8, 5e-11, 0.0], Epidemic);
        let (m, n) = (huge.needed() - 1000, 400_000_000);
        let sum: f64 = (m..huge.needed())
            .map(|j| {
                1.0 / (5e-11 * (n + j) as f64 * (n + j + 1) as f64 * (huge.destinations - j) as f64)
            })
            .sum();
        assert!((huge.phi(State { m, n }) / sum - 1.0).abs() < 1e-13);
    }

    #[test]
    fn walking_the_staircase_finds_what_bisection_finds() {
        for copy_cost in [0.0, 0.01, 0.3, 5.0, 1e6] {
            let network = network([40, 900, 3], [0.9, 1e-4, copy_cost], Epidemic);
            assert!(network.staircase().eq((0..36).map(|m| network.stopping_relays(m))));
        }
    }
}
