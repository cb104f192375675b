//! Finds the best timer or copy limit exactly, for a replay in which nothing is random.
//!
//! Both policies do what `always` does until they stop, so the only stops worth trying are those
//! right after one of its copies. A later stop makes more copies and never a longer delay, which
//! bounds the cost of all the stops between two that were tried.

use relaylab_experiment::Request;
use relaylab_model::decimal::rounded_up;
use relaylab_model::{Halt, Rule, Watch};
use relaylab_simulator::nodes::Replicator;
use relaylab_simulator::{Purpose, Sample, Streams};

/// The rule of least cost among those that reach the target, or among all if `min_reached` is 0.
/// `known` is an eligible rule that was found before. Many values have the same cost, so it is kept
/// unless another is strictly cheaper.
pub(super) fn best(
    request: &Request,
    known: Option<Rule>,
    watch: Watch,
) -> Result<Option<Rule>, Halt> {
    let Request { scenario, method, sampling, .. } = request;
    let network = &scenario.network;
    let stream = || Streams::new(sampling.seed, network, Purpose::Tuning).replicate(0);
    let replicator = |rule: &Rule| Replicator::new(scenario, rule, *method);
    let times = replicator(&Rule::ALWAYS)?.copy_times(&mut stream(), watch)?;
    let stops = if request.policy.is_timer() {
        timers(&times)
    } else {
        (0..=times.len() as u64).map(|most| (most, Rule::Limit(most))).collect()
    };
    let play = |rule: &Rule| replicator(rule)?.sample(&mut stream(), watch);
    let cost = |sample: &Sample| network.cost(sample.delay, sample.relay_copies as f64);
    let mut least_cost = known.as_ref().map(play).transpose()?.as_ref().map_or(f64::INFINITY, cost);
    let mut best = known;
    // The ranges of stops that are left to try, each with a lower bound on its delays.
    let mut stretches = vec![(0..stops.len(), 0.0)];
    while let Some((stretch, least_delay)) = stretches.pop() {
        if stretch.is_empty()
            || network.cost(least_delay, stops[stretch.start].0 as f64) >= least_cost
        {
            continue;
        }
        watch(0.0)?;
        // The last stop of all goes first, since it bounds the delay of every other.
        let at = if stretch.end == stops.len() {
            stretch.end - 1
        } else {
            stretch.start.midpoint(stretch.end)
        };
        let sample = play(&stops[at].1)?;
        stretches.push((at + 1..stretch.end, least_delay));
        // If this stop misses the target, so do all the earlier ones.
        if !sample.missed || sampling.min_reached == 0.0 {
            if cost(&sample) < least_cost {
                (least_cost, best) = (cost(&sample), Some(stops[at].1.clone()));
            }
            stretches.push((stretch.start..at, sample.delay));
        }
    }
    Ok(best)
}

/// One timer for each different outcome, with the number of copies that it makes. Each stop time is
/// rounded up to as few digits as keep it before the next copy.
fn timers(copy_times: &[f64]) -> Vec<(u64, Rule)> {
    /// The digits that a table shows.
    const LEAST_DIGITS: usize = 4;
    let mut times = [&[0.0], copy_times].concat();
    times.dedup();
    let nexts = times.iter().skip(1).chain([&f64::INFINITY]);
    let timer = |(&time, &next): (&f64, &f64)| {
        let mut rounder = (LEAST_DIGITS..=15).map(|digits| rounded_up(time, digits));
        let stop = rounder.find(|&stop| stop < next).unwrap_or(time);
        (copy_times.partition_point(|&copy| copy <= time) as u64, Rule::Until(stop))
    };
    times.iter().zip(nexts).map(timer).collect()
}
