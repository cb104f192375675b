//! Any rule that depends on the state alone, one anti-diagonal at a time.
//!
//! Every event raises m + n by one, so probability moves from each anti-diagonal to the next.
//! Only a window of O(√K) states on each holds any.

use std::ops::Range;

use relaylab_model::{Halt, Network, Pace, Rule, State, Watch};

use super::gate::Gate;
use super::lanes::with_widest_vectors;
use super::solution::Solution;

/// A state at the window's edge is dropped if it is visited with less than this probability.
const NEGLIGIBLE: f64 = 1e-24;

/// The part of an anti-diagonal that is left once the negligible states at both ends are dropped.
#[inline]
pub(super) fn without_negligible_ends(chances: &[f64]) -> Range<usize> {
    let end = chances.iter().rposition(|&chance| chance >= NEGLIGIBLE).map_or(0, |last| last + 1);
    let start = chances[..end].iter().take_while(|&&chance| chance < NEGLIGIBLE).count();
    start..end
}

/// The states of one anti-diagonal, from `first` towards more destinations and fewer relays.
struct Diagonal {
    first: State,
    /// For each state: the chance of a visit, and E[T; visit] and E[T²; visit] for its time T.
    moments: [Vec<f64>; 3],
    /// For each state, the n at and above which the rule does not copy.
    bounds: Vec<f64>,
    /// For each state, the share of meetings that lead to a copy while n is below the bound.
    shares: Vec<f64>,
    /// For each state, the mean wait for the next event.
    waits: Vec<f64>,
    /// For each state, the chance that the next event serves a destination.
    serves: Vec<f64>,
    /// For each state, the chance that the next event is a copy to a relay.
    copies: Vec<f64>,
    scratch: Vec<f64>,
}

impl Diagonal {
    /// Moves to the next anti-diagonal, which has one state more.
    #[inline(always)]
    fn advance(&mut self, network: &Network) {
        let Self { first, moments, bounds, shares, waits, serves, copies, scratch } = self;
        let length = bounds.len();
        [&mut *waits, &mut *serves, &mut *copies]
            .into_iter()
            .for_each(|values| values.resize(length, 0.0));
        let (waits, serves, copies) =
            (&mut waits[..length], &mut serves[..length], &mut copies[..length]);
        let shares = &shares[..length];
        let (m, n) = (first.m as f64, first.n as f64);
        for at in 0..length {
            let step = f64::from(at as i32);
            let serve = network.destination_pairs(m + step, n - step);
            let pairs = shares[at] * network.relay_pairs(m + step, n - step);
            let copy = if n - step < bounds[at] { pairs } else { 0.0 };
            let wait = 1.0 / (serve + copy);
            (waits[at], serves[at], copies[at]) = (wait, serve * wait, copy * wait);
        }
        let [chances, times, squares] = moments.each_mut().map(|moment| &mut moment[..length]);
        for at in 0..length {
            times[at] += chances[at] * waits[at];
            squares[at] += 2.0 * waits[at] * times[at];
        }
        for moment in moments {
            scratch.resize(length + 1, 0.0);
            let (old, new) = (&moment[..length], &mut scratch[..=length]);
            (new[0], new[length]) = (old[0] * copies[0], old[length - 1] * serves[length - 1]);
            for at in 1..length {
                new[at] = old[at - 1] * serves[at - 1] + old[at] * copies[at];
            }
            std::mem::swap(moment, scratch);
        }
        first.n += 1;
    }

    /// Drops the negligible ends, and returns what they held.
    fn trim(&mut self) -> f64 {
        let chances = &self.moments[0];
        let Range { start, end } = without_negligible_ends(chances);
        let dropped = chances[..start].iter().chain(&chances[end..]).sum();
        for moment in &mut self.moments {
            moment.truncate(end);
            moment.drain(..start);
        }
        self.first = State { m: self.first.m + start as u64, n: self.first.n - start as u64 };
        dropped
    }
}

/// The mean delay of a rule, and its mean copies up to the target.
pub(super) fn solve(network: &Network, rule: &Rule, watch: Watch) -> Result<Solution, Halt> {
    let mut pace = Pace::new(watch);
    pace.step(Gate::steps_to_build(rule))?;
    let gate = Gate::new(network, rule)?;
    let per_state = 3 + gate.program.map_or(0, |program| program.steps());
    let [bounds, shares, waits, serves, copies, scratch] = Default::default();
    let moments = [vec![1.0], vec![0.0], vec![0.0]];
    let mut diagonal = Diagonal {
        first: network.start(),
        moments,
        bounds,
        shares,
        waits,
        serves,
        copies,
        scratch,
    };
    let (mut arrived, mut copied, mut left_out) = ([0.0; 3], 0.0, 0.0);
    while !diagonal.moments[0].is_empty() {
        gate.bounds_along(
            diagonal.first,
            &diagonal.moments[0],
            &mut diagonal.bounds,
            &mut diagonal.shares,
        )?;
        with_widest_vectors(
            #[inline(always)]
            || diagonal.advance(network),
        );
        let (State { m, n }, last) = (diagonal.first, diagonal.bounds.len() as u64);
        if m + last == network.needed() {
            let done = diagonal.moments.each_mut().map(|moment| moment.pop().unwrap_or_default());
            arrived = std::array::from_fn(|i| arrived[i] + done[i]);
            copied += done[0] * (n - last - network.sources) as f64;
        }
        left_out += diagonal.trim();
        pace.advance(60 + per_state * last as usize, m as f64 / network.needed() as f64)?;
    }
    let [_, mean, square] = arrived.map(|moment| moment / arrived[0]);
    Ok(Solution::new(network, [mean, square - mean * mean], copied / arrived[0], left_out))
}
