//! The least error in the meeting rate that a check would notice.

use relaylab_model::decimal::rounded;
use relaylab_model::statistics::Measured;
use relaylab_wording::grouped;

use crate::judgement::{Judgement, percent};
use crate::statistics::{LEAST_REPLICATES, normal_sf};

/// A check that would miss an error of this size is inconclusive. It is also the step over which
/// the checks measure how their statistics move with the rate.
pub(crate) const MUST_NOTICE: f64 = 0.05;

/// The chance of missing the error that is reported. The docs promise 0.05; the rest is room for
/// the standard errors being estimates.
const MISS: f64 = 0.01;

/// How one test responds to a wrong meeting rate.
#[derive(Clone, Copy)]
pub(crate) struct Sensitivity {
    /// The standard errors that its statistic moves by, per unit of relative error.
    gain: f64,
    /// The standard errors at which it rejects, on its more lenient side.
    threshold: f64,
}

impl Sensitivity {
    /// For a test whose statistic moves by `shift` when the rate is off by [`MUST_NOTICE`].
    pub(crate) fn new(measured: &Measured, shift: f64, slack: f64, critical: f64) -> Self {
        let [below, above] = measured.reach(critical);
        let reach = below.max(above) + slack;
        Self { gain: shift.abs() / MUST_NOTICE / measured.error, threshold: reach / measured.error }
    }

    fn miss(&self, error: f64) -> f64 {
        let miss = normal_sf((error * self.gain - self.threshold).clamp(-40.0, 40.0));
        if miss.is_nan() { 1.0 } else { miss }
    }
}

/// The error that the check as a whole notices. Each group holds tests that share their draws, so
/// only the most sensitive of them counts. Groups are independent, and the check misses only if all
/// of them do.
fn noticeable_error(groups: &[Vec<Sensitivity>]) -> f64 {
    let group_miss = |tests: &[Sensitivity], error| {
        tests.iter().map(|test| test.miss(error)).fold(1.0, f64::min)
    };
    let (mut low, mut high) = (1e-12, 1e3);
    for _ in 0..50 {
        let error = f64::sqrt(low * high);
        let mut misses: Vec<f64> = groups.iter().map(|tests| group_miss(tests, error)).collect();
        // Sorted, so that the order of the groups cannot change how the product is rounded.
        misses.sort_by(f64::total_cmp);
        let miss: f64 = misses.iter().product();
        *(if miss > MISS { &mut low } else { &mut high }) = error;
    }
    high
}

/// Ends the sentence of a check that simulates, or casts doubt on it if its data are too few.
pub(crate) fn conclude(judgement: &mut Judgement, groups: &[Vec<Sensitivity>], replicates: u64) {
    let error = noticeable_error(groups);
    if replicates < LEAST_REPLICATES {
        return judgement.doubt(|| {
            format!("no test is reliable on fewer than {LEAST_REPLICATES} replicates; raise `replicates` from {replicates} to 2,000 or so")
        });
    }
    judgement.noticeable_error = Some(error);
    judgement.holds +=
        &format!("; an error of {} in the meeting rate would have been noticed", percent(error));
    if error > MUST_NOTICE {
        // Standard errors fall as the root of the replicates. Half as many again leaves some room.
        let enough =
            rounded(1.5 * replicates as f64 * (error / MUST_NOTICE) * (error / MUST_NOTICE), 2);
        judgement.doubt(|| {
            let (error, enough) = (percent(error), grouped(enough as u64));
            format!("nothing was rejected, but an error of up to {error} in the meeting rate could have been missed; raise `replicates` to about {enough}, or use larger networks")
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn independent_tests_notice_more_together_and_dependent_ones_do_not() {
        // Φ(−2.3263) = 0.01 and Φ(−1.2816) = 0.1.
        let test = Sensitivity { gain: 100.0, threshold: 3.0 };
        assert!((noticeable_error(&[vec![test, test]]) - 0.053263).abs() < 1e-6);
        assert!((noticeable_error(&[vec![test], vec![test]]) - 0.042816).abs() < 1e-6);
    }
}
