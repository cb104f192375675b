//! The draws of a vector of replicates. Each lane gets the bits of its own [`Stream`](crate::Stream).

use fearless_simd::prelude::*;

use crate::logarithm::{CARRY, FRACTION, LEAST, Reduced, SHIFTER};
use crate::stream::{ALMOST_ONE, Streams};

/// Events whose draws are made ahead. Most such stretches pass no target, boundary, timer or
/// deadline in any lane, and are run without looking for one.
pub(super) const AHEAD: usize = 10;

/// The two draws of one event.
#[derive(Clone, Copy)]
pub(super) struct Draws<S: Simd> {
    /// Exponential with mean 1.
    pub(super) wait: S::f64s,
    /// Uniform on (0, 1).
    pub(super) kind: S::f64s,
}

/// The state of xoshiro256++ in each lane.
#[derive(Clone, Copy)]
struct Generator<S: Simd>([S::u64s; 4]);

impl<S: Simd> Generator<S> {
    /// Goes to the start of the replicates from `first` on.
    #[inline(always)]
    fn seed(&mut self, streams: &Streams, first: u64) {
        for lane in 0..S::f64s::LEN {
            for (vector, word) in self.0.iter_mut().zip(streams.state(first + lane as u64)) {
                vector[lane] = word;
            }
        }
    }

    #[inline(always)]
    fn uniform(&mut self) -> S::f64s {
        let [a, b, c, d] = self.0;
        let sum = a + d;
        let bits = (sum << 23 | sum >> 41) + a;
        let (c, d) = (c ^ a, d ^ b);
        self.0 = [a ^ d, b ^ c, c ^ b << 17, d << 45 | d >> 19];
        S::f64s::from_bits(bits >> 12 | 1f64.to_bits()) - ALMOST_ONE
    }
}

/// The draws of a stretch of events, for each vector of a batch.
pub(super) type Stretch<S, const VECTORS: usize> = [[Draws<S>; VECTORS]; AHEAD];

/// Makes the draws of a batch, a stretch at a time.
pub(super) struct Drawer<S: Simd, const VECTORS: usize> {
    generators: [Generator<S>; VECTORS],
    /// The logarithms of the waits, half done. They are kept here so that no stretch sets them up.
    reduced: [[Reduced<S::f64s>; VECTORS]; AHEAD],
    stretch: Stretch<S, VECTORS>,
}

impl<S: Simd, const VECTORS: usize> Drawer<S, VECTORS> {
    /// At the start of the replicates from `first` on.
    #[inline(always)]
    pub(super) fn new(simd: S, streams: &Streams, first: u64) -> Self {
        let zero = S::f64s::splat(simd, 0.0);
        let mut generators = [Generator([zero.to_bits(); 4]); VECTORS];
        for (first, generator) in (first..).step_by(S::f64s::LEN).zip(&mut generators) {
            generator.seed(streams, first);
        }
        Self {
            generators,
            reduced: [[Reduced { s: zero, of_exponent: zero }; VECTORS]; AHEAD],
            stretch: [[Draws { wait: zero, kind: zero }; VECTORS]; AHEAD],
        }
    }

    /// The draws of the next stretch. Without `KINDS`, those of the kinds are passed over.
    ///
    /// Each loop is short and takes the vectors in turn, so that the processor can overlap their waits.
    #[inline(always)]
    pub(super) fn next<const KINDS: bool>(&mut self) -> &Stretch<S, VECTORS> {
        for (draws, reduced) in self.stretch.iter_mut().zip(&mut self.reduced) {
            for ((generator, draws), reduced) in self.generators.iter_mut().zip(draws).zip(reduced)
            {
                let bits = generator.uniform().to_bits() + CARRY;
                let mantissa = S::f64s::from_bits((bits & FRACTION) + LEAST);
                *reduced =
                    Reduced::new(mantissa, S::f64s::from_bits(bits >> 52 | SHIFTER.to_bits()));
                let kind = generator.uniform();
                if KINDS {
                    draws.kind = kind;
                }
            }
        }
        for (draws, reduced) in
            self.stretch.as_flattened_mut().iter_mut().zip(self.reduced.as_flattened())
        {
            draws.wait = reduced.negated_ln();
        }
        &self.stretch
    }
}
