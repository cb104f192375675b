//! The count chain on many replicates at once, one in each lane of the processor's vectors.
//!
//! Each lane does the operations of [`Chain::sample`] in the same order, so it gets the same bits.
//! A lane that has finished idles until its neighbours have too.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use relaylab_model::{Halt, Watch};

use super::{Chain, EVENTS_PER_WATCH, Gate};
use crate::logarithm::{self, CARRY, FRACTION, LEAST, SHIFTER};
use crate::stream::ALMOST_ONE;
use crate::{Sample, Streams};

/// Vectors that advance in turn, so that one's divisions overlap the others' work.
const INTERLEAVED: usize = 4;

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

    #[inline(always)]
    fn exponential(&mut self) -> S::f64s {
        let bits = self.uniform().to_bits() + CARRY;
        let mantissa = S::f64s::from_bits((bits & FRACTION) + LEAST);
        logarithm::negated(mantissa, S::f64s::from_bits(bits >> 52 | SHIFTER.to_bits()))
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

    #[inline(always)]
    fn event<const GATE: u8>(
        &mut self,
        simd: S,
        chain: &Chain,
        bounds: &[f64],
    ) -> Result<(), Halt> {
        let (network, Self { m, n, time, running, busy, .. }) = (&chain.network, *self);
        let zero = S::f64s::splat(simd, 0.0);
        let (needed, destinations) = (network.needed() as f64, zero + network.destinations as f64);
        let open = match GATE {
            LEVEL => running & n.simd_lt(bounds[0]),
            STAIRS => {
                let (index, last) = ((m + SHIFTER).to_bits() & FRACTION, bounds.len() - 1);
                n.simd_lt(S::f64s::from_fn(simd, |lane| bounds[(index[lane] as usize).min(last)]))
            }
            _ => self.ask(busy, |m, n, _| chain.is_open(m, n))?,
        };
        let givers =
            if network.relaying.relays_forward() { n } else { zero + network.sources as f64 };
        let serve = (m + n) * (destinations - m);
        let copy = open.select((m + givers) * (zero + network.relays as f64 - n), zero);
        let next = time + self.exponential() / (serve + copy);
        let meets_relay = (self.uniform() * (serve + copy)).simd_lt(copy);

        let mut jumps = busy;
        self.time = next;
        if GATE == LEVEL {
            let ends = running & next.simd_gt(chain.stop);
            (jumps, self.running) = (busy & !ends, running & !ends);
            self.time = ends.select(zero + chain.stop, next);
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
        for events in 1u64.. {
            let mut busy = S::mask64s::splat(simd, false);
            for lanes in &mut vectors {
                lanes.event::<GATE>(simd, chain, bounds)?;
                busy |= lanes.busy;
            }
            if busy.all_false() {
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
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use relaylab_model::expression::Expression;
    use relaylab_model::watch::UNWATCHED;
    use relaylab_model::{Network, Parameters, Relaying, Rule, Scenario};

    use super::*;
    use crate::Purpose;

    /// Every instruction set that this processor has.
    fn levels() -> Vec<Level> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let lesser = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let lesser = [None];
        [Level::baseline(), best].into_iter().chain(lesser.into_iter().flatten()).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn every_vector_width_gives_the_bits_of_the_scalar_code(
            (destinations, empty, sources) in (1..60u64, 0..90u64, 1..9u64),
            (percent, copy_cost, two_hop) in (1..=100u32, 0.0..2.0, any::<bool>()),
            (time, limit, deadline) in (0.0..60.0, 0..100u64, proptest::option::of(0.0..90.0)),
            (seed, first, count) in (any::<u64>(), 0..1_000_000u64, 1..75usize),
        ) {
            let network = Network::new(Parameters {
                destinations,
                relays: sources + empty,
                sources,
                target: f64::from(percent) / 100.0,
                meeting_rate: 0.002,
                copy_cost,
                relaying: if two_hop { Relaying::TwoHop } else { Relaying::Epidemic },
            })
            .unwrap();
            let scenario = Scenario { deadline, ..network.into() };
            let custom = |text| Rule::Custom(Expression::parse(text).unwrap().bind(&scenario));
            let streams = Streams::new(seed, &network, Purpose::Report);
            for rule in [
                Rule::Threshold(network),
                Rule::Until(time),
                Rule::Until(0.0),
                Rule::Limit(limit),
                Rule::ALWAYS,
                custom("m < 2 or n < 3 * m"),
                custom("t < 9 or m > 5"),
            ] {
                let chain = Chain::new(&scenario, &rule, UNWATCHED).unwrap().unwrap();
                let one = |index| chain.sample(&mut streams.replicate(index), UNWATCHED, |_, _, _| ()).unwrap();
                let scalar: Vec<Sample> = (first..).take(count).map(one).collect();
                for level in levels() {
                    let mut samples = vec![Sample::default(); count];
                    chain.sample_many(level, (&streams, first), &mut samples, UNWATCHED).unwrap();
                    prop_assert_eq!(&samples, &scalar, "{:?} at {:?}", rule, level);
                }
            }
        }
    }
}
