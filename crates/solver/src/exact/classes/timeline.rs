//! Deadlines and quantiles in a network with classes.

use relaylab_model::classes::ClassNetwork;
use relaylab_model::{Halt, Pace, Rule, Watch};

use super::distribution::Distribution;
use super::gate::{Control, Gate};
use super::lattice::Lattice;
use super::solve::NEGLIGIBLE;
use super::timers::phases;
use super::walk::{StepTotals, Walk};
use crate::brent;
use crate::exact::poisson::{self, Series};
use crate::exact::timeline::Delivery;

/// `on_time` and `delivered` at the deadline, if there is one, and the delay's quantiles.
pub fn delivery(
    network: &ClassNetwork,
    rule: &Rule,
    deadline: Option<f64>,
    levels: &[f64],
    watch: Watch,
) -> Result<Delivery, Halt> {
    let (lattice, totals) = (Lattice::new(network)?, network.totals());
    let deadline = deadline.map(|time| time * totals.meeting_rate);
    let pace = Pace::new(watch);
    let mut walk = Walk { lattice: &lattice, pace, negligible: NEGLIGIBLE, left_out: 0.0 };
    let (mut now, mut start) = (Distribution::start(&lattice), 0.0);
    let series = |history: Vec<StepTotals>| {
        let shares = |it: StepTotals| [it.reached, it.served / totals.destinations as f64];
        Series { start: 0, values: history.into_iter().map(shares).collect() }
    };
    // For each stretch of time: its start, the rate of its steps, and at each step the chance that
    // the target is reached and the share served.
    let mut stretches = Vec::new();
    let mut gate = match Control::of(network, rule)? {
        Control::State(gate) => gate,
        Control::Time(mut times) => {
            // What a timer does after the deadline cannot be seen by then.
            if let Some(deadline) = deadline.filter(|_| levels.is_empty()) {
                times = times.map(|time| time.min(deadline));
            }
            for (open, end) in phases(network, &times, 0.0) {
                let (rate, history) = walk.advance(&mut now, &mut Gate::Open(open), end - start)?;
                stretches.push((start, rate, series(history)));
                start = end;
            }
            Gate::closed()
        }
    };

    let rate = walk.greatest_rate(&now, &gate);
    let highest = levels.iter().copied().fold(0.0, f64::max);
    let for_deadline = rate * (deadline.unwrap_or(0.0) - start).max(0.0);
    // `reach` is a mean number of steps by which the highest quantile has been passed, once known.
    let (mut reach, mut history) = (levels.is_empty().then_some(0.0), Vec::new());
    for number in 0.. {
        let recorded = walk.step(&mut now, &mut gate, (number, rate), 0.0)?;
        history.push(recorded);
        reach = reach.or_else(|| (recorded.reached >= highest).then(|| poisson::past(number)));
        let is_enough = |mean: f64| number >= poisson::last(mean.max(for_deadline));
        if !recorded.moves || reach.is_some_and(is_enough) {
            break;
        }
    }
    let end = start + reach.unwrap_or_else(|| poisson::past(history.len())) / rate;
    stretches.push((start, rate, series(history)));

    let at = |time: f64| {
        let (start, rate, series) =
            stretches.iter().rfind(|it| it.0 <= time).unwrap_or(&stretches[0]);
        series.mean(rate * (time - start)).map(|share| share.clamp(0.0, 1.0))
    };
    let quantile = |level| brent::root(|time| at(time)[0] - level, 0.0, end) / totals.meeting_rate;
    let at_deadline = deadline.map(at);
    Ok(Delivery {
        on_time: at_deadline.map(|[reached, _]| reached),
        delivered: at_deadline.map(|[_, served]| served),
        quantiles: levels.iter().copied().map(quantile).collect(),
        left_out: walk.left_out + poisson::LEFT_OUT,
    })
}
