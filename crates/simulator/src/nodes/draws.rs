//! Draws that the sources of contacts share.

use relaylab_model::Network;

use crate::stream::{Purpose, Stream, Streams};

/// Independent streams for the parts of a replicate. A rule that takes more or fewer draws from one
/// part then leaves the draws of the others as they are. This takes one draw from `stream`.
pub(super) fn forks<const N: usize>(network: &Network, stream: &mut Stream) -> [Stream; N] {
    let streams = Streams::new(stream.bits(), network, Purpose::Report);
    std::array::from_fn(|part| streams.replicate(part as u64))
}

/// Uniform on `0..count`, up to a bias below 2⁻⁴⁰. It takes one draw.
#[inline]
pub(super) fn below(count: usize, stream: &mut Stream) -> usize {
    ((u128::from(stream.bits()) * count as u128) >> 64) as usize
}
