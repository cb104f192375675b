//! Finds the timer of least cost, and the timer that spends a budget of copies. Each needs only one
//! pass of the chain of `timer`.

use relaylab_model::{Halt, Network, Pace, Rule, Watch};

use super::poisson::{self, Series};
use super::rates;
use super::solve::solve;
use super::timer::chain;
use crate::brent;

/// The steps of work for trying the candidates that one more record allows.
const STEPS_PER_RECORD: usize = 400;

/// The delay and the copies at each step.
struct Record {
    series: Series,
    /// The greatest mean number of steps that the series covers.
    reach: f64,
    /// The steps per unit of the network's time.
    rate: f64,
}

/// Records the delay and the copies at each step until `enough` holds. It then goes on for long
/// enough to evaluate a timer that almost surely ends after that step. It gives up if that takes it past `horizon`.
fn record(
    network: &Network,
    horizon: f64,
    mut enough: impl FnMut(&Series, f64) -> bool,
    watch: Watch,
) -> Result<Option<Record>, Halt> {
    let (mut chain, mut pace) = (chain(network, horizon)?, Pace::new(watch));
    let mut series = Series { start: 0, values: Vec::new() };
    let (rate, expected) =
        (chain.rate() * network.meeting_rate, chain.rate() * rates::typical_delay(network));
    let mut reach = None;
    for step in 0.. {
        series.values.push(chain.value());
        if reach.is_none() && poisson::past(step) > chain.rate() * horizon {
            return Ok(None);
        } else if reach.is_none() && (chain.is_settled() || enough(&series, rate)) {
            reach = Some(poisson::past(step));
        }
        if chain.is_settled() || reach.is_some_and(|mean| step >= poisson::last(mean)) {
            break;
        }
        pace.advance(chain.step()? + STEPS_PER_RECORD, step as f64 / expected)?;
    }
    Ok(Some(Record { series, reach: reach.unwrap_or_default(), rate }))
}

/// Records up to ever later horizons, until one is long enough. Few sources among many nodes take far
/// fewer steps that way. `attempt` makes the record for a horizon.
fn on_least_horizon<T>(
    network: &Network,
    attempt: impl FnMut(f64) -> Result<Option<T>, Halt>,
) -> Result<T, Halt> {
    let found = rates::horizons(network).map(attempt).find_map(Result::transpose);
    found.unwrap_or_else(|| unreachable!("the last horizon is infinite"))
}

/// The stop time of least cost. With free copies there is none, since later is always better.
pub fn best_timer(network: &Network, watch: Watch) -> Result<Option<f64>, Halt> {
    /// Candidates per standard deviation of the Poisson weights. The cost is smooth on that scale,
    /// so no minimum can hide between two of them.
    const DENSITY: f64 = 4.0;
    if network.copy_cost == 0.0 {
        return Ok(None);
    }
    // Φ only falls, so if the first copy does not pay then none does.
    if network.empty_relays() == 0 || !network.worth_copying(network.start()) {
        return Ok(Some(0.0));
    }
    let price = network.copy_cost * network.meeting_rate;
    let cost = |[delay, copies]: [f64; 2]| delay + price * copies;
    let least_delay = solve(network, &Rule::ALWAYS, watch.aside())?.delay * network.meeting_rate;

    // A candidate is a mean number of steps, and candidates are evenly spaced in its square root.
    // Each is tried as soon as all the steps that it gives weight to are recorded. The search ends
    // when the copies so far, even with the least possible delay, cost more than the best
    // candidate.
    let candidate = |index: usize| (index as f64 / (2.0 * DENSITY)).powi(2);
    let (Record { series, reach, rate }, mut costs) = on_least_horizon(network, |horizon| {
        let (mut costs, mut least) = (Vec::new(), f64::INFINITY);
        let enough = |series: &Series, _| {
            while poisson::last(candidate(costs.len())) < series.values.len() {
                costs.push(cost(series.mean(candidate(costs.len()))));
                least = least.min(costs[costs.len() - 1]);
            }
            series.values.last().is_some_and(|&[_, copies]| cost([least_delay, copies]) > least)
        };
        Ok(record(network, horizon, enough, watch)?.map(|record| (record, costs)))
    })?;
    while candidate(costs.len()) <= reach {
        costs.push(cost(series.mean(candidate(costs.len()))));
    }

    let best = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
    // The cost is too flat at its minimum to place it well, so this finds the root of its slope.
    // The slope of a Poisson mean is the Poisson mean of the differences.
    let steps =
        series.values.windows(2).map(|pair| [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]);
    let slopes = Series { start: 0, values: steps.chain([[0.0; 2]]).collect() };
    let steps = brent::root(
        |steps| cost(slopes.mean(steps)),
        candidate(best.saturating_sub(1)),
        candidate(best + 1),
    );
    Ok(Some(steps / rate))
}

/// The time at which the mean copies reach `budget`, or `deadline` if that comes first.
pub fn budget_timer(
    network: &Network,
    budget: f64,
    deadline: f64,
    watch: Watch,
) -> Result<f64, Halt> {
    if budget >= network.empty_relays() as f64 {
        return Ok(deadline);
    }
    let enough = |series: &Series, rate: f64| {
        series.values.len() as f64 > rate * deadline
            || series.values.last().is_some_and(|last| last[1] >= budget)
    };
    let Record { series, reach, rate } =
        on_least_horizon(network, |horizon| record(network, horizon, enough, watch))?;
    let excess = |steps| series.mean(steps)[1] - budget;
    if reach >= rate * deadline && excess(rate * deadline) <= 0.0 {
        return Ok(deadline);
    }
    Ok(brent::root(excess, 0.0, reach.min(rate * deadline)) / rate)
}
