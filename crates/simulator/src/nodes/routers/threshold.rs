//! The paper's optimal policy, which copies while Φ(m, n) > 0.

use relaylab_model::{Halt, Network, State};

use crate::nodes::router::{Habits, Offer, PacketState, Router, Setting, Verdict};

pub(super) struct Threshold {
    planned: Network,
    /// For each m below Mα, the n from N0 on at which copying stops.
    stops: Vec<u64>,
    can_lose_copies: bool,
}

impl Threshold {
    pub(super) fn new(planned: Network, setting: &Setting) -> Self {
        let stops = planned.staircase().collect();
        Self { planned, stops, can_lose_copies: setting.can_lose_copies() }
    }

    #[inline]
    fn copies(&self, state: State) -> bool {
        self.stops.get(state.m as usize).is_some_and(|&stop| {
            if state.n < self.planned.sources {
                self.planned.worth_copying(state)
            } else {
                state.n < stop
            }
        })
    }
}

impl Router for Threshold {
    type Header = ();

    fn habits(&self) -> Habits {
        Habits { watches_copies: true, ..Habits::default() }
    }

    #[inline]
    fn weigh(&mut self, offer: &Offer<()>) -> Result<Verdict, Halt> {
        Ok(Verdict::copy_if(self.copies(offer.packet.state)))
    }

    /// Φ falls in both counts, so a stop is final unless n can fall.
    #[inline]
    fn has_stopped(&self, packet: &PacketState) -> bool {
        let can_fall = self.can_lose_copies || packet.under_way > 0;
        packet.state.m as usize >= self.stops.len() || !(can_fall || self.copies(packet.state))
    }
}
