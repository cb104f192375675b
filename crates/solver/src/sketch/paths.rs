//! Rough paths of a network of equal nodes.

use relaylab_model::threshold::first_false;
use relaylab_model::{Network, Rule};

use super::copying::Copying;
use super::counts::Counts;
use super::luck::{self, Luck};
use super::steps::{GROWTH, MOST_STEPS, SPENT, step_by_age};

/// One path, at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub(crate) counts: Counts,
    /// The share of the meetings with an empty relay that copy from now on.
    pub(crate) share: f64,
    /// These two are of the destinations and of the relays.
    luck: [Luck; 2],
    hazards: [f64; 2],
}

/// Some paths at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment<const PATHS: usize> {
    pub(crate) time: f64,
    /// The time until the next moment.
    pub(crate) length: f64,
    pub(crate) paths: [Path; PATHS],
}

/// Yields the moments of some paths, from time 0 until no count can change any more.
pub(crate) struct Sketch<'a, const PATHS: usize> {
    network: &'a Network,
    copying: Copying<'a>,
    /// The moment that is yielded next, whose length is not known yet.
    next: Option<Moment<PATHS>>,
    steps: usize,
}

impl<'a, const PATHS: usize> Sketch<'a, PATHS> {
    /// Each path has a luck for its destinations, and one for its relays.
    pub(crate) fn new(network: &'a Network, rule: &'a Rule, lucks: [[Luck; 2]; PATHS]) -> Self {
        let (copying, counts) = (Copying::new(network, rule), Counts::start(network));
        let share = copying.share(counts, 0.0);
        let paths = lucks.map(|luck| Path { counts, share, luck, hazards: [0.0; 2] });
        Self { network, copying, next: Some(Moment { time: 0.0, length: 0.0, paths }), steps: 0 }
    }

    fn sizes(&self) -> [f64; 2] {
        [self.network.destinations as f64, self.network.empty_relays() as f64]
    }

    /// The rate at which a path's holders multiply.
    fn growth(&self, path: &Path) -> f64 {
        let unserved = self.network.destinations as f64 - path.counts.m;
        let empty = path.share * (self.network.relays as f64 - path.counts.n);
        let [unserved, empty] = [(unserved, 0), (empty, 1)]
            .map(|(left, group)| if path.hazards[group] > SPENT { 0.0 } else { left });
        unserved + if self.copying.feeds_itself() { empty } else { (unserved * empty).sqrt() }
    }

    fn step_length(&self, Moment { time, paths, .. }: &Moment<PATHS>) -> f64 {
        let nodes = self.network.nodes() as f64;
        let by_age = step_by_age(*time, nodes, self.network.sources as f64 * nodes);
        let growth = paths.iter().map(|path| self.growth(path)).fold(0.0, f64::max);
        by_age.min(GROWTH / growth)
    }

    /// A path after some time, in which its hazards rise as they do at the counts `at`.
    fn after(&self, path: &Path, at: Counts, time: f64, length: f64) -> Path {
        let givers = self.copying.givers(at) * self.copying.active_share(at, time + length / 2.0);
        let rates = [at.holders(), path.share * givers];
        let mut hazards = [0, 1].map(|group| path.hazards[group] + rates[group] * length);
        let count =
            |group: usize| luck::holders(self.sizes()[group], hazards[group], path.luck[group]);
        let Counts { m: old_m, n: old_n } = path.counts;
        let m = count(0).max(old_m);
        let sources = self.network.sources as f64;
        let mut n = if path.share > 0.0 { (sources + count(1)).max(old_n) } else { old_n };
        if n > old_n && self.copying.share(Counts { m, n }, time) == 0.0 {
            // The rule has stopped on the way, so the relays stay where it did.
            let part = |reached: f64| (reached - old_n) / (n - old_n);
            let stopped = first_false(old_n as u64 + 1, n as u64, |n| {
                let n = n as f64;
                self.copying.share(Counts { m: old_m + part(n) * (m - old_m), n }, time) > 0.0
            }) as f64;
            hazards[1] = path.hazards[1] + part(stopped) * rates[1] * length;
            n = stopped;
        }
        Path { counts: Counts { m, n }, hazards, ..*path }
    }
}

impl<const PATHS: usize> Iterator for Sketch<'_, PATHS> {
    type Item = Moment<PATHS>;

    /// Takes one step of the midpoint method.
    fn next(&mut self) -> Option<Self::Item> {
        let now @ Moment { time, paths, .. } = self.next.take()?;
        let is_over = |path: &Path| path.counts.m == self.sizes()[0] && path.share == 0.0;
        if paths.iter().all(is_over) || self.steps == MOST_STEPS {
            return Some(now);
        }
        let then = self.copying.up_to_stop(time, time + self.step_length(&now));
        let length = then - time;
        let paths = paths.map(|path| {
            if is_over(&path) {
                return path;
            }
            let middle = self.after(&path, path.counts, time, length / 2.0);
            let path = self.after(&path, middle.counts, time, length);
            Path { share: self.copying.share(path.counts, then), ..path }
        });
        (self.next, self.steps) = (Some(Moment { time: then, length: 0.0, paths }), self.steps + 1);
        Some(Moment { length, ..now })
    }
}
