//! Copies up to and including an age.

use relaylab_model::Halt;

use crate::nodes::router::{Habits, Offer, PacketState, Router, Verdict};

pub(super) struct Timer {
    pub(super) stop: f64,
}

impl Router for Timer {
    type Header = ();

    fn habits(&self) -> Habits {
        let final_copies = (self.stop == f64::INFINITY).then_some(u64::MAX);
        Habits { last_age: self.stop, final_copies, ..Habits::default() }
    }

    #[inline]
    fn weigh(&mut self, offer: &Offer<()>) -> Result<Verdict, Halt> {
        Ok(Verdict::copy_if(!self.has_stopped(&offer.packet)))
    }

    #[inline]
    fn has_stopped(&self, packet: &PacketState) -> bool {
        packet.age > self.stop
    }
}
