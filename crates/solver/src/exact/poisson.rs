//! Poisson weights, which turn the steps of a uniformized chain into a moment of time.

/// Standard deviations kept on each side. By Bernstein's inequality, each tail beyond
/// [`first`] and [`last`] holds less than e⁻⁴⁵.
const REACH: f64 = 9.5;

/// What the two tails may hold together.
pub(super) const LEFT_OUT: f64 = 6e-20;

/// The least count that has any weight at this mean.
pub(super) fn first(mean: f64) -> usize {
    (mean - REACH * mean.sqrt()) as usize
}

/// The greatest count that has any weight at this mean.
pub(super) fn last(mean: f64) -> usize {
    if mean == 0.0 { 0 } else { (mean + REACH * mean.sqrt() + 31.0) as usize }
}

/// A mean so large that no count below `count` has any weight.
pub(super) fn past(count: usize) -> f64 {
    let root = REACH / 2.0 + (REACH * REACH / 4.0 + count as f64 + 1.0).sqrt();
    root * root
}

/// The probabilities of the counts from [`first`] to [`last`].
pub(super) fn weights(mean: f64) -> Vec<f64> {
    let (first, mode) = (first(mean), mean as usize);
    let mut weights = vec![1.0; last(mean) - first + 1];
    for count in (first..mode).rev() {
        weights[count - first] = weights[count + 1 - first] * ((count + 1) as f64 / mean);
    }
    for count in mode + 1..=last(mean) {
        weights[count - first] = weights[count - 1 - first] * (mean / count as f64);
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// Two quantities at each step from `start` on. The last step stands for all later ones.
pub(super) struct Series {
    pub(super) start: usize,
    pub(super) values: Vec<[f64; 2]>,
}

impl Series {
    /// The means of both quantities after a Poisson number of steps, whose mean is `steps`.
    pub(super) fn mean(&self, steps: f64) -> [f64; 2] {
        let end = self.values.len() - 1;
        let skipped = first(steps).saturating_sub(self.start);
        if skipped >= end {
            return self.values[end];
        }
        weights(steps).iter().enumerate().fold([0.0; 2], |[a, b], (step, weight)| {
            let values = self.values[(skipped + step).min(end)];
            [a + weight * values[0], b + weight * values[1]]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_have_the_poisson_mean_and_variance() {
        for mean in [1e-12, 0.3, 17.0, 2.5e6] {
            let counts = (first(mean)..).map(|count| count as f64).zip(weights(mean));
            let found: f64 = counts.clone().map(|(count, weight)| count * weight).sum();
            let variance: f64 = counts.map(|(count, weight)| (count - mean).powi(2) * weight).sum();
            assert!((found / mean - 1.0).abs() < 1e-13 && (variance / mean - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn past_a_count_it_has_no_weight() {
        assert!([0, 1, 90, 1_000_000].into_iter().all(|count| first(past(count)) >= count));
    }
}
