//! The interval of a sampled quantile, from the order of the sample alone.
//!
//! It assumes nothing about the delay's law, which on a trace has steps. The order statistics must
//! be requested before the false-alarm rate of each test is known. So the job finds them for a
//! ladder of critical values, and the test uses the first rung that is high enough.

use relaylab_experiment::{Answer, Column, Job, Measure, Request, Row};

use crate::statistics::LEAST_REPLICATES;
use crate::uncertain::Uncertain;

/// The replicates that put [`LEAST_REPLICATES`] of them beyond a quantile.
pub(super) fn least_replicates(level: f64) -> u64 {
    (LEAST_REPLICATES as f64 / level.min(1.0 - level)).round() as u64
}

/// The critical values of the ladder. The last serves a spec with 10⁷ tests.
fn rungs() -> impl Iterator<Item = f64> {
    (13..=27).map(|quarters| f64::from(quarters) / 4.0)
}

/// The sample's levels that enclose the true quantile. The count of replicates below that is
/// binomial, and the term in z² allows for its skewness.
fn bracket(level: f64, replicates: u64, critical: f64) -> [f64; 2] {
    let count = replicates as f64;
    let reach = critical * (level * (1.0 - level) / count).sqrt()
        + (1.0 + critical * critical / 6.0) / count;
    [level - reach, level + reach]
}

/// The job that finds the ladder, on the row's own draws.
pub(super) fn job(row: Row, level: f64) -> Job {
    let brackets = rungs().flat_map(|rung| bracket(level, row.setup().sampling.replicates, rung));
    Request { quantiles: brackets.collect(), ..row.bare_request() }.into()
}

/// The row's quantile, given the answer to [`job`].
pub(super) fn read(row: Row, level: f64, ladder: &Answer) -> Option<Uncertain> {
    let estimate = row.estimate(Column::Measure(Measure::Quantile(level)))?;
    let reached = row.value(Measure::Reached).filter(|_| row.is_cut_off()).unwrap_or(1.0);
    let reach = |rung: f64| {
        let levels = bracket(level, row.setup().sampling.replicates, rung);
        let [low, high] = levels.map(|level| ladder.value(Measure::quantile(level)));
        // Past the share that reached the target, a quantile is only the horizon.
        let high = if levels[1] <= reached { high } else { f64::INFINITY };
        (rung, [estimate.value - low, high - estimate.value])
    };
    let reaches: Vec<_> = rungs().map(reach).collect();
    Some(Uncertain::new(estimate.value, estimate.error, move |critical| {
        reaches.iter().find(|rung| rung.0 >= critical).map_or([f64::INFINITY; 2], |rung| rung.1)
    }))
}
