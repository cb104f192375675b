//! Stretches of events in which only the counts and the time change.

use fearless_simd::prelude::*;

use super::draws::{Draws, Stretch};
use super::lanes::{Counts, Lanes};
use crate::chain::Chain;

/// The counts in the form that takes the fewest operations, while no lane starts or stops copying.
/// They are whole numbers, so each form gives the same rates.
#[derive(Clone, Copy)]
struct Coasting<S: Simd> {
    holders: S::f64s,
    unserved: S::f64s,
    /// The empty relays, or 0 in a lane that does not copy.
    takers: S::f64s,
    time: S::f64s,
}

impl<S: Simd> Coasting<S> {
    #[inline(always)]
    fn new(simd: S, chain: &Chain, now: Counts<S>, open: S::mask64s) -> Self {
        let zero = S::f64s::splat(simd, 0.0);
        let unserved = zero + chain.sizes.destinations - now.m;
        let takers = open.select(zero + chain.sizes.relays - now.n, zero);
        Self { holders: now.m + now.n, unserved, takers, time: now.time }
    }

    #[inline(always)]
    fn event(&mut self, givers: S::f64s, draws: Draws<S>) {
        let copy = givers * self.takers;
        let rate = self.holders * self.unserved + copy;
        let meets_relay = (draws.kind * rate).simd_lt(copy);
        self.time += draws.wait / rate;
        self.holders += 1.0;
        self.takers = meets_relay.select(self.takers - 1.0, self.takers);
        self.unserved = meets_relay.select(self.unserved, self.unserved - 1.0);
    }

    #[inline(always)]
    fn counts(&self, simd: S, chain: &Chain) -> Counts<S> {
        let m = S::f64s::splat(simd, chain.sizes.destinations) - self.unserved;
        Counts { m, n: self.holders - m, time: self.time }
    }
}

/// Runs a stretch, and says whether it passed no target, boundary, timer or deadline in any lane. If
/// it did, the lanes are left as they were.
#[inline(always)]
pub(super) fn coast<S: Simd, const GATE: u8, const VECTORS: usize>(
    simd: S,
    chain: &Chain,
    vectors: &mut [Lanes<S>; VECTORS],
    stretch: &Stretch<S, VECTORS>,
) -> bool {
    let mut moving = [Coasting::new(simd, chain, vectors[0].now, vectors[0].busy); VECTORS];
    for (moving, lanes) in moving.iter_mut().zip(&*vectors) {
        let Some(open) = lanes.steady::<GATE>(simd, chain) else { return false };
        *moving = Coasting::new(simd, chain, lanes.now, open);
    }
    if chain.network.relaying.relays_forward() {
        for draws in stretch {
            for (moving, draws) in moving.iter_mut().zip(draws) {
                moving.event(moving.holders, *draws);
            }
        }
    } else {
        let may_give = S::f64s::splat(simd, chain.sizes.sources + chain.sizes.destinations);
        for draws in stretch {
            for (moving, draws) in moving.iter_mut().zip(draws) {
                moving.event(may_give - moving.unserved, *draws);
            }
        }
    }
    for (lanes, moved) in vectors.iter().zip(&moving) {
        if lanes.is_stopped_before(chain, moved.time) {
            return false;
        }
    }
    for (lanes, moved) in vectors.iter_mut().zip(moving) {
        lanes.move_to(chain, moved.counts(simd, chain));
    }
    true
}
