//! Loops that the compiler can vectorise without changing a bit of their result.

use fearless_simd::{Level, dispatch};

/// Runs `work` compiled for the widest vectors of this processor. The closure must be marked
/// `#[inline(always)]`, or it is compiled for the baseline instruction set.
#[inline(always)]
pub(super) fn with_widest_vectors<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(Level::new(), _ => work())
}

/// The number of partial sums that are kept side by side. It is fixed, so that the order of the
/// additions is the same at every vector width.
pub(super) const LANES: usize = 8;

/// The sum over i of `term` of the i-th value of each slice, for the length of the first slice.
#[inline(always)]
pub(super) fn sum<const N: usize>(slices: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> f64 {
    let length = slices[0].len();
    let chunks = slices.map(|slice| slice[..length].as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for chunk in 0..length / LANES {
        let columns = chunks.map(|(whole, _)| &whole[chunk]);
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += term(columns.map(|column| column[lane]));
        }
    }
    let rest = (0..length % LANES).map(|lane| term(chunks.map(|(_, rest)| rest[lane])));
    sums.into_iter().chain(rest).sum()
}
