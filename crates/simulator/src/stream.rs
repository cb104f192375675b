//! Random streams: one per replicate, so that threads, vectors and shards cannot change a draw.
//!
//! Everything here is a promise. A seed gives the same draws on every platform and in every release.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use relaylab_model::Network;

use crate::logarithm::negated_ln;

/// What draws are for. A value is tuned on other draws than those that report it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The numbers that are reported.
    Report = 0,
    /// The search for a policy's best value.
    Tuning = 1,
    /// The test of which other values may be as good as the one that the search found.
    Range = 2,
    /// A choice among rows.
    Choice = 3,
}

/// The step of SplitMix64: 2⁶⁴ over the golden ratio.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// The finaliser of SplitMix64: a bijection in which every bit moves every other.
#[inline]
fn mix(mut z: u64) -> u64 {
    z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// The streams of one point. Its policies share them.
#[derive(Clone, Copy, Debug)]
pub struct Streams {
    key: [u64; 4],
}

impl Streams {
    /// The streams that the seed and the network's seven values select.
    pub fn new(seed: u64, network: &Network, purpose: Purpose) -> Self {
        let words = [
            seed,
            network.destinations,
            network.relays,
            network.sources,
            network.target.to_bits(),
            network.meeting_rate.to_bits(),
            network.copy_cost.to_bits(),
            u64::from(!network.relaying.relays_forward()),
            purpose as u64,
        ];
        let hash =
            |lane| words.iter().fold(mix(lane), |hash, word| mix(hash.wrapping_add(GOLDEN) ^ word));
        Self { key: [1, 2, 3, 4].map(hash) }
    }

    /// The generator's state at the start of a replicate.
    #[inline]
    pub(crate) fn state(&self, replicate: u64) -> [u64; 4] {
        self.key.map(|word| mix(word.wrapping_add(replicate.wrapping_mul(GOLDEN))))
    }

    /// The stream of a replicate.
    pub fn replicate(&self, replicate: u64) -> Stream {
        let mut seed = [0; 32];
        seed.copy_from_slice(self.state(replicate).map(u64::to_le_bytes).as_flattened());
        Stream(Xoshiro256PlusPlus::from_seed(seed))
    }
}

/// The draws for a rule's `probability`. Each is a hash of its contact, so a contact has the same
/// draw whichever of its nodes asks, and however often.
///
/// A toss takes nothing from a stream, so it shifts no other draw, and rules that differ only in
/// their chances see the same tosses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coins(u64);

impl Coins {
    /// The coins of one packet. It takes one draw.
    pub(crate) fn new(stream: &mut Stream) -> Self {
        Self(stream.bits())
    }

    /// Uniform on (0, 1), for the contact of two nodes that began at this time.
    pub(crate) fn toss(self, [a, b]: [u32; 2], start: f64) -> f64 {
        let words = [u64::from(a.min(b)) << 32 | u64::from(a.max(b)), start.to_bits()];
        uniform(words.iter().fold(self.0, |hash, word| mix(hash.wrapping_add(GOLDEN) ^ word)))
    }
}

/// What [`Stream::uniform`] makes of one draw.
#[inline]
pub(crate) fn uniform(bits: u64) -> f64 {
    f64::from_bits(bits >> 12 | 1f64.to_bits()) - ALMOST_ONE
}

/// The float just below 1. Taking it from a float in [1, 2) is exact, and leaves one in (0, 1).
pub(crate) const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// The draws of one replicate, from xoshiro256++.
#[derive(Clone, Debug)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on (0, 1): the middle of one of 2⁵² equal cells. It takes one draw.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        uniform(self.bits())
    }

    /// Exponential with mean 1, and never 0. It takes one draw.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        negated_ln(self.uniform())
    }
}
