//! One timer for each class, and the search for those of least cost.

use relaylab_model::classes::{ClassNetwork, ClassSet, MAX_CLASSES, PerClass, PerGroup};
use relaylab_model::{Halt, Pace, Rule, Watch};

use super::absorb::absorb;
use super::distribution::Distribution;
use super::gate::Gate;
use super::lattice::Lattice;
use super::walk::{Walk, over_relays, time_waiting};
use crate::fluid;
use crate::stop_search::{Search, Slopes};

/// A search drops states below this probability, which is coarser than for a reported answer. The
/// cost is flat at its minimum, so the small error in the times hardly changes their cost.
const NEGLIGIBLE_IN_SEARCH: f64 = 1e-14;

/// Up to so many states, the search for the best timers starts from many places.
const SMALL_STATES: f64 = 20_000.0;

/// In such a network each time is also tried at these multiples of the delay of flooding.
const JUMPS: [f64; 5] = [0.01, 0.1, 1.0, 10.0, 100.0];

/// Cuts the time from `start` on into phases, and returns the classes that are copied to in each
/// and the time at which it ends. After the last phase no class is copied to.
pub(super) fn phases(
    network: &ClassNetwork,
    times: &PerClass<f64>,
    start: f64,
) -> Vec<(ClassSet, f64)> {
    let classes = network.relay_groups().map(|(_, group)| group.class);
    let mut ends: Vec<f64> =
        classes.clone().map(|at| times[at]).filter(|&end| end > start).collect();
    ends.sort_by(f64::total_cmp);
    ends.dedup();
    ends.into_iter()
        .map(|end| (classes.clone().filter(|&at| times[at] >= end).collect(), end))
        .collect()
}

impl Walk<'_> {
    /// The mean delay after `start`, and the holders in each group of relays in the end. `at_stop`
    /// sees the distribution at `start` and at each stop time after it.
    pub(super) fn timers(
        &mut self,
        mut now: Distribution,
        mut start: f64,
        times: &PerClass<f64>,
        at_stop: &mut dyn FnMut(&mut Self, f64, &Distribution) -> Result<(), Halt>,
    ) -> Result<(f64, PerGroup<f64>), Halt> {
        let (lattice, mut delay) = (self.lattice, 0.0);
        at_stop(self, start, &now)?;
        for (open, end) in phases(lattice.network, times, start) {
            let steps = self.advance(&mut now, &mut Gate::Open(open), end - start)?;
            (delay, start) = (delay + time_waiting(&steps, end - start), end);
            at_stop(self, end, &now)?;
        }
        let rest = absorb(lattice, &now, &mut Gate::closed(), self.negligible, &mut self.pace)?;
        self.left_out += rest.left_out;
        Ok((delay + rest.delay[0], now.means(lattice)))
    }

    fn cost(&self, (delay, holders): (f64, PerGroup<f64>)) -> f64 {
        let totals = self.lattice.network.totals();
        delay + totals.copy_cost * totals.meeting_rate * over_relays(self.lattice, &holders)
    }

    /// What one more copy to these groups adds to the cost, if it is made just as they stop.
    ///
    /// The cost is linear in the distribution. So this follows the change that a moment more of
    /// copying makes to the distribution, scaled to one copy.
    fn marginal_cost(
        &mut self,
        groups: &[usize],
        (time, now): (f64, &Distribution),
        times: &PerClass<f64>,
    ) -> Result<f64, Halt> {
        let lattice = self.lattice;
        let (mut before, mut after) = (now.clone(), now.clone());
        before.0.iter_mut().for_each(|band| _ = band.trim(self.negligible));
        let mut every = Gate::Open(ClassSet::ALL);
        let moment = 1.0 / self.greatest_rate(now, &every);
        self.spread(&mut after, &mut every, groups, moment, 0.0)?;
        after.add(&before, -1.0);
        let copies = over_relays(lattice, &after.means(lattice));
        // With every relay served by now, the stop time no longer matters.
        if copies < 1e3 * self.negligible {
            return Ok(0.0);
        }
        let mut change = Distribution::empty(lattice);
        change.add(&after, 1.0 / copies);
        let found = self.timers(change, time, times, &mut |_, _, _| Ok(()))?;
        Ok(self.cost(found))
    }
}

/// The stop times of least cost, where the groups in each of `sets` share one.
fn best(network: &ClassNetwork, sets: &[Vec<usize>], watch: Watch) -> Result<PerClass<f64>, Halt> {
    let (lattice, rate) = (Lattice::new(network)?, network.totals().meeting_rate);
    let by_class = |shared: &[f64]| {
        let mut times = [0.0; MAX_CLASSES];
        for (set, &time) in sets.iter().zip(shared) {
            set.iter().for_each(|&at| times[lattice.groups[at].class] = time);
        }
        times
    };
    let pace = Pace::new(watch.aside());
    let mut walk =
        Walk { lattice: &lattice, pace, negligible: NEGLIGIBLE_IN_SEARCH, left_out: 0.0 };
    let evaluate = |shared: &[f64]| {
        let (times, mut slopes) = (by_class(shared), vec![0.0; sets.len()]);
        let found =
            walk.timers(Distribution::start(&lattice), 0.0, &times, &mut |walk, time, now| {
                for at in (0..sets.len()).filter(|&at| shared[at] == time) {
                    slopes[at] = walk.marginal_cost(&sets[at], (time, now), &times)?;
                }
                Ok(())
            })?;
        Ok(Slopes { cost: walk.cost(found), slopes })
    };

    let guess = fluid::classes::first_guess(network, sets.iter().any(|set| set.len() > 1), watch)?;
    let scale = fluid::classes::rough_delay(network, &Rule::ALWAYS)?;
    let mut starts =
        vec![sets.iter().map(|set| guess[lattice.groups[set[0]].class] * rate).collect()];
    let mut jumps = Vec::from_iter((0..sets.len()).map(|at| (at, 0.0)));
    // The fluid times are a poor guide to a small network, in which more starts cost little.
    if network.states() <= SMALL_STATES {
        starts.extend(Search::corners(sets.len(), 3.0 * scale * rate));
        let multiples = JUMPS.iter().map(|multiple| multiple * scale * rate);
        jumps.extend(multiples.flat_map(|time| (0..sets.len()).map(move |at| (at, time))));
    }
    let (scale, slopes_are_times) = (scale * rate, false);
    let search = Search { scale, tolerance: 1e-5, least_gain: 1e-9, slopes_are_times, jumps };
    Ok(by_class(&search.least(evaluate, starts)?.times).map(|time| time / rate))
}

/// The stop time of each class that gives the least cost. Copies must not be free.
pub fn best_timers(network: &ClassNetwork, watch: Watch) -> Result<PerClass<f64>, Halt> {
    best(network, &Vec::from_iter(network.relay_groups().map(|(at, _)| vec![at])), watch)
}

/// The one stop time for all classes that gives the least cost. Copies must not be free.
pub fn best_single_timer(network: &ClassNetwork, watch: Watch) -> Result<f64, Halt> {
    let all: Vec<usize> = network.relay_groups().map(|(at, _)| at).collect();
    if all.is_empty() {
        return Ok(0.0);
    }
    Ok(best(network, &[all], watch)?.into_iter().fold(0.0, f64::max))
}
