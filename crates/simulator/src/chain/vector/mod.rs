//! The count chain on many replicates at once, one in each lane of the processor's vectors.
//!
//! Each lane does the operations of [`Chain::sample`] in the same order, so it gets the same bits.
//! A lane that has finished idles until its neighbours have too.

mod coast;
mod draws;
mod lanes;

use coast::coast;
use draws::Drawer;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use lanes::{LEVEL, Lanes, PROGRAM, STAIRS};
use relaylab_model::{Halt, Watch};

use super::{Chain, Gate};
use crate::sample::Sample;
use crate::stream::Streams;

/// Stretches between two calls of the watch. They report no steps, since those would depend on the width.
const STRETCHES_PER_WATCH: u64 = 1 << 11;

/// Runs as many replicates as fit in so many vectors, from `first` on.
#[inline(always)]
fn run_batch<S: Simd, const GATE: u8, const VECTORS: usize>(
    simd: S,
    chain: &Chain,
    (streams, first): (&Streams, u64),
    samples: &mut [Sample],
    watch: Watch,
) -> Result<(), Halt> {
    let width = S::f64s::LEN;
    let mut drawer = Drawer::<S, VECTORS>::new(simd, streams, first);
    let mut vectors = [Lanes::new(simd, chain, samples.len()); VECTORS];
    for (index, lanes) in vectors.iter_mut().enumerate().skip(1) {
        *lanes = Lanes::new(simd, chain, samples.len().saturating_sub(index * width));
    }

    let mut only_serves = false;
    for stretches in 1u64.. {
        if only_serves {
            for draws in drawer.next::<false>() {
                for (lanes, draws) in vectors.iter_mut().zip(draws) {
                    lanes.serve(simd, chain, draws.wait);
                }
            }
        } else {
            let stretch = drawer.next::<true>();
            if !coast::<S, GATE, VECTORS>(simd, chain, &mut vectors, stretch) {
                for draws in stretch {
                    for (lanes, draws) in vectors.iter_mut().zip(draws) {
                        lanes.event::<GATE>(simd, chain, *draws)?;
                    }
                }
                only_serves = vectors.iter().all(|lanes| lanes.only_serves::<GATE>(simd, chain));
            }
        }
        if vectors.iter().all(|lanes| lanes.busy.all_false()) {
            break;
        }
        if stretches.is_multiple_of(STRETCHES_PER_WATCH) {
            watch.step(0)?;
        }
    }
    for (lanes, samples) in vectors.iter().zip(samples.chunks_mut(width)) {
        for (lane, sample) in samples.iter_mut().enumerate() {
            *sample = lanes.sample(chain, lane);
        }
    }
    Ok(())
}

/// Runs any number of replicates. A batch that fits in one vector runs no idle ones beside it.
#[inline(always)]
fn run_batches<S: Simd, const GATE: u8, const VECTORS: usize>(
    simd: S,
    chain: &Chain,
    (streams, first): (&Streams, u64),
    samples: &mut [Sample],
    watch: Watch,
) -> Result<(), Halt> {
    let batch = S::f64s::LEN * VECTORS;
    for (first, samples) in (first..).step_by(batch).zip(samples.chunks_mut(batch)) {
        let from = (streams, first);
        if samples.len() <= S::f64s::LEN {
            run_batch::<S, GATE, 1>(simd, chain, from, samples, watch)?;
        } else {
            run_batch::<S, GATE, VECTORS>(simd, chain, from, samples, watch)?;
        }
    }
    Ok(())
}

/// Chooses how many vectors advance in turn, so that one's divisions overlap the others' work. The
/// counts of four would take all sixteen registers of AVX2, where three are faster.
#[inline(always)]
fn run<S: Simd, const GATE: u8>(
    simd: S,
    chain: &Chain,
    from: (&Streams, u64),
    samples: &mut [Sample],
    watch: Watch,
) -> Result<(), Halt> {
    if const { S::f64s::LEN == 4 } {
        run_batches::<S, GATE, 3>(simd, chain, from, samples, watch)
    } else {
        run_batches::<S, GATE, 4>(simd, chain, from, samples, watch)
    }
}

impl Chain {
    /// Fills `samples` with the replicates from `first` on.
    pub(crate) fn sample_many(
        &self,
        level: Level,
        from: (&Streams, u64),
        samples: &mut [Sample],
        watch: Watch,
    ) -> Result<(), Halt> {
        match &self.gate {
            Gate::Level(_) => {
                dispatch!(level, simd => run::<_, LEVEL>(simd, self, from, samples, watch))
            }
            Gate::Stairs(_) => {
                dispatch!(level, simd => run::<_, STAIRS>(simd, self, from, samples, watch))
            }
            Gate::States(_) | Gate::Meetings(_) => {
                dispatch!(level, simd => run::<_, PROGRAM>(simd, self, from, samples, watch))
            }
            Gate::Thinned(_) => (from.1..).zip(samples).try_for_each(|(index, sample)| {
                *sample = self.sample(&mut from.0.replicate(index), watch, |_, _, _| ())?;
                Ok(())
            }),
        }
    }
}
