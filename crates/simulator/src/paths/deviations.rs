//! How far sampled paths stray from the fluid path.

use std::ops::Range;

use relaylab_model::moments::Moments;
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::quantities::Deviations;
use relaylab_model::{Halt, Network, Watch};

use super::single::{optimal_chain, point};
use crate::blocks::{self, Merge};
use crate::stream::{Purpose, Streams};

/// The greatest distance so far between a sampled path and the fluid one.
///
/// A sampled path stands still between jumps while the fluid one moves on, so the distance is
/// taken just before and just after each jump.
struct GreatestDistance<'a> {
    /// The fluid path from the present on.
    ahead: &'a [PathPoint],
    held: PathPoint,
    greatest_square: f64,
}

impl GreatestDistance<'_> {
    fn advance(&mut self, to: PathPoint) {
        while self.ahead.len() > 2 && self.ahead[1].t < to.t {
            self.ahead = &self.ahead[1..];
        }
        let (from, next) = (self.ahead[0], self.ahead[1]);
        let along = (to.t - from.t) / (next.t - from.t);
        let (x, y) = (from.x + along * (next.x - from.x), from.y + along * (next.y - from.y));
        let square = |at: PathPoint| (at.x - x) * (at.x - x) + (at.y - y) * (at.y - y);
        self.greatest_square = self.greatest_square.max(square(self.held)).max(square(to));
        self.held = to;
    }
}

/// How far one run of [`blocks::split`] strays from a fluid path on [0, τ].
pub fn deviations(
    network: &Network,
    fluid: &Path,
    seed: u64,
    run: &Range<u64>,
    watch: Watch,
) -> Result<Deviations, Halt> {
    let end = fluid.delivery.t;
    let (chain, streams) =
        (optimal_chain(network, end)?, Streams::new(seed, network, Purpose::Report));
    let replicate = |index, watch: Watch| {
        let held = point(network, 0.0, 0.0, network.sources as f64);
        let mut tracker = GreatestDistance { ahead: &fluid.points, held, greatest_square: 0.0 };
        let sample = chain.sample(&mut streams.replicate(index), watch, |t, m, n| {
            if t <= end {
                tracker.advance(point(network, t, m, n));
            }
        })?;
        tracker.advance(PathPoint { t: end, ..tracker.held });
        Ok((sample.delay, tracker.greatest_square.sqrt()))
    };
    sum_deviations(run, end, watch, replicate)
}

/// Sums the deviations of one run. `replicate` gives the delay of a replicate and its distance from
/// a fluid path, which reaches the target at `end`.
pub(crate) fn sum_deviations(
    run: &Range<u64>,
    end: f64,
    watch: Watch,
    replicate: impl Fn(u64, Watch) -> Result<(f64, f64), Halt>,
) -> Result<Deviations, Halt> {
    blocks::sum(run, watch, |block, watch| {
        let found: Vec<(f64, f64)> =
            block.map(|index| replicate(index, watch)).collect::<Result<_, Halt>>()?;
        let (delays, errors) =
            (found.iter().map(|found| found.0), found.iter().map(|found| found.1));
        Ok(Deviations {
            delay: Moments::of(delays.clone()),
            delay_error: Moments::of(delays.map(|delay| (delay - end).abs())),
            exceeding: Deviations::EPSILONS
                .map(|epsilon| errors.clone().filter(|&error| error > epsilon).count() as u64),
            path_error: Moments::of(errors),
        })
    })
}

impl Merge for Deviations {
    fn merge(self, later: Self) -> Self {
        Self {
            delay: self.delay.merge(later.delay),
            delay_error: self.delay_error.merge(later.delay_error),
            path_error: self.path_error.merge(later.path_error),
            exceeding: std::array::from_fn(|i| self.exceeding[i] + later.exceeding[i]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_is_taken_on_both_sides_of_a_jump() {
        let at = |t, x, y| PathPoint { t, x, y };
        let fluid = [at(0.0, 0.0, 0.0), at(1.0, 0.3, 0.4), at(2.0, 0.6, 0.4)];
        let distance = |jump| {
            let mut tracker =
                GreatestDistance { ahead: &fluid, held: fluid[0], greatest_square: 0.0 };
            tracker.advance(jump);
            tracker.greatest_square.sqrt()
        };
        assert!((distance(at(0.5, 0.15, 0.2)) - 0.25).abs() < 1e-15);
        assert!((distance(at(1.5, 0.45, 1.4)) - 1.0).abs() < 1e-15);
    }
}
