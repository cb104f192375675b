//! One vector of replicates, and how an event moves it.

use fearless_simd::prelude::*;
use relaylab_model::Halt;

use super::draws::{AHEAD, Draws};
use crate::chain::{Chain, Gate, Sizes};
use crate::logarithm::{FRACTION, SHIFTER};
use crate::sample::Sample;

/// The kinds of [`Gate`], as constants, so that each gets a loop with no branch on it.
pub(super) const LEVEL: u8 = 0;
pub(super) const STAIRS: u8 = 1;
pub(super) const PROGRAM: u8 = 2;

/// What every event changes.
#[derive(Clone, Copy)]
pub(super) struct Counts<S: Simd> {
    pub(super) m: S::f64s,
    pub(super) n: S::f64s,
    pub(super) time: S::f64s,
}

impl<S: Simd> Counts<S> {
    /// The time of the next event, and whether it is a meeting with a relay.
    #[inline(always)]
    pub(super) fn next(
        &self,
        simd: S,
        chain: &Chain,
        open: S::mask64s,
        draws: Draws<S>,
    ) -> (S::f64s, S::mask64s) {
        let (Self { m, n, time }, zero) = (*self, S::f64s::splat(simd, 0.0));
        let givers =
            if chain.network.relaying.relays_forward() { n } else { zero + chain.sizes.sources };
        let serve = (m + n) * (zero + chain.sizes.destinations - m);
        let copy = open.select((m + givers) * (zero + chain.sizes.relays - n), zero);
        (time + draws.wait / (serve + copy), (draws.kind * (serve + copy)).simd_lt(copy))
    }
}

/// One replicate in each lane.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    pub(super) now: Counts<S>,
    delay: S::f64s,
    served: S::f64s,
    /// The lanes whose timer has not ended, or whose threshold has not been passed.
    running: S::mask64s,
    /// The lanes whose replicate has not ended.
    pub(super) busy: S::mask64s,
}

impl<S: Simd> Lanes<S> {
    /// So many replicates at time 0. The other lanes idle.
    #[inline(always)]
    pub(super) fn new(simd: S, chain: &Chain, count: usize) -> Self {
        let zero = S::f64s::splat(simd, 0.0);
        let busy = S::f64s::from_fn(simd, |lane| lane as f64).simd_lt(count as f64);
        let now = Counts { m: zero, n: zero + chain.sizes.sources, time: zero };
        Self { now, delay: zero, served: zero, running: busy, busy }
    }

    /// The outcome of a lane that has ended.
    #[inline(always)]
    pub(super) fn sample(&self, chain: &Chain, lane: usize) -> Sample {
        chain.finish(self.delay[lane], self.now.n[lane], self.served[lane])
    }

    /// The lanes of a mask in which `test` holds, asked one by one.
    #[inline(always)]
    fn ask(
        &self,
        mut mask: S::mask64s,
        test: impl Fn(f64, f64, f64) -> Result<bool, Halt>,
    ) -> Result<S::mask64s, Halt> {
        let Counts { m, n, time } = self.now;
        for lane in 0..S::f64s::LEN {
            if mask.test(lane) && !test(m[lane], n[lane], time[lane])? {
                mask.set(lane, false);
            }
        }
        Ok(mask)
    }

    /// Every n below this copies, with so many destinations more than now.
    #[inline(always)]
    fn bound<const GATE: u8>(&self, simd: S, chain: &Chain, ahead: usize) -> S::f64s {
        match &chain.gate {
            Gate::Level(bound) if GATE == LEVEL => S::f64s::splat(simd, *bound),
            Gate::Stairs(stairs) if GATE == STAIRS && self.running.any_true() => {
                let m = (self.now.m + SHIFTER).to_bits() & FRACTION;
                S::f64s::from_fn(simd, |lane| stairs.floor(m[lane] as usize + ahead))
            }
            _ => S::f64s::splat(simd, 0.0),
        }
    }

    /// The lanes that copy, if none can reach the target or a boundary within [`AHEAD`] events.
    #[inline(always)]
    pub(super) fn steady<const GATE: u8>(&self, simd: S, chain: &Chain) -> Option<S::mask64s> {
        let Self { now: Counts { m, n, .. }, running, busy, .. } = *self;
        let may_end = busy & (m + AHEAD as f64).simd_ge(chain.sizes.needed);
        if GATE == PROGRAM || may_end.any_true() {
            return None;
        }
        let bound = self.bound::<GATE>(simd, chain, AHEAD);
        let open = if GATE == LEVEL { busy & running & n.simd_lt(bound) } else { busy & running };
        (open & (n + AHEAD as f64).simd_gt(bound)).all_false().then_some(open)
    }

    /// Whether the busy lanes will only serve destinations from now on, until the target.
    #[inline(always)]
    pub(super) fn only_serves<const GATE: u8>(&self, simd: S, chain: &Chain) -> bool {
        let mut may_copy = self.busy & self.running;
        if GATE == LEVEL && chain.stop == f64::INFINITY {
            may_copy &= self.now.n.simd_lt(self.bound::<GATE>(simd, chain, 0));
        }
        GATE != PROGRAM && chain.deadline < 0.0 && may_copy.all_false()
    }

    /// One event of lanes that only serve.
    #[inline(always)]
    pub(super) fn serve(&mut self, simd: S, chain: &Chain, wait: S::f64s) {
        let Counts { m, n, time } = self.now;
        let rate = (m + n) * (S::f64s::splat(simd, chain.sizes.destinations) - m);
        self.now = Counts { m: m + 1.0, n, time: time + wait / rate };
        self.delay = self.busy.select(self.now.time, self.delay);
        self.busy &= self.now.m.simd_lt(chain.sizes.needed);
    }

    /// Whether a lane would pass its timer's end or the deadline on the way to this time.
    #[inline(always)]
    pub(super) fn is_stopped_before(&self, chain: &Chain, time: S::f64s) -> bool {
        let passes_deadline = self.now.time.simd_le(chain.deadline) & time.simd_gt(chain.deadline);
        (self.busy & (passes_deadline | self.running & time.simd_gt(chain.stop))).any_true()
    }

    /// Takes the counts that some events have led to, in which nothing else happened.
    #[inline(always)]
    pub(super) fn move_to(&mut self, chain: &Chain, after: Counts<S>) {
        self.now = Counts { n: self.busy.select(after.n, self.now.n), ..after };
        self.served = (self.busy & after.time.simd_le(chain.deadline)).select(after.m, self.served);
    }

    /// One event, as [`Chain::sample`] takes it.
    #[inline(always)]
    pub(super) fn event<const GATE: u8>(
        &mut self,
        simd: S,
        chain: &Chain,
        draws: Draws<S>,
    ) -> Result<(), Halt> {
        let Self { now: Counts { m, n, .. }, running, busy, .. } = *self;
        let Sizes { needed, destinations, .. } = chain.sizes;
        let open = match &chain.gate {
            _ if GATE == PROGRAM => self.ask(busy, |m, n, _| chain.is_open(m, n))?,
            Gate::Stairs(stairs) if GATE == STAIRS && !stairs.is_exact() => {
                self.ask(busy & running, |m, n, _| Ok(stairs.copies(m, n)))?
            }
            _ => running & n.simd_lt(self.bound::<GATE>(simd, chain, 0)),
        };
        let (next, meets_relay) = self.now.next(simd, chain, open, draws);
        let mut jumps = busy;
        self.now.time = next;
        if GATE == LEVEL {
            let ends = running & next.simd_gt(chain.stop);
            (jumps, self.running) = (busy & !ends, running & !ends);
            self.now.time = ends.select(S::f64s::splat(simd, chain.stop), next);
        } else if GATE == STAIRS {
            // The threshold falls as m grows, so a lane that has passed it never copies again.
            self.running = open;
        }
        let mut copies = jumps & meets_relay;
        if GATE == PROGRAM {
            copies = self.ask(copies, |m, n, time| chain.accepts(m, n, time))?;
        }
        // Time only grows. A `select` into the field would become a masked store, which is slow.
        let zero = S::f64s::splat(simd, 0.0);
        self.delay = self.delay.max((jumps & m.simd_lt(needed)).select(next, zero));
        self.now.m = (jumps & !meets_relay).select(m + 1.0, m);
        self.now.n = copies.select(n + 1.0, n);
        let mut goes_on = self.now.m.simd_lt(needed);
        if GATE == LEVEL {
            goes_on |= self.running & self.now.n.simd_lt(chain.late_bound);
        }
        if chain.deadline >= 0.0 {
            let early = self.now.time.simd_le(chain.deadline);
            self.served = (jumps & early).select(self.now.m, self.served);
            goes_on |= early & self.now.m.simd_lt(destinations);
        }
        self.busy = busy & goes_on;
        Ok(())
    }
}
