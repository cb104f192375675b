//! Epidemic copying as a chain in one dimension: the count k of copies to anyone.
//!
//! It is a pure birth chain with rate s(K − s), where s = N0 + k. Given k, the state is
//! hypergeometric and independent of time, so each k has a mean delay of its own.

use std::cell::Cell;
use std::collections::VecDeque;

use relaylab_model::{Halt, Network, State};

use super::hypergeometric::{Order, tail_bound};
use super::lanes::{self, with_widest_vectors};
use super::rates::few_holders_until;
use super::uniformized::Chain;

/// A count at the window's edge, or a hypergeometric tail, is dropped below this probability.
const NEGLIGIBLE: f64 = 1e-20;

/// The distribution of k, followed one step of the uniformized chain at a time.
pub(super) struct Births<'a> {
    network: &'a Network,
    rate: f64,
    /// The probabilities of the counts from `first` on.
    window: Vec<f64>,
    first: usize,
    scratch: Vec<f64>,
    /// For each count from 0: the chance that a step is a birth, and the count itself.
    births: Vec<f64>,
    counts: Vec<f64>,
    /// The mean delay if copying stops at a count, for the counts just below `known`.
    delays: VecDeque<f64>,
    known: usize,
    /// The mean time until the count `known` or the target is reached, whichever comes first.
    elapsed: f64,
    left_out: f64,
    /// The steps of work that values have taken since the last step of the chain.
    unreported: Cell<usize>,
}

impl<'a> Births<'a> {
    /// The chain may be read up to the time `horizon`.
    pub(super) fn new(network: &'a Network, horizon: f64) -> Self {
        let few = few_holders_until(network, horizon);
        let busiest = few.unwrap_or((network.nodes() / 2).max(network.sources) as f64);
        Self {
            network,
            rate: busiest * (network.nodes() as f64 - busiest),
            window: vec![1.0],
            first: 0,
            scratch: Vec::new(),
            births: Vec::new(),
            counts: Vec::new(),
            delays: VecDeque::new(),
            known: 0,
            elapsed: 0.0,
            unreported: Cell::new(0),
            left_out: if few.is_some() { NEGLIGIBLE } else { 0.0 },
        }
    }

    /// The rate s(K − s) of the next copy, once `count` copies have been made.
    fn pairs(&self, count: usize) -> f64 {
        let holders = (self.network.sources + count as u64) as f64;
        holders * (self.network.nodes() as f64 - holders)
    }

    /// Makes the tables cover the window.
    fn extend_tables(&mut self) {
        for count in self.births.len()..self.first + self.window.len() {
            // A count that is left faster than the steps come is not reached before the horizon.
            self.births.push((self.pairs(count) / self.rate).min(1.0));
            self.counts.push(count as f64);
        }
    }

    /// Whether Hoeffding's inequality shows that `count` copies have almost surely not reached the
    /// target.
    fn is_far_from_target(&self, count: usize) -> bool {
        let margin = (-libm::log(NEGLIGIBLE) / 2.0 * count as f64).sqrt() + 1.0;
        Order(self.network).typical(count as u64).m as f64 + margin < self.network.needed() as f64
    }

    /// The chance that `count` copies have not reached the target, and the mean of the remaining
    /// delay D(m, n) after them.
    fn outlook(&self, count: usize) -> [f64; 2] {
        let centre = Order(self.network).typical(count as u64);
        let (lower, upper) = (self.side::<true>(centre), self.side::<false>(centre));
        [1, 2].map(|sum| (lower[sum] + upper[sum]) / (lower[0] + upper[0]))
    }

    /// Walks along an anti-diagonal from its centre towards one end, and returns three sums: of the
    /// hypergeometric weights, of the weights of the states before the target, and of the weights
    /// times D(m, n). The centre counts half, since the walk to the other end counts it too.
    fn side<const TOWARDS_RELAYS: bool>(&self, centre: State) -> [f64; 3] {
        let (network, order) = (self.network, Order(self.network));
        let (needed, destinations) = (network.needed() as f64, network.destinations as f64);
        let (mut m, mut n) = (centre.m as f64, centre.n as f64);
        // (n + M)·D is a sum of reciprocals, which gains or loses two terms with each move.
        let mut terms = network.remaining(centre).mean() * (n + destinations);
        let two_terms = |m: f64, n: f64| {
            let (a, b) = (n + needed - 1.0, destinations - m);
            if m < needed { (a + b) / (a * b) } else { 0.0 }
        };
        let ([mut total, mut ahead, mut remaining], mut weight, mut counted) = ([0.0; 3], 1.0, 0.5);
        loop {
            self.unreported.update(|steps| steps + 3);
            total += counted;
            if m < needed {
                ahead += counted;
                remaining += counted * terms / (n + destinations);
            }
            let ratio = order.ratio_sideways([m, n], usize::from(TOWARDS_RELAYS));
            weight *= ratio;
            if weight < NEGLIGIBLE && tail_bound(weight, ratio) < NEGLIGIBLE * total {
                return [total, ahead, remaining];
            }
            counted = weight;
            if TOWARDS_RELAYS {
                (m, n) = (m - 1.0, n + 1.0);
                terms += two_terms(m, n);
            } else {
                terms -= two_terms(m, n);
                (m, n) = (m + 1.0, n - 1.0);
            }
        }
    }
}

impl Chain for Births<'_> {
    fn rate(&self) -> f64 {
        self.rate
    }

    fn step(&mut self) -> Result<usize, Halt> {
        self.extend_tables();
        let (old, length) = (&self.window, self.window.len());
        let births = &self.births[self.first..][..length];
        let new = &mut self.scratch;
        new.resize(length + 1, 0.0);
        new[0] = old[0] - old[0] * births[0];
        new[length] = old[length - 1] * births[length - 1];
        with_widest_vectors(
            #[inline(always)]
            || {
                let inner = old.iter().zip(births);
                for ((new, (below, arrives)), (here, leaves)) in
                    new[1..].iter_mut().zip(inner.clone()).zip(inner.skip(1))
                {
                    *new = here - here * leaves + below * arrives;
                }
            },
        );
        std::mem::swap(&mut self.window, &mut self.scratch);

        while let Some(chance) = self.window.pop_if(|chance| *chance < NEGLIGIBLE) {
            self.left_out += chance;
        }
        let dropped = self.window.iter().take_while(|&&chance| chance < NEGLIGIBLE).count();
        self.left_out += self.window.drain(..dropped).sum::<f64>();
        self.first += dropped;
        Ok(25 + length / 5 + self.unreported.take())
    }

    /// The time spent at a count before the timer ends has the mean P(count passed) / its rate, so
    /// the whole delay is a function of the count at which the timer ends.
    fn value(&mut self) -> [f64; 2] {
        self.extend_tables();
        for count in self.known..self.first + self.window.len() {
            let wanted = count >= self.first;
            let [ahead, remaining] = if wanted || !self.is_far_from_target(count) {
                self.outlook(count)
            } else {
                [1.0, 0.0]
            };
            if wanted {
                self.delays.push_back(self.elapsed + remaining);
            }
            if ahead > 0.0 {
                self.elapsed += ahead / self.pairs(count);
            }
            self.known = count + 1;
        }
        self.delays.drain(..self.delays.len() - (self.known - self.first));
        let (window, delays, counts) =
            (&self.window[..], &*self.delays.make_contiguous(), &self.counts[self.first..]);
        let [delay, count] = with_widest_vectors(
            #[inline(always)]
            || {
                [
                    lanes::sum([window, delays], |[p, x]| p * x),
                    lanes::sum([window, counts], |[p, x]| p * x),
                ]
            },
        );
        self.unreported.update(|steps| steps + 30 + self.window.len() / 3);
        let takers = self.network.nodes() - self.network.sources;
        [delay, count * (self.network.empty_relays() as f64 / takers as f64)]
    }

    fn is_settled(&self) -> bool {
        self.first as u64 == self.network.nodes() - self.network.sources
    }

    /// Besides the window's edges, each count loses up to `NEGLIGIBLE` three times: in each of its
    /// two hypergeometric tails, and where Hoeffding's inequality stands in for the sum.
    fn left_out(&self) -> f64 {
        self.left_out + 3.0 * NEGLIGIBLE
    }
}
