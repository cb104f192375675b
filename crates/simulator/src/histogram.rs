//! Quantiles from a histogram that can be merged, in memory that does not grow with the sample.

use serde::{Deserialize, Serialize};

use crate::blocks::Merge;

/// A bin holds the floats that agree in their exponent and in this many bits of their fraction,
/// so it is at most 0.025% wide.
const KEPT_BITS: u32 = 12;

/// A bin knows its least and greatest value, so a value that repeats is found exactly.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Bin {
    least: f64,
    greatest: f64,
    count: u64,
}

/// The bins that are not empty, in order, for values that are not negative.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Histogram(Vec<Bin>);

impl Histogram {
    pub(crate) fn of(values: impl Iterator<Item = f64>) -> Self {
        Self::gather(values.map(|value| Bin { least: value, greatest: value, count: 1 }).collect())
    }

    fn gather(mut bins: Vec<Bin>) -> Self {
        let place = |bin: &Bin| bin.least.to_bits() >> (52 - KEPT_BITS);
        // This sort makes use of stretches that are in order, so two histograms merge in linear
        // time.
        bins.sort_by_key(place);
        bins.dedup_by(|bin, kept| {
            let same = place(bin) == place(kept);
            if same {
                let (least, greatest) =
                    (kept.least.min(bin.least), kept.greatest.max(bin.greatest));
                *kept = Bin { least, greatest, count: kept.count + bin.count };
            }
            same
        });
        Self(bins)
    }

    /// The least value with at least this share of the sample at or below it.
    pub(crate) fn quantile(&self, level: f64) -> f64 {
        let count: u64 = self.0.iter().map(|bin| bin.count).sum();
        let mut rank = relaylab_model::decimal::ceil_share(level.clamp(0.0, 1.0), count).max(1) - 1;
        for bin in &self.0 {
            if rank < bin.count {
                return bin.least
                    + (bin.greatest - bin.least) * (rank as f64 / (bin.count - 1).max(1) as f64);
            }
            rank -= bin.count;
        }
        f64::NAN
    }
}

impl Merge for Histogram {
    fn merge(mut self, later: Self) -> Self {
        self.0.extend(later.0);
        Self::gather(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_of_merged_parts_are_those_of_the_sorted_sample() {
        let part =
            |parity| Histogram::of((1..=100_000).filter(move |i| i % 2 == parity).map(f64::from));
        let whole = part(0).merge(part(1));
        assert!(whole.0.len() < 25_000);
        assert_eq!(
            [1e-9, 0.07, 0.5, 0.999].map(|level| whole.quantile(level)),
            [1.0, 7000.0, 50_000.0, 99_900.0]
        );
    }

    #[test]
    fn a_value_that_repeats_is_found_exactly() {
        let histogram = Histogram::of([0.0, 2620.3, 2620.3, 2620.3, 4820.0].into_iter());
        assert_eq!([0.2, 0.5, 0.9].map(|level| histogram.quantile(level)), [0.0, 2620.3, 4820.0]);
    }
}
