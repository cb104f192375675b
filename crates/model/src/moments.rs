//! Running moments of a sample, which can be merged.

use serde::{Deserialize, Serialize};

/// The size, mean and central sums of a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    count: u64,
    mean: f64,
    /// Σ(x − mean)ᵏ for k = 2, 3 and 4.
    sums: [f64; 3],
}

impl Moments {
    /// The moments of some values, in two passes.
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Self {
        // Summing offsets from the first value keeps the mean of a constant sample exact.
        let Some(first) = values.clone().next() else { return Self::default() };
        let (count, offsets) =
            values.clone().fold((0, 0.0), |(n, sum), x| (n + 1, sum + (x - first)));
        let mean = first + offsets / count as f64;
        let sums = values.fold([0.0; 3], |[s2, s3, s4], x| {
            let d = x - mean;
            [s2 + d * d, s3 + d * d * d, s4 + d * d * (d * d)]
        });
        Self { count, mean, sums }
    }

    /// The moments of both samples together, by Pébay's pairwise update.
    pub fn merge(self, other: Self) -> Self {
        if self.count == 0 || other.count == 0 {
            return if self.count == 0 { other } else { self };
        }
        let count = self.count + other.count;
        let n = count as f64;
        let (p, q) = (self.count as f64 / n, other.count as f64 / n);
        let ([a2, a3, a4], [b2, b3, b4]) = (self.sums, other.sums);
        let d = other.mean - self.mean;
        let between = n * p * q * d * d;
        let sums = [
            a2 + b2 + between,
            a3 + b3 + between * d * (p - q) + 3.0 * d * (p * b2 - q * a2),
            a4 + b4
                + between * d * d * (p * p - p * q + q * q)
                + 6.0 * d * d * (p * p * b2 + q * q * a2)
                + 4.0 * d * (p * b3 - q * a3),
        ];
        Self { count, mean: self.mean + q * d, sums }
    }

    /// The size of the sample.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The unbiased variance, which is 0 for fewer than two values.
    pub fn variance(&self) -> f64 {
        self.sums[0] / (self.count.max(2) - 1) as f64
    }

    /// The standard error of the mean.
    pub fn standard_error(&self) -> f64 {
        (self.variance() / self.count.max(1) as f64).sqrt()
    }

    /// The third standardised moment, which is 0 for a constant sample.
    pub fn skewness(&self) -> f64 {
        let [s2, s3, _] = self.sums;
        if s2 > 0.0 { s3 / s2 * (self.count as f64 / s2).sqrt() } else { 0.0 }
    }

    /// About how many values the variance rests on: the count divided by the kurtosis. If all but k
    /// values agree, it is about k.
    pub fn carriers(&self) -> f64 {
        if self.variance() > 0.0 { self.count() as f64 / self.kurtosis() } else { 0.0 }
    }

    /// The fourth standardised moment: 3 for a normal law, and taken as 3 for a constant sample.
    pub fn kurtosis(&self) -> f64 {
        let [s2, _, s4] = self.sums;
        if s2 > 0.0 { s4 / s2 * (self.count as f64 / s2) } else { 3.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_parts_have_the_moments_of_the_whole() {
        // Mean 4 and deviations −3, −2, −1, 0, 6, whose powers sum to 50, 180 and 1394.
        let values = [1.0, 2.0, 3.0, 4.0, 10.0];
        for cut in 0..=values.len() {
            let (left, right) = values.split_at(cut);
            let merged =
                Moments::of(left.iter().copied()).merge(Moments::of(right.iter().copied()));
            assert!((merged.mean() - 4.0).abs() < 1e-14);
            assert!((merged.variance() - 12.5).abs() < 1e-13);
            assert!((merged.skewness() - 36.0 / 1000f64.sqrt()).abs() < 1e-13);
            assert!((merged.kurtosis() - 2.788).abs() < 1e-13);
        }
    }

    #[test]
    fn a_constant_sample_has_no_spread() {
        let moments = Moments::of([0.1; 7].into_iter());
        assert_eq!((moments.mean(), moments.variance()), (0.1, 0.0));
    }
}
