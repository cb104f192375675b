//! Sums of reciprocals in constant time, with no cancellation however large the counts are.

use std::ops::Range;

/// Terms below this index are added one by one. From here on, the first term that the asymptotic
/// series leave out is below 1e-17.
const SERIES_FROM: u64 = 32;

/// Splits a range into the terms to add directly and, if any remain, the ends of the rest.
fn split(range: Range<u64>) -> (Range<u64>, Option<(f64, f64)>) {
    let middle = range.start.max(SERIES_FROM);
    if range.end <= middle {
        (range, None)
    } else {
        (range.start..middle, Some((middle as f64, range.end as f64)))
    }
}

/// Σ 1/i over the range, as a difference of digamma series.
pub fn reciprocals(range: Range<u64>) -> f64 {
    let tail = |x: f64| {
        let r = 1.0 / (x * x);
        r * (1.0 / 12.0 - r * (1.0 / 120.0 - r * (1.0 / 252.0 - r / 240.0)))
    };
    let (direct, rest) = split(range);
    let series = rest.map_or(0.0, |(a, b)| {
        libm::log1p((b - a) / a) + (b - a) / (2.0 * a * b) + (tail(a) - tail(b))
    });
    direct.rev().fold(series, |sum, i| sum + 1.0 / i as f64)
}

/// Σ 1/i² over the range, as a difference of trigamma series.
fn squared_reciprocals(range: Range<u64>) -> f64 {
    let tail = |x: f64| {
        let r = 1.0 / (x * x);
        r / x * (1.0 / 6.0 - r * (1.0 / 30.0 - r * (1.0 / 42.0 - r / 30.0)))
    };
    let (direct, rest) = split(range);
    let series = rest.map_or(0.0, |(a, b)| {
        (b - a) / (a * b) * (1.0 + (a + b) / (2.0 * a * b)) + (tail(a) - tail(b))
    });
    direct.rev().fold(series, |sum, i| sum + 1.0 / (i * i) as f64)
}

/// The time that a packet takes to spread through a closed group, when pairs meet at rate 1.
///
/// With u holders among `group` nodes, the next one gets it at rate u(group − u).
#[derive(Clone, Debug)]
pub struct Passage {
    /// The nodes that hold the packet or may be given it.
    pub group: u64,
    /// The counts of holders that are passed through.
    pub holders: Range<u64>,
}

impl Passage {
    fn others(&self) -> Range<u64> {
        self.group + 1 - self.holders.end..self.group + 1 - self.holders.start
    }

    /// Σ 1/(u(group − u)), by partial fractions.
    pub fn mean(&self) -> f64 {
        (reciprocals(self.holders.clone()) + reciprocals(self.others())) / self.group as f64
    }

    /// Σ 1/(u(group − u))², by partial fractions.
    pub fn variance(&self) -> f64 {
        let squares =
            squared_reciprocals(self.holders.clone()) + squared_reciprocals(self.others());
        (squares + 2.0 * self.mean()) / (self.group as f64 * self.group as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_passage_has_the_moments_of_its_waits_added_one_by_one() {
        let billion = 1_000_000_000;
        for (group, holders) in [
            (2, 1..2),
            (90, 3..80),
            (5000, 31..33),
            (5000, 7..7),
            (3 * billion, billion..billion + 9),
        ] {
            let waits = holders.clone().map(|u| 1.0 / (u as f64 * (group - u) as f64));
            let (mean, variance): (f64, f64) = (waits.clone().sum(), waits.map(|w| w * w).sum());
            let passage = Passage { group, holders };
            assert!((passage.mean() - mean).abs() <= 1e-14 * mean, "{passage:?}");
            assert!((passage.variance() - variance).abs() <= 1e-14 * variance, "{passage:?}");
        }
    }
}
