//! The count chain on many replicates at once, one in each lane of the processor's vectors.
//!
//! Each lane does the operations of [`Chain::sample`] in the same order, so it gets the same bits.
//! A lane that has finished idles until its neighbours have too.

mod draws;
mod lanes;

use draws::{AHEAD, Draws, Generator};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use lanes::{LEVEL, Lanes, PROGRAM, STAIRS};
use relaylab_model::{Halt, Watch};

use super::{Chain, EVENTS_PER_WATCH, Gate};
use crate::sample::Sample;
use crate::stream::Streams;

/// Vectors that advance in turn, so that one's divisions overlap the others' work.
const INTERLEAVED: usize = 4;

/// Runs a stretch of events in which only the counts and the time change, and says whether it was
/// one. If not, the lanes are left as they were.
#[inline(always)]
fn coast<S: Simd, const GATE: u8, const VECTORS: usize>(
    simd: S,
    chain: &Chain,
    vectors: &mut [Lanes<S>; VECTORS],
    draws: &[[Draws<S>; VECTORS]; AHEAD],
) -> bool {
    let mut open = [S::mask64s::splat(simd, false); VECTORS];
    let mut after = [vectors[0].now; VECTORS];
    for ((open, after), lanes) in open.iter_mut().zip(&mut after).zip(&*vectors) {
        let Some(steady) = lanes.steady::<GATE>(simd, chain) else { return false };
        (*open, *after) = (steady, lanes.now);
    }
    for draws in draws {
        for ((counts, open), draws) in after.iter_mut().zip(open).zip(draws) {
            let (next, meets_relay) = counts.next(simd, &chain.network, open, *draws);
            counts.time = next;
            counts.m = meets_relay.select(counts.m, counts.m + 1.0);
            counts.n = meets_relay.select(counts.n + 1.0, counts.n);
        }
    }
    for (lanes, after) in vectors.iter().zip(&after) {
        if lanes.is_stopped_before(chain, after.time) {
            return false;
        }
    }
    for (lanes, after) in vectors.iter_mut().zip(after) {
        lanes.move_to(chain, after);
    }
    true
}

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
    let mut generators = [Generator::new(simd, streams, first); VECTORS];
    let mut vectors = [Lanes::new(simd, &chain.network, samples.len()); VECTORS];
    for index in 1..VECTORS {
        generators[index] = Generator::new(simd, streams, first + (index * width) as u64);
        vectors[index] =
            Lanes::new(simd, &chain.network, samples.len().saturating_sub(index * width));
    }
    let zero = S::f64s::splat(simd, 0.0);
    let mut draws = [[Draws { wait: zero, kind: zero }; VECTORS]; AHEAD];
    for events in (AHEAD as u64..).step_by(AHEAD) {
        draws::fill(&mut generators, &mut draws);
        if !coast::<S, GATE, VECTORS>(simd, chain, &mut vectors, &draws) {
            for draws in &draws {
                for (lanes, draws) in vectors.iter_mut().zip(draws) {
                    lanes.event::<GATE>(simd, chain, *draws)?;
                }
            }
            if vectors.iter().all(|lanes| lanes.busy.all_false()) {
                break;
            }
        }
        if events.is_multiple_of(u64::from(EVENTS_PER_WATCH)) {
            watch(0.0)?;
        }
    }
    for (lanes, samples) in vectors.iter().zip(samples.chunks_mut(width)) {
        for (lane, sample) in samples.iter_mut().enumerate() {
            *sample = lanes.sample(chain, lane);
        }
    }
    Ok(())
}

/// Runs any number of replicates. A batch has no more vectors than it can use.
#[inline(always)]
fn run<S: Simd, const GATE: u8>(
    simd: S,
    chain: &Chain,
    (streams, first): (&Streams, u64),
    samples: &mut [Sample],
    watch: Watch,
) -> Result<(), Halt> {
    let batch = S::f64s::LEN * INTERLEAVED;
    for (first, samples) in (first..).step_by(batch).zip(samples.chunks_mut(batch)) {
        let from = (streams, first);
        match samples.len().div_ceil(S::f64s::LEN) {
            1 => run_batch::<S, GATE, 1>(simd, chain, from, samples, watch)?,
            2 => run_batch::<S, GATE, 2>(simd, chain, from, samples, watch)?,
            _ => run_batch::<S, GATE, INTERLEAVED>(simd, chain, from, samples, watch)?,
        }
    }
    Ok(())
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

#[cfg(test)]
mod tests;
