//! Whole paths of the count chain: one to draw, or many to set against the fluid path.

use std::ops::Range;

use relaylab_model::moments::Moments;
use relaylab_model::path::{Path, PathPoint};
use relaylab_model::quantities::Deviations;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, Scenario, State, Watch};

use crate::blocks::{self, Merge};
use crate::chain::Chain;
use crate::stream::{Purpose, Streams};

/// A drawn path keeps at most about this many of its jumps.
const MOST_POINTS: u64 = 1000;

/// The optimal policy's chain, which runs at least until `until`.
fn optimal_chain(network: &Network, until: f64) -> Result<Chain, Halt> {
    let scenario = Scenario { deadline: Some(until), ..Scenario::from(*network) };
    Chain::new(&scenario, &Rule::Threshold(*network))?.ok_or(Unsupported::Rule.into())
}

fn point(network: &Network, t: f64, m: f64, n: f64) -> PathPoint {
    let per_node = 1.0 / network.nodes() as f64;
    PathPoint { t, x: m * per_node, y: n * per_node }
}

/// One replicate of the optimal policy, until `until` or until it reaches the target if that is later.
pub fn sample_path(
    network: &Network,
    seed: u64,
    replicate: u64,
    until: f64,
    watch: Watch,
) -> Result<Path, Halt> {
    let start = point(network, 0.0, 0.0, network.sources as f64);
    let mut path = Path { points: vec![start], stop: start, delivery: start };
    let copies = |state: State| state.n < network.relays && network.worth_copying(state);
    let (mut copying, mut delivered, mut last) = (copies(network.start()), false, start);
    let stride = network.nodes().div_ceil(MOST_POINTS);
    let mut stream = Streams::new(seed, network, Purpose::Report).replicate(replicate);
    optimal_chain(network, until)?.sample(&mut stream, watch, |t, m, n| {
        if delivered && t > until {
            return;
        }
        let state = State { m: m as u64, n: n as u64 };
        let (stops, delivers) =
            (copying && !copies(state), !delivered && state.m == network.needed());
        last = point(network, t, m, n);
        if stops {
            (path.stop, copying) = (last, false);
        }
        if delivers {
            (path.delivery, delivered) = (last, true);
        }
        if stops || delivers || (state.m + state.n).is_multiple_of(stride) {
            path.points.push(last);
        }
    })?;
    path.points.push(PathPoint { t: last.t.max(until), ..last });
    Ok(path)
}

/// One replicate of any rule that the chain runs, until every destination is served and a timer has
/// ended. Copying stops at a timer's end, and else with the last copy. That time is infinite if a copy
/// limit is not reached by then.
pub fn rule_path(
    scenario: &Scenario,
    rule: &Rule,
    seed: u64,
    replicate: u64,
    watch: Watch,
) -> Result<Path, Halt> {
    let network = &scenario.network;
    // An endless timer makes the draws of `always`, and is followed until every relay has a copy.
    let rule = if *rule == Rule::ALWAYS { &Rule::Until(f64::INFINITY) } else { rule };
    let endless = Scenario { deadline: Some(f64::INFINITY), ..scenario.clone() };
    let chain = Chain::new(&endless, rule)?.filter(|_| scenario.classes.is_none());
    let chain = chain.ok_or(Unsupported::Rule)?;
    let timer = if let Rule::Until(time) = *rule { time } else { f64::INFINITY };
    let start = point(network, 0.0, 0.0, network.sources as f64);
    let mut path = Path { points: vec![start], stop: start, delivery: start };
    let (stride, mut last, mut holders) =
        (network.nodes().div_ceil(MOST_POINTS), start, network.sources);
    let mut stream = Streams::new(seed, network, Purpose::Report).replicate(replicate);
    let sample = chain.sample(&mut stream, watch, |t, m, n| {
        let at = point(network, t, m, n);
        let (copies, serves) = (at.y > last.y, at.x > last.x);
        if copies || (timer.is_finite() && t <= timer) {
            path.stop = at;
        }
        if serves && m as u64 == network.needed() {
            path.delivery = at;
        }
        if (copies || serves) && ((m + n) as u64).is_multiple_of(stride) {
            path.points.push(at);
        }
        (last, holders) = (at, n as u64);
    })?;
    if timer.is_finite() {
        path.stop.t = timer;
    }
    path.points.extend([path.stop, path.delivery, last]);
    path.points.sort_by(|a, b| a.t.total_cmp(&b.t));
    path.points.dedup();
    if holders < network.sources + sample.relay_copies {
        path.stop.t = f64::INFINITY;
    }
    Ok(path)
}

/// The greatest distance so far between a sampled path and the fluid one.
///
/// A sampled path stands still between jumps while the fluid one moves on, so the distance is
/// taken just before and just after each jump.
struct Gauge<'a> {
    /// The fluid path from the present on.
    ahead: &'a [PathPoint],
    held: PathPoint,
    greatest_square: f64,
}

impl Gauge<'_> {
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
        let mut gauge = Gauge { ahead: &fluid.points, held, greatest_square: 0.0 };
        let sample = chain.sample(&mut streams.replicate(index), watch, |t, m, n| {
            if t <= end {
                gauge.advance(point(network, t, m, n));
            }
        })?;
        gauge.advance(PathPoint { t: end, ..gauge.held });
        Ok((sample.delay, gauge.greatest_square.sqrt()))
    };
    sum_deviations(run, end, watch, replicate)
}

/// Sums one run of replicates, of which each gives its delay and its distance from a fluid path that
/// reaches the target at `end`.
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
            let mut gauge = Gauge { ahead: &fluid, held: fluid[0], greatest_square: 0.0 };
            gauge.advance(jump);
            gauge.greatest_square.sqrt()
        };
        assert!((distance(at(0.5, 0.15, 0.2)) - 0.25).abs() < 1e-15);
        assert!((distance(at(1.5, 0.45, 1.4)) - 1.0).abs() < 1e-15);
    }
}
