//! Which of the processor's instructions run the count chain.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

/// How the count chain is run. It changes the speed, and never a bit of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vectors {
    /// One replicate at a time.
    Off,
    /// On the widest vectors that the processor has.
    Widest,
    /// On vectors of at most so many bits, as on a processor that has no wider ones.
    AtMost(usize),
}

impl Vectors {
    /// The bits of each kind of vector that this processor has, from the narrowest.
    pub fn widths() -> Vec<usize> {
        let mut widths: Vec<usize> = levels().map(bits).collect();
        widths.dedup();
        widths
    }

    /// The instruction set to run on, unless the scalar code is to be used.
    pub(crate) fn level(self) -> Option<Level> {
        match self {
            Self::Off => None,
            Self::Widest => Some(Level::new()),
            Self::AtMost(most) => levels().filter(|&level| bits(level) <= most).last(),
        }
    }
}

/// Every instruction set that this processor has, from the oldest.
fn levels() -> impl Iterator<Item = Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let between = [None];
    [Level::baseline()].into_iter().chain(between.into_iter().flatten()).chain([best])
}

fn bits(level: Level) -> usize {
    fn of<S: Simd>(_: S) -> usize {
        64 * S::f64s::LEN
    }
    dispatch!(level, simd => of(simd))
}
