//! The means of a rule in a network with classes.

use relaylab_model::classes::{ClassNetwork, MAX_CLASSES, PerClass};
use relaylab_model::{Halt, Pace, Rule, Watch};

use super::absorb::absorb;
use super::distribution::Distribution;
use super::gate::{Control, Gate};
use super::lattice::Lattice;
use super::walk::Walk;
use crate::exact::solution::Solution;

/// A state is dropped below this probability.
pub(super) const NEGLIGIBLE: f64 = 1e-20;

/// The exact means of a rule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClassSolution {
    /// The means over all classes together.
    pub totals: Solution,
    /// The mean copies to the relays of each class.
    pub relay_copies: PerClass<f64>,
}

/// The mean delay and copies of a rule.
pub fn solve(network: &ClassNetwork, rule: &Rule, watch: Watch) -> Result<ClassSolution, Halt> {
    let (lattice, mut pace) = (Lattice::new(network)?, Pace::new(watch));
    let (start, rate) = (Distribution::start(&lattice), network.totals().meeting_rate);
    let (mut totals, holders) = match Control::of(network, rule)? {
        Control::State(mut gate) => {
            let mut remainder = absorb(&lattice, &start, &mut gate, NEGLIGIBLE, &mut pace)?;
            if let Gate::Open(open) = gate {
                for (at, group) in network.relay_groups().filter(|it| open.contains(it.1.class)) {
                    remainder.gains[at] = group.size as f64;
                }
            }
            let [mean, square] = remainder.delay;
            let moments = [mean, square - mean * mean];
            (Solution::new(network.totals(), moments, 0.0, remainder.left_out), remainder.gains)
        }
        Control::Time(times) => {
            let mut walk = Walk { lattice: &lattice, pace, negligible: NEGLIGIBLE, left_out: 0.0 };
            let (delay, holders) = walk.timers(start, 0.0, &times, &mut |_, _, _| Ok(()))?;
            let (delay, left_out) = (delay / rate, walk.left_out);
            (Solution { delay, delay_sd: None, relay_copies: 0.0, left_out }, holders)
        }
    };
    let mut relay_copies = [0.0; MAX_CLASSES];
    network.relay_groups().for_each(|(at, group)| relay_copies[group.class] = holders[at]);
    totals.relay_copies = match *rule {
        Rule::Limit(most) => most.min(network.most_copies()) as f64,
        _ => relay_copies.iter().sum(),
    };
    Ok(ClassSolution { totals, relay_copies })
}

/// The copy limit of least cost. If several tie, it is the lowest.
///
/// A later copy may go to a more active class and save more than an earlier one, so the cost need
/// not be convex. But the delay falls as the limit rises, which gives a lower bound on the cost of
/// every limit between two that were tried.
pub fn best_copy_limit(network: &ClassNetwork, watch: Watch) -> Result<u64, Halt> {
    let (totals, most) = (network.totals(), network.most_copies());
    if totals.copy_cost == 0.0 {
        return Ok(most);
    }
    let delay =
        |limit| solve(network, &Rule::Limit(limit), watch.aside()).map(|it| it.totals.delay);
    let least_delay = delay(most)?;
    let mut best = (totals.cost(least_delay, most as f64), most);
    // The ranges of limits that are left to try, each with a lower bound on its delays.
    let mut stretches = vec![(0..most, least_delay)];
    while let Some((stretch, least_delay)) = stretches.pop() {
        if stretch.is_empty() || totals.cost(least_delay, stretch.start as f64) > best.0 {
            continue;
        }
        let limit = stretch.start.midpoint(stretch.end - 1);
        let delay = delay(limit)?;
        let found = (totals.cost(delay, limit as f64), limit);
        best = if found < best { found } else { best };
        stretches.extend([(limit + 1..stretch.end, least_delay), (stretch.start..limit, delay)]);
    }
    Ok(best.1)
}
