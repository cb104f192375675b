//! The distribution of the delivery over time: deadlines and quantiles.

use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Pace, Rule, Watch};

use super::gate::Gate;
use super::grid::Grid;
use super::poisson::{self, Series};
use super::rates;
use super::window::Window;
use crate::brent;

/// The measures of a rule at a deadline, and the quantiles of its delay.
#[derive(Clone, Debug, PartialEq)]
pub struct Delivery {
    /// The chance that the target is reached by the deadline.
    pub on_time: Option<f64>,
    /// The mean share of all destinations served by the deadline.
    pub delivered: Option<f64>,
    /// The delay's quantile at each level.
    pub quantiles: Vec<f64>,
    /// A bound on the probability of the paths that were left out.
    pub left_out: f64,
}

/// A stretch of time under one rule.
struct Phase {
    start: f64,
    /// The steps per unit of the network's time.
    rate: f64,
    /// The chance that the target is reached, and the share served.
    series: Series,
}

/// Follows the distribution through time, and records each phase.
struct Walk<'a> {
    network: &'a Network,
    pace: Pace<'a>,
    /// The phases so far, in order of time.
    phases: Vec<Phase>,
    left_out: f64,
    /// The network's time at which the walk is expected to end. It serves only to report progress.
    horizon: f64,
}

impl Walk<'_> {
    /// Adds a phase that lasts until `visit` says that it has seen enough, or all are served.
    fn phase(
        &mut self,
        mut grid: Grid,
        start: f64,
        mut visit: impl FnMut(usize, &Window, f64) -> bool,
    ) -> Result<Window, Halt> {
        let network = self.network;
        let rate = grid.rate * network.meeting_rate;
        let mut values = Vec::new();
        for step in 0.. {
            let [reached, served] =
                grid.window.destinations().fold([0.0; 2], |[reached, served], (m, chance)| {
                    [
                        reached + if m >= network.needed() { chance } else { 0.0 },
                        served + chance * m as f64,
                    ]
                });
            if step == rates::MOST_STEPS {
                return Err(Unsupported::TooManySteps.into());
            }
            values.push([reached, served / network.destinations as f64]);
            if visit(step, &grid.window, reached) || grid.window.first == network.destinations {
                break;
            }
            self.pace.keep();
            // Summing the rows takes about as long as moving them on.
            self.pace.advance(2 * grid.step()?, (start + step as f64 / rate) / self.horizon)?;
        }
        self.left_out += grid.left_out + poisson::LEFT_OUT;
        self.phases.push(Phase { start, rate, series: Series { start: 0, values } });
        Ok(grid.window)
    }

    /// Copies to every relay until `time`, and returns the distribution then.
    fn copy_until(&mut self, time: f64) -> Result<Window, Halt> {
        let grid = Grid::new(self.network, &Rule::ALWAYS, Window::start())?;
        let steps = grid.rate * self.network.meeting_rate * time;
        let (mut mixture, mut weights, mut unused) = (Window::default(), None, 1.0);
        let last = self.phase(grid, 0.0, |step, window, _| {
            if let Some(at) = step.checked_sub(poisson::first(steps)) {
                let weight = weights.get_or_insert_with(|| poisson::weights(steps))[at];
                mixture.add(window, weight);
                unused -= weight;
            }
            step == poisson::last(steps)
        })?;
        // If all were served early, the last step stands for those that were not taken.
        mixture.add(&last, f64::max(unused, 0.0));
        Ok(mixture)
    }

    /// The chance that the target is reached by `time`, and the mean share served by then.
    fn at(&self, time: f64) -> [f64; 2] {
        let phase =
            self.phases.iter().rfind(|phase| phase.start <= time).unwrap_or(&self.phases[0]);
        phase.series.mean(phase.rate * (time - phase.start)).map(|share| share.clamp(0.0, 1.0))
    }
}

/// `on_time` and `delivered` at the deadline, if there is one, and the delay's quantiles.
pub fn delivery(
    network: &Network,
    rule: &Rule,
    deadline: Option<f64>,
    levels: &[f64],
    watch: Watch,
) -> Result<Delivery, Halt> {
    let typical = if levels.is_empty() {
        0.0
    } else {
        2.0 * rates::typical_delay(network) / network.meeting_rate
    };
    let needed_time = deadline.unwrap_or(0.0);
    let horizon = needed_time.max(typical);
    let mut walk =
        Walk { network, pace: Pace::new(watch), phases: Vec::new(), left_out: 0.0, horizon };
    walk.pace.step(Gate::steps_to_build(rule))?;
    let (grid, start) = match *rule {
        // What a timer does after the deadline cannot be seen by then.
        Rule::Until(time) if levels.is_empty() && time >= needed_time => {
            (Grid::new(network, &Rule::ALWAYS, Window::start())?, 0.0)
        }
        Rule::Until(time) => (Grid::new(network, &Rule::NEVER, walk.copy_until(time)?)?, time),
        _ => (Grid::new(network, rule, Window::start())?, 0.0),
    };

    let rate = grid.rate * network.meeting_rate;
    let (highest, for_deadline) =
        (levels.iter().copied().fold(0.0, f64::max), rate * (needed_time - start).max(0.0));
    // `reach` is a mean number of steps by which the highest quantile has been passed, once known.
    let mut reach = levels.is_empty().then_some(0.0);
    walk.phase(grid, start, |step, _, reached| {
        reach = reach.or_else(|| (reached >= highest).then(|| poisson::past(step)));
        reach.is_some_and(|mean| step >= poisson::last(mean.max(for_deadline)))
    })?;

    let steps = walk.phases.last().map_or(0, |phase| phase.series.values.len());
    let end = start + reach.unwrap_or_else(|| poisson::past(steps)) / rate;
    let quantile = |&level: &f64| brent::root(|time| walk.at(time)[0] - level, 0.0, end);
    let at_deadline = deadline.map(|time| walk.at(time));
    Ok(Delivery {
        on_time: at_deadline.map(|[reached, _]| reached),
        delivered: at_deadline.map(|[_, served]| served),
        quantiles: levels.iter().map(quantile).collect(),
        left_out: walk.left_out,
    })
}
