//! Epidemic relaying under a rule that stops for good, in O(√K) steps.
//!
//! A path leaves the states that copy exactly once, across their staircase frontier. Where it does
//! so is hypergeometric. The time until then is a pure birth chain's, and the time after is D(m, n).
//! So the answer is one sum along the frontier, outwards from where the typical path crosses it.

use relaylab_model::harmonic::Passage;
use relaylab_model::threshold::first_false;
use relaylab_model::{Halt, Network, Pace, State, Watch};

use super::hypergeometric::{Order, tail_bound};
use super::solution::Solution;

/// The walk ends when the rest of the frontier holds less than this share of the probability. No
/// path's delay is 10¹² times the mean, so this moves the mean by less than 1e-12.
const NEGLIGIBLE: f64 = 1e-24;

const STEPS_PER_STATE: usize = 270;

/// Sums over the states in which a path can leave the region that copies, each weighted by the
/// chance of leaving there.
#[derive(Default)]
struct Sums {
    weight: f64,
    /// Delays are summed as offsets from this, so that their variance keeps its digits.
    origin: f64,
    offset: f64,
    square: f64,
    copies: f64,
}

impl Sums {
    fn add(&mut self, network: &Network, exit: State, weight: f64) {
        let before = Passage { group: network.nodes(), holders: network.sources..exit.m + exit.n };
        let after = network.remaining(exit);
        let delay = before.mean() + after.mean();
        if self.weight == 0.0 {
            self.origin = delay;
        }
        let offset = delay - self.origin;
        self.weight += weight;
        self.offset += weight * offset;
        self.square += weight * (offset * offset + before.variance() + after.variance());
        self.copies += weight * (exit.n - network.sources) as f64;
    }
}

/// Solves a rule that copies at the start and that, once it stops, stops at all greater m and n.
pub(super) fn solve(
    network: &Network,
    copies: &dyn Fn(State) -> bool,
    watch: Watch,
) -> Result<Solution, Halt> {
    let inside =
        |state: State| state.m < network.needed() && state.n < network.relays && copies(state);
    let (order, counts) = (Order(network), |State { m, n }| [m as f64, n as f64]);
    let crossing = first_false(0, network.nodes() - network.sources, |k| inside(order.typical(k)));
    let centre = order.typical(crossing - 1);

    let (mut sums, mut left_out) = (Sums::default(), 0.0);
    let mut pace = Pace::new(watch);
    for towards_relays in [false, true] {
        // The weight is the chance of visiting the state, up to a common factor.
        let (mut state, mut weight) = (centre, 1.0);
        loop {
            let State { m, n } = state;
            let onward = [State { m: m + 1, n }, State { m, n: n + 1 }];
            let stays = onward.map(inside);
            if state != centre || !towards_relays {
                for kind in (0..2).filter(|&kind| !stays[kind]) {
                    sums.add(
                        network,
                        onward[kind],
                        weight * order.chance_of_next(counts(state), kind),
                    );
                }
            }
            // A path that exits further on crosses this state's anti-diagonal here or further on.
            let way = usize::from(towards_relays);
            let rest = tail_bound(weight, order.ratio_sideways(counts(state), way));
            if rest < NEGLIGIBLE * sums.weight {
                left_out += rest;
                break;
            }
            if stays[way] {
                (state, weight) = (onward[way], weight * order.ratio_onward(counts(state), way));
            } else {
                state = match towards_relays {
                    true if m > 0 => State { m: m - 1, n },
                    false if n > network.sources => State { m, n: n - 1 },
                    _ => break,
                };
                weight /= order.ratio_onward(counts(state), 1 - way);
            }
            pace.advance(STEPS_PER_STATE, way as f64 / 2.0)?;
        }
    }
    let Sums { weight, origin, offset, square, copies } = sums;
    let shift = offset / weight;
    Ok(Solution::new(
        network,
        [origin + shift, square / weight - shift * shift],
        copies / weight,
        left_out / weight,
    ))
}
