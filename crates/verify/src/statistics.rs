//! The statistical tests. Tails are taken with `sf`, which keeps its digits far out.

use relaylab_experiment::results::ACCURACY;
use relaylab_model::moments::Moments;
use relaylab_model::statistics::Measured;
use statrs::distribution::{ContinuousCDF, Normal};

/// No test is made on fewer replicates. Delays are skewed, and below this even a corrected test
/// rejects a right model more often than it claims.
pub(crate) const LEAST_REPLICATES: u64 = 100;

pub(crate) fn normal_sf(z: f64) -> f64 {
    Normal::standard().sf(z)
}

/// A bound on the two-sided p-value of a mean of values in [0, 1], by Hoeffding's (1963) first
/// theorem. It holds however rare the events are.
pub(crate) fn share_p_value(found: f64, expected: f64, replicates: u64) -> f64 {
    // An exact share of 0 is known only within its accuracy, so it does not rule out one event.
    let expected = expected.clamp(ACCURACY, 1.0 - ACCURACY);
    let term = |p: f64, q: f64| if p > 0.0 { p * libm::log(p / q) } else { 0.0 };
    2.0 * libm::exp(
        -(replicates as f64) * (term(found, expected) + term(1.0 - found, 1.0 - expected)),
    )
}

/// The logarithm of a sample's variance over the exact one, which is 0 for a right model.
pub(crate) fn log_variance_ratio(sample: &Moments, exact_sd: f64) -> Measured {
    // A sample that lacks the tail understates its variance and its kurtosis together. So the
    // kurtosis is kept above a floor that runs from the normal law's 3 to the exponential law's 9
    // as the delay grows more variable.
    let variability = (2.0 * exact_sd / sample.mean()).min(1.0);
    let kurtosis = sample.kurtosis().max(3.0 + 6.0 * variability);
    let error = ((kurtosis - 1.0) / sample.count() as f64).sqrt();
    Measured::normal(libm::log(sample.variance() / (exact_sd * exact_sd)), error)
}

#[cfg(test)]
mod tests {
    use relaylab_model::statistics::critical;

    use super::*;

    /// Exponential draws from a fixed linear congruential generator.
    fn exponentials() -> impl Iterator<Item = f64> {
        let states = std::iter::successors(Some(1u64), |x| {
            Some(x.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407))
        });
        states.skip(1).map(|x| -(((x >> 11) as f64 + 0.5) / 2f64.powi(53)).ln())
    }

    #[test]
    fn critical_values_are_those_of_the_tables() {
        assert!((critical(0.05, 11) - 2.228).abs() < 5e-4);
        assert!((critical(0.001, 121) - 3.373).abs() < 5e-4);
        assert!((critical(0.001, 1_000_000) - 3.291).abs() < 2e-3);
        assert!((critical(1e-9, 1_000_000) - 6.11).abs() < 0.02);
    }

    #[test]
    fn the_tests_keep_their_level_on_the_most_skewed_delay_and_reject_a_wrong_one() {
        // At a true rate of 0.001, more than 60 alarms in 40,000 has a chance below 0.002.
        let (mut draws, limit) = (exponentials(), critical(0.001, LEAST_REPLICATES));
        let mut alarms = [0; 4];
        for _ in 0..40_000 {
            let sample: Vec<f64> = draws.by_ref().take(LEAST_REPLICATES as usize).collect();
            let moments = Moments::of(sample.iter().copied());
            let rejections = [
                Measured::mean(&moments).rejects(1.0, 0.0, limit),
                log_variance_ratio(&moments, 1.0).rejects(0.0, 0.0, limit),
                Measured::mean(&moments).rejects(0.5, 0.0, limit),
                log_variance_ratio(&moments, 3.0).rejects(0.0, 0.0, limit),
            ];
            alarms = std::array::from_fn(|i| alarms[i] + u32::from(rejections[i]));
        }
        assert!(alarms[0] <= 60 && alarms[1] <= 60, "{alarms:?}");
        assert!(alarms[2] > 39_000 && alarms[3] > 39_000, "{alarms:?}");
    }

    #[test]
    fn the_bound_on_a_share_is_exact_when_nothing_happens() {
        assert!((share_p_value(0.0, 0.01, 500) / (2.0 * 0.99f64.powi(500)) - 1.0).abs() < 1e-12);
        assert!(share_p_value(0.3, 0.3, 500) > 1.0 && share_p_value(0.001, 0.0, 1000) < 1e-6);
    }
}
