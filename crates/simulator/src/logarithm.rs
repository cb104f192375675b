//! A logarithm that gives the same bits on every platform, in scalar and in vector code.
//!
//! It uses only integer operations and the four correctly rounded ones, never fused. The order of
//! the operations is part of the promise about a seed's draws.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};
use std::ops::{Add, Div, Mul, Sub};

/// The 52 bits of a float's fraction.
pub(crate) const FRACTION: u64 = (1 << 52) - 1;
/// The bits of 1/√2, the least mantissa after reduction.
pub(crate) const LEAST: u64 = FRAC_1_SQRT_2.to_bits();
/// Adding this to a float's bits carries into the exponent just when its mantissa is √2 or more.
pub(crate) const CARRY: u64 = 1f64.to_bits() - LEAST;
/// 2⁵². A small integer placed in its fraction reads as that integer plus 2⁵².
pub(crate) const SHIFTER: f64 = (1u64 << 52) as f64;

/// A float, or a vector of them.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
}

impl<T> Real for T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
    T: Add<f64, Output = T> + Sub<f64, Output = T> + Mul<f64, Output = T>,
{
}

/// A logarithm after its division. Vector code gains by doing other work before it goes on.
#[derive(Clone, Copy)]
pub(crate) struct Reduced<T> {
    /// (f − 1)/(f + 1) for the mantissa f, so that ln f = 2 atanh s.
    pub(crate) s: T,
    /// −ln 2^exponent.
    pub(crate) of_exponent: T,
}

impl<T: Real> Reduced<T> {
    /// For a mantissa in [1/√2, √2). `shifted` is the biased exponent plus 2⁵².
    #[inline(always)]
    pub(crate) fn new(mantissa: T, shifted: T) -> Self {
        let of_exponent = (shifted - (SHIFTER + 1023.0)) * -LN_2;
        Self { s: (mantissa - 1.0) / (mantissa + 1.0), of_exponent }
    }

    /// −ln(mantissa × 2^exponent).
    ///
    /// Since s² < 0.03, ten terms of the series of atanh leave out less than 3e-17 of it. They are
    /// paired as in Estrin's scheme, so that fewer operations have to wait for the result of another.
    #[inline(always)]
    pub(crate) fn negated_ln(self) -> T {
        let z = self.s * self.s;
        let z2 = z * z;
        let z4 = z2 * z2;
        let low = (z * (2.0 / 3.0) + 2.0) + (z * (2.0 / 7.0) + 2.0 / 5.0) * z2;
        let middle = (z * (2.0 / 11.0) + 2.0 / 9.0) + (z * (2.0 / 15.0) + 2.0 / 13.0) * z2;
        let high = z * (2.0 / 19.0) + 2.0 / 17.0;
        self.of_exponent - self.s * (low + (middle + high * z4) * z4)
    }
}

/// −ln x, for a positive normal x.
#[inline(always)]
pub(crate) fn negated_ln(x: f64) -> f64 {
    let bits = x.to_bits() + CARRY;
    let mantissa = f64::from_bits((bits & FRACTION) + LEAST);
    Reduced::new(mantissa, f64::from_bits(bits >> 52 | SHIFTER.to_bits())).negated_ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_within_a_few_units_in_the_last_place_of_libm() {
        let spread = (1..200_000).map(|i| f64::from(i) / 200_000.0);
        let ends = (1..=53).flat_map(|k| [0.5f64.powi(k), 1.0 - 0.5f64.powi(k)]);
        for x in spread.chain(ends) {
            assert!((negated_ln(x) / -libm::log(x) - 1.0).abs() <= 3.0 * f64::EPSILON, "{x}");
        }
    }
}
