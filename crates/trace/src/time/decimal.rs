//! Arithmetic on the decimals that a file has, rather than on their nearest floats.
//!
//! In floating point 1700000064.4 − 1700000004.3 is 60.10000014. In **ticks**, which are whole
//! numbers of the last decimal, it is exact.

use super::number::POWERS;

/// The most decimals that times are taken to have.
const MAX_DECIMALS: usize = 9;

/// Below this many ticks, a time times a power of ten rounds to the right whole number.
const EXACT_TICKS: f64 = (1u64 << 51) as f64;

/// The numbers of ticks in 1 that keep times up to this size exact, the coarsest first.
pub(crate) fn scales(largest: f64) -> impl Iterator<Item = f64> {
    POWERS.into_iter().take(MAX_DECIMALS + 1).take_while(move |scale| largest * scale < EXACT_TICKS)
}

#[inline]
pub(crate) fn ticks(time: f64, scale: f64) -> f64 {
    (time * scale + 0.5f64.copysign(time)) as i64 as f64
}

/// Whether a time is a whole number of ticks.
#[inline]
pub(crate) fn is_exact(time: f64, scale: f64) -> bool {
    ticks(time, scale) / scale == time
}

/// The float that is nearest to the sum of two decimals.
pub(crate) fn sum(one: f64, other: f64) -> f64 {
    scales(one.abs().max(other.abs()))
        .find(|&scale| is_exact(one, scale) && is_exact(other, scale))
        .map_or(one + other, |scale| (ticks(one, scale) + ticks(other, scale)) / scale)
}
