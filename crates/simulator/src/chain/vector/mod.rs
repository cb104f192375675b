//! The count chain on many replicates at once, one in each lane of the processor's vectors.
//!
//! Each lane does the operations of [`Chain::sample`] in the same order, so it gets the same bits.
//! A lane that has finished idles until its neighbours have too.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use relaylab_model::{Halt, Network, Watch};

use super::{Chain, EVENTS_PER_WATCH, Gate};
use crate::logarithm::{self, CARRY, FRACTION, LEAST, SHIFTER};
use crate::sample::Sample;
use crate::stream::ALMOST_ONE;
use crate::stream::Streams;

/// Vectors that advance in turn, so that one's divisions overlap the others' work.
const INTERLEAVED: usize = 4;

/// Events whose draws are made ahead. Most such stretches pass no target, boundary, timer or
/// deadline in any lane, and are run without looking for one.
const AHEAD: usize = 8;

/// The kinds of [`Gate`], as constants, so that each gets a loop with no branch on it.
const LEVEL: u8 = 0;
const STAIRS: u8 = 1;
const PROGRAM: u8 = 2;

/// One vector of replicates.
#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    generator: [S::u64s; 4],
    m: S::f64s,
    n: S::f64s,
    time: S::f64s,
    delay: S::f64s,
    served: S::f64s,
    running: S::mask64s,
    busy: S::mask64s,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    fn new(simd: S, chain: &Chain, streams: &Streams, first: u64, count: usize) -> Self {
        let zero = S::f64s::splat(simd, 0.0);
        let mut generator = [S::u64s::splat(simd, 0); 4];
        let mut busy = S::mask64s::splat(simd, false);
        for lane in 0..count.min(S::f64s::LEN) {
            for (vector, word) in generator.iter_mut().zip(streams.state(first + lane as u64)) {
                vector[lane] = word;
            }
            busy.set(lane, true);
        }
        let (n, running) = (zero + chain.network.sources as f64, S::mask64s::splat(simd, true));
        Self { generator, m: zero, n, time: zero, delay: zero, served: zero, running, busy }
    }

    /// A step of xoshiro256++, as a uniform on (0, 1).
    #[inline(always)]
    fn uniform(&mut self) -> S::f64s {
        let [a, b, c, d] = self.generator;
        let sum = a + d;
        let bits = (sum << 23 | sum >> 41) + a;
        let (c, d) = (c ^ a, d ^ b);
        self.generator = [a ^ d, b ^ c, c ^ b << 17, d << 45 | d >> 19];
        S::f64s::from_bits(bits >> 12 | 1f64.to_bits()) - ALMOST_ONE
    }

    /// The lanes of a mask in which `test` holds, asked one by one.
    #[inline(always)]
    fn ask(
        &self,
        mut mask: S::mask64s,
        test: impl Fn(f64, f64, f64) -> Result<bool, Halt>,
    ) -> Result<S::mask64s, Halt> {
        for lane in 0..S::f64s::LEN {
            if mask.test(lane) && !test(self.m[lane], self.n[lane], self.time[lane])? {
                mask.set(lane, false);
            }
        }
        Ok(mask)
    }

    /// The bound on n at so many destinations more than now.
    #[inline(always)]
    fn bound<const GATE: u8>(&self, simd: S, bounds: &[f64], ahead: usize) -> S::f64s {
        if GATE == LEVEL {
            return S::f64s::splat(simd, bounds[0]);
        }
        let (index, last) = ((self.m + SHIFTER).to_bits() & FRACTION, bounds.len() - 1);
        S::f64s::from_fn(simd, |lane| bounds[(index[lane] as usize + ahead).min(last)])
    }

    /// The time of the next event, and whether it is a meeting with a relay.
    #[inline(always)]
    fn next(
        &self,
        simd: S,
        network: &Network,
        open: S::mask64s,
        [exponential, uniform]: [S::f64s; 2],
    ) -> (S::f64s, S::mask64s) {
        let (Self { m, n, .. }, zero) = (*self, S::f64s::splat(simd, 0.0));
        let givers =
            if network.relaying.relays_forward() { n } else { zero + network.sources as f64 };
        let serve = (m + n) * (zero + network.destinations as f64 - m);
        let copy = open.select((m + givers) * (zero + network.relays as f64 - n), zero);
        (self.time + exponential / (serve + copy), (uniform * (serve + copy)).simd_lt(copy))
    }

    /// The lanes that copy, if no lane can reach the target or a boundary within [`AHEAD`] events.
    #[inline(always)]
    fn steady<const GATE: u8>(
        &self,
        simd: S,
        network: &Network,
        bounds: &[f64],
    ) -> Option<S::mask64s> {
        if GATE == PROGRAM
            || (self.busy & (self.m + AHEAD as f64).simd_lt(network.needed() as f64)).any_false()
        {
            return None;
        }
        let open = self.running & self.n.simd_lt(self.bound::<GATE>(simd, bounds, 0));
        let closes = open.any_true()
            && (open & (self.n + AHEAD as f64).simd_gt(self.bound::<GATE>(simd, bounds, AHEAD)))
                .any_true();
        (!closes).then_some(open)
    }

    #[inline(always)]
    fn event<const GATE: u8>(
        &mut self,
        simd: S,
        chain: &Chain,
        bounds: &[f64],
        draws: [S::f64s; 2],
    ) -> Result<(), Halt> {
        let (network, Self { m, n, running, busy, .. }) = (&chain.network, *self);
        let (needed, destinations) = (network.needed() as f64, network.destinations as f64);
        let open = match GATE {
            PROGRAM => self.ask(busy, |m, n, _| chain.is_open(m, n))?,
            _ => running & n.simd_lt(self.bound::<GATE>(simd, bounds, 0)),
        };
        let (next, meets_relay) = self.next(simd, network, open, draws);
        let mut jumps = busy;
        self.time = next;
        if GATE == LEVEL {
            let ends = running & next.simd_gt(chain.stop);
            (jumps, self.running) = (busy & !ends, running & !ends);
            self.time = ends.select(S::f64s::splat(simd, chain.stop), next);
        }
        let mut copies = jumps & meets_relay;
        if GATE == PROGRAM {
            copies = self.ask(copies, |m, n, time| chain.accepts(m, n, time))?;
        }
        let early = self.time.simd_le(chain.deadline);
        self.delay = (jumps & m.simd_lt(needed)).select(next, self.delay);
        self.m = (jumps & !meets_relay).select(m + 1.0, m);
        self.n = copies.select(n + 1.0, n);
        self.served = (jumps & early).select(self.m, self.served);
        self.busy = busy
            & (self.m.simd_lt(needed)
                | self.running & self.n.simd_lt(chain.late_bound)
                | early & self.m.simd_lt(destinations));
        Ok(())
    }
}

/// −ln of each lane.
#[inline(always)]
fn exponential<S: Simd>(uniform: S::f64s) -> S::f64s {
    let bits = uniform.to_bits() + CARRY;
    let mantissa = S::f64s::from_bits((bits & FRACTION) + LEAST);
    logarithm::negated(mantissa, S::f64s::from_bits(bits >> 52 | SHIFTER.to_bits()))
}

/// Runs a stretch of events in which only the counts and the time change, and says whether it was
/// one. If not, the lanes are left as they were.
#[inline(always)]
fn coast<S: Simd, const GATE: u8>(
    simd: S,
    chain: &Chain,
    bounds: &[f64],
    vectors: &mut [Lanes<S>; INTERLEAVED],
    draws: &[[[S::f64s; 2]; INTERLEAVED]; AHEAD],
) -> bool {
    let mut open = [S::mask64s::splat(simd, false); INTERLEAVED];
    for (open, lanes) in open.iter_mut().zip(&*vectors) {
        let Some(steady) = lanes.steady::<GATE>(simd, &chain.network, bounds) else { return false };
        *open = steady;
    }
    let mut after = *vectors;
    for draws in draws {
        for ((lanes, open), draws) in after.iter_mut().zip(open).zip(draws) {
            let (next, meets_relay) = lanes.next(simd, &chain.network, open, *draws);
            lanes.time = next;
            lanes.m = meets_relay.select(lanes.m, lanes.m + 1.0);
            lanes.n = meets_relay.select(lanes.n + 1.0, lanes.n);
        }
    }
    for (after, before) in after.iter().zip(&*vectors) {
        let passes_deadline =
            before.time.simd_le(chain.deadline) & after.time.simd_gt(chain.deadline);
        if (passes_deadline | after.running & after.time.simd_gt(chain.stop)).any_true() {
            return false;
        }
    }
    for (lanes, after) in vectors.iter_mut().zip(&after) {
        (lanes.m, lanes.n, lanes.time) = (after.m, after.n, after.time);
        lanes.served = after.time.simd_le(chain.deadline).select(after.m, lanes.served);
    }
    true
}

#[inline(always)]
fn run<S: Simd, const GATE: u8>(
    simd: S,
    chain: &Chain,
    bounds: &[f64],
    (streams, first): (&Streams, u64),
    samples: &mut [Sample],
    watch: Watch,
) -> Result<(), Halt> {
    let width = S::f64s::LEN;
    for (batch, samples) in samples.chunks_mut(width * INTERLEAVED).enumerate() {
        let first = first + (batch * width * INTERLEAVED) as u64;
        let mut vectors = [Lanes::new(simd, chain, streams, first, 0); INTERLEAVED];
        for (index, (lanes, samples)) in vectors.iter_mut().zip(samples.chunks(width)).enumerate() {
            *lanes =
                Lanes::new(simd, chain, streams, first + (index * width) as u64, samples.len());
        }
        let mut draws = [[[S::f64s::splat(simd, 0.0); 2]; INTERLEAVED]; AHEAD];
        for events in (AHEAD as u64..).step_by(AHEAD) {
            for (index, lanes) in vectors.iter_mut().enumerate() {
                for draws in &mut draws {
                    draws[index] = [lanes.uniform(), lanes.uniform()];
                }
            }
            for [wait, _] in draws.as_flattened_mut() {
                *wait = exponential::<S>(*wait);
            }
            if !coast::<S, GATE>(simd, chain, bounds, &mut vectors, &draws) {
                for draws in &draws {
                    for (lanes, draws) in vectors.iter_mut().zip(draws) {
                        lanes.event::<GATE>(simd, chain, bounds, *draws)?;
                    }
                }
            }
            if vectors.iter().all(|lanes| lanes.busy.all_false()) {
                break;
            }
            if events.is_multiple_of(u64::from(EVENTS_PER_WATCH)) {
                watch(0.0)?;
            }
        }
        for (lanes, samples) in vectors.iter().zip(samples.chunks_mut(width)) {
            for (lane, sample) in samples.iter_mut().enumerate() {
                *sample = chain.finish(lanes.delay[lane], lanes.n[lane], lanes.served[lane]);
            }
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
            Gate::Level(bound) => {
                dispatch!(level, simd => run::<_, LEVEL>(simd, self, &[*bound], from, samples, watch))
            }
            Gate::Stairs(bounds) => {
                dispatch!(level, simd => run::<_, STAIRS>(simd, self, bounds, from, samples, watch))
            }
            Gate::States(_) | Gate::Meetings(_) => {
                dispatch!(level, simd => run::<_, PROGRAM>(simd, self, &[], from, samples, watch))
            }
            Gate::Thinned(program) => (from.1..).zip(samples).try_for_each(|(index, sample)| {
                *sample = self.sample_thinned(
                    program,
                    &mut from.0.replicate(index),
                    watch,
                    |_, _, _| (),
                )?;
                Ok(())
            }),
        }
    }
}

#[cfg(test)]
mod tests;
